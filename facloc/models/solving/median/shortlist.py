"""Where even short lists are long: the few sites that a better plan may open.

This is column generation. The relaxation is solved on some candidates, and its multipliers then
price every site. That bounds the whole problem, rules out the dear sites, and shows which others
should become candidates.
"""

import math
from dataclasses import replace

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
STEPS, STEPS_PER_LOOK = 96, 24
MARGIN_KEPT = 0.6  # the next round's multipliers need less
STALLED, MOST_STALLS = 0.2, 6  # the share of the gap that a round must close


class Shortlist:
    """Gives `best` better plans and a bound.

    Lists end at the `rank`-th nearest open site. `share` and `bound_if_open` are by site.
    A rule that is priced adds a `levy` to each site's cost, and a `refund` to each plan's.
    """

    def __init__(self, best: Incumbent, rank: int) -> None:
        self.best, self.instance, self.rank = best, best.instance, rank
        count = len(self.instance.columns)
        self.share, self.bound_if_open = np.zeros(count), np.full(count, -np.inf)
        self.levy, self.refund = np.zeros(count), 0.0
        self.crowd = np.ones(len(self.instance.rows))
        self.multiplier: Floats | None = None
        self.margin = 0.0
        self.most_held = MOST_TRIPS_HELD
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
        best, count = self.best, len(self.share)
        few = max(FEW_TRIPS, FEW_TRIPS_EACH * len(self.instance.rows))
        candidates = self._rng.random(count) < (ENTERING + STAYING) * len(best.solution) / count
        gap, stalls = math.inf, 0
        while not best.search.is_over():
            horizon = trips_to(self.instance, best.solution, self.rank)
            # Today's sites win a tie.
            worth_it = np.where(self.instance.existing, best.cost, best.cutoff)
            hopeful = self._with_needed(self.bound_if_open <= worth_it)
            listed = trips_listed(self.instance.among(hopeful), horizon)
            if listed <= few or stalls >= MOST_STALLS or best.is_proven:
                return self._at_most(hopeful, max(few, self.most_held) / max(listed, 1))
            node = self._relax(self._with_needed(candidates), horizon)
            if node is None or (priced := self._price(hopeful)) is None:
                break
            bound, reduced = priced
            if best.cost - bound > (1 - STALLED) * gap:
                # Where the candidates leave nearly the same gap, no others will close it.
                is_futile = node.bound - bound < (best.cost - node.bound) / 2
                stalls += MOST_STALLS if is_futile and listed <= MOST_TRIPS_HELD else 1
            gap = min(gap, best.cost - bound)
            candidates = self._next_candidates(candidates, reduced, node, stalls)
        return self._at_most(best.solution, 1)

    def root(self, sub: Subproblem) -> Node:
        """A node that goes on from the last round, if there was one."""
        node = Node.at_plan(self.instance, sub, self.best.flags(sub), self.best.search)
        if self.multiplier is not None:
            node.dual.multiplier[:] = np.minimum(self.multiplier[sub.places], sub.fallback)
            node.dual.crowd[:] = self.crowd[sub.places]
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

    def _relax(self, candidates: Positions, horizon: Floats) -> Node | None:
        """Solve the relaxation on these sites, and try the plan that it points to."""
        if (lists := sort_among(self.instance, candidates, horizon, self.best.search)) is None:
            return None
        sub = lists.subproblem
        node = self.root(sub)
        if len(sub.sites):
            self._settle(node)
        self.multiplier = self.instance.price(trips_to(self.instance, sub.opened).clip(max=horizon))
        self.multiplier[sub.places], self.share[:] = node.dual.multiplier, 0
        self.crowd[sub.places] = node.dual.crowd
        self.share[sub.sites] = node.dual.share
        is_open = self._rounded(node)
        if not self.best.search.is_over():
            improve(node.sub, is_open, self.best.search)
        self.best.offer(sub.whole_plan(is_open))
        self.best.report(PHASE)
        return node

    def _settle(self, node: Node) -> None:
        for _ in range(STEPS // STEPS_PER_LOOK):
            if not self.best.search.is_over():
                node.step(STEPS_PER_LOOK, math.inf)

    def _rounded(self, node: Node) -> Flags:
        return largest_shares(node.sub, node.dual.share)

    def _price(self, sites: Positions) -> tuple[float, Floats] | None:
        """The multipliers' bound, and every reduced cost: inf but for these sites."""
        best, fewer, multiplier = self.best, self.instance.among(sites), self.multiplier
        assert multiplier is not None
        if self.margin:
            paid = self.instance.price(trips_to(self.instance, best.solution))
            multiplier = multiplier - self.margin * (multiplier - paid).clip(min=0)
        if (priced := site_prices.reduced_costs(fewer, multiplier, best.search)) is None:
            return None
        priced += self.levy[sites]
        self._adjust_margin(priced)
        # A better plan spends less on its sites alone than this one does in all.
        affordable = int((np.sort(fewer.fixed).cumsum() <= best.cost * (1 + best.tolerance)).sum())
        fewer = replace(fewer, most=min(fewer.most, affordable))
        bound, if_open = site_prices.bounds(fewer, priced, multiplier.sum(), self.refund)
        self.bound_if_open[sites] = np.maximum(self.bound_if_open[sites], if_open)
        best.raise_bound(min(bound, best.cutoff))
        best.report(PHASE)
        reduced = np.full(len(self.share), np.inf)
        reduced[sites] = priced
        return bound, reduced

    def _adjust_margin(self, reduced: Floats) -> None:
        """Where the count is free, each of thousands of sites that just pay would lower the bound.

        So places offer a little less, until about as many sites pay as the plan has.
        """
        instance, plan = self.instance, self.best.solution
        usual = instance.fixed[plan].mean()
        if instance.least < len(plan) < min(instance.most, len(reduced)) and usual:
            excess = -np.partition(reduced, len(plan))[len(plan)] / usual
            self.margin = float(np.clip(self.margin + excess, 0, 1)) * MARGIN_KEPT

    def _next_candidates(self, last: Flags, reduced: Floats, node: Node, stalls: int) -> Flags:
        """The best of the last ones, and a draw among the sites that undercut those chosen.

        The very cheapest would all lie in one neighbourhood. More stay after each stall, or else
        the same sites would leave and enter in turn.
        """
        chosen = node.sub.sites[largest_shares(node.sub, node.dual.share)]
        new = chosen[~self.instance.protected[chosen]]
        price, size = (reduced[new].max() if len(new) else 0.0), max(len(chosen), FEWEST_OPEN)
        undercut = np.where(last, 0, price - reduced).clip(min=0)
        entering = np.argsort(-undercut / self._rng.exponential(size=len(last)))[: ENTERING * size]
        entering = entering[undercut[entering] > 0]
        room = (ENTERING + STAYING * (1 + stalls)) * size - len(entering)
        staying = np.flatnonzero(last)[np.argsort(reduced[last], kind="stable")[:room]]
        candidates: Flags = self.share > 0
        candidates[staying] = candidates[entering] = True
        return candidates & (self.bound_if_open < self.best.cutoff)
