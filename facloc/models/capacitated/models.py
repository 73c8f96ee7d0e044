"""The p-median, plant location and maximal cover, where a site can take only so much demand."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Cover, Trips, nearest_trips
from facloc.models.base import Method, Metric, Model, late
from facloc.models.capacitated.allocation import Allocation, Sourcing, allocation
from facloc.models.capacitated.packing import enough_capacity, rounded_up
from facloc.models.costs import in_full
from facloc.models.covering.models import WithinRadius
from facloc.models.fields import Positive, SiteCount
from facloc.models.minisum.fixed_charge import FixedCharge
from facloc.models.minisum.models import PMedian

_LACKS = (text("Too far"), text("Near, but full"))


class Capacitated(Model):
    """A site serves at most its capacity, which is in the unit of demand."""

    quick: ClassVar[bool] = False
    sourcing: ClassVar[Sourcing]
    usual_slack: ClassVar[float] = 1.5  # an assumed capacity, over an even share of the demand

    site_capacity: Positive | None = Field(
        default=None, description="What every site can serve, in place of the data's capacities."
    )

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        solver = f"{__package__}.solver"
        return {"exact": late(solver, "exact"), "lagrangean": late(solver, "lagrangean")}

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()
        _warm_up()

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Where the data has no capacities, a round one with which so many `sites` are enough."""
        usual = super().usual(problem, sites)
        if problem.capacity is not None:
            return usual
        least = enough_capacity(problem.demand, sites, single=cls.sourcing == "single")
        assumed = max(least, cls.usual_slack * problem.total_demand / sites)
        return usual | {"site_capacity": rounded_up(assumed)}

    @property
    def trip_limit(self) -> float | None:
        """Nobody is sent further than this to find room."""
        return self.longest_trip

    def capacities(self, problem: Problem) -> Floats:
        if self.site_capacity is not None:
            return np.full(len(problem.site_ids), self.site_capacity)
        if problem.capacity is None:
            raise InputError(
                text(
                    "This model needs each site's capacity, and the data has none. Give capacity "
                    "with the sites, or one site_capacity for all."
                )
            )
        return problem.capacity

    def allocation(self, problem: Problem, plan: Plan) -> Allocation:
        return allocation(problem, self, plan)

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        return self.allocation(problem, plan).trips

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        return dict(self.allocation(problem, plan).load)

    @property
    def measure_key(self) -> Hashable:
        return super().measure_key, self.sourcing, self.site_capacity, self.trip_limit

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        if self.sourcing == "turned-away":
            yield text("A site covers only as many as it has room for.")
        if self.site_capacity is not None:
            yield text(
                "Capacity is assumed: {amount} per site.", amount=in_full(self.site_capacity)
            )
        if self.sourcing == "single":
            yield text("Each place is sent whole to one site, not always its nearest.")
        else:
            yield text("A place's demand may be divided among sites.")

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        yield from super().metrics(problem, plan)
        if self.sourcing != "turned-away":
            trips, nearest = self.trips(problem, plan), nearest_trips(problem, plan).travel
            sent = problem.demand[trips.travel > nearest]
            if (parts := trips.parts) is not None:
                sent = parts.amount[parts.travel > nearest[parts.row]]
            further = float(sent.sum()) / (problem.whole_demand or 1)
            yield Metric(text("Sent past the nearest site"), further, "share", False)

    def warnings(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().warnings(problem, plan)
        yield from self._overload(problem, plan)

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        self.capacities(problem)
        yield from super().contradictions(problem)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from self._overload(problem, plan)

    def _overload(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        if over := self.allocation(problem, plan).overload:
            yield counted(
                "{count} site is over capacity, by {excess}: {sites}.",
                "{count} sites are over capacity, by {excess} in all: {sites}.",
                len(over),
                excess=round(sum(over.values()), problem.demand_decimals) or sum(over.values()),
                sites=problem.names_of(sorted(over, key=lambda site: -over[site])),
            )


class CapacitatedPMedian(Capacitated, PMedian):
    """Open `p` sites and send each place whole to one with room, with the least demand × travel."""

    name: ClassVar[str] = "capacitated-p-median"
    title: ClassVar[Text] = text("Least travel, within capacity")
    sourcing: ClassVar[Sourcing] = "single"
    usual_slack: ClassVar[float] = 1.2


class CapacitatedFixedCharge(Capacitated, FixedCharge):
    """Serve all demand, divided among sites with room, at the least cost of sites and travel."""

    name: ClassVar[str] = "capacitated-fixed-charge"
    title: ClassVar[Text] = text("Least cost, within capacity")
    sourcing: ClassVar[Sourcing] = "divided"

    def budget_faults(self, problem: Problem) -> Iterator[Text]:
        """The solver names a budget that also buys enough room."""
        yield from ()


class CapacitatedCover(Capacitated, WithinRadius):
    """Open `p` sites so that the most demand finds room within `radius`."""

    name: ClassVar[str] = "capacitated-cover"
    title: ClassVar[Text] = text("Cover the most, within capacity")
    maximises: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p", "radius")
    sourcing: ClassVar[Sourcing] = "turned-away"

    p: SiteCount = Field(description="The number of sites.")

    @property
    def trip_limit(self) -> float:
        return self.radius if self.longest_trip is None else min(self.radius, self.longest_trip)

    def score(self, problem: Problem, plan: Plan) -> float:
        return float((problem.demand - self.allocation(problem, plan).turned_away).sum())

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        too_far = nearest_trips(problem, plan).travel > self.trip_limit
        unmet, demand = self.allocation(problem, plan).turned_away, problem.demand
        missed = np.divide(unmet, demand, out=1.0 * too_far, where=demand > 0)
        return Cover(np.where(too_far, 1, 2 * (unmet > 0)), _LACKS, 1 - missed)

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        """None: the two kinds of shortfall take their room."""
        yield from ()


@cache
def _warm_up() -> None:
    from facloc.models.capacitated.solver import run_every_kernel

    run_every_kernel()
