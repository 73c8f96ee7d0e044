"""The p-dispersion model (Kuby, 1987)."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, ClassVar

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.base import Method, Metric, late
from facloc.models.counted import Counted


def _site_travel(problem: Problem) -> Floats:
    if problem.site_travel is None:
        raise InputError(
            text(
                "Keeping sites apart needs the travel between sites, which this data lacks. Give "
                "roads, or a matrix from site to site (site_travel)."
            )
        )
    return problem.site_travel


def _longest_route(problem: Problem) -> float:
    travel = _site_travel(problem)
    return float(travel.max(where=np.isfinite(travel), initial=0))


def separations(problem: Problem, columns: Positions) -> Floats:
    """Between each two of these sites, the shorter direction; inf from a site to itself."""
    there = _site_travel(problem)[columns].take(columns, axis=1)
    apart: Floats = np.minimum(there, there.T)
    if np.isinf(apart.max(initial=0)):
        apart.clip(max=_longest_route(problem), out=apart)
    np.fill_diagonal(apart, np.inf)
    return apart


class PDispersion(Counted):
    """Open `p` sites so that the nearest two are furthest apart. Less travel breaks ties."""

    name: ClassVar[str] = "p-dispersion"
    title: ClassVar[Text] = text("Sites far apart")
    subject: ClassVar[Text] = text("the least distance between the sites")
    maximises: ClassVar[bool] = True
    quick: ClassVar[bool] = False
    lead_figure = "reading"
    positional: ClassVar[tuple[str, ...]] = ("p",)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.spreading", "p_dispersion")}

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return {"p": max(2, sites)}

    @property
    def fewest_sites(self) -> int:
        return 2

    @property
    def measure_key(self) -> Hashable:
        return "apart"

    def score(self, problem: Problem, plan: Plan) -> float:
        """0 for a plan with fewer than two sites."""
        apart = separations(problem, problem.site_positions(plan.open))
        return float(apart.min()) if len(apart) > 1 else 0.0

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        least = self.score(problem, plan) if len(plan.open) > 1 else None
        yield Metric(text("Nearest two sites"), least, "travel", True)

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        return text("Nearest two sites ({unit})", unit=problem.travel_unit), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("{unit}", unit=problem.travel_unit)

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text("This aim spreads the sites; where people live only breaks ties.")
        if problem.site_travel is not None and np.isinf(problem.site_travel.max()):
            yield text(
                "Sites with no route between them are assumed {travel:.1f} {unit} apart, like the "
                "longest route.",
                travel=_longest_route(problem),
                unit=problem.travel_unit,
            )

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        _site_travel(problem)
        yield from super().contradictions(problem)
        if self.p < 2:
            yield text("One site has no other to be far from. Choose 2 sites or more.")
