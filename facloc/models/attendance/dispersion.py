"""The p-dispersion model (Kuby, 1987)."""

from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import ClassVar

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.travel import Travel
from facloc.models.base import Method, late
from facloc.models.counted import Counted
from facloc.models.solving.view import Feature

STRIP = 64


def _site_travel(problem: Problem) -> Travel:
    if problem.site_routes is None:
        raise InputError(
            text(
                "Keeping sites apart needs the travel between sites, which this data lacks. Give "
                "roads, or a matrix from site to site (site_travel)."
            ).on_page(
                text(
                    "This needs the travel between sites, which the data lacks. Add roads, or"
                    " a matrix from site to site."
                )
            )
        )
    return problem.site_routes


def longest_route(problem: Problem) -> float:
    return _site_travel(problem).longest()


def separations(problem: Problem, columns: Positions) -> Floats:
    """Between each two of these sites, the shorter direction; inf from a site to itself."""
    apart = _site_travel(problem).block(columns, columns)
    for first in range(0, len(apart), STRIP):  # a strip's transpose stays in the cache
        strip = slice(first, first + STRIP)
        shorter = np.minimum(apart[strip, first:], apart[first:, strip].T)
        apart[strip, first:], apart[first:, strip] = shorter, shorter.T
    if np.isinf(apart.max(initial=0)):
        apart.clip(max=longest_route(problem), out=apart)
    np.fill_diagonal(apart, np.inf)
    return apart


class PDispersion(Counted):
    """Open `p` sites so that the nearest two are furthest apart. Less travel breaks ties."""

    name: ClassVar[str] = "p-dispersion"
    maximises: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p",)

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return {"priority", "quotas"}

    @classmethod
    def warm_up(cls) -> None:
        _warm_up()

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.spreading", "p_dispersion")}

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

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        _site_travel(problem)
        yield from super().contradictions(problem)
        if self.p < 2:
            yield text("One site has no other to be far from. Choose 2 sites or more.")


@cache
def _warm_up() -> None:
    from facloc.models.attendance.parting import run_kernels

    run_kernels()
