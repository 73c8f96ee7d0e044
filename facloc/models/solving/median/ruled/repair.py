"""A quick plan in which each new site draws its load: close those that do not, and open others."""

import heapq

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.median.ruled.instance import RuledIncumbent, RuledInstance
from facloc.models.solving.median.ruled.pricing import limits_of


def repair_loads(best: RuledIncumbent, guide: Positions) -> None:
    """`guide` keeps all but the loads. Where they are hard to reach, this may find no plan."""
    if not len(best.instance.rows) or best.search.is_over():
        return
    plan = _Plan(best.instance, guide)
    stuck = best.instance.required.copy()
    while (short := np.flatnonzero(plan.is_open & ~stuck & (plan.spare < 0))).size:
        if best.search.is_over():
            return
        site = int(short[plan.spare[short].argmin()])
        stuck[site] = not plan.close(site)
    waiting = plan.candidates()
    while waiting and plan.is_open.sum() < best.instance.most and not best.search.is_over():
        site = heapq.heappop(waiting)[1]
        gain = plan.gain(site)
        if gain == -np.inf or (gain <= 0 and plan.is_open.sum() >= best.instance.least):
            continue
        if waiting and gain < -waiting[0][0]:  # gains only fall, so the others' are bounds
            heapq.heappush(waiting, (-gain, site))
        else:
            plan.open(site)
    best.offer(np.flatnonzero(plan.is_open))
    best.report()


class _Plan:
    """By place, its `own` site and its `trip` there."""

    def __init__(self, instance: RuledInstance, sites: Positions) -> None:
        self.instance, self.demand = instance, instance.demand
        self.is_open = np.isin(np.arange(len(instance.columns)), sites)
        self.needed = np.where(instance.existing, 0, instance.least_load)
        counts, self.room = limits_of(instance)
        self.counts = counts.toarray().T
        self.used = self.counts[sites].sum(axis=0)
        self.own, self.trip = self._nearest(np.arange(len(instance.rows)), np.sort(sites))

    @property
    def spare(self) -> Floats:
        """By site, its load beyond what it needs."""
        loads = np.bincount(self.own, self.demand, len(self.needed))
        return loads.astype(np.float64) - self.needed

    def close(self, site: int) -> bool:
        """Unless a quota or someone's reach forbids it."""
        others, places = np.flatnonzero(self.is_open), np.flatnonzero(self.own == site)
        if len(others) == 1 or (self.used - self.counts[site] > self.room).any():
            return False
        own, trip = self._nearest(places, others[others != site])
        if (trip > self.instance.longest).any():
            return False
        self.own[places], self.trip[places], self.is_open[site] = own, trip, False
        self.used -= self.counts[site]
        return True

    def open(self, site: int) -> None:
        places, trip = self._drawn(site)
        self.own[places], self.trip[places], self.is_open[site] = site, trip[places], True
        self.used += self.counts[site]

    def candidates(self) -> list[tuple[float, int]]:
        """A heap of the closed sites that would draw their load, yet to be given their gains."""
        loads = np.zeros(len(self.needed))
        for part, travel in self.instance.travel_blocks():
            loads += self.demand[part] @ (travel <= self.trip[part, np.newaxis])
        sites = np.flatnonzero(~self.is_open & (loads >= self.needed))
        return [(-np.inf, site) for site in sites.tolist()]

    def gain(self, site: int) -> float:
        """What opening it saves; −inf if that breaks a limit, or leaves any site short."""
        if (self.used + self.counts[site] > self.room).any():
            return -np.inf
        instance, (places, trip) = self.instance, self._drawn(site)
        lost = np.bincount(self.own[places], self.demand[places], len(self.needed))
        if lost.sum() < self.needed[site] or (lost > self.spare.clip(min=0)).any():
            return -np.inf
        saved = instance.price(self.trip) - instance.price(trip)
        return float(saved[places].sum() - instance.fixed[site])

    def _drawn(self, site: int) -> tuple[Positions, Floats]:
        """The places that it would serve, and every place's trip to it."""
        instance = self.instance
        trip = instance.routes.block(instance.rows, instance.columns[[site]])[:, 0]
        return np.flatnonzero((trip < self.trip) | ((trip == self.trip) & (site < self.own))), trip

    def _nearest(self, places: Positions, sites: Positions) -> tuple[Positions, Floats]:
        instance = self.instance
        travel = instance.routes.block(instance.rows[places], instance.columns[sites])
        return sites[travel.argmin(axis=1)], travel.min(axis=1)
