"""Durations written as on a clock or in words, such as 1:05:00 or 1 h 5 min."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from facloc.intake.numbers import is_dash, is_missing
from facloc.intake.sheet import Cell, Sheet

CELLS_JUDGED = 12

_NUMBER = r"(\d+(?:[.,]\d+)?)"
# Excel shows a day or more as a date early in 1900.
_CLOCK = re.compile(
    rf"(?:(\d+) (?:days?|dias?),? |1900-01-(\d\d)[T ]|1899-12-3[01][T ])?"
    rf"(\d+):([0-5]\d)(?::(?=[0-5]\d){_NUMBER})?"
)
_IN_WORDS = re.compile(
    rf"(?:PT)?(?=\d)(?:{_NUMBER} ?(?:h|hrs?|hours?|horas?)(?: e| and|,)? ?)?"
    rf"(?:{_NUMBER} ?(?:mins?|minutes?|minutos?|m)(?: e| and)? ?)?"
    rf"(?:{_NUMBER} ?(?:s|secs?|seg|seconds?|segundos?))?",
    re.IGNORECASE,
)
_BARE_MINUTES = re.compile(r"(?<=\dh)\d\d$")
_METRES = re.compile(rf"{_NUMBER} ?m", re.IGNORECASE)
_TWO_PARTS = re.compile(r"\d+:\d\d")


class Timed(NamedTuple):
    """A sheet whose `clocked` columns now hold minutes.

    Those in `two_parts` were written like 1:05, which may also be minutes and seconds.
    """

    sheet: Sheet
    clocked: frozenset[str]
    two_parts: frozenset[str]


@lru_cache(maxsize=2)
def with_durations(sheet: Sheet) -> Timed:
    changed, two_parts = {}, set()
    for header, cells in sheet.columns.items():
        filled = (cell for cell in cells if cell not in ("", "0", 0) and not is_dash(cell))
        some = [cell for cell in islice(filled, CELLS_JUDGED) if not is_missing(cell)]
        if not (times := [str(cell) for cell in some if minutes_in(cell) is not None]):
            continue
        # Labels such as 1H and 2S are no durations.
        if 2 * len(times) >= len(some) and not all(re.fullmatch(r"\d+[HS]", one) for one in times):
            known = {cell: minutes_in(cell) for cell in set(cells)}
            changed[header] = [cell if (own := known[cell]) is None else own for cell in cells]
            if all(map(_TWO_PARTS.fullmatch, times)):
                two_parts.add(header)
    timed = replace(sheet, columns={**sheet.columns, **changed}) if changed else sheet
    return Timed(timed, frozenset(changed), frozenset(two_parts))


def minutes_in(cell: Cell) -> float | None:
    if not isinstance(cell, str):
        return None
    if clock := _CLOCK.fullmatch(cell):
        days, date, hours, minutes, seconds = map(_number, clock.groups())
        return ((days + date) * 24 + hours) * 60 + minutes + seconds / 60
    words = _IN_WORDS.fullmatch(_BARE_MINUTES.sub(r"\g<0>min", cell))
    if words is None or _METRES.fullmatch(cell):
        return None
    hours, minutes, seconds = map(_number, words.groups())
    return hours * 60 + minutes + seconds / 60


def _number(digits: str | None) -> float:
    return float(digits.replace(",", ".")) if digits else 0
