"""The best plan found so far, and which bounds rule out a better one."""

import math

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.models.search import Answer, Search
from facloc.models.solving.best_so_far import BestSoFar
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.options import Root
from facloc.models.solving.median.scoring import true_cost
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.substitution import improve


class Incumbent(BestSoFar[Positions]):
    """The best open sites, with their true cost and the bound that earlier lists have proven.

    A `decoy` is a plan that looks better only because the lists end too soon. A plan with a site
    that is on no list costs `unlisted` or more.
    """

    def __init__(self, instance: Instance, search: Search) -> None:
        super().__init__(search, np.empty(0, dtype=np.int64))
        self.instance = instance
        self._plan: tuple[Positions, Plan] | None = None
        self.unlisted = math.inf
        self.decoy: Positions | None = None
        self._decoy_cost, self._penalty = math.inf, math.inf
        self._integer_costs, self._lists_are_complete = False, False

    def work_on(self, root: Root, horizon: Floats) -> None:
        self.decoy, self._decoy_cost, self._penalty = None, math.inf, root.penalty
        self._integer_costs = root.whole_numbers
        self._lists_are_complete = bool(np.isinf(horizon).all())

    @property
    def is_misled(self) -> bool:
        """Whether a decoy stands in the way of any proof on these lists."""
        return self._decoy_cost < self.cutoff

    def must_stop(self) -> bool:
        return self.is_misled or self.search.is_over()

    def flags(self, sub: Subproblem) -> Flags:
        """Which of the free sites the best plan opens."""
        is_open = np.zeros(len(self.instance.columns), dtype=np.bool_)
        is_open[self.solution] = True
        return is_open[sub.sites]

    @property
    def _counts_in_ones(self) -> bool:
        return self._integer_costs and self.tolerance * self.cost < 0.5 and self.cost % 1 == 0

    @property
    def cutoff(self) -> float:
        if self._counts_in_ones:
            return self.cost - 1 + self.tolerance * max(self.cost, 1)
        return super().cutoff

    def offer(self, sites: Positions) -> bool:
        return self.keep(sites, true_cost(self.instance, sites))

    def try_from(self, sub: Subproblem, is_open: Flags) -> bool:
        """Improve a choice of sites by substitution, and keep it if it is the best yet."""
        is_open = is_open.copy()
        cost = improve(sub, is_open, self.search)
        if cost >= min(self.cost, self._penalty):
            return False
        sites = sub.whole_plan(is_open)
        if self._lists_are_complete:
            return self.keep(sites, cost)
        better = self.offer(sites)
        if cost < min(self.cutoff, self._decoy_cost):
            self.decoy, self._decoy_cost = sites, cost
        return better

    def prefer_existing(self, sub: Subproblem) -> None:
        """Undo each move that gains nothing: of equally good plans, today's sites win."""
        if not sub.existing.any():
            return
        bonus = self.tolerance / 100 * (self.cost or 1.0)
        is_open = self.flags(sub)
        improve(sub._replace(fixed=sub.fixed - bonus * sub.existing), is_open, self.search)
        sites = sub.whole_plan(is_open)
        if (cost := true_cost(self.instance, sites)) <= self.cost * (1 + self.tolerance / 1000):
            self.cost, self.solution = cost, sites

    def proven_bound(self, bound: float) -> float:
        """What follows from a bound on the plans that have not been ruled out."""
        bound = max(0.0, min(bound, self.cutoff, self._decoy_cost))
        if self._counts_in_ones:
            bound = self.cost if bound >= self.cutoff else math.ceil(bound * (1 - self.tolerance))
        return min(self.cost, max(self.bound, min(bound, self.unlisted)))

    def plan(self) -> Plan:
        if self._plan is None or self._plan[0] is not self.solution:
            self._plan = self.solution, self.instance.plan(self.solution)
        return self._plan[1]

    def answer(self, bound: float = 0.0) -> Answer:
        """`bound` is on the plans that have not been ruled out."""
        if not self.has_plan:
            return Answer()
        return Answer(plan=self.plan(), objective=self.cost, bound=self.proven_bound(bound))
