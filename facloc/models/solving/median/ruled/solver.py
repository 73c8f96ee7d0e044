"""Price the rules for a bound, then solve integer programmes on ever more of the sites.

Sites are taken in order of the bound on the plans that open them, so the first one left out
bounds every plan that a programme did not see.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.result import Progress
from facloc.core.text import text
from facloc.models.search import Answer, Search
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.options import sort_options
from facloc.models.solving.median.ruled.areas import solve_by_area
from facloc.models.solving.median.ruled.instance import RuledIncumbent, RuledInstance
from facloc.models.solving.median.ruled.pricing import Pricing
from facloc.models.solving.median.ruled.reasons import why_not
from facloc.models.solving.median.ruled.repair import repair_loads
from facloc.models.solving.median.ruled.shortlist import RuledShortlist
from facloc.models.solving.median.ruled.site_programme import SiteProgramme
from facloc.models.solving.median.ruled.trip_programme import TooLargeError, solve_among
from facloc.models.solving.median.ruled.viable import seek_viable, try_every_plan
from facloc.models.solving.median.sampling import sampled_plan
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.substitution import improve
from facloc.models.solving.site_limits import LOAD_TOLERANCE

PRICING, CLOSING = "lagrangean", "mip"
MOST_TRIPS_LISTED = 1_000_000  # beyond this, a place's list ends at its third nearest open site
ROUNDS_PER_LOOK, MOST_LOOKS, MOST_LENGTHENINGS = 40, 25, 3
STALLED = 1e-5  # the share of itself by which the bound must rise between two looks
UNSURE = 0.02  # a share this near to 0 or 1 is taken for it
GROWTH, FEW_SITES, FEW_FOR_LOADS = 3, 60, 45


def under_rules(instance: RuledInstance, search: Search) -> Answer:
    solve = _solve if instance.routes.has_matrix or instance.least_load else _solve_shortlisted
    best = solve(_tightened(instance), search)
    if best.bound == math.inf and not best.has_plan:
        return why_not(instance, search)
    if best.is_too_large:
        note = text("Under these rules, a problem of this size gets no proof.")
        return replace(best.answer(), notes=(note,))
    return best.answer()


def _begin(
    best: RuledIncumbent, start: Flags | None = None
) -> tuple[SiteProgramme, Positions] | None:
    """Sites that keep the counts and reach everyone, with the programme that found them."""
    instance, search = best.instance, best.search
    if not len(instance.columns) or instance.most < instance.least:
        best.raise_bound(math.inf)
        return None
    rounding = SiteProgramme(instance)
    worth = np.where(sampled_plan(instance, search) if start is None else start, 0.5, -0.5)
    if (guide := rounding.worthiest(worth, search)) is None:
        best.raise_bound(math.inf if rounding.is_impossible else 0)
        return None
    best.offer(guide)
    best.report(PRICING)
    return rounding, guide


def _solve_shortlisted(instance: RuledInstance, search: Search) -> RuledIncumbent:
    """As `_solve`, on the sites that are left once all have been priced."""
    best = RuledIncumbent(instance, search)
    if _begin(best) is None:
        return best
    sites = RuledShortlist(best, 3).sites() if best.has_plan else np.arange(len(instance.columns))
    best.end_phase(PRICING)

    def hear(news: Progress | Answer) -> None:
        if news.plan is not None and news.objective is not None:
            best.keep(np.flatnonzero(instance.flags(news.plan.open)), news.objective)
        best.raise_bound(min(news.bound or 0, best.unlisted))
        best.report(CLOSING)

    if not search.is_over():
        start = np.isin(sites, best.solution)
        fewer = _solve(instance.among(sites), search.part(on_progress=hear), start)
        hear(replace(fewer.answer(), bound=fewer.bound))
        if fewer.cost <= best.cost * (1 + best.tolerance / 1000):  # it prefers today's sites
            best.solution, best.cost = sites[fewer.solution], fewer.cost
        best.is_too_large = fewer.is_too_large or (fewer.is_proven and not best.is_proven)
        best.end_phase(CLOSING)
    return best


def _solve(instance: RuledInstance, search: Search, start: Flags | None = None) -> RuledIncumbent:
    """With a bound of inf where there is no plan."""
    best = RuledIncumbent(instance, search)
    if (begun := _begin(best, start)) is None:
        return best
    rounding, guide = begun
    best.phase = PRICING
    if instance.least_load and not best.has_plan:
        repair_loads(best, guide)
    pricing, guide = _price_the_rules(best, rounding, guide)
    best.end_phase(PRICING)
    if pricing is None:
        return best
    if not best.is_done:
        try:
            _close_the_gap(best, pricing, guide)
        except TooLargeError:
            best.is_too_large = True
        best.end_phase(CLOSING)
    if best.has_plan:
        best.prefer_existing(pricing.sub)
    return best


def _tightened(instance: RuledInstance) -> RuledInstance:
    """With today's sites required if all must stay, and no site that cannot draw its load."""
    if instance.kept >= instance.existing.sum():
        instance = instance.bounded(instance.existing, low=1)
    if not instance.least_load:
        return instance
    instance = replace(instance, least_load=instance.least_load * (1 - LOAD_TOLERANCE))
    viable = instance.existing | (instance.most_loads() >= instance.least_load)
    viable &= viable[instance.required].all()  # or else there is no plan, and no site is left
    return instance.among(np.flatnonzero(viable))


