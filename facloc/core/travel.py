"""Travel by [place, site], whatever holds it: a matrix, coordinates or a road network."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from facloc.core.arrays import Floats, Positions, blocks
from facloc.core.errors import InputError
from facloc.core.text import text

CELLS_IN_CACHE = 2**17
SMALL_MATRIX = 2**22  # cells: up to here a matrix is quicker than anything that avoids one
LARGE_MATRIX = 2**25  # cells: beyond this, a figure that is only a suggestion reads a sample
ROWS_SAMPLED = 50  # over roads, each takes a search
LARGEST_MATRIX = 400_000_000  # cells: 3.2 GB

Index = Positions | slice
ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Near:
    """Some trips of each row, shortest first; ties go to the first column. None is infinite.

    Those of row `i` are at `starts[i]:starts[i + 1]`. Rows and `site` count among those asked for.
    """

    starts: Positions
    site: Positions
    travel: Floats

    @classmethod
    def joined(cls, count: int, parts: Sequence[tuple[Positions, "Near"]]) -> Self:
        """`count` rows, of which each part has some. The rest are empty."""
        starts = np.zeros(count + 1, dtype=np.int64)
        for rows, part in parts:
            starts[rows + 1] = part.counts
        starts.cumsum(out=starts)
        whole = cls(starts, np.empty(starts[-1], dtype=np.int64), np.empty(starts[-1]))
        for rows, part in parts:
            at = np.repeat(starts[rows] - part.starts[:-1], part.counts) + np.arange(len(part.site))
            whole.site[at], whole.travel[at] = part.site, part.travel
        return whole

    @classmethod
    def of_sorted(cls, site: Positions, travel: Floats, k: Positions, radius: Floats) -> Self:
        """From tables with sorted rows: the first `k` of each that are within its radius."""
        kept = (travel <= radius[:, None]) & (np.arange(travel.shape[1]) < k[:, None])
        return cls(np.append(0, kept.sum(axis=1).cumsum()), site[kept], travel[kept])

    @classmethod
    def of_trips(
        cls, row: Positions, site: Positions, travel: Floats, k: Positions, radius: Floats
    ) -> Self:
        """The same from trips in any order."""
        order = np.flatnonzero(travel <= radius[row])
        order = order[np.lexsort((site[order], travel[order], row[order]))]
        counts = np.bincount(row[order], minlength=len(k))
        order = order[np.arange(len(order)) < np.repeat(counts.cumsum() - counts + k, counts)]
        return cls(np.append(0, np.minimum(counts, k).cumsum()), site[order], travel[order])

    @property
    def counts(self) -> Positions:
        return np.diff(self.starts)

    @property
    def row(self) -> Positions:
        """The row of each trip."""
        return np.repeat(np.arange(len(self.starts) - 1), self.counts)


class Tile(NamedTuple):
    """The `trips` from some `rows` to some `columns`, which count among those asked for."""

    rows: Positions
    columns: Positions
    trips: Floats


class Travel(ABC):
    """Read-only travel by [place, site]; `inf` where there is no route.

    Every form gives the same answers as its matrix would, ties too. A form needs only `shape`,
    `_block`, `transposed` and `content`; it is made quick by `pairs`, `_closest` and `_tiles`.
    """

    shape: tuple[int, int]
    _matrix: Floats | None = None

    @abstractmethod
    def _block(self, rows: Positions, columns: Positions) -> Floats: ...

    @abstractmethod
    def transposed(self) -> "Travel":
        """The same trips, by [site, place]."""

    @abstractmethod
    def content(self) -> Iterator[bytes | memoryview]:
        """All that decides the trips, for a digest."""

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def has_matrix(self) -> bool:
        """Whether `dense` costs next to nothing. It does not change with what was asked before."""
        return self.size <= SMALL_MATRIX

    def block(self, rows: Index = ALL, columns: Index = ALL) -> Floats:
        """A new table of these rows and columns."""
        return self._block(*self._positions(rows, columns))

    def blocks(
        self, rows: Index = ALL, columns: Index = ALL, cells: int = CELLS_IN_CACHE
    ) -> Iterator[tuple[slice, Floats]]:
        """That table in parts of about so many cells, each with its slice of `rows`."""
        rows, columns = self._positions(rows, columns)
        for part in blocks(len(rows), len(columns), cells):
            yield part, self._block(rows[part], columns)

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        """The trip from each of `rows` to the column at the same position."""
        (some_rows, row), (some_columns, column) = (
            np.unique(one, return_inverse=True) for one in (rows, columns)
        )
        found, order = np.empty(len(row)), np.argsort(row, kind="stable")
        for part, table in self.blocks(some_rows, some_columns):
            at = order[slice(*np.searchsorted(row, [part.start, part.stop], sorter=order))]
            found[at] = table[row[at] - part.start, column[at]]
        return found

    def closest(
        self,
        k: int | Positions | None = None,
        rows: Index = ALL,
        columns: Index = ALL,
        *,
        radius: float | Floats = np.inf,
    ) -> Near:
        """Each row's `k` shortest trips of at most `radius`. Either may be given by row."""
        rows, columns = self._positions(rows, columns)
        if not len(rows) or not len(columns):
            return Near.joined(len(rows), [])
        most = np.minimum(len(columns) if k is None else k, len(columns))
        finite = np.minimum(radius, np.finfo(np.float64).max)
        return self._closest(rows, columns, np.full(len(rows), most), np.full(len(rows), finite))

    def within(self, radius: float | Floats, rows: Index = ALL, columns: Index = ALL) -> Near:
        """Every trip of at most `radius`."""
        return self.closest(None, rows, columns, radius=radius)

    def tiles(self, radius: Floats, rows: Index = ALL, columns: Index = ALL) -> Iterator[Tile]:
        """Small tables that hold each trip of at most its row's `radius`, and no row twice.

        They are for more trips than can be kept or sorted. A longer one may be left out, or inf.
        """
        rows, columns = self._positions(rows, columns)
        if len(rows) and len(columns):
            yield from self._tiles(rows, columns, np.minimum(radius, np.finfo(np.float64).max))

    def nearest(
        self, columns: Index = ALL, k: int = 1, rows: Index = ALL
    ) -> tuple[Positions, Floats]:
        """By [row, rank]: the position in `columns` and the trip; -1 and inf if there is none."""
        rows, columns = self._positions(rows, columns)
        if k == 1 and self.has_matrix and len(columns):  # as in every score, so it must be quick
            site, travel = np.empty((len(rows), 1), dtype=np.int64), np.empty((len(rows), 1))
            for part, table in self.blocks(rows, columns):
                site[part, 0] = best = table.argmin(axis=1)
                travel[part, 0] = table[np.arange(len(best)), best]
            site[travel == np.inf] = -1
            return site, travel
        near = self.closest(k, rows, columns)
        found = np.arange(k) < near.counts[:, None]
        site, travel = np.full((len(rows), k), -1), np.full((len(rows), k), np.inf)
        site[found], travel[found] = near.site, near.travel
        return site, travel

    def shortest(self, columns: Index = ALL, rows: Index = ALL) -> Floats:
        """Each row's trip to the nearest of `columns`."""
        return self.nearest(columns, 1, rows)[1][:, 0]

    def sample(self, side: int) -> Floats:
        """Evenly spread rows and columns: at least so many of each, where there are."""
        rows, columns = (slice(None, None, max(1, count // side)) for count in self.shape)
        return self.block(rows, columns)

    def quantile(self, share: float) -> float:
        """The trip that this share of all are below: from some rows, where there are very many."""
        step = 1 if self.size <= LARGE_MATRIX else math.ceil(self.shape[0] / ROWS_SAMPLED)
        trips = self.block(slice(None, None, step))
        return float(np.quantile(trips, share, method="lower", overwrite_input=True))

    def longest(self, rows: Index = ALL, columns: Index = ALL) -> float:
        """The longest trip that has a route; 0 if there is none."""
        tables = (table for _, table in self.blocks(rows, columns))
        return float(max((one.max(where=one < np.inf, initial=0) for one in tables), default=0))

    def dense(self) -> Floats:
        """The whole matrix, read-only and kept. One that is too large is refused."""
        if self._matrix is None:
            self.require_room()
            matrix = self._whole()
            matrix.flags.writeable = False
            self._matrix = matrix
        return self._matrix

    def require_room(self, copies: int = 1) -> None:
        """Refuse where the matrix is still to be built, and so many copies of it do not fit."""
        most = min(LARGEST_MATRIX, _memory() // (8 * copies))
        if not self.has_matrix and self.size > most:
            raise InputError(
                text(
                    "This needs the travel between all {places} places and all {sites} sites at "
                    "once, which would take at least {memory:.1f} GB of memory. Keep at most "
                    "{most} candidate sites, merge places, or ask another question.",
                    places=self.shape[0],
                    sites=self.shape[1],
                    memory=self.size * 8 / 1e9,
                    most=most // self.shape[0],
                )
            )

    def _whole(self) -> Floats:
        matrix = np.empty(self.shape)
        for part, table in self.blocks():
            matrix[part] = table
        return matrix

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        """By looking at every pair. `k` and the finite `radius` go by row."""
        parts, positions = [], np.arange(len(rows))
        for part, table in self.blocks(rows, columns):
            parts.append((positions[part], _closest_in(table, k[part], radius[part])))
        return Near.joined(len(rows), parts)

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        positions = np.arange(len(rows))
        for part in blocks(len(rows), len(columns), SMALL_MATRIX):
            near = self.within(radius[part], rows[part], columns)
            is_near = np.bincount(near.site, minlength=len(columns)) > 0
            trips = np.full((len(near.counts), is_near.sum()), np.inf)
            trips[near.row, is_near.cumsum()[near.site] - 1] = near.travel
            yield Tile(positions[part], np.flatnonzero(is_near), trips)

    def _positions(self, rows: Index, columns: Index) -> tuple[Positions, Positions]:
        return _listed(rows, self.shape[0]), _listed(columns, self.shape[1])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_matrix"}


class Matrix(Travel):
    """Travel that is held whole."""

    def __init__(self, values: Floats) -> None:
        self.values, self.shape = values, (values.shape[0], values.shape[1])

    @property
    def has_matrix(self) -> bool:
        return True

    def dense(self) -> Floats:
        return self.values

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        return self.values[rows, columns]

    def transposed(self) -> "Matrix":
        return Matrix(self.values.T)

    def content(self) -> Iterator[memoryview]:
        yield np.ascontiguousarray(self.values).data

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        if self.values.flags.c_contiguous and len(rows) and (np.diff(rows) == 1).all():
            return self.values[rows[0] :][: len(rows)].take(columns, axis=1)  # the quicker
        return self.values[np.ix_(rows, columns)]

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        every_row, every_column = np.arange(len(rows)), np.arange(len(columns))
        for part, table in self.blocks(rows, columns):
            yield Tile(every_row[part], every_column, table)


def as_travel(held: Floats | Travel) -> Travel:
    return held if isinstance(held, Travel) else Matrix(held)


def _memory() -> int:
    """The machine's, in bytes; no limit where the system does not say, as on Windows."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 2**63


def _listed(index: Index, count: int) -> Positions:
    if isinstance(index, slice):
        return np.arange(*index.indices(count))
    listed = np.asarray(index)
    return np.flatnonzero(listed) if listed.dtype == bool else listed.astype(np.int64, copy=False)


def _closest_in(table: Floats, k: Positions, radius: Floats) -> Near:
    most = int(k.max())
    if most <= 1:
        site = table.argmin(axis=1)[:, None]
        return Near.of_sorted(site, np.take_along_axis(table, site, axis=1), k, radius)
    if most < table.shape[1]:
        radius = np.minimum(radius, np.partition(table, most - 1)[:, most - 1])
    kept = table <= radius[:, None]
    counts = kept.sum(axis=1)
    filled = np.arange(counts.max()) < counts[:, None]
    site, travel = np.zeros(filled.shape, dtype=np.int64), np.full(filled.shape, np.inf)
    site[filled], travel[filled] = np.nonzero(kept)[1], table[kept]
    order = np.argsort(travel, kind="stable")
    site, travel = np.take_along_axis(site, order, 1), np.take_along_axis(travel, order, 1)
    return Near.of_sorted(site, travel, k, radius)
