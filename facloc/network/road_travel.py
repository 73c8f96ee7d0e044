"""Travel over a road network, with no matrix: each question gets the searches that it needs."""

from collections.abc import Iterator
from functools import cached_property
from typing import Self

import numpy as np

from facloc.core.arrays import Floats, Positions, blocks
from facloc.core.travel import ALL, CELLS_IN_CACHE, Index, Near, Travel
from facloc.network.nearby import Exits
from facloc.network.shortest import Searches

CELLS_WORTH_A_SEARCH = 2**24  # smaller tables would repeat the same searches
MOST_RANKS = 8  # of sources that every node keeps


class Direction(Searches):
    """A graph's searches along its arcs, and what they have prepared."""

    @cached_property
    def exits(self) -> Exits:
        return Exits.of(self.arcs)


class RoadTravel(Travel):
    """From the nodes `tails` to the nodes `heads`."""

    def __init__(
        self, along: Direction, against: Direction, tails: Positions, heads: Positions
    ) -> None:
        self.along, self.against, self.tails, self.heads = along, against, tails, heads
        self.shape = (len(tails), len(heads))

    def transposed(self) -> Self:
        return type(self)(self.against, self.along, self.heads, self.tails)

    def content(self) -> Iterator[bytes]:
        arcs = self.along.arcs
        yield f"roads {self.shape}".encode()
        for column in (self.tails, self.heads, arcs.tail, arcs.head, arcs.travel):
            yield column.tobytes()

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        tails, heads = self.tails[rows], self.heads[columns]
        if len(np.unique(tails)) <= len(np.unique(heads)):
            return self.along.exits.between(tails, heads)
        return self.against.exits.between(heads, tails)

    def blocks(
        self, rows: Index = ALL, columns: Index = ALL, cells: int = CELLS_IN_CACHE
    ) -> Iterator[tuple[slice, Floats]]:
        for whole, table in super().blocks(rows, columns, max(cells, CELLS_WORTH_A_SEARCH)):
            for part in blocks(len(table), table.shape[1], cells):
                stop = min(part.stop, len(table))
                yield slice(whole.start + part.start, whole.start + stop), table[part]

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        table = np.empty((len(rows), len(columns)))
        if table.size and len(rows) <= len(columns):
            self.along.fill(table, self.tails[rows], self.heads[columns])
        elif table.size:
            self.against.fill(table.T, self.heads[columns], self.tails[rows])
        return table

    def _whole(self) -> Floats:
        return self.block()

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        """A search from a row passes about `k` in `len(columns)` of all the nodes."""
        tails, heads, most = self.tails[rows], self.heads[columns], max(1, int(k.max()))
        is_bounded = radius.max() < np.finfo(np.float64).max
        if len(rows) > len(columns) and most <= MOST_RANKS:
            site, travel = self.against.exits.nearest_sources(heads, most)
            return Near.of_sorted(site[tails], travel[tails], k, radius)
        if is_bounded and len(rows) > 2 * len(columns) and k.min() == len(columns):
            every, furthest = np.full(len(heads), len(tails)), np.full(len(heads), radius.max())
            back = self.against.exits.closest(heads, tails, every, furthest)
            return Near.of_trips(back.site, back.row, back.travel, k, radius)
        if not is_bounded and k.sum() > len(columns) * min(len(rows), len(columns)) / 4:
            return super()._closest(rows, columns, k, radius)
        return self.along.exits.closest(tails, heads, k, radius)
