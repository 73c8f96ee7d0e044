"""Callers' arrays, Series and tables as a problem's columns, in the order of its ids."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar, cast

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.labels import Axis, aligned, places_of_sites
from facloc.core.problem_checks import LARGEST_VALUE, as_held, as_numbers
from facloc.core.text import text
from facloc.core.travel import Travel, as_travel

Read = TypeVar("Read", bound=Floats | None)


class MatrixField(Generic[Read]):
    """A dataclass field that takes travel in any form, and reads as its matrix."""

    def __init__(self, *, is_required: bool = False) -> None:
        self.is_required = is_required

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, instance: object, held: Read | Travel) -> None:
        vars(instance)[self.name] = held

    def __get__(self, instance: object, owner: type | None = None) -> Read:
        if instance is None and self.is_required:  # how a dataclass learns of no default
            raise AttributeError(self.name)
        held = None if instance is None else vars(instance)[self.name]
        return cast(Read, held.dense() if isinstance(held, Travel) else held)


def as_points(
    name: str, points: Any, ids: Iterable[str | int] | None, *, degrees: bool
) -> tuple[Floats, Iterable[str | int] | None]:
    """Checked coordinates, and their ids: those given, or else a DataFrame's own labels."""
    found = as_numbers(name, points)
    if found.ndim != 2 or found.shape[1] != 2 or not len(found):
        raise InputError(
            text(
                "{name} has shape {shape}. Give a row of two coordinates for each.",
                name=name,
                shape=str(found.shape),
            )
        )
    axis = Axis.of(len(found), ids, getattr(points, "axes", [None])[0])
    if ids is None and axis.is_labelled and len(set(axis.labels or ())) == len(found):
        ids, axis = axis.labels, Axis.of(len(found), axis.labels, None)
    found = found if axis.order is None else found[axis.order]
    is_sound = (np.abs(found) <= ((90, 180) if degrees else LARGEST_VALUE)).all(axis=1)
    if bad := [axis.ids[row] for row in np.flatnonzero(~is_sound) if row < len(axis.ids)]:
        raise InputError(
            text(
                "{name} has a missing or impossible coordinate at [{id}]. Give two numbers; in "
                "degrees, the latitude and then the longitude.",
                name=name,
                id=bad[0],
            )
        )
    return found, ids


def held_on(name: str, values: Any, *axes: Axis | None) -> Floats | Travel | None:
    return as_held(name, values) if isinstance(values, Travel) else numbers_on(name, values, *axes)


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
    matrix: Floats | Travel, places: Axis, sites: Axis
) -> tuple[Floats | Travel | None, Floats | Travel | None]:
    """What `matrix` says of `site_travel`, and of `return_travel` where the ids alone would not."""
    same_ids, travel = places.ids == sites.ids, as_travel(matrix)
    rows = places_of_sites(places, sites)
    if rows is None and places.is_named != sites.is_named:  # only the zeros can tell
        each, is_square = np.arange(travel.shape[0]), travel.shape[0] == travel.shape[1]
        return matrix if is_square and not travel.pairs(each, each).any() else None, None
    if rows is None or matrix.shape != (len(rows), len(rows)):
        return None, matrix if same_ids else None
    if (rows == np.arange(len(rows))).all():
        return matrix, None if same_ids else travel.transposed()
    return travel.block(rows), travel.block(rows, rows.argsort()).T
