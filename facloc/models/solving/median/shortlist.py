"""Where even short lists are long: the few sites that a better plan may open.

This is column generation. The relaxation is solved on some candidates, and its multipliers then
price every site. That bounds the whole problem, rules out the dear sites, and shows which others
should become candidates.
"""

import math

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Answer
from facloc.models.solving.median import site_prices
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.options import sort_among, trips_listed
from facloc.models.solving.median.rounding import largest_shares
from facloc.models.solving.median.sampling import sampled_plan
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.substitution import improve

PHASE = "lagrangean"
# Lists of so many trips, in all or for each place, are short enough to work on as they are.
FEW_TRIPS, FEW_TRIPS_EACH = 1_000_000, 80
MOST_TRIPS_HELD = 10_000_000  # some 0.5 GB, with the copies that the phases make
ENTERING, STAYING = 6, 6  # candidates in a round, for each open site
FEWEST_OPEN = 8
LOOKS, STEPS_PER_LOOK = 4, 24
STALLED, MOST_STALLS = 0.1, 2  # the share of the gap that a round must close


class Shortlist:
    """Gives `best` better plans and a bound.

    Lists end at the `rank`-th nearest open site. `share` and `bound_if_open` are by site.
    """

    def __init__(self, best: Incumbent, rank: int) -> None:
        self.best, self.instance, self.rank = best, best.instance, rank
        count = len(self.instance.columns)
        self.share, self.bound_if_open = np.zeros(count), np.full(count, -np.inf)
        self.multiplier: Floats | None = None
        self._rng = np.random.default_rng(best.search.seed)

    def start_from(self, attempt: Positions) -> Answer | None:
        """If `attempt` left someone out and its lists would not fit: find a plan, or say why not.

        Where they do fit, substitution is the quicker way to one.
        """
        instance, best = self.instance, self.best
        if best.has_plan:
            return None
        if trips_listed(instance, trips_to(instance, attempt, self.rank)) <= MOST_TRIPS_HELD:
            return None
        from facloc.models.solving.median.reach import serve_everyone  # HiGHS is slow to import

        if isinstance(cover := serve_everyone(instance, attempt, best.search), Answer):
            return cover
        best.offer(np.flatnonzero(sampled_plan(instance.bounded(cover, low=1), best.search)))
        return None

    def sites(self) -> Positions:
        """Those to list. `best` has a plan, and is told what one with any other costs at least."""
        best, count, stalls = self.best, len(self.share), 0
        few = max(FEW_TRIPS, FEW_TRIPS_EACH * len(self.instance.rows))
        candidates = self._rng.random(count) < (ENTERING + STAYING) * len(best.solution) / count
        while not best.search.is_over():
            horizon = trips_to(self.instance, best.solution, self.rank)
            # Today's sites win a tie.
            worth_it = np.where(self.instance.existing, best.cost, best.cutoff)
            hopeful = self._with_needed(self.bound_if_open <= worth_it)
            listed = trips_listed(self.instance.among(hopeful), horizon)
            if listed <= few or stalls == MOST_STALLS or best.is_proven:
                return self._at_most(hopeful, max(few, MOST_TRIPS_HELD) / max(listed, 1))
            gap = best.cost - best.bound
            chosen = self._relax(self._with_needed(candidates), horizon)
            if chosen is None or (reduced := self._price(hopeful)) is None:
                break
            stalls = stalls + 1 if best.cost - best.bound > (1 - STALLED) * gap else 0
            candidates = self._next_candidates(candidates, reduced, chosen)
        return self._at_most(best.solution, 1)

    def root(self, sub: Subproblem) -> Node:
        """A node that goes on from the last round, if there was one."""
        node = Node.at_plan(self.instance, sub, self.best.flags(sub), self.best.search)
        if self.multiplier is not None:
            node.dual.multiplier[:] = np.minimum(self.multiplier[sub.places], sub.fallback)
            node.dual.share[:] = self.share[sub.sites]
        return node

    def _with_needed(self, sites: Flags) -> Positions:
        sites = sites | self.instance.protected
        sites[self.best.solution] = True
        return np.flatnonzero(sites)

    def _at_most(self, sites: Positions, share: float) -> Positions:
        """The most promising `share` of them."""
        order = np.lexsort((self.bound_if_open[sites], self.share[sites] == 0))
        is_listed = np.zeros(len(self.share), dtype=np.bool_)
        is_listed[sites[order[: int(len(sites) * min(share, 1))]]] = True
        sites = self._with_needed(is_listed)
        self.best.unlisted = float(np.delete(self.bound_if_open, sites).min(initial=math.inf))
        return sites

    def _relax(self, candidates: Positions, horizon: Floats) -> Positions | None:
        """Move the multipliers and try a plan. Returns the sites that the relaxation chooses."""
        best, search = self.best, self.best.search
        if (lists := sort_among(self.instance, candidates, horizon, search)) is None:
            return None
        sub = lists.subproblem
        node, chosen = self.root(sub), best.flags(sub)
        for _ in range(LOOKS):
            if len(sub.sites) and not search.is_over():
                chosen = node.step(STEPS_PER_LOOK, math.inf).chosen
        self.multiplier = self.instance.price(trips_to(self.instance, sub.opened).clip(max=horizon))
        self.multiplier[sub.places], self.share[:] = node.dual.multiplier, 0
        self.share[sub.sites] = node.dual.share
        is_open = largest_shares(sub, node.dual.share)
        improve(sub, is_open, search)
        best.offer(sub.whole_plan(is_open))
        best.report(PHASE)
        return sub.sites[chosen]

    def _price(self, sites: Positions) -> Floats | None:
        """Raise the bounds. Returns every reduced cost: inf but for these sites."""
        best, fewer, multiplier = self.best, self.instance.among(sites), self.multiplier
        assert multiplier is not None
        if (priced := site_prices.reduced_costs(fewer, multiplier, best.search)) is None:
            return None
        bound, if_open = site_prices.bounds(fewer, priced, multiplier.sum())
        self.bound_if_open[sites] = np.maximum(self.bound_if_open[sites], if_open)
        best.raise_bound(min(bound, best.cutoff))
        best.report(PHASE)
        reduced = np.full(len(self.share), np.inf)
        reduced[sites] = priced
        return reduced

    def _next_candidates(self, last: Flags, reduced: Floats, chosen: Positions) -> Flags:
        """The best of the last ones, and a draw among the sites that undercut those chosen.

        The very cheapest would all lie in one neighbourhood.
        """
        new = chosen[~self.instance.protected[chosen]]
        price, size = (reduced[new].max() if len(new) else 0.0), max(len(chosen), FEWEST_OPEN)
        undercut = np.where(last, 0, price - reduced).clip(min=0)
        entering = np.argsort(-undercut / self._rng.exponential(size=len(last)))[: ENTERING * size]
        staying = np.argsort(np.where(last, reduced, np.inf), kind="stable")[: STAYING * size]
        candidates: Flags = self.share > 0
        candidates[staying] = candidates[entering[undercut[entering] > 0]] = True
        return candidates & (self.bound_if_open < self.best.cutoff)
