"""A node of the search: a subproblem whose bound is raised while its sites get fixed."""

import math
from dataclasses import dataclass

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.search import Search
from facloc.models.solving.median.cut_steps import take_steps_with_cuts
from facloc.models.solving.median.cuts import NO_CUTS, Cuts
from facloc.models.solving.median.dual_ascent import ascend
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.lagrangean import Dual, Evidence, take_steps
from facloc.models.solving.median.subproblem import Subproblem

WORTH_COMPACTING = 0.2  # the share of sites that must go before the lists are rewritten


@dataclass
class Node:
    """The arrays are by free site: see `Evidence`."""

    sub: Subproblem
    dual: Dual
    bound: float
    bound_if_open: Floats
    bound_if_closed: Floats
    stake: Floats
    cuts: Cuts = NO_CUTS

    @classmethod
    def at_plan(cls, instance: Instance, sub: Subproblem, is_open: Flags, search: Search) -> "Node":
        """With the plan as its shares, and multipliers by dual ascent."""
        demand = instance.problem.weight[instance.rows[sub.places]]
        share = is_open.astype(np.float64)
        dual = Dual(ascend(sub, is_open, search), demand, np.ones(len(demand)), share)
        unknown = np.full(len(sub.sites), -np.inf)
        return cls(sub, dual, -math.inf, unknown, unknown, np.ones(len(sub.sites)))

    def step(self, steps: int, enough: float) -> Evidence:
        if len(self.cuts.price):
            evidence = take_steps_with_cuts(self.sub, self.dual, self.cuts, steps, enough)
        else:
            evidence = take_steps(self.sub, self.dual, steps, enough)
        self.bound, self.stake = max(self.bound, evidence.bound), evidence.stake
        self.bound_if_open = np.maximum(self.bound_if_open, evidence.bound_if_open)
        self.bound_if_closed = np.maximum(self.bound_if_closed, evidence.bound_if_closed)
        return evidence

    def with_fixed(self, to_open: Flags, to_close: Flags) -> "Node | None":
        """The node that remains; None if no plan is left in it."""
        sub = self.sub.with_fixed(to_open, to_close)
        if not sub.is_possible:
            return None
        free = ~(to_open | to_close)
        return Node(
            sub,
            self.dual.narrowed(self.sub, sub, free),
            self.bound,
            self.bound_if_open[free],
            self.bound_if_closed[free],
            self.stake[free],
            self.cuts.narrowed(self.sub, sub),
        )

    def fixed_by_penalties(self, cutoff: float) -> "Node | None":
        """Close the sites that no better plan opens, and open those that none closes."""
        to_close, to_open = self.bound_if_open >= cutoff, self.bound_if_closed >= cutoff
        if self.bound >= cutoff or (to_open & to_close).any():
            return None
        if np.count_nonzero(to_open | to_close) > WORTH_COMPACTING * len(to_close):
            return self.with_fixed(to_open, to_close)
        return self
