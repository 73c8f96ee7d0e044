"""Good plans under Huff's model: greedy addition, then swaps."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions, toggled
from facloc.models.attendance.market import Market, blocks, share
from facloc.models.solving.cover.siting import Siting

TIE = 1e-12  # of all demand: what today's sites are given, so that they win ties
TANGENTS_AT_ONCE = 32


def _gains(market: Market, total: Floats, sites: Positions) -> Floats:
    """What each of `sites` would add to open ones whose odds sum to `total`."""
    gains, left = np.zeros(len(sites)), market.demand / (1 + total)
    for block in blocks(len(sites), len(total)):
        odds = market.odds[sites[block]]
        gains[block] = (odds / (odds + (1 + total))) @ left
    return gains


def greedy(
    market: Market, siting: Siting, start: Flags, is_enough: Callable[[int, float], bool]
) -> Flags:
    """Add the best site, today's first while some must be kept, until count and value suffice.

    A gain only shrinks as sites open, so only the leading one is worked out again. No group gets
    more than its quota, but one may be left with less.
    """
    sites, total = start.copy(), market.odds[start].sum(axis=0)
    bonus = TIE * market.demand.sum() * siting.existing
    for only_todays in (True, False):
        others = np.flatnonzero(~sites & (siting.existing | (not only_todays)))
        queue = list(zip(-_gains(market, total, others) - bonus[others], others, strict=True))
        heapq.heapify(queue)
        while queue and not (
            siting.owed(sites) <= 0
            if only_todays
            else is_enough(int(sites.sum()), float(market.demand @ share(total)))
        ):
            _, site = heapq.heappop(queue)
            while queue and not siting.search.is_over():
                gain = _gains(market, total, np.array([site]))[0] + bonus[site]
                last, (_, site) = site, heapq.heappushpop(queue, (-gain, site))
                if site == last:
                    break
            if any(one.sites[site] and one.count(sites) >= one.at_most for one in siting.quotas):
                continue
            sites[site] = True
            total += market.odds[site]
    return sites


def _tangents(market: Market, sites: Flags, movable: Flags) -> Iterator[tuple[int, Floats]]:
    """For each movable site, more than each other would gain in its place among `sites`.

    A tangent is far cheaper than the gain, above all for many sites at once. Once a swap is made
    it is only a guide, but the last pass makes none.
    """
    opened, leaving = np.flatnonzero(sites), np.flatnonzero(movable)
    for first in range(0, len(leaving), TANGENTS_AT_ONCE):
        some = leaving[first : first + TANGENTS_AT_ONCE]
        totals = (some[:, np.newaxis] != opened) @ market.odds[opened]
        slopes = market.demand / (1 + totals) ** 2
        yield from zip(some.tolist(), slopes @ market.odds.T, strict=True)


def swapped(
    market: Market, siting: Siting, sites: Flags, on_gain: Callable[[Flags], None]
) -> Flags:
    """Replace each site in turn by the best for its place, until none is replaced."""
    bonus = TIE * market.demand.sum() * siting.existing
    least_gain, improving = TIE / 2 * market.demand.sum(), True
    while improving:
        improving = False
        for leaving, tangent in _tangents(market, sites, sites & ~siting.required):
            if siting.search.is_over():
                return sites
            staying = toggled(sites, leaving)
            total = market.odds[staying].sum(axis=0)
            to_beat = _gains(market, total, np.array([leaving]))[0] + bonus[leaving] + least_gain
            hopeful = np.flatnonzero(siting.replacements(staying) & (tangent + bonus > to_beat))
            gains = _gains(market, total, hopeful) + bonus[hopeful]
            if gains.max(initial=0) <= to_beat:
                continue
            if siting.allows(better := toggled(staying, hopeful[gains.argmax()])):
                sites, improving = better, True
                on_gain(sites)
    return sites


def without_least_missed(market: Market, siting: Siting, sites: Flags) -> Flags | None:
    """The best plan with one of these sites closed, if the rules allow any."""
    opened = np.flatnonzero(sites)
    odds = market.odds[opened]
    left = share((odds.sum(axis=0) - odds).clip(min=0)) @ market.demand
    smaller = (toggled(sites, site) for site in opened[np.argsort(-left, kind="stable")])
    return next(filter(siting.allows, smaller), None)
