"""The best plan found so far within a budget."""

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.plan import Plan
from facloc.models.minisum.budget_limit import BudgetLimit
from facloc.models.search import Search
from facloc.models.solving.best_so_far import BestSoFar
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import true_cost


def cost_of(instance: Instance, is_open: Flags) -> float:
    return true_cost(instance, np.flatnonzero(is_open))


class BestBuy(BestSoFar[Flags]):
    """The best open sites so far that the budget allows, and a bound on all such plans."""

    tolerance = 1e-8

    def __init__(self, budget_limit: BudgetLimit, is_open: Flags, search: Search) -> None:
        super().__init__(search, is_open, cost_of(budget_limit.instance, is_open))
        self.budget_limit, self.instance = budget_limit, budget_limit.instance

    def offer(self, is_open: Flags) -> None:
        if self.budget_limit.allows(is_open):
            self.keep(is_open, cost_of(self.instance, is_open))

    def plan(self) -> Plan:
        return self.instance.plan(self.solution)
