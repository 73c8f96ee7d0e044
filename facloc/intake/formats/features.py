"""A map's features as a sheet, whichever format they came in."""

import json
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from facloc.intake.formats.parts import empty
from facloc.intake.sheet import Cell, Sheet, distinct_headers

LARGEST_EXACT = 2**53
_WKB = (b"\1\1", b"\1\3", b"\1\4", b"\1\6")  # points and areas; other bytes are of no use


def feature_sheet(
    file: str, fields: Mapping[str, Iterable[Any]], shapes: Sequence[Any] | None, crs: str | None
) -> Sheet:
    """Features are numbered from 1, as in a GIS program's table of attributes."""
    columns = [[_cell(value) for value in values] for values in fields.values()]
    count = len(shapes) if shapes is not None else max(map(len, columns), default=0)
    if not count:
        raise empty(file)
    return Sheet(
        file=file,
        columns=dict(zip(distinct_headers(fields), columns, strict=True)),
        lines=range(1, count + 1),
        shapes=None if shapes is None else np.asarray(shapes, dtype=object),
        crs=crs,
    )


def by_field(records: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    if isinstance(value, int):
        return float(value) if abs(value) < LARGEST_EXACT else str(value)
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, bytes):
        return value.hex() if value.startswith(_WKB) else ""
    return "" if value is None else str(value)
