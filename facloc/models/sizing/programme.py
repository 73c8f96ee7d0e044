"""Sizing as an integer programme, with one goal at a time."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, eye_array

from facloc.core.arrays import Floats, Positions
from facloc.models.search import Search
from facloc.models.sizing.instance import Instance
from facloc.models.solving.programme import Programme, Solution

Goal = Literal["floor", "served", "travel", "units"]

SLACK = 1e-9  # of a goal that is held while the next is pursued
ROW_SIZE = 1e3  # HiGHS's tolerances are absolute
# These take most of the time, never look at the clock, and seldom beat the plan they are given.
NO_SUB_PROGRAMMES: dict[str, int] = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")
}


class Siting:
    """The sites and their units under the rules, with no regard to who is served."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.programme = instance, Programme()
        programme, view, model = self.programme, instance.view, instance.model
        nothing, each = np.zeros(instance.pairs.sites), eye_array(instance.pairs.sites)
        self.opened = opened = view.add_to(programme, nothing)
        self.added = added = programme.columns(
            nothing, lower=instance.fewest, upper=instance.most, integer=True
        )
        least = 1.0 * instance.is_new * model.least_new
        programme.rows((each, added), (diags_array(-least), opened), at_least=0)
        programme.rows((each, added), (diags_array(-1.0 * instance.most), opened), at_most=0)
        programme.rows((nothing + 1, added), at_most=instance.units)
        programme.rows((instance.is_new, opened), at_most=instance.max_new)
        if model.budget is not None:
            unit = model.budget / ROW_SIZE or 1.0
            per_unit = nothing + (model.unit_cost or 0) / unit
            programme.rows(
                (instance.opening / unit, opened), (per_unit, added), at_most=instance.budget / unit
            )
        if len(view.reach):
            programme.rows((csr_array(view.reach), opened), at_least=1)

    def smallest(self, search: Search) -> Solution:
        """A plan of few units that keeps the rules."""
        self.programme.cost[self.added] = 1
        return self.programme.minimise(search, gap=0.05)

    def units(self, values: Floats) -> Positions:
        return values[self.added].astype(np.int64)


class Sizing(Siting):
    """With the share of each place that each site serves. Every goal is to be made least."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        programme, pairs, size = self.programme, instance.pairs, instance.model.unit_capacity
        count, demand = len(pairs.site), instance.demand[pairs.place]
        every, ones = np.arange(count), np.ones(count)
        self.share = share = programme.columns(np.zeros(count))
        self.floor = floor = programme.columns([0.0])
        by_place = csr_array((ones, (pairs.place, every)), shape=(pairs.places, count))
        by_site = coo_array((demand / size, (pairs.site, every)), shape=(pairs.sites, count))
        programme.rows((by_place, share), at_most=1)
        programme.rows(
            (by_site, share), (-eye_array(pairs.sites), self.added), at_most=instance.stands / size
        )
        # Redundant for whole sites, but it keeps a sliver of one from serving a remote place.
        remote = np.flatnonzero(~pairs.to(instance.view.required).reached)
        near = csr_array((ones, (pairs.place, pairs.site)), shape=(pairs.places, pairs.sites))
        programme.rows((by_place[remote], share), (-near[remote], self.opened), at_most=0)
        if instance.owed is not None:
            counts = -1.0 * (instance.owed > 0)[:, np.newaxis]
            programme.rows((by_place, share), (counts, floor), at_least=0)
        self.goals: dict[Goal, tuple[Floats, Positions]] = {
            "floor": (-np.ones(1), floor),
            "served": (-instance.view.weight[pairs.place], share),
            "travel": (demand * pairs.travel, share),
            "units": (np.ones(pairs.sites), self.added),
        }

    def hold(self, goal: Goal, value: float) -> None:
        costs, columns = self.goals[goal]
        unit = (abs(value) or np.abs(costs).max(initial=0) or 1.0) / ROW_SIZE
        self.programme.rows((costs / unit, columns), at_most=(value + SLACK * abs(value)) / unit)

    def pursue(
        self,
        goal: Goal,
        search: Search,
        added: Positions,
        size: float,
        on_bound: Callable[[float], None] = lambda bound: None,
        nodes: int | None = None,
    ) -> Solution:
        """From the plan `added`. `size` is about that of the goal's value."""
        self._aim_at(goal, size)
        options = NO_SUB_PROGRAMMES | ({} if nodes is None else {"mip_max_nodes": nodes})
        start = self._values(added)
        return self.programme.minimise(search, start=start, options=options, on_bound=on_bound)

    def relax(self, goal: Goal, search: Search, size: float) -> Solution:
        """With sites open in part, where a new one serves no more of a place than that part.

        Those rows stay in the programme, and would slow its branching.
        """
        self._aim_at(goal, size)
        site = self.instance.pairs.site
        new = np.flatnonzero(self.instance.is_new[site])
        each = eye_array(len(new))
        self.programme.rows((each, self.share[new]), (-each, self.opened[site[new]]), at_most=0)
        return self.programme.minimise(search, relaxed=True)

    def _aim_at(self, goal: Goal, size: float) -> None:
        programme, (costs, columns) = self.programme, self.goals[goal]
        programme.cost[:], programme.size = 0, abs(size) or float(np.abs(costs).max(initial=0))
        programme.cost[columns] = costs

    def _values(self, added: Positions) -> Floats:
        instance, values = self.instance, np.zeros(len(self.programme.cost))
        sharing, used = instance.sharing(added), (instance.capacity(added) > 0)[instance.pairs.site]
        values[self.opened], values[self.added] = instance.is_open(added), added
        values[self.share[used]] = sharing.amount / instance.demand[sharing.pairs.place]
        values[self.floor] = sharing.floor
        return values
