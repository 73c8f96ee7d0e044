"""The p-median, plant location and maximal cover, where a site can take only so much demand."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import ClassVar

import numpy as np
from pydantic import Field

from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.trips import Cover, nearest_trips
from facloc.models.base import Method, late
from facloc.models.capacitated.allocation import Sourcing
from facloc.models.capacitated.base import WithCapacity
from facloc.models.covering.models import WithinRadius
from facloc.models.fields import SiteCount
from facloc.models.minisum.fixed_charge import FixedCharge
from facloc.models.minisum.models import PMedian
from facloc.models.solving.view import Feature

_LACKS = (text("Too far"), text("Near, but full"))


class Capacitated(WithCapacity):
    """A model with capacities, and its methods. They know only `WithCapacity`."""

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return {"priority", "quotas", "least load"} if method == "exact" else {"priority"}

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        solver = f"{__package__}.solver"
        return {"exact": late(solver, "exact"), "lagrangean": late(solver, "lagrangean")}

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()
        _warm_up()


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
        served = problem.demand - self.allocation(problem, plan).turned_away
        return float((served if problem.priority is None else served * problem.priority).sum())

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        too_far = nearest_trips(problem, plan, self.routes(problem)).travel > self.trip_limit
        unmet, demand = self.allocation(problem, plan).turned_away, problem.demand
        missed = np.divide(unmet, demand, out=1.0 * too_far, where=demand > 0)
        return Cover(np.where(too_far, 1, 2 * (unmet > 0)), _LACKS, 1 - missed)


@cache
def _warm_up() -> None:
    from facloc.models.capacitated.solver import run_every_kernel

    run_every_kernel()
