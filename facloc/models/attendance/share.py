"""The methods of the largest share and of the target share."""

import math
from dataclasses import dataclass, replace

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.attendance.heuristics import greedy, without_least_missed
from facloc.models.attendance.market import Market, share
from facloc.models.attendance.models import ROUNDING, MarketShare, TargetShare
from facloc.models.attendance.proof import Proof
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import (
    against_quotas,
    first_plan,
    most_sites,
    populous_plan,
)
from facloc.models.solving.cover.fewest import fewest_sites
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.unreachable import beyond_longest_trip

LARGEST_EXACT_TIE_BREAK = 10_000  # places × sites
HURRIED_SECONDS, HURRIED_GROWTH = 0.5, 1.5  # beyond the limit, for a first plan; of its size


def _first_plan(market: Market, siting: Siting, count: int) -> Flags | Answer:
    sites = greedy(market, siting, siting.required, lambda size, _: size >= count)
    return sites if sites.sum() == count and siting.allows(sites) else first_plan(siting, count)


def market_share(problem: Problem, model: MarketShare, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if (market := Market.of(siting, model)) is None:
        quick = populous_plan(siting, model.p)
        return quick if isinstance(quick, Answer) else siting.answer(quick, siting.weight.sum())
    if isinstance(sites := _first_plan(market, siting, model.p), Answer):
        return sites

    def so_far(proof: Proof) -> Answer:
        # What is ruled out could only have beaten the plan by less than the floor does.
        return siting.answer(proof.sites, max(proof.bound, proof.floor))

    proof = Proof(
        market, siting, sites, on_step=lambda phase, now: search.report(phase, lambda: so_far(now))
    )
    proof.swap()
    search.end_phase("swaps", so_far(proof))
    for phase, run in proof.phases.items():
        if not proof.is_over():
            run()
            search.end_phase(phase, so_far(proof))
    return so_far(proof)


def target_share(problem: Problem, model: TargetShare, search: Search) -> Answer:
    """Take sites away for as long as some plan of that size reaches the target."""
    siting = Siting.begin(problem, model, search)
    needed = model.target * problem.whole_demand * (1 - ROUNDING / 2)
    if (weighted := Market.of(siting, model)) is None:
        return _in_a_hurry(siting, model, needed)
    market = replace(weighted, demand=problem.demand[siting.rows])
    if (failure := _impossible(market, siting, needed)) is not None:
        return failure
    start = siting.required
    least = max(1, int(siting.without_quotas.worthiest(start, 1).sum()))
    if len(siting.reach) or siting.quotas:
        cover, fewest = fewest_sites(siting, siting.reach)
        if cover is None:
            return against_quotas(siting, siting.reach) if math.isinf(fewest) else Answer()
        start, least = cover, int(fewest)
    first = greedy(market, siting, start, lambda size, won: size > 0 and won >= needed)
    least = max(least, _fewest_by_cut(Proof(market, siting, first), needed))
    sites = first if not siting.quotas or market.value(first) >= needed else None

    def so_far() -> Answer:
        return Answer() if sites is None else siting.answer(sites, least)

    def tell(phase: str, _: Proof) -> None:
        search.report(phase, so_far)

    search.end_phase("swaps", so_far())
    count = most_sites(siting) if sites is None else int(sites.sum()) - 1
    while count >= least and not search.is_over():
        smaller = None
        if sites is not None and sites.sum() == count + 1:
            smaller = without_least_missed(market, siting, sites)
        begin = _first_plan(market, siting, count) if smaller is None else smaller
        if isinstance(begin, Answer):
            if begin.reason is None:
                break
        else:
            trial = Proof(market, siting, begin, needed=needed, on_step=tell)
            trial.run()
            if trial.value >= needed:
                sites, count = trial.sites, count - 1
                continue
            if not trial.settled:
                least = max(least, _fewest_by_cut(trial, needed))
                break
        count = least - 1 if _any_plan_can_grow(siting) else count - 1
    if count < least:
        if sites is None:
            return against_quotas(siting, siting.reach)
        least = int(sites.sum())
    search.end_phase("branch-and-bound", so_far())
    if sites is None:
        return Answer()

    if problem.has_priority:
        siting = _OnTarget.of(siting, model=model, search=search, market=market, needed=needed)
    largest = Proof(weighted, siting, sites, on_step=tell)
    if market.odds.size <= LARGEST_EXACT_TIE_BREAK:
        largest.run()
    else:
        largest.swap()
    return siting.answer(largest.sites, least)


def _in_a_hurry(siting: Siting, model: TargetShare, needed: float) -> Answer:
    """Ever more sites near the largest places, until they win enough."""
    count = least = int(siting.without_quotas.worthiest(siting.required, 1).sum())
    clock = Search(time_limit=HURRIED_SECONDS)
    while not clock.is_over():
        sites = populous_plan(siting, count)
        if not isinstance(sites, Answer) and (
            model.attendance(siting.problem, siting.plan(sites)) >= needed
        ):
            return siting.answer(sites, least)
        if count == len(siting.columns):
            break
        count = min(math.ceil(HURRIED_GROWTH * count), len(siting.columns))
    return Answer()


@dataclass(frozen=True, eq=False, kw_only=True)
class _OnTarget(Siting):
    """Allows only the plans that win what is `needed`, in heads."""

    market: Market
    needed: float

    def allows(self, sizes: Flags | Positions) -> bool:
        return super().allows(sizes) and self.market.value(sizes > 0) >= self.needed


def _any_plan_can_grow(siting: Siting) -> bool:
    """Then a count that fails rules out all below it. Caps on groups that overlap can stop that."""
    capped = [one.sites for one in siting.quotas if math.isfinite(one.at_most)]
    return bool(np.sum(capped, axis=0).max() <= 1)


def _fewest_by_cut(proof: Proof, needed: float) -> int:
    base, gain = proof.general_cut
    at_most = base + np.append(0, np.sort(gain)[::-1].cumsum())
    return int((at_most < needed * (1 - ROUNDING)).sum())


def _impossible(market: Market, siting: Siting, needed: float) -> Answer | None:
    if (stranded := beyond_longest_trip(siting, siting.high > 0)) is not None:
        return stranded
    most = float(market.demand @ share(market.odds.sum(axis=0)))
    if most >= needed:
        return None
    reason = text(
        "Even with every allowed site open, the share is only {most:.1%}. Lower the target to "
        "that, or raise the attractiveness of our sites.",
        most=math.floor(1000 * most / siting.problem.whole_demand) / 1000,
    )
    return Answer(reason=reason)
