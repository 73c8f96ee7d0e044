"""A DataFrame or GeoDataFrame as a sheet."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import pandas as pd
import shapely
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from facloc.intake.formats.features import feature_sheet
from facloc.intake.sheet import Sheet, as_words, distinct_headers
from facloc.intake.tidying.totals import without_totals
from facloc.intake.travel.headers import is_corner


def has_labels(frame: pd.DataFrame) -> bool:
    """Whether its index says what the rows are. Unnamed integers only number them."""
    return any(name is not None for name in frame.index.names) or not is_integer_dtype(frame.index)


def frame_sheet(name: str, frame: pd.DataFrame, *, is_matrix: bool = False) -> Sheet:
    """An index with labels comes first among the columns. Rows are numbered as pandas does."""
    columns = list(frame.items())
    is_wide = is_matrix and all(map(is_numeric_dtype, frame.dtypes))
    if has_labels(frame) or (is_wide and not any(is_corner(str(key)) for key, _ in columns[:1])):
        levels = (frame.index.get_level_values(at) for at in range(frame.index.nlevels))
        columns[:0] = [(level.name, level.to_series()) for level in levels]
    drawn = [values for _, values in columns if _holds_shapes(values)]
    geometry: Any = (
        frame[active] if (active := _active_geometry(frame)) else next(iter(drawn), None)
    )
    columns = [(key, values) for key, values in columns if not _holds_shapes(values)]
    headers = distinct_headers(_header(key) for key, _ in columns)
    cells = ([_plain(one) for one in values.tolist()] for _, values in columns)
    crs = getattr(geometry, "crs", None)
    sheet = feature_sheet(
        name,
        dict(zip(headers, cells, strict=True)),
        None
        if geometry is None
        else [one if shapely.is_geometry(one) else None for one in geometry],
        crs.to_string() if geometry is not None and crs else None,
    )
    is_numbered = not has_labels(frame) and frame.index.is_unique
    sheet = replace(sheet, lines=frame.index.tolist() if is_numbered else range(len(frame)))
    return without_totals(sheet) if geometry is None else sheet


def _active_geometry(frame: Any) -> Any:
    name = getattr(type(frame), "active_geometry_name", None) and frame.active_geometry_name
    return name if name in frame.columns else None


def _holds_shapes(values: "pd.Series[Any]") -> bool:
    return values.dtype.name == "geometry" or any(
        map(shapely.is_geometry, values.dropna().iloc[:1])
    )


def _header(key: Any) -> str:
    if isinstance(key, tuple):
        return " ".join(map(_header, key))
    return "" if key is None else as_words(key) if isinstance(key, float) else str(key)


def _plain(value: Any) -> Any:
    """Infinity stays apart from a blank, since in a matrix it means that there is no route."""
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float | Decimal):
        return str(value) if math.isinf(value) else float(value)
    return value
