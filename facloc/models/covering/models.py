"""Maximal cover, set cover, backup cover and the p-center (Galvão, 2004, section 4)."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Cover
from facloc.models.base import Method, late
from facloc.models.counted import MaybeCounted
from facloc.models.fields import Radius, SiteCount
from facloc.models.minisum.models import PMedian
from facloc.models.solving.cover.most.warm_up import warm_up_annealing
from facloc.models.solving.view import Feature

Weight = Literal["people", "places"]
_WEIGHT = "people: count the demand. places: count each place with demand once."
_RADIUS = "A place is covered within so many km or min."
_OUT_OF_REACH = (text("Not covered"),)


class Covering(MaybeCounted):
    """A model of who is within reach. Of equally good plans, that with less travel is preferred."""

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return {"priority", "quotas"}

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()
        warm_up_annealing()
        _warm_up()


class WithinRadius(Covering):
    radius: Radius = Field(description=_RADIUS)

    @property
    def measure_key(self) -> Hashable:
        return "cover", self.radius

    @property
    def counts_places(self) -> bool:
        return getattr(self, "weight", "people") == "places"

    def weights(self, problem: Problem) -> Floats:
        """What covering each place is worth."""
        each = 1.0 if problem.priority is None else problem.priority
        return np.where(problem.demand > 0, each, 0.0) if self.counts_places else problem.weight

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        beyond = self.trips(problem, plan).travel > self.radius
        return Cover(beyond.astype(np.int64), _OUT_OF_REACH)


class MaxCover(WithinRadius):
    """Open `p` sites so that the most demand is within `radius` of one (equations 27 to 31)."""

    name: ClassVar[str] = "max-cover"
    maximises: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p", "radius")

    p: SiteCount = Field(description="The number of sites.")
    weight: Weight = Field(default="people", description=_WEIGHT)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        heuristics = f"{__package__}.heuristics"
        return {
            "exact": late(f"{__package__}.most", "max_cover"),
            "greedy-interchange": late(heuristics, "greedy_interchange"),
            "lagrangean": late(heuristics, "lagrangean"),
            "surrogate": late(heuristics, "surrogate"),
        }

    def needs_matrix(self, method: str) -> bool:
        return method != "exact"

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(self.weights(problem)[self.cover(problem, plan).shortfall == 0].sum())


class SetCover(WithinRadius):
    """Open the fewest sites that bring everyone within `radius`."""

    name: ClassVar[str] = "set-cover"
    positional: ClassVar[tuple[str, ...]] = ("radius",)

    cover_the_rest: bool = Field(
        default=False, description="Leave out the places that no allowed site can cover."
    )

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.exact", "set_cover")}

    def score(self, problem: Problem, plan: Plan) -> float:
        return len(plan.open)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from _uncovered(self, problem, plan, excusing=self.cover_the_rest)


class BackupCover(WithinRadius):
    """Cover everyone once, and the most demand twice (Hogan and ReVelle, 1986)."""

    name: ClassVar[str] = "backup-cover"
    maximises: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("radius", "p")

    p: SiteCount | None = Field(
        default=None, description="The number of sites; by default the fewest that cover everyone."
    )
    weight: Weight = Field(default="people", description=_WEIGHT)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.exact", "backup_cover")}

    def covered_twice(self, problem: Problem, plan: Plan) -> Floats:
        sites = problem.site_positions(plan.open)
        in_reach = self.routes(problem).block(columns=sites) <= self.radius
        twice: Floats = (in_reach.sum(axis=1) >= 2).astype(np.float64)
        return twice

    @property
    def measure_key(self) -> Hashable:
        return "backup", self.radius

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(self.weights(problem) @ self.covered_twice(problem, plan))

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from _uncovered(self, problem, plan, excusing=False)


class PCenter(Covering):
    """Open `p` sites so that the longest trip is least."""

    name: ClassVar[str] = "p-center"
    positional: ClassVar[tuple[str, ...]] = ("p",)

    p: SiteCount = Field(description="The number of sites.")

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.center", "p_center")}

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(self.trips(problem, plan).travel[problem.demand > 0].max(initial=0))


def _uncovered(
    model: WithinRadius, problem: Problem, plan: Plan, *, excusing: bool
) -> Iterator[Text]:
    missed = (model.cover(problem, plan).shortfall > 0) & (problem.demand > 0)
    if excusing:
        allowed = model.view(problem).without_forbidden().columns
        missed &= model.routes(problem).shortest(allowed) <= model.radius
    if missed.any():
        names = [problem.place_names[row] for row in np.flatnonzero(missed)]
        yield counted(
            "{count} place is not covered: {names}.",
            "{count} places are not covered: {names}.",
            len(names),
            names=names,
        )


@cache
def _warm_up() -> None:
    from facloc.models.solving.cover.weighting import run_kernels

    run_kernels()
