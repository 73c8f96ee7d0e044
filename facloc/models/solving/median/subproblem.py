"""What is left to decide once some sites are fixed open or closed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.kernel import kernel

LONG_LIST, LONG_IN_ALL = 300, 1_000_000


class Subproblem(NamedTuple):
    """What is left to decide once some sites are fixed.

    Choose `least` to `most` of the free sites, `kept` or more of them existing.

    A place's options are the entries `start[place]` to `start[place + 1]` of `site` and `cost`,
    cheapest first. With none of them open it pays its `fallback`: the cost of the nearest site
    that is fixed open, or of a trip to the end of its list, or else a penalty above the cost of
    any plan that serves everyone.
    `places`, `sites` and `opened` are positions in the instance; `settled` is already spent.
    """

    start: Positions
    site: NDArray[np.int32]
    cost: Floats
    fallback: Floats
    fixed: Floats
    existing: Flags
    places: Positions
    sites: Positions
    opened: Positions
    settled: float
    least: int
    most: int
    kept: int

    @property
    def is_possible(self) -> bool:
        least = max(self.least, self.kept)
        return least <= min(self.most, len(self.sites)) and self.kept <= self.existing.sum()

    @property
    def is_long(self) -> bool:
        return bool(self.start[-1] > max(LONG_IN_ALL, LONG_LIST * len(self.places)))

    def with_fixed(self, to_open: Flags, to_close: Flags) -> "Subproblem":
        """The smaller subproblem that remains."""
        free = ~(to_open | to_close)
        start, site, cost, fallback, undecided, paid = _compact(self, to_open, free)
        opening = int(np.count_nonzero(to_open))
        return Subproblem(
            start=start,
            site=site,
            cost=cost,
            fallback=fallback[undecided],
            fixed=self.fixed[free],
            existing=self.existing[free],
            places=self.places[undecided],
            sites=self.sites[free],
            opened=np.concatenate((self.opened, self.sites[to_open])),
            settled=self.settled + paid + float(self.fixed[to_open].sum()),
            least=max(0, self.least - opening),
            most=self.most - opening,
            kept=max(0, self.kept - int(np.count_nonzero(self.existing[to_open]))),
        )

    def whole_plan(self, is_open: Flags) -> Positions:
        """The instance's open sites, given a choice among the free ones."""
        return np.concatenate((self.opened, self.sites[is_open]))


@kernel
def _compact(
    sub: Subproblem, to_open: Flags, free: Flags
) -> tuple[Positions, NDArray[np.int32], Floats, Floats, Flags, float]:
    """Cut each list at its first opened site, drop closed sites, and pay off emptied places."""
    renumbered = np.empty(len(free), dtype=np.int32)
    free_count = 0
    for candidate in range(len(free)):
        renumbered[candidate] = free_count
        free_count += free[candidate]
    place_count = len(sub.fallback)
    room = min(sub.start[place_count], place_count * free_count) + 1
    start = np.zeros(place_count + 1, dtype=np.int64)
    site = np.empty(room, dtype=np.int32)
    cost = np.empty(room)
    fallback = sub.fallback.copy()
    undecided = np.zeros(place_count, dtype=np.bool_)
    paid, written, kept_places = 0.0, 0, 0
    for place in range(place_count):
        for entry in range(sub.start[place], sub.start[place + 1]):
            option = sub.site[entry]
            if to_open[option]:
                fallback[place] = sub.cost[entry]
                break
            # Written always and kept only if free: a branch here would be unpredictable.
            site[written] = renumbered[option]
            cost[written] = sub.cost[entry]
            written += free[option]
        while written > start[kept_places] and cost[written - 1] >= fallback[place]:
            written -= 1
        if written > start[kept_places]:
            undecided[place] = True
            kept_places += 1
            start[kept_places] = written
        else:
            paid += fallback[place]
    return start[: kept_places + 1], site, cost, fallback, undecided, paid
