"""One run of a classic method: the costs, the rules, and the best plan so far."""

import math
from functools import partial
from typing import Self

import numpy as np

from facloc.core import arrays
from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.text import text
from facloc.models.search import Answer, Search
from facloc.models.solving.median.instance import Instance

# A smaller share of a plan's cost is rounding error, and no improvement.
ROUNDING = 1e-12
ENTRIES_PER_BLOCK = 250_000


blocks = partial(arrays.blocks, cells=ENTRIES_PER_BLOCK)


class Run:
    """`cost[site, place]` is demand × travel, or `penalty` where the trip is not allowed.

    The penalty is above the cost of any plan that serves everyone, so methods need not know of it.
    """

    def __init__(self, instance: Instance, cost: Floats, search: Search, phase: str) -> None:
        self.instance, self.cost, self.search, self.phase = instance, cost, search, phase
        self.fixed, self.existing = instance.fixed, instance.existing
        self.sites, self.places = cost.shape
        barred = np.isinf(cost)
        dearest = cost.max(axis=0, where=~barred, initial=0)
        self.penalty = 2 * float(dearest.sum() + self.fixed.sum()) or 1.0
        cost[barred] = self.penalty
        # What a place is taken to pay while it has no site.
        self.ceiling: Floats = np.where(barred.any(axis=0), self.penalty, dearest)
        self.random = np.random.default_rng(search.seed)
        self.best, self.best_cost = instance.required, math.inf
        self.bound: float | None = None
        self.is_infeasible = False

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
            paid = np.minimum(paid, self.cost[sites[block]].min(axis=0))
        return paid

    def savings(self, paid: Floats, sites: Positions) -> Floats:
        """Σ over places of max(0, paid − cost), for each of `sites`."""
        savings = np.empty(len(sites))
        for block in blocks(len(sites), self.places):
            savings[block] = np.maximum(paid - self.cost[sites[block]], 0).sum(axis=1)
        return savings

    def spare_existing(self, is_open: Flags) -> int:
        """How many more of today's sites may close; negative while too few are open."""
        return int(np.count_nonzero(is_open & self.existing)) - self.instance.kept

    def addable(self, is_open: Flags) -> Flags:
        """The sites that can open next, and leave room for those of today's that must stay."""
        room = self.instance.most - int(np.count_nonzero(is_open))
        return ~is_open & (room > 0) & (self.existing | (room + self.spare_existing(is_open) > 0))

    def offer(self, is_open: Flags, cost: float | None = None) -> None:
        """Keep a plan that obeys the rules on sites, if it is the best yet."""
        if cost is None:
            cost = float(self.paid(is_open).sum() + self.fixed[is_open].sum())
        if cost < self.best_cost:
            self.best, self.best_cost = is_open.copy(), cost
        self.report()

    def report(self) -> None:
        if self.serves_everyone:
            self.search.report(self.phase, self.answer)

    @property
    def serves_everyone(self) -> bool:
        return self.best_cost < self.penalty

    def end_phase(self, following: str = "") -> None:
        if self.serves_everyone:
            self.search.end_phase(self.phase, self.answer())
        self.phase = following

    def answer(self) -> Answer:
        if not self.serves_everyone:
            reason = text("No plan keeps all these rules and reaches everyone. Loosen one.")
            return Answer(reason=reason if self.is_infeasible else None)
        return Answer(
            plan=self.instance.plan(np.flatnonzero(self.best)),
            objective=self.best_cost,
            bound=None if self.bound is None else max(0.0, min(self.bound, self.best_cost)),
        )
