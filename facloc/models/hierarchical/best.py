"""The best plan and bound so far, which every method of the referral models works on."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.plan import Plan
from facloc.core.result import OPTIMAL_GAP
from facloc.core.text import text
from facloc.models.base import Method
from facloc.models.hierarchical import level_counts
from facloc.models.hierarchical.first_levels import first_levels, sampled_levels, top_level_needs
from facloc.models.hierarchical.instance import BASIC, BIRTH, DIRECT, LEVELS, as_three_levels, build
from facloc.models.hierarchical.journeys import Flows, Journeys
from facloc.models.hierarchical.relaxation import assign_levels
from facloc.models.hierarchical.shortlists import Shortlists
from facloc.models.hierarchical.swaps import Service, as_median, plan_cost, swap_some
from facloc.models.search import Answer, Search
from facloc.models.solving.best_so_far import BestSoFar
from facloc.models.solving.unreachable import left_out, out_of_reach
from facloc.models.solving.view import View

SITES_PER_LOOK = 20  # tried between two looks at the clock


class Best(BestSoFar[Positions]):
    """The best level for each site. The first keeps the counts and the rules on sites and moves."""

    tolerance = OPTIMAL_GAP / 2

    def __init__(self, view: View, flows: Flows, counts: tuple[int, ...], search: Search) -> None:
        self.view, self.flows = view, flows
        self.data, self.missing_levels = build(view, flows, counts), LEVELS - 1 - len(counts)
        self.rng = np.random.default_rng(search.seed)
        wish = sampled_levels(self.data, self.rng)
        plans = [
            self.within_moves(self.cheapest(np.abs(np.arange(LEVELS) - wish[:, np.newaxis]) * 1.0))
        ]
        if view.kept:
            plans.append(as_three_levels(level_counts.fewest_moves(view, counts), counts))
        # The last is sure to keep the cap on moves.
        plans = [one for one in plans if (one < self.data.today).sum() <= self.data.moves]
        levels = min(plans, key=lambda one: plan_cost(self.data, one))
        super().__init__(search, levels, plan_cost(self.data, levels), -math.inf)

    @cached_property
    def near(self) -> Shortlists | None:
        """None if the time ends before they are made."""
        self.report()
        return Shortlists.around(self.view, self.data, self.solution, self.search)

    def cheapest(self, value: Floats, *, start: Positions | None = None) -> Positions:
        """The allowed levels that fit the counts at the least Σ value[site, level]."""
        levels = np.repeat(np.arange(LEVELS), self.data.counts) if start is None else start.copy()
        assign_levels(value, self.data.allowed, levels)
        return levels

    def within_moves(self, levels: Positions) -> Positions:
        """The plan itself; or, if it is over the cap on moves, one like it that moves fewer."""
        data, wanted = self.data, levels
        if (levels < data.today).sum() > data.moves:
            unlike = np.abs(np.arange(LEVELS) - wanted[:, np.newaxis])
            moving = np.arange(LEVELS) < data.today[:, np.newaxis]
            # The moves of the highest units matter most, so they are the last to be given up.
            reluctance = moving / (data.today + self.rng.random(len(levels)))[:, np.newaxis]
            for price in np.geomspace(1, 100, 25):
                levels = self.cheapest(unlike + price * reluctance, start=levels)
                if (levels < data.today).sum() <= data.moves:
                    break
        return levels

    @property
    def has_plan(self) -> bool:
        return self.cost < self.data.barred / 2

    @property
    def cutoff(self) -> float:
        return min(self.cost, self.data.barred / 2) * (1 - self.tolerance)

    def offer(self, levels: Positions) -> float:
        self.keep(levels.copy(), cost := plan_cost(self.data, levels))
        self.report()
        return cost

    def improve(self, levels: Positions) -> float:
        """Swap, in place, until no swap gains; and offer the result."""
        data, cost, before = self.data, self.offer(levels), math.inf
        medians: dict[int, Service] = {}
        stale = {BASIC, BIRTH, DIRECT}
        while cost < before and (near := self.near) is not None:
            before, waiting = cost, np.argsort(-levels, kind="stable")[: np.count_nonzero(levels)]
            while len(waiting) and not self.search.is_over():
                sites = waiting[:SITES_PER_LOOK]
                touched = set(range(levels[sites].max()))
                medians |= {one: as_median(data, near, levels, one) for one in stale & touched}
                done, after = swap_some(
                    data, (medians[0], medians[1], medians[2]), levels, sites, cost
                )
                waiting, stale = waiting[done:], stale - touched
                if after < cost:
                    cost, stale = after, stale | touched
                    self.keep(levels.copy(), cost)
                    self.report()
        return cost

    def by_site(self) -> dict[str, int]:
        """Each open site's level among the three."""
        is_open = self.solution > 0
        return dict(zip(self.view.ids(is_open), self.solution[is_open].tolist(), strict=True))

    def plan(self) -> Plan:
        shift = self.missing_levels
        return Plan.with_levels({site: level - shift for site, level in self.by_site().items()})


def method(improve: Callable[[Best], None]) -> Method:
    """A model's method, from a function that works on the best plan and bound."""
    return lambda problem, model, search: _run(
        improve, Best(model.view(problem), model.flows, model.counts, search)
    )


def _run(improve: Callable[[Best], None], best: Best) -> Answer:
    problem, rows = best.view.problem, best.view.rows
    if best.flows.direct or best.view.longest_trip is not None:
        shortest = best.data.travel.min(axis=0, initial=np.inf, where=best.data.allowed[:, 3:])
        if (hopeless := out_of_reach(best.view, shortest)) is not None:
            return hopeless
    if not best.has_plan and (best.view.quotas or best.view.longest_trip is not None):
        best.improve(best.solution.copy())
    is_impossible = False
    if not best.has_plan:
        needs = top_level_needs(best.data, best.flows)
        if len(needs) or best.view.quotas:
            levels, is_impossible = first_levels(best.data, needs, best.search)
            if levels is not None:
                best.solution, best.cost = levels, plan_cost(best.data, levels)
        if (
            is_impossible
            and best.view.quotas
            and first_levels(best.data, needs[:0], best.search)[1]
        ):
            return Answer(reason=level_counts.NO_PLAN_IN_QUOTAS)
    if is_impossible:  # only to name who is left out by a fair try
        best.improve(best.solution.copy())
        best.raise_bound(best.cutoff)
    else:
        improve(best)
    if best.has_plan or not best.is_proven:
        return best.answer()
    tried = Journeys(problem, best.flows, best.by_site())
    limit = np.inf if best.view.longest_trip is None else best.view.longest_trip
    ids, who = left_out(
        problem, rows[(np.isinf(tried.whole.travel) | (tried.direct.travel > limit))[rows]]
    )
    reason = text(
        "With these counts and rules, no plan gives everyone every service: one try leaves out "
        "{names} (demand {people}). Add a unit of the top level, or loosen the rules.",
        **who,
    )
    return Answer(reason=reason, unserved=ids)
