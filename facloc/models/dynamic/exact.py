"""The default method: swaps, the Lagrangean bound, and an integer programme on what is left."""

from facloc.core.problem import Problem
from facloc.models.dynamic.cuts import close_gap
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.dynamic.lagrangean import ascend, narrowed
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.scheduled import Scheduled
from facloc.models.dynamic.static import each_period_alone
from facloc.models.dynamic.stepwise import from_first_schedule
from facloc.models.dynamic.swaps import improve
from facloc.models.search import Answer, Search

_FEW_STEPS, _MANY_STEPS = 290, 3000
_SMALL = 100_000  # periods × places × sites, up to which the programme is quicker than more steps


def exact(problem: Problem, model: Scheduled, search: Search) -> Answer:
    return from_first_schedule(problem, model, search, _prove)


def _prove(best: Incumbent, nearby: Nearby) -> None:
    horizon, search = best.horizon, best.search
    is_small = horizon.demand.size * len(horizon.columns) <= _SMALL
    if not is_small and (horizon.least == horizon.most).all():
        each_period_alone(best)  # the static solver's bounds come far sooner than the steps'
    best.offer(improve(horizon, nearby, best.solution, search))
    best.end_phase("swaps")
    if best.is_done:
        return
    relaxed = ascend(best, nearby, steps=_FEW_STEPS if is_small else _MANY_STEPS)
    close_gap(best, nearby, narrowed(best, relaxed), relaxed.reach * horizon.weight)
