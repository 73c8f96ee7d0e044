"""Hierarchical cover: clinics and hospitals, and who has both services in reach."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Self

from pydantic import Field, model_validator

from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.trips import Cover, Service, Trips, loads, nearest_trips
from facloc.models.base import Method, late
from facloc.models.fields import Count, Radius
from facloc.models.hierarchical import level_counts
from facloc.models.hierarchical.levelled import CLINIC, HOSPITAL, Levelled
from facloc.models.solving.cover.most.warm_up import warm_up_annealing

RADII = ("r1", "t1", "r2")
_LACKS = (text("Lacks the clinic"), text("Lacks the hospital"), text("Lacks both"))


class HierarchicalCover(Levelled):
    """Maximise the demand with both services in reach (Galvão, 2004, equations 47 to 53).

    The basic service is within `r1` of a clinic or `t1` of a hospital, and the higher one within
    `r2` of a hospital. A site may hold one of each.
    """

    name: ClassVar[str] = "hierarchical-cover"
    plan_kind: ClassVar[str] = "clinics and hospitals"
    maximises: ClassVar[bool] = True
    top_level: ClassVar[int] = HOSPITAL
    count_fields: ClassVar[tuple[str, ...]] = ("p", "q")
    measuring_fields: ClassVar[tuple[str, ...]] = RADII
    positional: ClassVar[tuple[str, ...]] = (*count_fields, *RADII)

    p: Count = Field(description="The number of clinics.")
    q: Count = Field(description="The number of hospitals.")
    r1: Radius = Field(description="The reach of a clinic, in km or min.")
    t1: Radius = Field(description="A hospital's reach for a clinic's service, in km or min.")
    r2: Radius = Field(description="A hospital's reach for its own service, in km or min.")

    @model_validator(mode="after")
    def _radii_in_order(self) -> Self:
        if not self.r1 <= self.t1 <= self.r2:
            raise InputError(
                text(
                    "The radii are out of order: r1 = {r1}, t1 = {t1}, r2 = {r2}. A clinic's "
                    "reach is the shortest, and a hospital's own the longest: choose r1 ≤ t1 ≤ r2.",
                    **{name: getattr(self, name) for name in RADII},
                ).on_page(
                    text(
                        "The reaches are out of order. A clinic's is the shortest, and a "
                        "hospital's for its own care the longest. Change one of them."
                    )
                )
            )
        return self

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        module = f"{__package__}.cover_methods"
        return {
            "exact": late(module, "exact"),
            "lagrangean-surrogate": late(module, "lagrangean_surrogate"),
        }

    @classmethod
    def warm_up(cls) -> None:
        warm_up_annealing()

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        """To the nearest hospital."""
        return nearest_trips(self.restricted(problem), _only(plan, HOSPITAL))

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        problem = self.restricted(problem)
        to_clinic, to_hospital = (
            nearest_trips(problem, _only(plan, level)).travel for level in (CLINIC, HOSPITAL)
        )
        no_clinic = (to_clinic > self.r1) & (to_hospital > self.t1)
        return Cover(no_clinic + 2 * (to_hospital > self.r2), _LACKS)

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(problem.weight[self.cover(problem, plan).shortfall == 0].sum())

    def services(self, problem: Problem, plan: Plan) -> tuple[Service, ...]:
        return tuple(
            Service(level, trips, loads(offering.open, (trips.site, problem.demand)))
            for level, offering in ((CLINIC, plan), (HOSPITAL, _only(plan, HOSPITAL)))
            for trips in [nearest_trips(self.restricted(problem), offering)]
        )

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from list(super().contradictions(problem)) or self._no_room(problem)

    def _no_room(self, problem: Problem) -> Iterator[Text]:
        view = self.view(problem)
        low, high = view.low, view.high
        found = [
            *level_counts.misfit("q", self.q, able=high >= HOSPITAL, bound=low >= HOSPITAL),
            *level_counts.misfit(
                "p", self.p, able=high >= CLINIC, bound=(low > 0) & (high == CLINIC)
            ),
        ]
        yield from found or level_counts.misfit("p + q", self.p + self.q, bound=low > 0)
        if view.kept and not found and (low > 0).sum() <= self.p + self.q:
            from facloc.models.hierarchical.cover_siting import fewest_moves  # loads HiGHS

            yield from level_counts.over_the_cap(fewest_moves(view, self.counts), view.moves)


def _only(plan: Plan, level: int) -> Plan:
    return Plan.of(one.site for one in plan.facilities if one.level == level)
