"""Lining up labelled data, such as pandas' Series and DataFrames, with a matrix of travel."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Self

import numpy as np

from facloc.core.arrays import Positions
from facloc.core.errors import InputError
from facloc.core.ids import as_ids
from facloc.core.text import text

Labels = tuple[str, ...]


@dataclass(frozen=True)
class Axis:
    """The places or the sites of a matrix.

    `labels` are the DataFrame's own for this axis, and `row_labels` those of the Series that gave
    the ids. `order` takes the matrix's rows or columns to the order of `ids`, where that differs.
    """

    ids: Labels
    ids_given: bool
    labels: Labels | None
    row_labels: Labels | None
    order: Positions | None

    @classmethod
    def of(cls, count: int, ids: Any, index: Any) -> Self:
        """From the number of rows or columns, the ids if given, and the DataFrame's index."""
        listed = as_ids(range(count) if ids is None else ids)
        labels, order = None if index is None else _as_labels(index), None
        if labels is not None and ids is not None and labels not in (listed, _numbered(count)):
            order = positions_of(listed, labels)
        rows = index_of(ids)
        return cls(
            listed,
            ids is not None,
            labels if order is None else listed,
            None if rows is None else _as_labels(rows),
            order,
        )

    @classmethod
    def of_problem(cls, ids: Labels, names: Labels, *, is_loaded: bool) -> Self:
        """Of a problem that is already built. A bare matrix's "0", "1", … count as not given."""
        ids_given = is_loaded or ids != _numbered(len(ids))
        return cls(ids, ids_given, None, None if names == ids else names, None)

    @property
    def is_named(self) -> bool:
        return self.ids_given or self.is_labelled

    @property
    def is_labelled(self) -> bool:
        return self.labels not in (None, _numbered(len(self.ids)))

    def positions_in(self, name: str, index: Any) -> Positions | slice:
        """Where each of these places or sites stands in `index`, the labels of the data `name`."""
        labels = _as_labels(index)
        are_numbers = all(isinstance(label, Integral) for label in index)
        is_default = are_numbers and labels == _numbered(len(labels))
        by_id = not is_default and (self.ids_given or not are_numbers)
        known = [self.labels] if self.is_labelled else []
        known += [self.row_labels] if labels == self.row_labels else []
        for ours in (*known, self.ids if by_id else None, self.row_labels, self.labels):
            if ours is not None and (found := positions_of(ours, labels)) is not None:
                return found
        ours = self.labels if self.is_labelled and self.labels else self.ids
        # A filtered or sorted table keeps its old row numbers, which say nothing about the ids.
        # Unlike a column of codes that was made the index, they have no name.
        are_apart = getattr(index, "name", "") is None and set(ours).isdisjoint(labels)
        are_rows = are_numbers and (are_apart or not any(label.isdigit() for label in ours))
        if is_default or are_rows or not self.is_named:
            return slice(None)
        raise InputError(
            text(
                "The labels of {name} do not match the matrix: {odd} must each stand once in both. "
                "Correct the labels, or give plain values in the matrix's order.",
                name=name,
                odd=_mismatched(ours, labels),
            )
        )

    def by_id(self, name: str, values: Any) -> dict[str, Any]:
        """A mapping by id, or a Series by id or by the matrix's label, as a dictionary by id."""
        if values is None or (isinstance(values, Sized) and not len(values)):
            return {}
        if not isinstance(values, Mapping) and index_of(values) is None:
            raise InputError(text("{name} must give each site a number. Correct it.", name=name))
        pairs = list(values.items())
        keys = as_ids([key for key, _ in pairs])
        ids = dict(zip(self.labels or (), self.ids, strict=False))
        if self.is_labelled and not isinstance(values, Mapping) and ids.keys() >= set(keys):
            keys = tuple(ids[key] for key in keys)
        return {key: _plain(value) for key, (_, value) in zip(keys, pairs, strict=True)}


def index_of(values: Any) -> Any:
    """A Series' or a DataFrame's index, found without importing pandas; else None."""
    return values.index if hasattr(values, "iloc") else None


def aligned(name: str, values: Any, *axes: Axis | None) -> Any:
    """`values` in the order of `axes`, one for each dimension. Unlabelled values stay as given."""
    if isinstance(values, Mapping) and len(axes) == 1 and axes[0] is not None:
        listed = np.fromiter(values.values(), dtype=object, count=len(values))
        return listed[axes[0].positions_in(name, list(values))]
    if isinstance(values, (list, tuple)) and len(axes) == 2:
        return [aligned(name, row, axes[1]) for row in values]
    if index_of(values) is None or values.ndim != len(axes):
        return values
    picks = [
        slice(None) if axis is None else axis.positions_in(name, index)
        for axis, index in zip(axes, values.axes, strict=True)
    ]
    return values.iloc[tuple(picks)]


def places_of_sites(places: Axis, sites: Axis) -> Positions | None:
    """The row of each site, where the sites are the places, in any order."""
    if places.is_labelled and sites.is_labelled and places.labels and sites.labels:
        rows = positions_of(sites.labels, places.labels)
        if rows is not None or not (places.ids_given and sites.ids_given):
            return rows
    return positions_of(sites.ids, places.ids)


def positions_of(wanted: Labels, among: Labels) -> Positions | None:
    """None unless both hold the same labels: in the same order, or each of them once."""
    if wanted == among:
        return np.arange(len(wanted))
    position = {label: at for at, label in enumerate(among)}
    if not len(wanted) == len(position) == len(among) or position.keys() != set(wanted):
        return None
    return np.array([position[label] for label in wanted], dtype=np.int64)


def _numbered(count: int) -> Labels:
    return tuple(map(str, range(count)))


def _plain(value: Any) -> Any:
    """A whole number as an int: a column with gaps holds its codes as floats."""
    is_whole = isinstance(value, Real) and not isinstance(value, bool) and value % 1 == 0
    return int(value) if is_whole else value


def _as_labels(index: Any) -> Labels:
    return tuple(str(_plain(label)) for label in index)


def _mismatched(ours: Labels, theirs: Labels) -> list[str]:
    repeated = [
        label
        for side in (ours, theirs)
        for label, count in zip(*np.unique(side, return_counts=True), strict=True)
        if count > 1
    ]
    return sorted({*map(str, repeated), *set(ours) ^ set(theirs)})
