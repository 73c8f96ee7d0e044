"""Lengths written with their unit, such as 8 km or 850 m."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from facloc.intake.numbers import as_number, decimal_mark, first_ambiguous
from facloc.intake.sheet import Cell, Sheet
from facloc.intake.travel.clocks import CELLS_JUDGED
from facloc.intake.travel.units import SCALES

_LENGTH = re.compile(r"(?P<figure>\d[\d.,]*)\s?(?P<unit>km|mi|m|ft)", re.IGNORECASE)


class Measured(NamedTuple):
    """A sheet whose columns `in_km` have lost their units."""

    sheet: Sheet
    in_km: frozenset[str]


@lru_cache(maxsize=2)
def with_lengths(sheet: Sheet, decimal: str | None = None) -> Measured:
    """An "m" is metres only beside another unit of length: alone, it may be minutes."""
    headers = [
        header
        for header, cells in sheet.columns.items()
        if any(map(_length_in, cells[:CELLS_JUDGED]))
    ]
    cells = dict.fromkeys(cell for header in headers for cell in sheet.columns[header])
    lengths = {cell: found for cell in cells if (found := _length_in(cell))}
    if {found["unit"].lower() for found in lengths.values()} <= {"m"}:
        return Measured(sheet, frozenset())
    figures = [found["figure"] for found in lengths.values()]
    mark = decimal or decimal_mark(figures)
    if mark is None and first_ambiguous(figures):  # left for the reader of numbers to ask about
        km: dict[Cell, Cell] = {cell: found["figure"] for cell, found in lengths.items()}
    else:
        km = {cell: _in_km(found, mark or ".") for cell, found in lengths.items()}
    changed = {one: [km.get(cell, cell) for cell in sheet.columns[one]] for one in headers}
    return Measured(replace(sheet, columns={**sheet.columns, **changed}), frozenset(headers))


def _length_in(cell: Cell) -> re.Match[str] | None:
    return _LENGTH.fullmatch(cell) if isinstance(cell, str) else None


def _in_km(length: re.Match[str], mark: str) -> Cell:
    figure, scale = as_number(length["figure"], mark), SCALES[length["unit"].lower()]
    return length[0] if figure is None else figure * scale.times / scale.over
