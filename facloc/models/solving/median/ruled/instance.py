"""An instance with the rules that substitution does not keep, and its best plan so far."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import NO_ROUTE, trips_to
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits

CELLS_PER_BLOCK = 1_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class RuledInstance(Instance):
    """The open sites' `prices` may add up to `budget`.

    Each new site is the nearest open one for a demand of `least_load`; ties go to the first.
    """

    prices: Floats
    budget: float = math.inf

    @classmethod
    def around(cls, instance: Instance, **changes: Any) -> Self:
        own = {field.name: getattr(instance, field.name) for field in fields(Instance)}
        own["prices"] = np.zeros(len(instance.columns))
        return cls(**own | changes)

    @property
    def longest(self) -> float:
        """The longest trip that a plan may have."""
        if self.longest_trip is not None:
            return self.longest_trip
        return NO_ROUTE if self.travel_counts else math.inf

    @property
    def demand(self) -> Floats:
        return self.problem.demand[self.rows]

    @property
    def budget_shares(self) -> Floats:
        """Each price as a share of the budget. One that is out of reach counts as 2."""
        if not self.budget:
            return np.where(self.prices > 0, 2.0, 0.0)
        return (self.prices / self.budget).clip(max=2)

    def travel_blocks(self) -> Iterator[tuple[slice, Floats]]:
        return self.routes.blocks(self.rows, self.columns, CELLS_PER_BLOCK)

    def price(self, trips: Floats) -> Floats:
        return super().price(trips.clip(max=NO_ROUTE))

    def among(self, sites: Positions, others_open: Flags | None = None) -> Self:
        return replace(super().among(sites, others_open), prices=self.prices[sites])

    def add_to(
        self, programme: Programme, cost: Floats, total: tuple[float, float] | None = None
    ) -> Positions:
        opened = super().add_to(programme, cost, total)
        if self.budget < math.inf:
            programme.rows((self.budget_shares, opened), at_most=1)
        return opened

    def keeps_rules(self, sites: Positions) -> bool:
        """All but that everyone is served, which the plan's cost shows."""
        is_open = np.isin(np.arange(len(self.columns)), sites)
        return (
            self.least <= len(sites) <= self.most
            and SiteLimits.allows(self, is_open)
            and math.fsum(self.prices[is_open]) <= self.budget
            and not (self.least_load and self.shortfalls(np.flatnonzero(is_open)).any())
        )

    def shortfalls(self, sites: Positions) -> Floats:
        """The load that each of these sites lacks, if they are the open ones, in order."""
        travel = self.matrix[np.ix_(self.rows, self.columns[sites])]
        served = self.demand * np.isfinite(travel).any(axis=1)
        loads = np.bincount(travel.argmin(axis=1), served, len(sites))
        return np.where(self.existing[sites], 0, self.least_load - loads).clip(min=0)

    def most_loads(self) -> Floats:
        """By site, a load that it cannot pass, as opening a site never raises another's."""
        rivals = trips_to(self, np.flatnonzero(self.required)).clip(max=self.longest)
        loads = np.zeros(len(self.columns))
        for part, travel in self.travel_blocks():
            loads += self.demand[part] @ (travel <= rivals[part, np.newaxis])
        return loads


class RuledIncumbent(Incumbent):
    instance: RuledInstance
    is_too_large = False  # for a proof

    def offer(self, sites: Positions) -> bool:
        return len(sites) > 0 and self.instance.keeps_rules(sites) and super().offer(sites)

    def prefer_existing(self, sub: Subproblem) -> None:
        before = self.solution, self.cost
        super().prefer_existing(sub)
        if not self.instance.keeps_rules(self.solution):
            self.solution, self.cost = before
