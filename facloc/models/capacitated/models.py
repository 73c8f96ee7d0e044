"""The p-median, plant location and maximal cover, where a site can take only so much demand."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import ClassVar

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Cover, Trips, nearest_trips
from facloc.models.base import Method, Model, late
from facloc.models.capacitated.allocation import Allocation, Sourcing, allocation
from facloc.models.covering.models import WithinRadius
from facloc.models.fields import Positive, SiteCount
from facloc.models.minisum.fixed_charge import FixedCharge
from facloc.models.minisum.models import PMedian
from facloc.models.solving.view import Feature

_LACKS = (text("Too far"), text("Near, but full"))


class Capacitated(Model):
    """A site serves at most its capacity, which is in the unit of demand."""

    sourcing: ClassVar[Sourcing]

    site_capacity: Positive | None = Field(
        default=None, description="What every site can serve, in place of the data's capacities."
    )

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return set()

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        solver = f"{__package__}.solver"
        return {"exact": late(solver, "exact"), "lagrangean": late(solver, "lagrangean")}

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()
        _warm_up()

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

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        self.capacities(problem)
        yield from super().contradictions(problem)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from self.overload(problem, plan)

    def overload(self, problem: Problem, plan: Plan) -> Iterator[Text]:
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
    sourcing: ClassVar[Sourcing] = "single"


class CapacitatedFixedCharge(Capacitated, FixedCharge):
    """Serve all demand, divided among sites with room, at the least cost of sites and travel."""

    name: ClassVar[str] = "capacitated-fixed-charge"
    sourcing: ClassVar[Sourcing] = "divided"

    def budget_faults(self, problem: Problem) -> Iterator[Text]:
        """The solver names a budget that also buys enough room."""
        yield from ()


class CapacitatedCover(Capacitated, WithinRadius):
    """Open `p` sites so that the most demand finds room within `radius`."""

    name: ClassVar[str] = "capacitated-cover"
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


@cache
def _warm_up() -> None:
    from facloc.models.capacitated.solver import run_every_kernel

    run_every_kernel()
