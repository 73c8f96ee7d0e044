"""Travel in which some trips have been given another length."""

from collections.abc import Iterator

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.travel import ALL, CELLS_IN_CACHE, Index, Near, Tile, Travel


class Amended(Travel):
    """`usual`, but with `trips` from each of `rows` to the column at the same position."""

    def __init__(self, usual: Travel, rows: Positions, columns: Positions, trips: Floats) -> None:
        self.usual, self.shape = usual, usual.shape
        keys = rows * self.shape[1] + columns
        order = np.argsort(keys)
        self.keys, self.trips = keys[order], trips[order]

    def transposed(self) -> "Amended":
        rows, columns = np.divmod(self.keys, self.shape[1])
        return Amended(self.usual.transposed(), columns, rows, self.trips)

    def content(self) -> Iterator[bytes | memoryview]:
        yield from self.usual.content()
        yield from (self.keys.tobytes(), self.trips.tobytes())

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        trips = self.usual.pairs(rows, columns)
        pair, own = _matches(rows * self.shape[1] + columns, self.keys)
        trips[pair] = self.trips[own]
        return trips

    def blocks(
        self, rows: Index = ALL, columns: Index = ALL, cells: int = CELLS_IN_CACHE
    ) -> Iterator[tuple[slice, Floats]]:
        row, column, trips = self._among(*self._positions(rows, columns))
        for part, table in self.usual.blocks(rows, columns, cells):
            own = slice(*np.searchsorted(row, [part.start, part.stop]))
            table[row[own] - part.start, column[own]] = trips[own]
            yield part, table

    def longest(self, rows: Index = ALL, columns: Index = ALL) -> float:
        rows, columns = self._positions(rows, columns)
        touched = np.unique(self._among(rows, columns)[0])
        others = np.delete(rows, touched)
        usual = self.usual.longest(others, columns) if len(others) else 0.0
        return max(usual, super().longest(rows[touched], columns))

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        row, column, trips = self._among(rows, columns)
        left_out = np.ones(len(row), dtype=np.bool_)
        for tile in self.usual.tiles(radius, rows, columns):
            at, own = _matches(tile.rows, row)
            left_out[own] = False
            yield _with_trips(tile, at, column[own], trips[own]) if len(at) else tile
        others, at = np.unique(row[left_out], return_inverse=True)
        if len(others):
            empty = Tile(others, others[:0], np.empty((len(others), 0)))
            yield _with_trips(empty, at, column[left_out], trips[left_out])

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        table, (row, column, trips) = self.usual.block(rows, columns), self._among(rows, columns)
        table[row, column] = trips
        return table

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        row, column, trips = self._among(rows, columns)
        counts = np.bincount(row, minlength=len(rows))
        others, touched = np.flatnonzero(counts == 0), np.flatnonzero(counts)
        near = self.usual.closest(k[others], rows[others], columns, radius=radius[others])
        if not len(touched):
            return near
        more = (k + counts)[touched]
        theirs = self.usual.closest(more, rows[touched], columns, radius=radius[touched])
        row = np.searchsorted(touched, row)
        kept = ~np.isin(theirs.row * len(columns) + theirs.site, row * len(columns) + column)
        mended = Near.of_trips(
            np.append(theirs.row[kept], row),
            np.append(theirs.site[kept], column),
            np.append(theirs.travel[kept], trips),
            k[touched],
            radius[touched],
        )
        return Near.joined(len(rows), [(touched, mended), (others, near)])

    def _among(self, rows: Positions, columns: Positions) -> tuple[Positions, Positions, Floats]:
        """The amended trips of that table, by their positions in it, in the order of its rows."""
        own_rows, own_columns = np.divmod(self.keys, self.shape[1])
        row, own = _matches(rows, own_rows)
        order = np.argsort(columns, kind="stable")
        found, at = _matches(own_columns[own], columns[order])
        return row[found], order[at], self.trips[own[found]]


def _with_trips(tile: Tile, at: Positions, columns: Positions, trips: Floats) -> Tile:
    """`at` are positions among the tile's rows."""
    wider = np.union1d(tile.columns, columns)
    table = np.full((len(tile.rows), len(wider)), np.inf)
    table[:, np.searchsorted(wider, tile.columns)] = tile.trips
    table[at, np.searchsorted(wider, columns)] = trips
    return Tile(tile.rows, wider, table)


def _matches(sought: Positions, in_order: Positions) -> tuple[Positions, Positions]:
    """Every two positions, one in each, that hold the same number."""
    first, last = (np.searchsorted(in_order, sought, side) for side in ("left", "right"))
    counts = last - first
    own = np.repeat(np.arange(len(sought)), counts)
    return own, np.arange(len(own)) + np.repeat(last - counts.cumsum(), counts)
