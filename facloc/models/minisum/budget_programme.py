"""Plant location within a budget as an integer programme, with Benders cuts for the travel.

What a place pays for travel is one variable, which any `level` holds up:

    paid ≥ level − Σ over sites of max(0, level − cost[place, site]) × open[site].

Only the cuts that a solution breaks are added (Fischetti, Ljubić and Sinnl, 2017).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from facloc.core.arrays import Flags, Floats
from facloc.models.minisum.best_buy import TOLERANCE, BestBuy
from facloc.models.minisum.budget_limit import BudgetLimit
from facloc.models.search import Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.programme import Programme

MOST_PAIRS, MOST_ENTRIES = 8_000_000, 2_000_000  # beyond these, memory and the clock suffer
SCALE = 1e5  # the best plan's cost as HiGHS sees it, since its tolerances are absolute
SLACK = 1e-6


def fits_a_programme(instance: Instance, among: Flags) -> bool:
    return len(instance.rows) * int(among.sum()) <= MOST_PAIRS


class BudgetProgramme:
    """The plans that open only sites `among`, and all the `required`. The best so far is one."""

    def __init__(self, best: BestBuy, *, among: Flags, required: Flags) -> None:
        budget_limit, instance = best.budget_limit, best.budget_limit.instance
        self.best, self.among, self.unit = best, among, best.cost / SCALE
        cost = replace(instance, columns=instance.columns[among]).cost(slice(None)) / self.unit
        # No plan that pays this much for one place can win, so it stands in for "no route" too.
        self.cost = np.minimum(cost, 2 * SCALE)
        self.cuts: set[tuple[int, float]] = set()
        self.entries = 0

        self.programme = programme = Programme()
        self.opened = programme.columns(
            np.minimum(instance.fixed[among] / self.unit, 2 * SCALE),
            lower=required[among],
            upper=budget_limit.prices[among] <= budget_limit.limit,
            integer=True,
        )
        self.paid = programme.columns(
            np.ones(len(cost)), lower=self.cost.min(axis=1), upper=2 * SCALE
        )
        self.relaxation = Programme()
        self.relaxation.columns(programme.cost, lower=programme.lower, upper=programme.upper)
        for one in (programme, self.relaxation):
            one.rows((np.ones(among.sum()), self.opened), at_least=1, at_most=instance.most)
            one.rows((instance.existing[among], self.opened), at_least=instance.kept)
            one.rows((_shares(budget_limit)[among], self.opened), at_most=1)

    def solve(self, search: Search, on_bound: Callable[[float], None]) -> None:
        """Offer `best` each plan that turns up, and tell of each bound on this set of plans."""
        self._cut_at(self.best.is_open[self.among].astype(float))
        while self._may_go_on(search):
            solution = self.relaxation.minimise(search)
            if solution.values is None or not np.isfinite(solution.bound):
                return
            on_bound(solution.bound * self.unit)
            if not self._cut_at(solution.values[self.opened], solution.values[self.paid]):
                break
        while self._may_go_on(search):
            solution = self.programme.minimise(search, start=self._start(), gap=TOLERANCE)
            if solution.values is None:
                return
            chosen = solution.values[self.opened]
            is_open = np.zeros_like(self.among)
            is_open[self.among] = chosen > 0
            self.best.offer(is_open)
            on_bound(solution.bound * self.unit)
            if solution.bound * self.unit >= self.best.cost * (1 - TOLERANCE):
                return
            if not self.best.budget_limit.allows(is_open):  # by less than HiGHS's tolerance
                self.programme.rows((chosen, self.opened), at_most=chosen.sum() - 1)
            elif not self._cut_at(chosen):
                return

    def _may_go_on(self, search: Search) -> bool:
        return self.entries <= MOST_ENTRIES and not self.best.is_proven and not search.is_over()

    def _start(self) -> Floats:
        is_open = self.best.is_open[self.among]
        return np.concatenate((is_open, self.cost[:, is_open].min(axis=1)))

    def _cut_at(self, share: Floats, paid: Floats | None = None) -> bool:
        """Add the cuts that are tight where each site is open by its `share`; say if any is new."""
        used = np.flatnonzero(share > 0)
        cost, places = self.cost[:, used], np.arange(len(self.cost))
        order = cost.argsort(axis=1)
        last_needed = (share[used][order].cumsum(axis=1) < 1 - SLACK).sum(axis=1)
        level = cost[places, order[places, last_needed.clip(max=len(used) - 1)]]
        if paid is not None:
            due = level - (level[:, np.newaxis] - cost).clip(min=0) @ share[used]
            places = places[due > paid + SLACK]
        new = [place for place in places.tolist() if (place, level[place]) not in self.cuts]
        if not new:
            return False
        self.cuts.update((place, level[place]) for place in new)
        relief = coo_array((level[new, np.newaxis] - self.cost[new]).clip(min=0))
        own = coo_array((np.ones(len(new)), (range(len(new)), new)), (len(new), len(level)))
        self.entries += relief.nnz
        for one in (self.programme, self.relaxation):
            one.rows((relief, self.opened), (own, self.paid), at_least=level[new])
        return True


def _shares(budget_limit: BudgetLimit) -> Floats:
    """Each site's price as a share of the budget. One that is out of reach counts as 2."""
    limit = budget_limit.limit or 1.0
    return np.minimum(budget_limit.prices, 2 * limit) / limit
