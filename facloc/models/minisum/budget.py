"""Plant location within a budget, where sites differ in cost.

The budget is first priced: with every site dearer by a markup μ, the three phases give a plan
and the Lagrangean bound, least cost − μ × budget. An integer programme closes the gap that is left.
"""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.result import OPTIMAL_GAP, Progress
from facloc.core.text import text
from facloc.models.minisum.best_buy import BestBuy, cost_of
from facloc.models.minisum.budget_limit import BudgetLimit
from facloc.models.minisum.budget_programme import fits_a_programme, solve_among
from facloc.models.search import Answer, Search
from facloc.models.solving.median.three_phase import three_phase

PRICING, CLOSING = "lagrangean", "mip"
SHARE_PER_MARKUP = 0.15  # of the time that is left
MOST_MARKUPS = 30


def within_budget(budget_limit: BudgetLimit, affordable: Flags, search: Search) -> Answer:
    """`affordable` is any plan that keeps the budget and the rules, and serves everyone."""
    best, instance = BestBuy(budget_limit, affordable, search), budget_limit.instance
    too_dear = _price_the_budget(best)
    best.end_phase(PRICING)
    if best.is_done or too_dear is None:
        return best.answer()

    # The plans on either side of the budget mostly agree, and a mix of them is quickly found.
    either, both = best.solution | too_dear, best.solution & too_dear
    if fits_a_programme(instance, either):
        solve_among(best, either, both, search.part(0.5), lambda _: best.report(CLOSING))
    everywhere = np.ones_like(either)
    if fits_a_programme(instance, everywhere) and not search.is_over():

        def proves(bound: float) -> None:
            best.raise_bound(bound)
            best.report(CLOSING)

        solve_among(best, everywhere, instance.required, search, proves)
    best.end_phase(CLOSING)
    if search.is_over() or best.bound >= best.cost * (1 - OPTIMAL_GAP):
        return best.answer()
    note = text(
        "With a budget and unequal costs, a problem of this size gets a bound but no proof."
    )
    return replace(best.answer(), notes=(note,))


def _price_the_budget(best: BestBuy) -> Flags | None:
    """Seek the markup with the highest bound. Returns the last plan that overspent.

    A plan's marked-up cost is a line in the markup. The next one tried is where the lines of the
    last plans on either side of the budget cross (Eisner and Severance, 1976).
    """
    budget_limit, instance = best.budget_limit, best.instance
    too_dear = _solve_at(0.0, best, None)
    if too_dear is None or budget_limit.allows(too_dear):
        return None
    within, markup, bracketed = best.solution, 0.0, False
    for _ in range(MOST_MARKUPS):
        saving = cost_of(instance, within) - cost_of(instance, too_dear)
        extra = float(instance.fixed[too_dear].sum() - instance.fixed[within].sum())
        if best.is_done or min(saving, extra) <= 0:
            break
        crossing = saving / extra
        if bracketed or not budget_limit.limit:
            markup = crossing
        else:  # on a plane, the number of sites goes as their cost to the power of −2/3
            excess = 1.05 * budget_limit.spent(too_dear) / budget_limit.limit
            markup = min(crossing, (1 + markup) * excess**1.5 - 1)
        found = _solve_at(markup, best, too_dear)
        if found is None:
            break
        marked_up = replace(instance, fixed=instance.fixed * (1 + markup))
        known = cost_of(marked_up, too_dear) * (1 - best.tolerance)
        if markup == crossing and cost_of(marked_up, found) >= known:
            break
        if budget_limit.allows(found):
            within, bracketed = found, True
        else:
            too_dear = found
    return too_dear


def _solve_at(markup: float, best: BestBuy, start: Flags | None) -> Flags | None:
    """The best plan with no budget and dearer sites. `best` hears of its plans and bounds."""
    budget_limit, instance = best.budget_limit, best.instance
    # In the instance's unit.
    budget = budget_limit.limit * instance.fixed.max() / budget_limit.prices.max()
    seconds = SHARE_PER_MARKUP * best.search.seconds_left
    may_be_the_answer = True

    def hear(news: Progress | Answer) -> None:
        nonlocal may_be_the_answer
        if news.plan is not None:
            is_open = instance.flags(news.plan.open)
            may_be_the_answer = not markup and budget_limit.allows(is_open)
            best.offer(is_open)
        if news.bound is not None and math.isfinite(news.bound):
            best.raise_bound(news.bound - markup * budget)
        best.report(PRICING)

    part = best.search.part(
        until=lambda own: own.seconds > seconds and not may_be_the_answer, on_progress=hear
    )
    answer = three_phase(replace(instance, fixed=instance.fixed * (1 + markup)), part, start=start)
    hear(answer)
    if answer.plan is None:
        return None
    found = instance.flags(answer.plan.open)
    best.offer(budget_limit.trimmed(found))
    return found
