"""A capacitated model in positions, and a plan in it, as the solvers see them."""

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.quota_rows import quota_rows
from facloc.models.solving.site_limits import SiteLimits

ROUNDING = 1e-9  # of a capacity: a load so little above it still fits
NOISE = 1e-12  # of all demand: what rounding may add to any load, however small its site
ANY_TRIP = sys.float_info.max


@dataclass(frozen=True, eq=False)
class Layout:
    """The open sites, and flows: each takes an `amount` of one place's demand to one site."""

    is_open: Flags
    place: Positions
    site: Positions
    amount: Floats

    @property
    def load(self) -> Floats:
        return np.bincount(self.site, self.amount, len(self.is_open)).astype(np.float64)


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowNetwork(SiteLimits):
    """A capacitated model as flows from places to sites.

    Minimise `fixed` costs + `rate` × demand × travel + `unmet_cost` × the demand left over.
    In both, a place's demand counts `priority` times. An open site takes its `least_load` or more.

    `travel` is by [site, place], and no trip may exceed `limit`. With `single`, a place uses one
    site.
    """

    travel: Floats
    demand: Floats
    capacity: Floats
    fixed: Floats
    priority: Floats
    least_load: Floats
    budget: float = math.inf
    rate: float = 1.0
    limit: float = ANY_TRIP
    unmet_cost: float = math.inf
    single: bool = False

    @classmethod
    def of_open_sites(cls, travel: Floats, demand: Floats, capacity: Floats) -> Self:
        """Only the flows are left to choose."""
        every = np.ones(len(capacity), dtype=np.int64)
        return cls(
            travel=travel,
            demand=demand,
            capacity=capacity.clip(max=demand.sum()),
            fixed=np.zeros(len(every)),
            priority=np.ones(len(demand)),
            least_load=np.zeros(len(every)),
            low=every,
            high=every,
            today=0 * every,
            least=len(every),
            most=len(every),
        )

    @property
    def serves_all(self) -> bool:
        return math.isinf(self.unmet_cost)

    @cached_property
    def weight(self) -> Floats:
        return self.demand * self.priority

    @cached_property
    def place_rate(self) -> Floats:
        """What a unit of travel costs for one of each place's demand."""
        return self.rate * self.priority

    @cached_property
    def place_unmet_cost(self) -> Floats:
        return self.unmet_cost * self.priority

    @cached_property
    def has_least_load(self) -> bool:
        return bool(self.least_load.any())

    @cached_property
    def fewest(self) -> int:
        """The `least` number of sites, or more if it takes more to hold the demand."""
        if not self.serves_all:
            return self.least
        room = np.sort(self.capacity)[::-1].cumsum() * (1 + ROUNDING)
        return max(self.least, int(self.demand.any()) + int(room.searchsorted(self.demand.sum())))

    @cached_property
    def never_viable(self) -> Flags:
        """The sites with too little room, or too little demand in reach, for their least load."""
        if not self.has_least_load:
            return np.zeros(len(self.capacity), dtype=np.bool_)
        most = np.minimum(self.capacity, (self.travel <= self.limit) @ self.demand)
        return most < self.least_load * (1 - ROUNDING)

    @cached_property
    def quota_rows(self) -> tuple[Floats, Floats]:
        return quota_rows(self.quotas, len(self.capacity))

    @cached_property
    def without_quotas(self) -> Self:
        return replace(self, quotas=())

    @cached_property
    def longest_trip(self) -> float:
        return float(self.travel.max(where=self.travel <= self.limit, initial=0))

    @cached_property
    def any_trip(self) -> bool:
        return bool(self.travel.max(initial=0) <= self.limit)

    @cached_property
    def noise(self) -> float:
        return NOISE * float(self.demand.sum())

    def usual(self, price: Floats) -> Floats:
        """The mean price of the demand, for one of each place's priority."""
        return (float(price @ self.demand) / (self.weight.sum() or 1) or 1.0) * self.priority

    def unit_cost(self) -> Floats:
        """By [site, place], for one of the demand; inf where the trip is not allowed."""
        cost = np.full(self.travel.shape, np.inf)
        np.multiply(self.travel, self.place_rate, out=cost, where=self.travel <= self.limit)
        return cost

    def unmet(self, layout: Layout) -> Floats:
        left = self.demand - np.bincount(layout.place, layout.amount, len(self.demand))
        return np.where(left > ROUNDING * self.demand + self.noise, left, 0.0)

    def overload(self, layout: Layout) -> Floats:
        """By site, the load that does not fit."""
        over = layout.load - self.capacity
        return np.where(over > ROUNDING * self.capacity + self.noise, over, 0.0)

    def underload(self, layout: Layout) -> Floats:
        """By site, what an open one lacks of its least load."""
        short = self.least_load * layout.is_open - layout.load
        return np.where(short > ROUNDING / 2 * self.least_load, short, 0.0)

    def excess(self, layout: Layout) -> float:
        """How much demand the loads are from their limits; 0 for a layout that is a plan."""
        short = float(self.underload(layout).sum()) if self.has_least_load else 0.0
        return self.without_room(layout) + short

    def without_room(self, layout: Layout) -> float:
        """The demand that has no room, although it must."""
        missed = self.unmet(layout).sum() if self.serves_all else 0.0
        return float(self.overload(layout).sum() + missed)

    def cost(self, layout: Layout) -> float:
        trips = (
            self.place_rate[layout.place] * layout.amount @ self.travel[layout.site, layout.place]
        )
        missed = 0.0 if self.serves_all else (self.place_unmet_cost * self.unmet(layout)).sum()
        return float(self.fixed[layout.is_open].sum() + trips + missed)

    def allows(self, sizes: Flags | Positions) -> bool:
        fits = (
            self.least <= sizes.sum() <= self.most and math.fsum(self.fixed[sizes]) <= self.budget
        )
        return bool(fits and super().allows(sizes))

    def admits(self, is_open: Flags, site: int) -> bool:
        """Whether the site may open next, as far as the counts and the budget go."""
        affordable = self.fixed[is_open].sum() + self.fixed[site] <= self.budget
        return bool(affordable and self.additions(is_open)[site] and not self.never_viable[site])

    def held(self, sites: Positions) -> Self:
        """Only these sites, all open."""
        return replace(
            self.of_open_sites(self.travel[sites], self.demand, self.capacity[sites]),
            priority=self.priority,
            least_load=self.least_load[sites],
            limit=self.limit,
        )

    def part(self, sites: Positions, places: Positions, demand: Floats, outside: Flags) -> Self:
        """Some sites and some demand, with what the open sites `outside` leave of the rules."""
        return replace(
            self.among(sites, outside),
            travel=self.travel[np.ix_(sites, places)],
            demand=demand,
            capacity=self.capacity[sites],
            fixed=self.fixed[sites],
            priority=self.priority[places],
            least_load=self.least_load[sites],
            budget=self.budget - float(self.fixed[outside].sum()),
        )
