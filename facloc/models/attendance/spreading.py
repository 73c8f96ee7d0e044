"""The p-dispersion, as a search on the distance over sets of sites without a clash."""

import numpy as np
from scipy.sparse import eye_array, kron

from facloc.core.arrays import Flags, Floats, Positions, blocks, toggled
from facloc.core.problem import Problem
from facloc.models.attendance.clashes import Clashes
from facloc.models.attendance.dispersion import PDispersion, separations
from facloc.models.attendance.parting import parted
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import first_plan
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.first_order import FirstOrder
from facloc.models.solving.programme import Programme
from facloc.models.solving.refutation import at_most
from facloc.models.solving.site_limits import SiteLimits

STEPS_PER_SITE, GROWTH = 20, 2  # of a first search, for each of p; and from round to round
CELLS_PER_STEP = 1000  # a search takes no less time than its graph does
FIRST_CUT, ROUGH_CUT, LAST_CUT = 0.2, 0.03, 0.003  # fractions of the distance
CLOSE = 0.005  # of the distance: the relaxation's bisection ends there
RELAXATION_STEPS, CLIQUE_ROUNDS = (30, 70, 150), 5
HOPELESS = 1.15  # more cliques will not bring a relaxation down from so many times p
# HiGHS is tried once local search has had a step for so many pairs of sites that clash.
CLASHES_PER_STEP, FEWEST_NODES, STEPS_PER_NODE = 0.5, 2000, 100
LARGEST_EXACT_TIE_BREAK = 10_000  # places × sites
CELLS_AT_A_TIME = 1_000_000


def p_dispersion(problem: Problem, model: PDispersion, search: Search) -> Answer:
    """Local search raises the distance, cliques lower the bound, and HiGHS closes the gap."""
    siting = Siting.begin(problem, model, search)
    if isinstance(sites := first_plan(siting, model.p), Answer):
        return sites
    spread = _Spread(siting, sites)
    spread.widen(FIRST_CUT, ROUGH_CUT if spread.apart.size > CELLS_AT_A_TIME else 0)
    search.end_phase("swaps", spread.answer())
    spread.relax(leaving=0.6)
    search.end_phase("cliques", spread.answer())
    while spread.is_open:
        spread.steps *= GROWTH
        spread.widen(4 * LAST_CUT)
        spread.relax(leaving=0.3)
        spread.decide()
    search.end_phase("mip", spread.answer())
    spread.shorten_trips()
    return spread.answer()


