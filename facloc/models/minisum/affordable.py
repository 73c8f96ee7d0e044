"""Where some trips are impossible or too long: the sites that serve everyone for least money."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.core.text import text
from facloc.models.costs import in_full
from facloc.models.minisum.budget_limit import BudgetLimit
from facloc.models.search import Answer, Search
from facloc.models.solving.median.reach import missed_by, reach_of_some
from facloc.models.solving.median.three_phase import three_phase
from facloc.models.solving.programme import Programme
from facloc.models.solving.unreachable import left_out

SAMPLED = 500  # places and sites that show how long a trip can be
# Once the budget is known to be too small, the exact least is not worth a long wait.
SECONDS_FOR_THE_LEAST = 3


def affordable_cover(budget_limit: BudgetLimit, attempt: Flags, search: Search) -> Flags | Answer:
    """`attempt`, or other sites within the budget if it leaves anyone out; or the answer."""
    if not len(missed := missed_by(budget_limit.instance, np.flatnonzero(attempt))):
        return attempt
    thrifty = _thrifty_plan(budget_limit, search)
    if thrifty.plan is None:  # money is not what is lacking, or the time is up
        return Answer(reason=thrifty.reason, unserved=thrifty.unserved)
    cover, is_proven = _cheaper_cover(
        budget_limit, budget_limit.instance.flags(thrifty.plan.open), missed, search
    )
    if budget_limit.allows(cover):
        return cover
    if not is_proven:
        return Answer()
    ids, who = left_out(budget_limit.instance.problem, missed)
    reason = text(
        "Within the budget and these rules, no plan reaches everyone: the cheapest leaves out "
        "{names} (demand {people}). Raise the budget to {enough}.",
        enough=in_full(budget_limit.spent(cover)),
        **who,
    )
    return Answer(reason=reason, unserved=ids)


def _thrifty_plan(budget_limit: BudgetLimit, search: Search) -> Answer:
    """The first of the three phases, with sites so dear that travel hardly counts."""
    instance, travel = budget_limit.instance, budget_limit.instance.routes.sample(SAMPLED)
    most_travel = instance.problem.total_demand * travel.max(where=np.isfinite(travel), initial=0)
    dear = budget_limit.prices / (budget_limit.prices.mean() or 1.0) * (most_travel or 1.0)
    return three_phase(replace(instance, fixed=dear), search.part(until=lambda own: own.phases))


def _cheaper_cover(
    budget_limit: BudgetLimit, cover: Flags, missed: Positions, search: Search
) -> tuple[Flags, bool]:
    """The cheapest cover found, and whether every cover is proven to overspend.

    Places get their rows in the programme as its solutions leave them out.
    """
    instance, programme = budget_limit.instance, Programme(budget_limit.prices.max(), scaled=1e5)
    opened = instance.add_to(programme, budget_limit.prices, (0, instance.most))
    proven_at = math.inf

    def hear(bound: float) -> None:
        nonlocal proven_at
        if bound > budget_limit.limit:
            proven_at = min(proven_at, search.seconds)

    part = search.part(until=lambda _: search.seconds > proven_at + SECONDS_FOR_THE_LEAST)
    enough = budget_limit.limit - 1e-3 * programme.unit
    while len(missed) and not budget_limit.allows(cover) and not part.is_over():
        programme.rows((reach_of_some(instance, missed), opened), at_least=1)
        found = programme.minimise(part, enough=enough, start=cover.astype(float), on_bound=hear)
        hear(found.bound)
        if found.values is None:
            return cover, proven_at < math.inf
        missed = missed_by(instance, np.flatnonzero(found.values > 0))
        if not len(missed):
            cover = min(cover, found.values > 0, key=budget_limit.spent)
    return cover, proven_at < math.inf or not part.is_over()
