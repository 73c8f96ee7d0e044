"""What tells a place's rows, or a table's columns, apart; and which categories hold others."""

import math
import re
from collections.abc import Collection
from enum import Enum, auto
from functools import lru_cache
from itertools import islice

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.meanings import words_of
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.tidying.labels import is_total
from facloc.intake.weighing import PROOF, SIGN, weigh

MOST_LABELS = 300  # that are looked at to tell what a column holds


class Split(Enum):
    """What a column splits a place's figure by."""

    AGE = auto()
    PART = auto()
    TIME = auto()
    MEASURE = auto()

    @property
    def adds_up(self) -> bool:
        return self in (Split.AGE, Split.PART)


_HEADERS = {
    Split.AGE: "age ages agegroup ageband agegrp idade idades etaria etario fxetaria faixaetaria",
    Split.PART: "sex sexo gender genero race raca cor racacor ethnicity etnia domicilio urban "
    "urbana rural instrucao escolaridade education tract setor setores block quadra bairro "
    "neighbourhood neighborhood distrito subdistrito district ward",
    Split.TIME: "ano anos year years yr periodo period mes month trimestre quarter semestre "
    "semana week competencia cmpt data date dt censo census anomes",
    Split.MEASURE: "variavel variable indicador indicator measure medida metric statistic cenario "
    "scenario variant variante fonte source",
}
_SEXES = "m f h male female males females men women masculino feminino masc fem homem mulher "
_PARTS = {*_SEXES.split(), "homens", "mulheres", "urbana", "urbano", "urban", "rural"}
_ALL = re.compile(
    r"t|tot|all|both|persons|(all|both|total)(ages|sexes|genders|races|persons|people)"
    r"|amb[oa]s(ossexos)?|tod[oa]s([oa]s\w+)?|geral"
)
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_DATE = re.compile(r"(19|20)\d\d(\W?[01]\d(\W?[0-3]\d)?|\W\w{2,9})?|(\d\d?\W)?\w{1,9}\W(19|20)\d\d")
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "jan fev mar abr mai jun jul ago set out nov dez",
    )
    for number, name in enumerate(names.split(), 1)
}
_BETWEEN = re.compile(r"(?<!\d)(\d{1,3})\s*(?:a|to|ate|até|[-–_]|\s)\s*(\d{1,3})(?!\d)")
_FROM = re.compile(
    r"(?<!\d)(\d{1,3})\D{0,12}?(?:\+|mais|more|over|older|plus)|(?:>=?|≥|over|mais de)\s*(\d{1,3})"
)
_UNDER = re.compile(r"(?:under|menos de|menor(?:es)?(?: de| que)?|<)\s*(\d{1,3})(?!\d)")
_SINGLE = re.compile(r"(\d{1,3})\s*(?:anos?|years?)?")


def split_of(header: str, labels: Collection[str]) -> Split | None:
    """By the header and the distinct cells; None where they do not tell."""
    words = set(words_of(header))
    named = {split for split, known in _HEADERS.items() if not words.isdisjoint(known.split())}
    if Split.AGE in named:  # "Age (years)"
        named.discard(Split.TIME)
    some = [one for one in islice(labels, MOST_LABELS) if not is_all(one)]
    bands = [one for one in some if not one.isdigit() and ages_in(one)]
    shown = {
        Split.TIME: bool(some) and all(map(_DATE.fullmatch, some)),
        Split.AGE: 2 * len(bands) > len(some),
        Split.PART: len(_PARTS.intersection(map(plain, some))) > 1,
    }
    verdict = weigh({one: SIGN * (one in named) + PROOF * shown.get(one, False) for one in Split})
    # In doubt, nothing is added up.
    return next((one for one in verdict.close if not one.adds_up), verdict.best)


def holds_periods(sheet: Sheet, header: str) -> bool:
    """Whether its cells are years or dates that recur, and no figures."""
    labels = set(sheet.texts(header))
    return len(labels) < len(sheet) and all(_DATE.fullmatch(one) or is_all(one) for one in labels)


def is_all(label: str) -> bool:
    """Whether it is the category that holds all others, as "Total" or "Both sexes"."""
    return is_total(label) or bool(_ALL.fullmatch(plain(label)))


@lru_cache(maxsize=1024)
def ages_in(label: str) -> tuple[float, float] | None:
    """The first and the last age of a band, such as "60 a 69 anos" or "70+"."""
    words = _YEAR.sub("", label.casefold()).strip()
    if re.search(r"\b(m[eê]s|meses|months?|dias?|days?)\b", words):
        return None
    if (found := _BETWEEN.search(words)) and int(found[1]) <= int(found[2]):
        return int(found[1]), int(found[2])
    if found := _UNDER.search(words):
        return 0, int(found[1]) - 1
    if found := _FROM.search(words.replace("_", " ")):
        return int(found[1] or found[2]), math.inf
    found = _SINGLE.fullmatch(words)
    return (int(found[1]), int(found[1])) if found else None


def holds(band: str, other: str) -> bool:
    """Whether a band of ages has all those of another, and more."""
    wide, narrow = ages_in(band), ages_in(other)
    return bool(wide and narrow and wide != narrow and wide[0] <= narrow[0] <= narrow[1] <= wide[1])


def share_ages(band: str, other: str) -> bool:
    """Bands such as 0-5 and 5-10 only touch."""
    one, two = ages_in(band), ages_in(other)
    if one is None or two is None:
        return False
    return one == two or holds(band, other) or holds(other, band) or _cross(one, two)


def _cross(one: tuple[float, float], two: tuple[float, float]) -> bool:
    return max(one[0], two[0]) < min(one[1], two[1])


def labels_meant(header: str, labels: Collection[str], typed: str) -> set[str]:
    """Those spelt so. In a column of ages, "60+" or "50-69" means all the ages that it holds."""
    if typed in labels or not ages_in(typed) or split_of(header, labels) is not Split.AGE:
        return {one for one in labels if plain(one) == plain(typed)}
    inside = {one for one in labels if ages_in(one) == ages_in(typed) or holds(typed, one)}
    wider = {one for one in labels if holds(one, typed)}  # such as a total
    cut = sorted(one for one in set(labels) - inside - wider if share_ages(typed, one))
    if cut:
        raise InputError(
            text(
                "The ages {ages} take only a part of “{band}”. Choose ages that fit the bands.",
                ages=typed,
                band=cut[0],
            )
        )
    return inside


def date_of(label: str) -> list[int]:
    """To sort by: the year, the month and the day, whichever way round they are written."""
    named = [_MONTHS[word[:3]] for word in words_of(label) if word[:3] in _MONTHS]
    numbers = list(map(int, re.findall(r"\d+", label)))
    return (numbers if _YEAR.match(label) or label.isdigit() else numbers[::-1]) + named


def years_in(label: str) -> frozenset[str]:
    return frozenset(_YEAR.findall(label))
