"""The best plan found so far within a budget."""

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.minisum.budget_limit import BudgetLimit
from facloc.models.search import Answer
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import true_cost

TOLERANCE = 1e-8  # far tighter than the gap that counts as optimal


def cost_of(instance: Instance, is_open: Flags) -> float:
    return true_cost(instance, np.flatnonzero(is_open))


class BestBuy:
    """The best plan so far that the purse allows, and a bound on all such plans."""

    def __init__(self, budget_limit: BudgetLimit, is_open: Flags) -> None:
        self.budget_limit, self.is_open = budget_limit, is_open
        self.cost, self.bound = cost_of(budget_limit.instance, is_open), 0.0

    def offer(self, is_open: Flags) -> None:
        if self.budget_limit.allows(is_open):
            cost = cost_of(self.budget_limit.instance, is_open)
            if cost < self.cost:
                self.is_open, self.cost = is_open, cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cost * (1 - TOLERANCE)

    def answer(self) -> Answer:
        plan = self.budget_limit.instance.plan(np.flatnonzero(self.is_open))
        return Answer(plan=plan, objective=self.cost, bound=min(self.bound, self.cost))