class _Spread:
    """The search for the widest spacing.

    Asks whether p sites can all be further apart than a distance, and keeps the answers.
    """

    def __init__(self, siting: Siting, sites: Flags) -> None:
        self.siting, self.search = siting, siting.search
        self.apart, self.p = separations(siting.problem, siting.columns), int(sites.sum())
        self.random = np.random.default_rng(self.search.seed)
        furthest = self._furthest_first()
        self._keep(furthest if self.siting.allows(furthest) else sites)
        self.bound = self._widest_group(np.flatnonzero(furthest)[1:])
        self.latest, self.clashes, self.given_up = self.sites, 0, 0.0
        self.steps = max(STEPS_PER_SITE * self.p, self.apart.size // CELLS_PER_STEP)
        if siting.required.sum() > 1:
            self.bound = min(self.bound, self._least_of(siting.required))

    def _furthest_first(self) -> Flags:
        """Add the site that is furthest from the open ones, today's first while some must stay."""
        sites, loose = self.siting.required.copy(), self.siting.without_quotas
        distance = self.apart[sites].min(axis=0, initial=np.inf)
        for _ in range(self.p - sites.sum()):
            site = np.where(SiteLimits.replacements(loose, sites), distance, -1).argmax()
            sites[site], distance = True, np.minimum(distance, self.apart[site])
        return sites

    def _widest_group(self, centres: Positions) -> float:
        """A bound: with the sites in p − 1 groups round these, a plan has two in one of them."""
        group, widest = self.apart[centres].argmin(axis=0), 0.0
        group[centres] = np.arange(len(centres))
        for number in range(len(centres)):
            within = self.apart[group == number].compress(group == number, axis=1)
            np.fill_diagonal(within, 0)
            widest = max(widest, float(within.max()))
        return widest

    def _least_of(self, sites: Flags) -> float:
        return float(self.apart[np.ix_(sites, sites)].min())

    def _keep(self, sites: Flags) -> None:
        self.sites, self.least = sites, self._least_of(sites)

    @property
    def is_open(self) -> bool:
        return self.least < self.bound and not self.search.is_over()

    def answer(self) -> Answer:
        return Answer(plan=self.siting.plan(self.sites), objective=self.least, bound=self.bound)

    def _refuted(self, distance: float, phase: str) -> None:
        """The nearest two are then no further apart than the next shorter trip."""
        bound = self.least
        for part in blocks(len(self.apart), len(self.apart), CELLS_AT_A_TIME):
            apart = self.apart[part]
            bound = apart[(apart > bound) & (apart <= distance)].max(initial=bound)
        self.bound = float(bound)
        self.search.report(phase, self.answer)

    def _graph(self, distance: float, keeping: Flags | None = None) -> Clashes:
        keeping = self.siting.required if keeping is None else keeping
        return Clashes(self.siting, self.apart, distance, keeping)

    def widen(self, cut: float, finest: float = 0) -> None:
        """Ask for a distance longer by a `cut`, which shrinks whenever local search fails."""
        while self.is_open:
            distance = min(self.least * (1 + cut), (self.least + self.bound) / 2)
            graph = self._graph(distance, self.latest)
            self.latest = parted(self.siting, graph, self.latest, self.steps, self.random)
            self.clashes = int(np.count_nonzero(graph.clash))
            if (least := self._least_of(self.latest)) > self.least:
                self._keep(self.latest)
            self.search.report("swaps", self.answer)
            if least > distance:
                cut = cut or LAST_CUT
            elif cut > finest:
                cut = cut / 2 if cut > LAST_CUT else 0
            else:
                return

    def _most_apart(self, graph: Clashes) -> float:
        """A bound on the number of sites without a clash, from the relaxation with cliques."""
        graph.add_discs(self.random)
        opening, most = self.siting.required.astype(np.float64), np.inf
        for _ in range(CLIQUE_ROUNDS):
            relaxed = FirstOrder(self._programme(graph)[0], opening, usual_price=1, totals=0)
            for steps in RELAXATION_STEPS:
                relaxed.advance(steps, self.search)
                most, opening = min(most, 1e-6 - relaxed.bound), relaxed.values
                if most < self.p or self.search.is_over():
                    return most
            if opening.sum() > HOPELESS * self.p or not graph.add_overfull(opening, self.random):
                break
        return most

    def relax(self, leaving: float) -> None:
        """Bisect for the shortest distance at which even fractions of p sites must clash, until
        only this share of the gap is in doubt."""
        while self.is_open:
            low = max(self.given_up, self.least)
            if self.bound - low <= max(CLOSE * low, leaving * (self.bound - self.least)):
                return
            distance = min((low + self.bound) / 2, low * (1 + FIRST_CUT) or np.inf)
            if self._most_apart(self._graph(distance)) < self.p:
                self._refuted(distance, "cliques")
            else:
                self.given_up = distance

    def decide(self) -> None:
        """Far trials are quick to refute; the last ones go straight for the proof."""
        while self.is_open and self.clashes <= CLASHES_PER_STEP * self.steps:
            is_far = self.bound > self.least * 1.03
            graph = self._graph(distance := (self.least + self.bound) / 2 if is_far else self.least)
            if self._most_apart(graph) < self.p:
                self._refuted(distance, "cliques")
                continue
            if not graph.hold_every_clash():
                return
            programme, opened = self._programme(graph)
            programme.rows((np.ones(len(opened)), opened), at_most=self.p)
            nodes = FEWEST_NODES + self.steps // STEPS_PER_NODE
            found = at_most(programme, -self.p, self.search, nodes, enough=-self.p)
            if found.values is not None:
                self._keep(found.values[opened] > 0)
            elif found.bound > 0.01 - self.p:
                self._refuted(distance, "mip")
            else:
                return

    def _programme(self, graph: Clashes) -> tuple[Programme, Positions]:
        """The most sites, with at most one of each clique."""
        programme, opened = self.siting.cover_programme(self.siting.reach)
        programme.cost[opened] = -1
        programme.upper[opened] = np.isin(opened, graph.sites)
        programme.rows((graph.cliques(), opened), at_most=1)
        return programme, opened

    def shorten_trips(self) -> None:
        """Of the plans that are as far apart, take one with less travel."""
        siting = self.siting
        if not len(siting.rows) or not siting.has_time_for_ties:
            return
        clash = self.apart < self.least
        cost = siting.finite_travel
        cost *= siting.weight[:, np.newaxis]
        sites, improving = self.sites, True
        while improving:
            before = sites
            for leaving in np.flatnonzero(sites & ~siting.required).tolist():
                if not self.search.is_over():
                    sites = self._moved(sites, leaving, clash, cost)
            improving = sites is not before
        if cost.size <= LARGEST_EXACT_TIE_BREAK:
            sites = self._least_cost(sites, cost)
        self._keep(sites)

    def _moved(self, sites: Flags, leaving: int, clash: Flags, cost: Floats) -> Flags:
        staying = toggled(sites, leaving)
        options = np.flatnonzero(self.siting.replacements(staying) & ~clash[staying].any(axis=0))
        if len(options) < 2:
            return sites
        totals = np.minimum(cost[:, options], cost[:, staying].min(axis=1, keepdims=True)).sum(0)
        gains = totals.min() < totals[options == leaving][0] * (1 - 1e-12)
        return toggled(staying, options[totals.argmin()]) if gains else sites

    def _least_cost(self, sites: Flags, cost: Floats) -> Flags:
        """The p-median under the cliques."""
        now = cost[:, sites].min(axis=1).sum()
        graph = self._graph(np.nextafter(self.least, -1), keeping=np.ones_like(sites))
        if not now or not graph.hold_every_clash():
            return sites
        (programme, opened), (places, count) = self._programme(graph), cost.shape
        programme.cost[opened], programme.size = 0, now
        programme.rows((np.ones(count), opened), at_least=self.p, at_most=self.p)
        goes = programme.columns(cost)
        programme.rows((kron(eye_array(places), np.ones((1, count))), goes), at_least=1)
        its_site = kron(np.ones((places, 1)), eye_array(count))
        programme.rows((eye_array(cost.size), goes), (-its_site, opened), at_most=0)
        found = programme.minimise(self.search)
        if found.values is None or programme.cost @ found.values >= now * (1 - 1e-9):
            return sites
        return found.values[opened] > 0
