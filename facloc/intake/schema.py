"""The columns that each table has. Headers, checks and messages all follow from these."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class ColumnSpec:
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
# What a register says of a facility, in a column such as "status".
_WORKING = (
    "open active operating operational functional functioning aberto aberta ativo ativa "
    "funcionando emfuncionamento ematividade emoperacao"
)
_NOT_WORKING = (
    "closed inactive nonoperational notoperational nonfunctional notfunctional planned proposed "
    "underconstruction fechado fechada inativo inativa desativado desativada extinto extinta "
    "planejado planejada proposto proposta emobra emobras emconstrucao"
)
OPEN, CLOSED = YES.union(_WORKING.split()), NO.union(_NOT_WORKING.split())

_POINT = (
    ColumnSpec("id", ("code", "código"), unique=True),
    ColumnSpec("name", ("nome", "município")),
    ColumnSpec("lat", ("latitude",), limits=(-90, 90)),
    ColumnSpec("lon", ("longitude", "lng", "long"), limits=(-180, 180)),
)
JUNCTIONS = _POINT
PLACES = (*_POINT, ColumnSpec("area_km2", ("área",), limits=NOT_NEGATIVE, required=False))
SITES = (*_POINT, ColumnSpec("fixed_cost", ("custo",), limits=NOT_NEGATIVE, required=False))
UNITS = (
    ColumnSpec("site", ("local",)),
    ColumnSpec("name", ("nome",)),
    ColumnSpec("level", ("nível",), limits=(1, 3), required=False),
    ColumnSpec("vehicles", ("veículos",), limits=NOT_NEGATIVE, required=False),
    ColumnSpec("beds", ("leitos",), limits=NOT_NEGATIVE, required=False, may_be_blank=True),
    *(replace(column, required=False) for column in _POINT[2:]),
)
LINKS = (
    ColumnSpec("start", ("from", "origem")),
    ColumnSpec("end", ("to", "destino")),
    ColumnSpec("km", limits=NOT_NEGATIVE),
    ColumnSpec("kind", ("tipo",)),
    ColumnSpec("minutes", ("minutos", "min"), limits=NOT_NEGATIVE, required=False),
)
