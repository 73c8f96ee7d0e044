"""The columns that each table has. Headers, checks and messages all follow from these."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Column:
    """A column of text or, with `limits`, of numbers."""

    name: str
    aliases: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    required: bool = True
    unique: bool = False
    may_be_blank: bool = False

    def answers_to(self, header: str) -> bool:
        return plain(header) in {plain(name) for name in (self.name, *self.aliases)}


def plain(words: str) -> str:
    """Without accents, case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", words).casefold())


NOT_NEGATIVE = (0.0, math.inf)
# A cell's answer, as `plain` leaves it.
YES = frozenset({"yes", "y", "true", "sim", "s", "verdadeiro", "x"})
NO = frozenset({"no", "n", "false", "nao", "falso"})

_POINT = (
    Column("id", ("code", "código"), unique=True),
    Column("name", ("nome", "município")),
    Column("lat", ("latitude",), limits=(-90, 90)),
    Column("lon", ("longitude", "lng", "long"), limits=(-180, 180)),
)
JUNCTIONS = _POINT
PLACES = (*_POINT, Column("area_km2", ("área",), limits=NOT_NEGATIVE, required=False))
SITES = (*_POINT, Column("fixed_cost", ("custo",), limits=NOT_NEGATIVE, required=False))
UNITS = (
    Column("site", ("local",)),
    Column("name", ("nome",)),
    Column("level", ("nível",), limits=(1, 3), required=False),
    Column("vehicles", ("veículos",), limits=NOT_NEGATIVE, required=False),
    Column("beds", ("leitos",), limits=NOT_NEGATIVE, required=False, may_be_blank=True),
    *(replace(column, required=False) for column in _POINT[2:]),
)
LINKS = (
    Column("start", ("from", "origem")),
    Column("end", ("to", "destino")),
    Column("km", limits=NOT_NEGATIVE),
    Column("kind", ("tipo",)),
)
