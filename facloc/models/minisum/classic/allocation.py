"""Each place's best and second-best open site, from which any one change is priced."""

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.minisum.classic.run import Run, blocks


class Allocation:
    """Open sites, with each place's `nearest` and what its `first` and `second` choices cost."""

    def __init__(self, run: Run, is_open: Flags) -> None:
        self.run, self.is_open = run, is_open.copy()
        self.nearest = np.zeros(run.places, dtype=np.int64)
        self.first, self.second = np.empty(run.places), np.empty(run.places)
        self._allocate(np.arange(run.places))

    @property
    def cost(self) -> float:
        return float(self.first.sum() + self.run.fixed[self.is_open].sum())

    def losses(self) -> Floats:
        """By site, the travel that closing it alone would add."""
        return self._by_site(self.second - self.first)

    def best_swap(self, entering: int) -> tuple[int, float]:
        """The site that best gives way to `entering`, and the change in cost (inf: none may).

        One pass over the places prices every leaving site (Whitaker, 1983).
        """
        offered, fixed = self.run.trip_cost[entering], self.run.fixed
        with_both = np.minimum(offered, self.first)
        loss = self._by_site(np.minimum(offered, self.second) - with_both) - fixed
        loss[~self.may_leave(entering)] = np.inf
        leaving = int(loss.argmin())
        return leaving, float(loss[leaving] + fixed[entering] - (self.first - with_both).sum())

    def may_leave(self, entering: int) -> Flags:
        limits = self.run.instance
        free = self.is_open & ~limits.required
        if self._no_move_left and not limits.existing[entering]:
            free &= ~limits.existing
        return free

    def change(self, *, opening: tuple[int, ...] = (), closing: tuple[int, ...] = ()) -> None:
        self.is_open[list(opening)], self.is_open[list(closing)] = True, False
        touched = (self.run.trip_cost[[*opening, *closing]] <= self.second).any(axis=0)
        self._allocate(np.flatnonzero(touched))

    def _by_site(self, amounts: Floats) -> Floats:
        return np.bincount(self.nearest, amounts, self.run.sites).astype(np.float64, copy=False)

    def _allocate(self, touched: Positions) -> None:
        limits, sites = self.run.instance, np.flatnonzero(self.is_open)
        self._no_move_left = limits.kept > 0 and not limits.owed(self.is_open)
        for block in blocks(len(touched), len(sites)):
            places = touched[block]
            cost = self.run.trip_cost[sites[:, np.newaxis], places]
            best = cost.argmin(axis=0), np.arange(len(places))
            self.nearest[places], self.first[places] = sites[best[0]], cost[best]
            cost[best] = self.run.ceiling[places]
            self.second[places] = cost.min(axis=0)
