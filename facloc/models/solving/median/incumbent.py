"""The best plan found so far, and which bounds rule out a better one."""

import math

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.models.search import Answer, Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.options import Root
from facloc.models.solving.median.scoring import true_cost
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.substitution import improve

# Far tighter than the gap that counts as optimal, and far wider than rounding error.
TOLERANCE = 1e-9


class Incumbent:
    """`cost` is the plan's true cost, and `bound` what earlier lists have proven.

    A `decoy` is a plan that looks better only because the lists end too soon.
    """

    def __init__(self, instance: Instance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.cost, self.bound = math.inf, 0.0
        self.sites: Positions = np.empty(0, dtype=np.int64)
        self._plan: tuple[Positions, Plan] | None = None
        self.decoy: Positions | None = None
        self._decoy_cost, self._penalty = math.inf, math.inf
        self._whole_numbers, self._lists_are_whole = False, False

    def work_on(self, root: Root, horizon: Floats) -> None:
        self.decoy, self._decoy_cost, self._penalty = None, math.inf, root.penalty
        self._whole_numbers = root.whole_numbers
        self._lists_are_whole = bool(np.isinf(horizon).all())

    @property
    def is_misled(self) -> bool:
        """Whether a decoy stands in the way of any proof on these lists."""
        return self._decoy_cost < self.cutoff

    def must_stop(self) -> bool:
        return self.is_misled or self.search.is_over()

    def flags(self, sub: Subproblem) -> Flags:
        """Which of the free sites the best plan opens."""
        is_open = np.zeros(len(self.instance.columns), dtype=np.bool_)
        is_open[self.sites] = True
        return is_open[sub.sites]

    @property
    def _counts_in_ones(self) -> bool:
        return self._whole_numbers and TOLERANCE * self.cost < 0.5 and self.cost % 1 == 0

    @property
    def cutoff(self) -> float:
        """A bound this high shows that no cheaper plan exists."""
        if self._counts_in_ones:
            return self.cost - 1 + TOLERANCE * max(self.cost, 1)
        return self.cost * (1 - TOLERANCE)

    def offer(self, sites: Positions) -> bool:
        """Keep a plan if it is the best yet."""
        if (cost := true_cost(self.instance, sites)) >= self.cost:
            return False
        self.cost, self.sites = cost, sites
        return True

    def try_from(self, sub: Subproblem, is_open: Flags) -> bool:
        """Improve a choice of sites by substitution, and keep it if it is the best yet."""
        is_open = is_open.copy()
        cost = improve(sub, is_open, self.search)
        if cost >= min(self.cost, self._penalty):
            return False
        sites = sub.whole_plan(is_open)
        if self._lists_are_whole:
            self.cost, self.sites = cost, sites
            return True
        better = self.offer(sites)
        if cost < min(self.cutoff, self._decoy_cost):
            self.decoy, self._decoy_cost = sites, cost
        return better

    def prefer_existing(self, sub: Subproblem) -> None:
        """Undo each move that gains nothing: of equally good plans, today's sites win."""
        if not sub.existing.any():
            return
        bonus = TOLERANCE / 100 * (self.cost or 1.0)
        is_open = self.flags(sub)
        improve(sub._replace(fixed=sub.fixed - bonus * sub.existing), is_open, self.search)
        sites = sub.whole_plan(is_open)
        if (cost := true_cost(self.instance, sites)) <= self.cost * (1 + TOLERANCE / 1000):
            self.cost, self.sites = cost, sites

    def proven_bound(self, bound: float) -> float:
        """What follows from a bound on the plans that have not been ruled out."""
        bound = max(0.0, min(bound, self.cutoff, self._decoy_cost))
        if self._counts_in_ones:
            bound = self.cost if bound >= self.cutoff else math.ceil(bound * (1 - TOLERANCE))
        return min(self.cost, max(self.bound, bound))

    def answer(self, bound: float) -> Answer:
        if self.cost == math.inf:
            return Answer()
        if self._plan is None or self._plan[0] is not self.sites:
            self._plan = self.sites, self.instance.plan(self.sites)
        return Answer(plan=self._plan[1], objective=self.cost, bound=self.proven_bound(bound))
