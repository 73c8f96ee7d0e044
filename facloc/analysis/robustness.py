"""How a plan fares when demand and travel are not what the data says."""

import math
from collections import Counter

import numpy as np
from pydantic import Field

from facloc.analysis.batch import Batch
from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Status
from facloc.core.text import text
from facloc.core.travel import Travel
from facloc.core.value import Value
from facloc.models.base import Model
from facloc.models.presenter import presenter_of

MOST_NOISY_PAIRS = 100_000_000  # each draw makes three matrices


class Uncertainty(Value):
    """The random changes that a plan is tried against.

    Each place's demand and each trip get their own lognormal factor, of mean 1.

    `demand` and `travel` are the factors' standard deviations.
    """

    demand: float = Field(default=0.2, ge=0, le=10)
    travel: float = Field(default=0.1, ge=0, le=10)
    draws: int = Field(default=50, ge=1, le=10_000)
    seed: int = Field(default=0, ge=0)


class Robustness(Value):
    """How a plan fared over the draws.

    `chosen` counts, by site, the `solved` draws whose best plan has it at the top level.

    A regret is the fraction by which the plan is worse than a draw's best plan. Draws in which
    the plan breaks a rule or leaves someone unserved have none.
    """

    drawn: int
    solved: int
    proven: int
    chosen: dict[str, int]
    regrets: tuple[float, ...]


def perturbed(
    problem: Problem, uncertainty: Uncertainty, draw: int, *, between_sites: bool = False
) -> Problem:
    """The problem in one draw, which depends on neither the row order nor the other draws."""
    rng = np.random.default_rng([uncertainty.seed, draw])
    rows, columns = id_order(problem.place_ids).argsort(), id_order(problem.site_ids).argsort()

    def factors(deviation: float, shape: tuple[int, ...]) -> Floats:
        variance = math.log1p(deviation**2)
        return rng.lognormal(-variance / 2, math.sqrt(variance), shape)

    by_place, by_period = (
        factors(uncertainty.demand, problem.demand.shape)[rows],
        problem.period_demand,
    )

    def noisy(routes: Travel, order: Positions) -> Floats | Travel:
        if not uncertainty.travel:
            return routes
        if not routes.has_matrix and routes.size > MOST_NOISY_PAIRS:
            raise InputError(
                text(
                    "Varying every trip would take {memory:.1f} GB of memory here. Let trips vary "
                    "by 0%, and vary only the demand.",
                    memory=3 * 8 * routes.size / 1e9,
                )
            )
        return routes.dense() * factors(uncertainty.travel, routes.shape)[np.ix_(order, columns)]

    if between_sites and (between := problem.site_routes) is not None:
        problem = problem.replace(site_travel=noisy(between, columns))
    return problem.replace(
        demand=problem.demand * by_place,
        period_demand=None if by_period is None else by_period * by_place,
        travel=noisy(problem.routes, rows),
    )


def robustness(
    problem: Problem, model: Model, batch: Batch, plan: Plan, uncertainty: Uncertainty
) -> Robustness:
    chosen: Counter[str] = Counter()
    regrets, drawn, solved, proven = [], 0, 0, 0
    between_sites = presenter_of(model).between_sites
    for draw in batch.over(range(uncertainty.draws)):
        variant = perturbed(problem, uncertainty, draw, between_sites=between_sites)
        best = batch.attempt(variant, model)
        drawn += 1
        if best.plan is None or best.objective is None:
            continue
        solved += 1
        proven += best.status == Status.OPTIMAL
        chosen.update(model.top_sites(best.plan))
        loss = max(0.0, model.loss(model.score(variant, plan), best.objective))
        regret = loss / abs(best.objective) if best.objective else math.inf if loss else 0.0
        if math.isfinite(regret) and not any(model.broken_rules(variant, plan)):
            regrets.append(regret)
    return Robustness(
        drawn=drawn, solved=solved, proven=proven, chosen=dict(chosen), regrets=tuple(regrets)
    )
