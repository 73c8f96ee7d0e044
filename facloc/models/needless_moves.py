"""Among plans that are equally good, the one that leaves today's sites where they are."""

import math

import numpy as np

from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.base import Model
from facloc.models.search import Search

MOST_TRIED = 3  # for each new site, since each try scores a whole plan


def without_needless_moves(problem: Problem, model: Model, plan: Plan, search: Search) -> Plan:
    """A new site gives way to one of today's where no trip grows and the score is the same.

    Sites in one zone tie, and a solver takes any. Only for plain plans with nearest trips.
    """
    closed = list(Plan.of(set(problem.existing) - set(plan.open)).open)
    if not closed or plan != Plan.of(plan.open) or model.loads(problem, plan) is not None:
        return plan
    routes, objective = model.routes(problem), model.score(problem, plan)
    trips, today = model.trips(problem, plan).travel, set(problem.existing)
    for new in (site for site in plan.open if site not in today):
        if not closed or search.is_over():
            break
        rest = [site for site in plan.open if site != new]
        to_new = routes.shortest(problem.site_positions([new]))
        rows = np.flatnonzero((to_new <= trips) & (problem.demand > 0))
        rows = rows[routes.shortest(problem.site_positions(rest), rows) > trips[rows]]
        as_near = routes.block(rows, problem.site_positions(closed)) <= trips[rows, np.newaxis]
        for at in np.flatnonzero(as_near.all(axis=0))[:MOST_TRIED]:
            kept = Plan.of([*rest, closed[at]])
            is_equal = math.isclose(model.score(problem, kept), objective, rel_tol=1e-12)
            if is_equal and not any(model.broken_rules(problem, kept)):
                plan = kept
                del closed[at]
                break
    return plan
