"""The p-center, as a search on the radius over set covers."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats, blocks
from facloc.core.problem import Problem
from facloc.models.covering.models import PCenter
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.cover_programme import CoverProgramme, whole
from facloc.models.solving.cover.feasibility import against_quotas, cover_with, first_plan
from facloc.models.solving.cover.incidence import Incidence
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.cover.weighting import GROWTH, WORK_PER_ENTRY, Weighting
from facloc.models.solving.median.reach import serve_everyone

# With more trips in reach, covers are of a few hard places; in HiGHS, also with more places a site.
MOST_ENTRIES, MOST_PLACES_PER_SITE = 2_000_000, 50
FEWEST_ADDED = 8  # to the hard places at a time
# Fractions of the radius. On a large problem, finer cuts than the rough one wait for a bound.
FIRST_CUT, ROUGH_CUT, LAST_CUT = 0.1, 0.02, 0.002
CLOSE = 0.001  # the relaxation's bisection ends at this fraction
CELLS_AT_A_TIME = 1_000_000


def p_center(problem: Problem, model: PCenter, search: Search) -> Answer:
    """Local search lowers the radius, a relaxation raises the bound, and HiGHS closes the gap."""
    siting = Siting.begin(problem, model, search)
    if isinstance(sites := first_plan(siting, model.p), Answer):
        return sites
    if not len(siting.rows):
        return siting.answer(sites, 0.0)
    if isinstance(sites := _serving_all(siting, sites), Answer):
        return sites
    radii = _Radii(siting, sites)
    radii.descend(FIRST_CUT, ROUGH_CUT if siting.travel.size > MOST_ENTRIES else 0)
    search.end_phase("swaps", radii.answer())
    radii.relax(leaving=0.4)
    search.end_phase("relaxation", radii.answer())
    while radii.is_open:
        radii.effort *= GROWTH
        radii.descend(LAST_CUT)
        radii.relax(leaving=0.1)
        radii.decide()
    search.end_phase("mip", radii.answer())
    radii.best = siting.within(radii.best, siting.travel <= radii.radius)
    return radii.answer()


def _serving_all(siting: Siting, sites: Flags) -> Flags | Answer:
    """As many sites as these, and a route to one from each place; or why there are none."""
    count = int(sites.sum())
    if siting.allows(spread := _furthest_first(siting, count)):
        sites = spread
    if np.isfinite(siting.travel[:, sites].min(axis=1)).all():
        return sites
    reach = np.isfinite(siting.travel)
    if siting.quotas and reach.any(axis=1).all():
        found, is_settled = cover_with(siting, reach, count)
        if found is None:
            return against_quotas(siting, reach, count) if is_settled else Answer()
        return found
    cover = serve_everyone(replace(siting, most=count), np.flatnonzero(sites), siting.search)
    return cover if isinstance(cover, Answer) else siting.worthiest(cover, count)


def _furthest_first(siting: Siting, count: int) -> Flags:
    """Open the nearest site to the place that is furthest from one. A quota may go short."""
    sites = siting.required.copy()
    trips = siting.travel[:, sites].min(axis=1, initial=np.inf)
    room = np.ones_like(sites)
    while len(free := np.flatnonzero(siting.additions(sites) & room)):
        sites[site := free[siting.travel[trips.argmax(), free].argmin()]] = True
        trips = np.minimum(trips, siting.travel[:, site])
        for one in siting.quotas:
            if one.sites[site] and one.count(sites) >= one.at_most:
                room &= ~one.sites
    return siting.worthiest(sites, count)


class _Radii:
    """The `best` plan with its `radius`, and a `bound`.

    Each step asks whether p sites can make every trip shorter than a limit. Where all places
    are too many, it asks that of the `hard` ones, and adds those that the answer leaves out.
    """

    def __init__(self, siting: Siting, sites: Flags) -> None:
        self.siting, self.search, self.travel = siting, siting.search, siting.travel
        self.p, self.effort = int(sites.sum()), float(WORK_PER_ENTRY)
        self.best, self.radius = sites, float(self._trips(sites).max())
        self.hard = self._scattered(self.p + 1)
        self.bound = float(self.travel.min(axis=1).max())
        if self.hard.sum() > self.p:  # some site must serve two of them
            self.bound = max(self.bound, np.partition(self.travel[self.hard], 1, axis=0)[1].min())
        self.given_up = math.inf  # the shortest limit that the relaxation failed to refute
        self.weighting = Weighting(siting, sites, len(self.hard), self.search)
        self.random, self.work = np.random.default_rng(self.search.seed), 0.0

    @property
    def is_open(self) -> bool:
        return self.bound < self.radius and not self.search.is_over()

    def answer(self) -> Answer:
        return Answer(plan=self.siting.plan(self.best), objective=self.radius, bound=self.bound)

    def _trips(self, sites: Flags) -> Floats:
        trips: Floats = self.travel.compress(sites, axis=1).min(axis=1)
        return trips

    def _scattered(self, count: int) -> Flags:
        """Places, each the furthest from the sites that are nearest to those before it."""
        trips, places = np.full(len(self.travel), np.inf), np.zeros(len(self.travel), np.bool_)
        for _ in range(count):
            places[place := np.where(places, -1, trips).argmax()] = True
            trips = np.minimum(trips, self.travel[:, self.travel[place].argmin()])
        return places

    def _incidence(self, limit: float, *, only_hard: bool = False) -> Incidence:
        reach = self.travel[self.hard] < limit
        if only_hard or np.count_nonzero(reach) / self.hard.mean() > MOST_ENTRIES:
            return Incidence.of(reach, among=self.hard)
        return Incidence.of(self.travel < limit)

    def _add_hard(self, shortfall: Floats) -> bool:
        """The place that falls most short, and others at random, since its neighbours are alike."""
        short = np.flatnonzero((shortfall > 0) & ~self.hard)
        if len(short):
            count = max(FEWEST_ADDED, int(self.hard.sum()) // 20)
            order = np.argsort(-shortfall[short] * self.random.random(len(short)))
            self.hard[short[order[:count]]] = self.hard[short[shortfall[short].argmax()]] = True
        return bool(len(short))

    def _offer(self, sites: Flags, limit: float, phase: str) -> bool:
        """Whether this cover of the hard places is one of all."""
        trips = self._trips(sites)
        if trips.max() < self.radius:
            self.best, self.radius = sites, float(trips.max())
            self.search.report(phase, self.answer)
        return not self._add_hard(np.minimum(trips, 2 * limit) - np.nextafter(limit, 0))

    def _refuted(self, limit: float, phase: str) -> None:
        """The radius is then at least the next longer trip."""
        bound = self.radius
        for part in blocks(len(self.hard), len(self.best), CELLS_AT_A_TIME):
            trips = self.travel[part]
            bound = trips[(trips >= limit) & (trips < bound)].min(initial=bound)
        self.bound = float(bound)
        self.search.report(phase, self.answer)

    def _swap(self, limit: float, *, only_hard: bool = False) -> bool:
        siting, weighting = self.siting, self.weighting
        while not self.search.is_over():
            keeping = siting.protected | weighting.sites
            incidence = self._incidence(limit, only_hard=only_hard)
            incidence = incidence.reduced(siting.required, keeping)
            self.work = self.effort * (1 + incidence.entries)
            if not weighting.cover(incidence, self.work):
                break
            weighting.forget()
            if self._offer(weighting.sites, limit, "swaps"):
                return True
        return False

    def descend(self, cut: float, finest: float = 0) -> None:
        """Ask for a radius shorter by a `cut`, which shrinks whenever local search fails."""
        while self.is_open:
            self.search.report("swaps", self.answer)
            limit = max(self.radius * (1 - cut), np.nextafter(self.bound, math.inf))
            if self._swap(limit):
                cut = cut or LAST_CUT / 4
            elif cut > finest:
                cut = cut / 2 if cut > LAST_CUT else 0
            else:
                return

    def _relaxation_refutes(self, limit: float) -> bool:
        while not self.search.is_over():
            incidence = self._incidence(limit)
            relaxed = CoverProgramme(self.siting, incidence, self.search, self.p).relaxed
            if whole(relaxed.bound) > self.p:
                self._refuted(limit, "relaxation")
                return True
            if incidence.sites.sizes.all():
                break
            used = relaxed.values > 0.001
            covered = (self.travel.compress(used, axis=1) < limit) @ relaxed.values[used]
            if not self._add_hard(0.9 - covered):
                break
        return False

    def relax(self, leaving: float) -> None:
        """Bisect for the largest radius at which even fractions of p sites cannot cover, until
        only this share of the gap is in doubt. The first try is for the proof."""
        while self.is_open:
            high, gap = min(self.given_up, self.radius), self.radius - self.bound
            if high - self.bound <= max(CLOSE * high, leaving * gap):
                return
            limit = max((self.bound + high) / 2, high * (1 - FIRST_CUT / 2))
            limit = self.radius if math.isinf(self.given_up) else limit
            if not self._relaxation_refutes(limit):
                self.given_up = limit

    def decide(self) -> None:
        """HiGHS tries for the proof; where that looks too hard, for a better bound."""
        limit, only_hard = self.radius, len(self.hard) > MOST_PLACES_PER_SITE * self.p
        while self.is_open and limit > self.bound:
            if only_hard and self._swap(limit, only_hard=True):
                return
            incidence = self._incidence(limit, only_hard=only_hard)
            programme = CoverProgramme(self.siting, incidence, self.search)
            if not programme.is_worth(self.work, self.p):
                limit = (self.bound + limit) / 2
                if programme.is_too_large(self.work) or limit < self.bound + CLOSE * self.radius:
                    return
                continue
            sites, is_settled = programme.exactly(self.p, self.work)
            if sites is None:
                if is_settled:
                    self._refuted(limit, "mip")
                return
            self.weighting.sites = sites
            if self._offer(sites, limit, "mip"):
                return
            limit = min(limit, self.radius)