def _price_the_rules(
    best: RuledIncumbent, rounding: SiteProgramme, guide: Positions
) -> tuple[Pricing | None, Positions]:
    """The prices, unless nothing is left to price, and the plan that their shares round to."""
    instance, search = best.instance, best.search
    horizon, pricing = np.full(len(instance.rows), np.inf), None
    if instance.travel_counts and len(horizon) * len(instance.columns) > MOST_TRIPS_LISTED:
        horizon = trips_to(instance, guide, 3)
    for _ in range(MOST_LENGTHENINGS):
        if (root := sort_options(instance, horizon, search)) is None:
            break
        if not len((sub := root.subproblem).sites):  # the guide is the only plan
            best.raise_bound(best.cost)
            break
        pricing = Pricing(instance, Node.at_plan(instance, sub, np.isin(sub.sites, guide), search))
        _raise_bound(best, pricing)
        worth = _by_site(pricing, pricing.node.dual.share, 1) - 0.5
        if (rounded := rounding.worthiest(worth, search)) is None:
            break
        best.offer(guide := rounded)
        is_open = np.isin(sub.sites, guide)
        improve(pricing.node.sub, is_open, search)
        best.offer(sub.whole_plan(is_open))
        if best.is_done or (trips_to(instance, guide) <= horizon).all():
            break
        horizon = np.maximum(horizon, trips_to(instance, guide, 3))
    return pricing, guide


def _raise_bound(best: RuledIncumbent, pricing: Pricing) -> None:
    part, stalls = best.search.part(0.4), 0
    for _ in range(MOST_LOOKS):
        before = pricing.node.bound
        pricing.step(ROUNDS_PER_LOOK, best.cutoff, part)
        best.raise_bound(pricing.node.bound)
        best.report(PRICING)
        stalls = stalls + 1 if pricing.node.bound - before <= STALLED * abs(before) else 0
        if stalls == 2 or best.is_proven or part.is_over():
            return


def _by_site(pricing: Pricing, of_free: Floats, of_required: float) -> Floats:
    values = np.full(len(pricing.sub.sites) + len(pricing.sub.opened), float(of_required))
    values[pricing.sub.sites] = of_free
    return values


def _close_the_gap(best: RuledIncumbent, pricing: Pricing, guide: Positions) -> None:
    search, node, best.phase = best.search, pricing.node, CLOSING
    share = _by_site(pricing, node.dual.share, 1)
    if_open = _by_site(pricing, node.bound_if_open, -np.inf)
    if_closed = _by_site(pricing, node.bound_if_closed, np.inf)
    core: Flags = share > UNSURE
    core[guide] = True

    def hear(bound: float, unseen: float) -> None:
        best.raise_bound(min(bound, unseen))
        best.report(CLOSING)

    if best.instance.least_load and len(share) > FEW_FOR_LOADS:
        repair_loads(best, guide)
        seek_viable(best, guide, -if_open, search.part(0.4))
        solve_by_area(best, pricing, _solve)
        core[best.solution] = True
    elif best.instance.least_load:
        try_every_plan(best)
    elif len(share) > FEW_SITES:
        sure = (share > 1 - UNSURE) & np.isin(np.arange(len(share)), guide)
        solve_among(best, core, sure, guide, search.part(0.3), partial(hear, unseen=0))
    count = max(FEW_SITES, int(GROWTH * (core & ~best.instance.required).sum()))
    while not best.is_done:
        hopeful, required = if_open < best.cutoff, if_closed >= best.cutoff
        among = core & hopeful | required
        among[np.argsort(if_open, kind="stable")[: count + best.instance.required.sum()]] = True
        among &= hopeful | required
        if is_last := (hopeful & ~among).sum() < count / 2:
            among |= hopeful
        unseen = min(best.cost, if_open[hopeful & ~among].min(initial=math.inf))
        guide = best.solution if best.has_plan else guide
        part = search if is_last else search.part(0.4)
        tell = partial(hear, unseen=unseen)
        tell(solve_among(best, among, required, guide, part, tell))
        if is_last:
            return
        core[best.solution], count = True, count * GROWTH
