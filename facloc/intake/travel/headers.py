"""What the headers of a table of travel say: each column's role, and the unit."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from facloc.core.errors import InputError
from facloc.core.region import TravelUnit
from facloc.core.text import text
from facloc.intake.meanings import words_of
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.values import is_numeric

ROLES = ("origin", "destination", "value", "one_way")


class Scale(NamedTuple):
    """A file's number × `times` / `over` is in `unit`."""

    unit: TravelUnit
    times: float = 1
    over: float = 1


_SCALES = {
    word: scale
    for words, scale in (
        ("km kms kilometers kilometres quilometros quilometragem", Scale("km")),
        ("m meters metres metros", Scale("km", over=1000)),
        ("mi miles milhas", Scale("km", times=1.609344)),
        ("min mins minute minutes minuto minutos", Scale("min")),
        ("s sec secs seg seconds segundos", Scale("min", over=60)),
        ("h hr hrs hours horas", Scale("min", times=60)),
    )
    for word in words.split()
}
_TIME = {"time", "times", "tempo", "tempos", "duration", "duracao", "traveltime"}
_LENGTH = {"distance", "distances", "distancia", "distancias", "dist", "length", "len"}
_LENGTH |= {"comprimento", "extensao"}
_AMOUNT = {"cost", "custo", "value", "valor", "weight", "travel", "viagem", "impedance"}
_SPEED = {"speed", "velocidade", "vel", "maxspeed", "kph", "kmh"}
_NO_LABEL = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y", "uf", "pop"}
_ID = {"id", "cod", "code", "codigo", "ibge", "cd"}
_FILLERS = _ID | {"node", "no", "name", "nome", "place", "point"}
# Words that give the role wherever they stand; then those that must stand alone.
_ENDS = {
    "origin": ("origin origins origem origens orig from", "de start source src inicio u o input"),
    "destination": (
        "destination destinations destino destinos dest",
        "to para ate end target dst fim v d",
    ),
}
_SIDES = {
    "origin": "place demand customer client localidade municipio bairro setor tract",
    "destination": "site facility candidate store local unidade candidato",
}
_ONE_WAY = {"oneway", "isoneway", "maounica", "sentidounico", "unidirecional", "directed"}
_ONE_WAY |= {"sentido", "mao", "direction", "direcao"}
TWO_WAY = {"twoway", "maodupla", "sentidoduplo", "bidirectional", "bidirecional"}


def scale_in(words: str, *, spelt_out: bool = False) -> Scale | None:
    """In a title or a file's name, a lone letter is no unit: it must be `spelt_out`."""
    found = [word for word in words_of(words) if word in _SCALES]
    found = [word for word in found if not spelt_out or len(word) > 1 or f"({word})" in words]
    return _SCALES[found[-1]] if found else None


def is_time(words: str) -> bool:
    return not _TIME.isdisjoint(words_of(words))


def is_corner(header: str) -> bool:
    """Whether a wide matrix's first header is that of its ids: blank, a unit, or such a word."""
    words = set(words_of(header))
    named = (
        _ID | _TIME | _LENGTH | {*_SCALES, *_ENDS["origin"][0].split(), *_SIDES["origin"].split()}
    )
    return header == "(A)" or not words.isdisjoint(named)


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
) -> dict[str, str]:
    """By role, for a table with one row for each pair. Roles that nothing fits are left out."""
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
    settle("value", sorted(measures, key=lambda header: _misfit(header, unit)))
    if all(named):
        numbers = [one for one in labels if one not in found.values() and is_numeric(sheet, one)]
        settle("value", [one for one in numbers if _AMOUNT & set(words_of(one))])
        settle("value", [one for one in labels if scale_in(one, spelt_out=True)])
        settle("value", numbers if len(numbers) == 1 else [])
    elif "value" in found:
        repeating = [one for one in labels if len(set(sheet.columns[one])) < len(sheet)]
        for role, words in _SIDES.items():
            fitting = [one for one in repeating if _says(one, "", words)]
            if any(named):  # the other end, whatever it is called
                fitting = [one for one in repeating if not is_numeric(sheet, one)] + fitting
            settle(role, fitting)
    return found


def _says(header: str, anywhere: str, alone: str) -> bool:
    words = words_of(re.sub(r"(?i)(?<=[a-z]{2})(id|node)$", r" \1", header))
    own = [word for word in words if word not in _FILLERS] or words[:1]
    return bool({*words} & {*anywhere.split()}) or (len(own) == 1 and own[0] in alone.split())


def _is_measure(header: str, sheet: Sheet) -> bool:
    words = set(words_of(header))
    says_so = bool(words & (_TIME | _LENGTH)) or scale_in(header) is not None
    return says_so and not is_speed(header) and not words & _ID and is_numeric(sheet, header)


def _misfit(header: str, wanted: TravelUnit | None) -> tuple[bool, bool]:
    scale = scale_in(header)
    unit = scale.unit if scale else "min" if is_time(header) else "km"
    return wanted not in (None, unit), scale is None
