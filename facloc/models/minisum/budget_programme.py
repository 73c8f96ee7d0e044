"""Plant location within a budget as an integer programme, with cuts for the travel."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.minisum.best_buy import BestBuy
from facloc.models.search import Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.programme import Programme
from facloc.models.solving.travel_cuts import TravelCuts

MOST_PAIRS, MOST_ENTRIES = 8_000_000, 2_000_000  # beyond these, memory and the clock suffer


def fits_a_programme(instance: Instance, among: Flags) -> bool:
    return len(instance.rows) * int(among.sum()) <= MOST_PAIRS


def solve_among(
    best: BestBuy, among: Flags, required: Flags, search: Search, on_bound: Callable[[float], None]
) -> None:
    """Search the plans that open only sites `among`, and all the `required`, as `best`'s does.

    `best` is offered each plan that turns up, and `on_bound` hears each bound on this set of plans.
    """
    cuts = _formulate(best, among, required)
    programme, opened = cuts.programme, cuts.opened

    def may_go_on() -> bool:
        return cuts.entries <= MOST_ENTRIES and not best.is_proven and not search.is_over()

    cuts.add(cuts.cost[:, best.solution[among]].min(axis=1))
    while may_go_on():
        found = programme.minimise(search, relaxed=True)
        if found.values is None or not np.isfinite(found.bound):
            return
        on_bound(found.bound)
        if not cuts.add_broken(found.values):
            break
    while may_go_on():
        start = np.append(best.solution[among], cuts.cost[:, best.solution[among]].min(axis=1))
        found = programme.minimise(search, start=start, gap=best.tolerance)
        if found.values is None:
            return
        chosen, is_open = found.values[opened], np.zeros_like(among)
        is_open[among] = chosen > 0
        best.offer(is_open)
        on_bound(found.bound)
        if found.bound >= best.cutoff:
            return
        if not best.budget_limit.allows(is_open):  # by less than HiGHS's tolerance
            programme.rows((chosen, opened), at_most=chosen.sum() - 1)
        elif not cuts.add(cuts.tightest(chosen)[0]):
            return


def _formulate(best: BestBuy, among: Flags, required: Flags) -> TravelCuts:
    instance = best.instance.bounded(required, low=1).among(np.flatnonzero(among))
    prices, limit = best.budget_limit.prices[among], best.budget_limit.limit
    programme = Programme(best.cost, scaled=1e5)
    fixed = np.minimum(instance.fixed, 2 * best.cost)
    opened = instance.add_to(programme, fixed, (1, best.instance.most))
    programme.upper[opened] = prices <= limit
    # As shares of the budget. A site that is out of reach counts as 2.
    programme.rows((np.minimum(prices / (limit or 1.0), 2), opened), at_most=1)
    cuts = TravelCuts(programme, opened, instance.cost(slice(None)))
    programme.lower[cuts.paid] = cuts.cost.min(axis=1)
    programme.upper[cuts.paid] = 2 * programme.scaled
    return cuts
