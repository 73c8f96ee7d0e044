"""One period as a static minisum problem, for the solver of those."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.result import Progress
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.search import Answer, Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.three_phase import three_phase


def static_instance(
    horizon: Horizon, period: int, fixed: Floats, *, keep: tuple[Flags, int] | None = None
) -> Instance:
    """`keep` is some sites, and how many of them must stay; by default, as the cap on moves."""
    demand, allowed = np.zeros(len(horizon.problem.place_ids)), ~horizon.unwanted[period]
    demand[horizon.rows] = horizon.demand[period]
    among, kept = keep or (horizon.guarded, int(horizon.guarded.sum()) - horizon.moves)
    problem = horizon.problem.replace(demand=demand)
    return Instance(
        problem=problem,
        routes=problem.routes,
        rows=horizon.rows[horizon.demand[period] > 0],
        columns=horizon.columns[allowed],
        fixed=fixed[allowed] / horizon.travel_cost,
        low=1 * horizon.wanted[period][allowed],
        high=1 * allowed[allowed],
        today=1 * among[allowed],
        least=int(horizon.least[period]),
        most=int(min(horizon.most[period], allowed.sum())),
        kept=max(0, kept),
        quotas=tuple(one._replace(sites=one.sites[allowed]) for one in horizon.quotas),
        longest_trip=horizon.longest_trip,
    )


def solve_static(
    instance: Instance, search: Search, *, seconds: float = math.inf, roughly: bool = False
) -> Answer:
    """Once it has a plan, it stops after `seconds` or, `roughly`, after its first phase.

    Where the rules leave no plan by mere counting, the answer is empty.
    """
    needed = instance.required.sum() + max(0, instance.owed(instance.required))
    if max(needed, instance.least) > instance.most or instance.kept > instance.existing.sum():
        return Answer()
    has_plan = False

    def heard(progress: Progress) -> None:
        nonlocal has_plan
        has_plan = has_plan or progress.plan is not None

    def has_enough(own: Search) -> bool:
        return has_plan and (own.seconds > seconds or (roughly and bool(own.phases)))

    return three_phase(instance, search.part(until=has_enough, on_progress=heard))


def open_sites(horizon: Horizon, answer: Answer) -> Flags | None:
    if answer.plan is None:
        return None
    return np.isin(horizon.columns, horizon.problem.site_positions(answer.plan.open))


def best_next(step: Horizon, search: Search, *, seconds: float, roughly: bool) -> Flags | None:
    """The best network for a horizon of one period, under as many of its rules as fit.

    With a given number of sites, a cap on changes is a number of the earlier sites that must stay.
    """
    fixed, keep = step.running + np.where(step.before, -step.closing, step.opening), None
    if step.least[0] == step.most[0]:
        fixed += step.closing  # the same for every plan, and no cost is then negative
        kept = math.ceil((step.before.sum() + step.most[0] - step.cap[0]) / 2)
        if kept > step.guarded.sum() - step.moves:
            keep = step.before, kept
    else:  # a site that costs more to close than to keep does no harm
        step = replace(step, wanted=step.wanted | ((fixed < 0) & ~step.unwanted))
    instance = static_instance(step, 0, np.maximum(fixed, 0), keep=keep)
    return open_sites(step, solve_static(instance, search, seconds=seconds, roughly=roughly))


def each_period_alone(best: Incumbent) -> tuple[Flags, Floats]:
    """Each period's p-median, and a bound on its travel. Their sum bounds any schedule.

    The number of sites must be given for each period.
    """
    horizon, search, periods = best.horizon, best.search, best.horizon.period_count
    static, least = best.solution.copy(), np.zeros(periods)
    for period in range(periods):
        instance = static_instance(horizon, period, np.zeros(len(horizon.columns)))
        answer = solve_static(instance, search, seconds=search.seconds_left / (2 * periods))
        if (sites := open_sites(horizon, answer)) is not None:
            static[period], least[period] = sites, (answer.bound or 0) * horizon.travel_cost
        if search.is_over():
            break
    net = np.diff(horizon.most, prepend=horizon.before.sum())
    changes = horizon.opening.min() * net[net > 0].sum() - horizon.closing * net[net < 0].sum()
    best.raise_bound(float(least.sum() + changes))
    best.offer(static)
    best.end_phase("static-bounds")
    return static, least
