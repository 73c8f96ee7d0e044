"""Maximal cover, set cover, backup cover and the p-center (Galvão, 2004, section 4)."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Cover, nearest_trips
from facloc.models.base import Method, Metric, late
from facloc.models.counted import MaybeCounted
from facloc.models.fields import Radius, SiteCount
from facloc.models.minisum.models import PMedian

Weight = Literal["people", "places"]
_WEIGHT = "people: count the demand. places: count each place with demand once."
_RADIUS = "A place is covered within this travel."
_OUT_OF_REACH = (text("Not covered"),)


def usual_radius(problem: Problem, sites: int) -> float:
    """A round radius within which each of so many sites has about its share of the places."""
    reach = np.quantile(problem.travel, min(0.5, 1 / sites), method="lower")
    return float(f"{reach:.1g}") if 0 < reach < np.inf else 1.0


class Covering(MaybeCounted):
    """Of equally good plans, that with less travel is preferred."""

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        values = {"p": sites, "radius": usual_radius(problem, sites)}
        fields = cls.model_fields
        return {
            name: values[name] for name in values if name in fields and fields[name].is_required()
        }

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()
        _warm_up()


class WithinRadius(Covering):
    subject: ClassVar[Text] = text("cover")

    radius: Radius = Field(description=_RADIUS)

    @property
    def measure_key(self) -> Hashable:
        return "cover", self.radius

    @property
    def counts_places(self) -> bool:
        return getattr(self, "weight", "people") == "places"

    def weights(self, problem: Problem) -> Floats:
        """What covering each place is worth."""
        return (problem.demand > 0).astype(np.float64) if self.counts_places else problem.demand

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        beyond = nearest_trips(problem, plan).travel > self.radius
        return Cover(beyond.astype(np.int64), _OUT_OF_REACH)

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        covered = self.cover(problem, plan).shortfall == 0
        places = int((problem.demand > 0).sum()) + len(problem.cut_off)
        label = text("Places covered, of {count}", count=places)
        yield Metric(label, float((covered & (problem.demand > 0)).sum()), "count", True)

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        if self.counts_places:
            return text("Places"), 1.0
        return text("Covered (%)"), problem.whole_demand / 100 or 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("places") if self.counts_places else text("of demand covered")

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text(
            "Covered means a site within {radius} {unit}.",
            radius=self.radius,
            unit=problem.travel_unit,
        )


class MaxCover(WithinRadius):
    """Open `p` sites so that the most demand is within `radius` of one (equations 27 to 31)."""

    name: ClassVar[str] = "max-cover"
    title: ClassVar[Text] = text("Cover the most")
    maximises: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p", "radius")

    p: SiteCount = Field(description="The number of sites.")
    weight: Weight = Field(default="people", description=_WEIGHT)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        heuristics = f"{__package__}.heuristics"
        return {
            "exact": late(f"{__package__}.exact", "max_cover"),
            "greedy-interchange": late(heuristics, "greedy_interchange"),
            "lagrangean": late(heuristics, "lagrangean"),
            "surrogate": late(heuristics, "surrogate"),
        }

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(self.weights(problem)[self.cover(problem, plan).shortfall == 0].sum())


class SetCover(WithinRadius):
    """Open the fewest sites that bring everyone within `radius`."""

    name: ClassVar[str] = "set-cover"
    title: ClassVar[Text] = text("Cover everyone with the fewest sites")
    positional: ClassVar[tuple[str, ...]] = ("radius",)

    cover_the_rest: bool = Field(
        default=False, description="Leave out the places that no allowed site can cover."
    )

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.exact", "set_cover")}

    def score(self, problem: Problem, plan: Plan) -> float:
        return len(plan.open)

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        return text("Sites"), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("sites")

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from _uncovered(self, problem, plan, excusing=self.cover_the_rest)


class BackupCover(WithinRadius):
    """Cover everyone once, and the most demand twice (Hogan and ReVelle, 1986)."""

    name: ClassVar[str] = "backup-cover"
    title: ClassVar[Text] = text("Cover everyone, and the most twice")
    maximises: ClassVar[bool] = True
    quick: ClassVar[bool] = False
    positional: ClassVar[tuple[str, ...]] = ("radius", "p")

    p: SiteCount | None = Field(
        default=None, description="The number of sites; by default the fewest that cover everyone."
    )
    weight: Weight = Field(default="people", description=_WEIGHT)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.exact", "backup_cover")}

    def _twice(self, problem: Problem, plan: Plan) -> Floats:
        in_reach = problem.travel[:, problem.site_positions(plan.open)] <= self.radius
        twice: Floats = (in_reach.sum(axis=1) >= 2).astype(np.float64)
        return twice

    @property
    def measure_key(self) -> Hashable:
        return "backup", self.radius

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(self.weights(problem) @ self._twice(problem, plan))

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        share = float(problem.demand @ self._twice(problem, plan)) / (problem.whole_demand or 1)
        yield Metric(text("Covered twice"), share, "share", True)

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        label, divisor = super().yardstick(problem)
        return (label if self.counts_places else text("Covered twice (%)")), divisor

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from _uncovered(self, problem, plan, excusing=False)


class PCenter(Covering):
    """Open `p` sites so that the longest trip is least."""

    name: ClassVar[str] = "p-center"
    title: ClassVar[Text] = text("Shorten the longest trip")
    subject: ClassVar[Text] = text("the longest trip")
    lead_figure = "worst"
    positional: ClassVar[tuple[str, ...]] = ("p",)

    p: SiteCount = Field(description="The number of sites.")

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.center", "p_center")}

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(nearest_trips(problem, plan).travel[problem.demand > 0].max(initial=0))

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        return text("Longest trip ({unit})", unit=problem.travel_unit), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("{unit}", unit=problem.travel_unit)


def _uncovered(
    model: WithinRadius, problem: Problem, plan: Plan, *, excusing: bool
) -> Iterator[Text]:
    missed = (model.cover(problem, plan).shortfall > 0) & (problem.demand > 0)
    if excusing:
        allowed = np.delete(problem.travel, problem.site_positions(model.forbidden), axis=1)
        missed &= allowed.min(axis=1, initial=np.inf) <= model.radius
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
    from facloc.models.solving.cover.weighting import find_cover

    find_cover(np.eye(2, dtype=np.bool_), np.arange(1), 1, 0)
