"""What the headers of a table of travel say: each column's role."""

import re
from collections.abc import Iterable, Mapping, Sequence

from facloc.core.errors import InputError
from facloc.core.region import TravelUnit
from facloc.core.text import text
from facloc.intake.meanings import words_of
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.travel.measures import AMOUNT, weigh_measures
from facloc.intake.travel.units import measured_in, scale_in
from facloc.intake.values import is_numeric

ROLES = ("origin", "destination", "value", "one_way")


_SPEED = {"speed", "velocidade", "vel", "maxspeed", "kph", "kmh"}
_NO_LABEL = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y", "uf", "pop"}
_ID = {"id", "cod", "code", "codigo", "ibge", "cd"}
_FILLERS = _ID | {"node", "no", "name", "nome", "place", "point"}
# Words that give the role wherever they stand; then those that must stand alone.
_ENDS = {
    "origin": (
        "origin origins origem origens origen orig from",
        "de start source src inicio u o input",
    ),
    "destination": (
        "destination destinations destino destinos dest",
        "to para ate end target dst fim v d",
    ),
}
_SIDES = {
    "origin": "place demand customer client localidade municipio bairro setor tract",
    "destination": "site facility candidate store local unidade candidato",
}
_ROW_LABELS = _ID | {*_ENDS["origin"][0].split(), *_SIDES["origin"].split()}
_COUNTERS = _ID | {"fid", "oid", "objectid", "index", "unnamed", "rank"}
_ONE_WAY = {"oneway", "isoneway", "maounica", "sentidounico", "unidirecional", "directed"}
_ONE_WAY |= {"sentido", "mao", "direction", "direcao"}
TWO_WAY = {"twoway", "maodupla", "sentidoduplo", "bidirectional", "bidirecional"}


def is_corner(header: str) -> bool:
    """Whether a wide matrix's first header is that of its ids: blank, a unit, or such a word."""
    is_named = not _ROW_LABELS.isdisjoint(words_of(header))
    return header == "(A)" or is_named or measured_in(header) is not None


def names_origins(header: str) -> bool:
    """As "from_id" does, but not "ID7" or "Bairro Novo", which are sites."""
    words = set(words_of(header))
    is_plain = words <= _ROW_LABELS | _FILLERS | {"de", "do", "da"} and not re.search(r"\d", header)
    return is_plain and bool(words & _ROW_LABELS)


def is_speed(header: str) -> bool:
    return not _SPEED.isdisjoint(words_of(header)) or "km/h" in header.lower()


def one_way_header(headers: Iterable[str]) -> str | None:
    return next((header for header in headers if plain(header) in _ONE_WAY | TWO_WAY), None)


def chosen_headers(sheet: Sheet, columns: Mapping[str, str]) -> dict[str, str]:
    """By role, the headers that the planner chose."""
    found = {}
    for role, name in columns.items():
        if role not in ROLES:
            raise InputError(
                text(
                    "A column of this file cannot mean {unknown}. Choose from: {known}.",
                    unknown=role,
                    known=", ".join(ROLES),
                )
            )
        found[role] = sheet.header_called(name)
    return found


def guess_headers(
    sheet: Sheet, chosen: Mapping[str, str], unit: TravelUnit | None
) -> tuple[dict[str, str], tuple[str, ...]]:
    """By role, for a table with one row for each pair. Roles that nothing fits are left out.

    Then the columns that may each be the travel, if that is in doubt.
    """
    found = dict(chosen)

    def settle(role: str, candidates: Sequence[str | None]) -> None:
        free = [header for header in candidates if header and header not in found.values()]
        if free:
            found.setdefault(role, free[0])

    measures = [header for header in sheet.columns if _is_measure(header, sheet)]
    labels = [
        header
        for header in sheet.columns
        if header not in measures and _NO_LABEL.isdisjoint(words_of(header))
    ]
    labels.sort(key=lambda header: _ID.isdisjoint(words_of(header)))
    for role, (anywhere, alone) in _ENDS.items():
        settle(role, [header for header in labels if _says(header, anywhere, alone)])
    named = "origin" in found, "destination" in found
    settle("one_way", [one_way_header(sheet.columns)])
    free = [one for one in labels if one not in found.values()]
    measures += _other_amounts(sheet, free, has_measure=bool(measures)) if all(named) else []
    verdict = weigh_measures(sheet, [one for one in measures if one not in found.values()], unit)
    rivals = verdict.close if verdict.in_doubt and "value" not in chosen else ()
    settle("value", verdict.close)
    if "value" in found and not all(named):
        repeating = [one for one in labels if len(set(sheet.columns[one])) < len(sheet)]
        for role, words in _SIDES.items():
            fitting = [one for one in repeating if _says(one, "", words)]
            if any(named):  # the other end, whatever it is called
                fitting = [one for one in repeating if not is_numeric(sheet, one)] + fitting
            settle(role, fitting)
    return found, rivals


def _other_amounts(sheet: Sheet, free: Sequence[str], *, has_measure: bool) -> list[str]:
    """Columns that may be the travel, though their headers name no length or time."""
    numbers = [one for one in free if is_numeric(sheet, one) and not is_speed(one)]
    if amounts := [one for one in numbers if AMOUNT & set(words_of(one))]:
        return amounts
    if not has_measure and (with_unit := [one for one in free if scale_in(one, spelt_out=True)]):
        return with_unit
    if has_measure or len(numbers) > 1:
        numbers = [one for one in numbers if one != "(A)" and _COUNTERS.isdisjoint(words_of(one))]
    return numbers if len(numbers) == 1 else []


def _says(header: str, anywhere: str, alone: str) -> bool:
    words = words_of(re.sub(r"(?i)(?<=[a-z]{2})(id|node)$", r" \1", header))
    own = [word for word in words if word not in _FILLERS] or words[:1]
    return bool({*words} & {*anywhere.split()}) or (len(own) == 1 and own[0] in alone.split())


def _is_measure(header: str, sheet: Sheet) -> bool:
    words = set(words_of(header))
    says_so = measured_in(header) is not None
    return says_so and not is_speed(header) and not words & _ID and is_numeric(sheet, header)
