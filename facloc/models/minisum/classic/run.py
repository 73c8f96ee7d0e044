"""One run of a classic method: the costs, the rules, and the best plan so far."""

import math
from functools import partial
from typing import Self

import numpy as np

from facloc.core import arrays
from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.models.search import Search
from facloc.models.solving.best_so_far import BestSoFar
from facloc.models.solving.median.instance import Instance

# A smaller share of a plan's cost is rounding error, and no improvement.
ROUNDING = 1e-12
ENTRIES_PER_BLOCK = 250_000


blocks = partial(arrays.blocks, cells=ENTRIES_PER_BLOCK)


class Run(BestSoFar[Flags]):
    """The best open sites, and the costs from which methods find them.

    `trip_cost[site, place]` is demand × travel, or `penalty` where the trip is not allowed. That is
    above the cost of any plan that serves everyone, so methods need not know of it.
    """

    def __init__(self, instance: Instance, cost: Floats, search: Search, phase: str) -> None:
        super().__init__(search, instance.required, bound=-math.inf)
        self.instance, self.trip_cost, self.phase = instance, cost, phase
        self.fixed, self.existing = instance.fixed, instance.existing
        self.sites, self.places = cost.shape
        barred = np.isinf(cost)
        dearest = cost.max(axis=0, where=~barred, initial=0)
        self.penalty = 2 * float(dearest.sum() + self.fixed.sum()) or 1.0
        cost[barred] = self.penalty
        # What a place is taken to pay while it has no site.
        self.ceiling: Floats = np.where(barred.any(axis=0), self.penalty, dearest)
        self.random = np.random.default_rng(search.seed)

    @classmethod
    def of(cls, instance: Instance, search: Search, phase: str) -> Self | None:
        """None if time runs out while the costs are being read."""
        cost = np.empty((len(instance.columns), len(instance.rows)))
        for places in blocks(len(instance.rows), len(cost)):
            if places.start and search.is_over():
                return None
            cost[:, places] = instance.cost(places).T
        return cls(instance, cost, search, phase)

    def paid(self, is_open: Flags) -> Floats:
        """What each place pays at its best open site."""
        paid, sites = self.ceiling, np.flatnonzero(is_open)
        for block in blocks(len(sites), self.places):
            paid = np.minimum(paid, self.trip_cost[sites[block]].min(axis=0))
        return paid

    def savings(self, paid: Floats, sites: Positions) -> Floats:
        """Σ over places of max(0, paid − cost), for each of `sites`."""
        savings = np.empty(len(sites))
        for block in blocks(len(sites), self.places):
            savings[block] = np.maximum(paid - self.trip_cost[sites[block]], 0).sum(axis=1)
        return savings

    def offer(self, is_open: Flags, cost: float | None = None) -> None:
        """Keep a plan that obeys the rules on sites, if it is the best yet."""
        if cost is None:
            cost = float(self.paid(is_open).sum() + self.fixed[is_open].sum())
        self.keep(is_open.copy(), cost)
        if self.has_plan:
            self.report()

    @property
    def has_plan(self) -> bool:
        return self.cost < self.penalty

    def plan(self) -> Plan:
        return self.instance.plan(self.solution)

    def next_phase(self, following: str = "") -> None:
        if self.has_plan:
            self.end_phase()
        self.phase = following
