"""Latitudes and longitudes as people write them."""

import re
from collections.abc import Sequence

import numpy as np

from facloc.core.arrays import Floats
from facloc.intake.numbers import as_number, as_numbers, decimal_mark, is_dash
from facloc.intake.sheet import Cell

_PART = r"\d{1,3}(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[-−+NSEWLO])?\s*(?P<degrees>{_PART})"
    rf"(?:\s*[°º˚:\s]\s*(?:(?P<minutes>{_PART})"
    rf"(?:\s*['’′´:\s]\s*(?:(?P<seconds>{_PART})\s*(?:[\"”″]|['’′´]{{2}})?)?)?)?)?"  # noqa: RUF001
    r"\s*(?P<after>[NSEWLO])?",
    re.IGNORECASE,
)
_NEGATIVE = set("-−SWO")  # O is oeste, as L is leste


def as_degrees(cells: Sequence[Cell]) -> Floats:
    """Degrees have no thousands, so each cell may use either decimal mark. Nan where unreadable."""
    values = as_numbers(cells, decimal_mark(cells, (-180, 180)) or ".")
    if not np.nanmedian(np.abs(np.append(values, 0))) > 180:
        for row in np.flatnonzero(~(np.abs(values) <= 180) | (values == 0)).tolist():
            values[row] = _angle(cells[row], values[row])
    return values


def _angle(cell: Cell, otherwise: float) -> float:
    if is_dash(cell):
        return np.nan
    found = _SEXAGESIMAL.fullmatch(cell) if isinstance(cell, str) else None
    if found is None:
        other = as_number(cell, ",") if np.isnan(otherwise) else None
        return otherwise if other is None else other
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    if minutes >= 60 or seconds > 60:
        return np.nan
    is_negative = _NEGATIVE & {(found[side] or "").upper() for side in ("before", "after")}
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if is_negative else 1)
