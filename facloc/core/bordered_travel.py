"""Travel that stops at the borders between groups."""

from collections.abc import Iterator

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.travel import ALL, Index, Near, Tile, Travel


class Bordered(Travel):
    """`free`, less the trips between groups. Groups are numbered; -1 is in none, and cut off."""

    def __init__(self, free: Travel, of_rows: Positions, of_columns: Positions) -> None:
        self.free, self.of_rows, self.of_columns = free, of_rows, of_columns
        self.shape = free.shape

    @property
    def has_matrix(self) -> bool:
        return self.free.has_matrix

    def bars_any(self) -> bool:
        """Whether some trip crosses a border."""
        rows, columns = np.arange(self.shape[0]), np.arange(self.shape[1])
        return any(
            np.isfinite(trips[self._crosses(rows[part, None], columns)]).any()
            for part, trips in self.free.blocks()
        )

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        return self._barred(self.free.pairs(rows, columns), rows, columns)

    def longest(self, rows: Index = ALL, columns: Index = ALL) -> float:
        rows, columns = self._positions(rows, columns)
        groups = self._by_group(rows, columns)
        return max((self.free.longest(rows[own], columns[at]) for own, at in groups), default=0.0)

    def transposed(self) -> "Bordered":
        return Bordered(self.free.transposed(), self.of_columns, self.of_rows)

    def content(self) -> Iterator[bytes | memoryview]:
        yield from self.free.content()
        yield from (self.of_rows.tobytes(), self.of_columns.tobytes())

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        return self._barred(self.free.block(rows, columns), rows[:, None], columns)

    def _barred(self, trips: Floats, rows: Positions, columns: Positions) -> Floats:
        trips[self._crosses(rows, columns)] = np.inf
        return trips

    def _crosses(self, rows: Positions, columns: Positions) -> Flags:
        groups = self.of_columns[columns]
        crosses: Flags = (self.of_rows[rows] != groups) | (groups < 0)
        return crosses

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        parts = []
        for own, sites in self._by_group(rows, columns):
            near = self.free.closest(k[own], rows[own], columns[sites], radius=radius[own])
            parts.append((own, Near(near.starts, sites[near.site], near.travel)))
        return Near.joined(len(rows), parts)

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        for own, sites in self._by_group(rows, columns):
            for tile in self.free.tiles(radius[own], rows[own], columns[sites]):
                yield Tile(own[tile.rows], sites[tile.columns], tile.trips)

    def _by_group(
        self, rows: Positions, columns: Positions
    ) -> Iterator[tuple[Positions, Positions]]:
        """For each group that has both, where its own stand among `rows` and `columns`."""
        of_rows, of_columns = self.of_rows[rows], self.of_columns[columns]
        for group in np.intersect1d(of_rows, of_columns[of_columns >= 0]):
            yield np.flatnonzero(of_rows == group), np.flatnonzero(of_columns == group)
