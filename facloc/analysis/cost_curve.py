"""What more or less spending on sites does to travel."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from facloc.analysis.curves import FEW_POINTS, MOST_POINTS, usual_counts
from facloc.analysis.measure import Measure
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP
from facloc.models.costs import LARGEST, Costed
from facloc.models.presenter import presenter_of
from facloc.models.savings import greedy_savings

MANY_PAIRS = 2_000_000


@dataclass(frozen=True)
class Split:
    """A plan's costs at the planner's own prices. `gap` is that of the solve that found it."""

    plan: Plan
    sites: float
    travel: float
    mean_trip: float
    gap: float | None = None

    @property
    def total(self) -> float:
        return self.sites + self.travel


def rates_to_try(problem: Problem, model: Costed) -> tuple[float, ...]:
    """Costs of travel at which few sites pay their way, then more, up to well past today's."""
    most = min(usual_counts(problem, model)[-1], model.site_count or len(problem.site_ids))
    points = (
        MOST_POINTS
        if presenter_of(model).quick and problem.routes.size <= MANY_PAIRS
        else FEW_POINTS
    )
    # The long trips to a handful of sites would flatten the rest of the curve.
    counts = np.linspace(math.ceil(most / 5), most, points).round().astype(int)
    savings = greedy_savings(model.restricted(problem), most + 1, weighted=True)
    break_even = (savings[counts - 1] + savings[counts]) / 2
    rates = model.fixed_costs(problem).mean() / break_even[break_even > 0]
    rounded = {float(f"{rate:.3g}") for rate in rates if 1 / LARGEST < rate < LARGEST}
    return tuple(sorted(rounded)) or (1.0,)


def split(problem: Problem, model: Costed, plan: Plan, gap: float | None = None) -> Split | None:
    """None for a plan that leaves someone out."""
    measure, sites = Measure(problem, model, plan), model.spent(problem, plan)
    if not math.isfinite(measure.objective):
        return None
    return Split(plan, sites, measure.objective - sites, measure.mean_travel or 0.0, gap)


def frontier(splits: Iterable[Split | None]) -> list[Split]:
    """From the cheapest sites up, the plans with less travel than every cheaper one."""
    kept: list[Split] = []
    for one in sorted(filter(None, splits), key=lambda one: (one.sites, one.travel)):
        if not kept or one.travel < kept[-1].travel * (1 - OPTIMAL_GAP):
            kept.append(one)
    return kept
