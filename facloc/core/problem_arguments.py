"""Callers' arrays, Series and tables as a problem's columns, in the order of its ids."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.labels import Axis, aligned, places_of_sites
from facloc.core.problem_checks import as_numbers
from facloc.core.text import text


def numbers_on(name: str, values: Any, *axes: Axis | None) -> Floats | None:
    if values is None:
        return None
    found = as_numbers(name, aligned(name, values, *axes))
    if found.ndim == 0 and name in ("fixed_cost", "capacity") and axes[0] is not None:
        return np.full(len(axes[0].ids), found)
    return found


def at_sites(
    columns: Mapping[str, Sequence[Any]], ids: Sequence[str], sites: Sequence[str], blank: Any
) -> dict[str, tuple[Any, ...]]:
    """Columns that go by `ids`, for the sites. Other sites, and cells of None, get `blank`."""
    row_of = {one: row for row, one in enumerate(ids)}
    rows = [row_of.get(site) for site in sites]
    if all(row is None for row in rows):
        return {}
    return {
        name: tuple(blank if row is None or cells[row] is None else cells[row] for row in rows)
        for name, cells in columns.items()
    }


def groups_on(columns: Any, axis: Axis) -> dict[str, tuple[str, ...]]:
    return {name: _as_labels(name, one, axis) for name, one in _columns_of(columns)}


def values_on(columns: Any, axis: Axis) -> dict[str, tuple[float, ...]]:
    return {
        name: tuple(as_numbers(name, aligned(name, one, axis)).ravel().tolist())
        for name, one in _columns_of(columns)
    }


def as_names(values: Any) -> tuple[str, ...]:
    """A lone value is one name, which the check of shapes then counts."""
    return tuple(map(str, values if isinstance(values, Iterable) else [values]))


def _as_labels(name: str, values: Any, axis: Axis) -> tuple[str, ...]:
    """A blank must not become a group called "nan"."""
    labels = aligned(name, values, axis)
    labels = list(labels) if isinstance(labels, Iterable) else [labels]
    for one, label in zip(axis.ids, labels, strict=False):
        if not isinstance(label, str) and str(label) in ("None", "nan", "<NA>"):
            raise InputError(text("{name} has no label at [{id}]. Give it one.", name=name, id=one))
    return as_names(labels)


def _columns_of(table: Any) -> list[tuple[str, Any]]:
    if table is not None and not hasattr(table, "items"):
        raise InputError(
            text("Groups and values go by the name of their column. Give {{name: values}}.")
        )
    return [] if table is None else [(str(name), column) for name, column in table.items()]


def implied_travel(
    matrix: Floats, places: Axis, sites: Axis
) -> tuple[Floats | None, Floats | None]:
    """What `matrix` says of `site_travel`, and of `return_travel` where the ids alone would not."""
    same_ids = places.ids == sites.ids
    rows = places_of_sites(places, sites)
    if rows is None and places.is_named != sites.is_named:  # only the zeros can tell
        is_square = len(matrix) == matrix.shape[1]
        return matrix if is_square and not matrix.diagonal().any() else None, None
    if rows is None or matrix.shape != (len(rows), len(rows)):
        return None, matrix if same_ids else None
    if (rows == np.arange(len(rows))).all():
        return matrix, None if same_ids else matrix.T
    return matrix[rows], matrix[rows][:, rows.argsort()].T
