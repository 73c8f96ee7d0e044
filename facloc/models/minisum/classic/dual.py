"""Dual ascent on the linear relaxation (Galvão, 1980; Erlenkotter, 1978).

The dual has a multiplier for each place, and asks of every site

    Σ over places of max(0, multiplier − cost) ≤ fixed cost + price,

where `price` is the dual value of the rules on the number of sites, and of today's sites.
"""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats
from facloc.models.minisum.classic.run import Run, blocks


class Dual(NamedTuple):
    """A solution of the dual problem.

    `reduced` is each site's fixed cost less what the places offer it; `chosen`, the cheapest.
    """

    multiplier: Floats
    reduced: Floats
    chosen: Flags
    bound: float


class Ascent:
    def __init__(self, run: Run, ranked: NDArray[np.int32]) -> None:
        self.run, self.ranked = run, ranked

    @classmethod
    def of(cls, run: Run) -> Self | None:
        """Ranks each place's sites; None if time runs out."""
        ranked = np.empty((run.places, run.sites), dtype=np.int32)
        for places in blocks(run.places, run.sites):
            if run.search.is_over():
                return None
            ranked[places] = np.argsort(run.trip_cost[:, places].T, axis=1, kind="stable")
        return cls(run, ranked)

    def solve(self, opened: Flags, free: Flags, price: Floats) -> Dual:
        """A bound on the plans that hold all of `opened`, and otherwise only `free` sites."""
        run, usable = self.run, opened | free
        slack = np.where(free, run.fixed + price, np.where(opened, 0.0, np.inf))
        multiplier = self._ascend(usable, slack)
        reduced = np.full(run.sites, np.inf)
        reduced[usable] = run.fixed[usable] - run.savings(multiplier, np.flatnonzero(usable))
        # The plan of least reduced cost sets the best prices for these multipliers.
        chosen = run.instance.worthiest(np.where(opened, np.inf, -reduced))
        return Dual(multiplier, reduced, chosen, float(multiplier.sum() + reduced[chosen].sum()))

    def _ascend(self, usable: Flags, slack: Floats) -> Floats:
        """Raise each multiplier in turn to its place's next cost, until a site's slack is gone."""
        run, is_usable = self.run, usable.tolist()
        multiplier = run.paid(usable).tolist()
        reached, rising = [0] * run.places, list(range(run.places))
        while rising and not run.search.is_over():
            still_rising = []
            for place in rising:
                sites, old, count = self.ranked[place], multiplier[place], reached[place]
                level = math.inf
                while count < run.sites:
                    site = sites.item(count)
                    if is_usable[site] and (cost := run.trip_cost.item(site, place)) > old:
                        level = cost
                        break
                    count += 1
                paying = sites[:count]
                left = slack.take(paying)
                least_slack = left.item(left.argmin())
                step = min(least_slack, level - old)
                slack.put(paying, left - step)
                multiplier[place], reached[place] = (
                    (level if step < least_slack else old + step),
                    count,
                )
                if step < least_slack:
                    still_rising.append(place)
            rising = still_rising
        return np.array(multiplier, dtype=np.float64)
