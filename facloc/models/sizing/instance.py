"""A question of sizing in positions. A plan here is the units added at each site."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.sizing.flows import Flows, Pairs, cheapest_flows
from facloc.models.sizing.models import BUDGET_ROUNDING, AddCapacity, priority_of
from facloc.models.sizing.sharing import Sharing, share_out
from facloc.models.solving.view import View


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """By site: the capacity that `stands`, the `fewest` and `most` units, the `opening` cost."""

    model: AddCapacity
    view: View
    pairs: Pairs
    demand: Floats
    owed: Floats | None
    stands: Floats
    fewest: Positions
    most: Positions
    opening: Floats

    @classmethod
    def of(cls, problem: Problem, model: AddCapacity) -> "Instance":
        view = model.view(problem)
        permitted, demand = view.high > 0, problem.demand[view.rows]
        pairs = Pairs.within(model.trip_limit, view.routes, view.rows, view.columns).to(permitted)
        in_reach = np.bincount(pairs.site, demand[pairs.place], pairs.sites)
        stands = np.minimum(model.capacity_today(problem)[view.columns], in_reach)
        least = np.where(view.existing, 0, model.least_new)
        useful = np.maximum(least, np.ceil((in_reach - stands) / model.unit_capacity))
        most = np.minimum(useful, float(model.units)).astype(np.int64)
        pinned, pins = view.flags(model.pins), view.sizes(model.pins)
        return cls(
            model=model,
            view=view,
            pairs=pairs,
            demand=demand,
            owed=model.owed(problem),
            stands=stands,
            fewest=np.maximum(pins, least * view.required),
            most=np.where(pinned, pins, most) * permitted,
            opening=model.opening_costs(problem)[view.columns],
        )

    @cached_property
    def priority(self) -> Floats:
        return priority_of(self.view.problem)

    @cached_property
    def standing(self) -> Flows:
        """The flows that serve the most weight with no unit added, whatever the travel."""
        pairs = self.pairs.to(self.stands > 0)
        return cheapest_flows(pairs, 0 * pairs.travel, self.demand, self.stands, self.priority)

    @cached_property
    def contested(self) -> "Instance":
        """For serving the most: without the places whose price is zero.

        Those are fully served under any plan, by sites that no other place can reach.
        """
        return replace(self, pairs=self.pairs.leaving(self.standing.price > 0), owed=None)

    @property
    def uncontested_weight(self) -> float:
        return float(self.view.weight @ (self.standing.price <= 0))

    @cached_property
    def is_new(self) -> Flags:
        return ~self.view.existing

    @cached_property
    def units(self) -> int:
        return min(self.model.units, int(self.most.sum()))

    @property
    def max_new(self) -> int:
        cap = self.model.max_new
        return self.pairs.sites if cap is None else min(cap, self.pairs.sites)

    @property
    def budget(self) -> float:
        given = self.model.budget
        return math.inf if given is None else given * (1 + BUDGET_ROUNDING)

    def undominated(self, keeping: Flags) -> "Instance":
        """Without the new sites whose places another reaches too, at no more cost.

        That holds whatever the aim, but not for travel, nor where a rule counts sites.
        """
        pairs, view = self.pairs, self.view
        if view.quotas or view.longest_trip is not None:
            return self
        ones = np.ones(len(pairs.site))
        near = csr_array((ones, (pairs.site, pairs.place)), shape=(pairs.sites, pairs.places))
        common, count = (near @ near.T).tocoo(), np.bincount(pairs.site, minlength=pairs.sites)
        weak, strong = common.row, common.col
        is_ahead = (count[strong] > count[weak]) | ~self.is_new[strong] | (strong < weak)
        is_free = ~view.flags(self.model.pins)[strong]
        is_no_dearer = self.opening[strong] <= self.opening[weak]
        beaten = np.zeros(pairs.sites, dtype=np.bool_)
        beaten[weak[(common.data == count[weak]) & is_ahead & is_free & is_no_dearer]] = True
        return self.with_new_sites(~beaten | keeping)

    def with_new_sites(self, sites: Flags) -> "Instance":
        """With no others, unless they are required."""
        kept = sites | ~self.is_new | self.view.required
        return replace(self, pairs=self.pairs.to(kept), most=self.most * kept)

    def is_open(self, added: Positions) -> Flags:
        return (added > 0) | (self.view.existing & self.view.required)

    def capacity(self, added: Positions) -> Floats:
        return self.stands + added * self.model.unit_capacity

    def spent(self, added: Positions) -> float:
        return math.fsum(self.opening[added > 0]) + (self.model.unit_cost or 0) * int(added.sum())

    def allows(self, added: Positions) -> bool:
        new, is_open = added[self.is_new & (added > 0)], self.is_open(added)
        return bool(
            ((self.fewest <= added) & (added <= self.most)).all()
            and added.sum() <= self.units
            and len(new) <= self.max_new
            and (new >= self.model.least_new).all()
            and self.spent(added) <= self.budget
            and is_open.any()
            and self.view.allows(is_open)
        )

    def sharing(self, added: Positions) -> Sharing:
        return share_out(self.pairs, self.demand, self.priority, self.capacity(added), self.owed)

    def plan(self, added: Positions) -> Plan:
        units = dict(zip(self.view.ids(added > 0), added[added > 0].tolist(), strict=True))
        return Plan.with_units(units, self.view.ids(self.is_open(added)))
