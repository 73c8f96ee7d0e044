"""Cover against the size of the fleet, and the fleet that a target needs."""

import math

from facloc.analysis.batch import Batch
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Result
from facloc.core.value import Value
from facloc.models.fleet.base import Fleet

LARGEST_MULTIPLE = 4  # of the model's own fleet


class FleetPoint(Value):
    """The plan for so many vehicles; the share of calls in its reach, and that answered at once."""

    vehicles: int
    result: Result
    promised: float
    delivered: float


class FleetCurve(Value):
    """The plans by size of fleet.

    `enough` is the smallest fleet found whose plan delivers the target.
    """

    points: tuple[FleetPoint, ...]
    enough: int | None


def delivered_share(problem: Problem, model: Fleet, plan: Plan) -> float:
    queue = model.delivery(problem, plan)
    return float(problem.demand @ queue.at_once) / (problem.whole_demand or 1) if queue else 0.0


def fleet_curve(problem: Problem, model: Fleet, batch: Batch, *, target: float) -> FleetCurve:
    """A few fleets round the model's own, more until the target is met, then a bisection."""
    points: dict[int, FleetPoint] = {}

    def meets(vehicles: int) -> bool:
        result = batch.attempt(problem, model.with_site_count(vehicles))
        if result.plan is None:
            return False
        in_reach = float(problem.demand @ (model.in_reach(problem, result.plan) > 0))
        points[vehicles] = FleetPoint(
            vehicles=vehicles,
            result=result,
            promised=in_reach / (problem.whole_demand or 1),
            delivered=delivered_share(problem, model, result.plan),
        )
        return points[vehicles].delivered >= target

    usual = sorted({math.ceil(model.p * part) for part in (0.6, 0.8, 1, 1.2, 1.5)})
    met = {vehicles: meets(vehicles) for vehicles in batch.over(usual)}
    for multiple in range(2, LARGEST_MULTIPLE + 1):
        if not any(met.values()) and not batch.should_stop():
            met[multiple * model.p] = meets(multiple * model.p)
    enough = min((vehicles for vehicles in met if met[vehicles]), default=0)
    too_few = max((vehicles for vehicles in met if vehicles < enough), default=0)
    enough = batch.bisect(meets, too_few, enough)
    return FleetCurve(points=tuple(points[size] for size in sorted(points)), enough=enough or None)
