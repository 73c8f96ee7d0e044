"""Demand sent to sites with room, along the few pairs that are in reach: a transportation problem.

It is solved by successive shortest paths, which is far quicker here than a linear programme.
"""

import heapq
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.travel import Travel
from facloc.models.solving.kernel import kernel

ROUNDING = 1e-12  # of a place's demand, or of a site's capacity


@dataclass(frozen=True, eq=False)
class Pairs:
    """Each `place` with each `site` in its reach, in the order of the places."""

    place: Positions
    site: Positions
    travel: Floats
    places: int
    sites: int

    @classmethod
    def within(cls, limit: float, routes: Travel, rows: Positions, columns: Positions) -> "Pairs":
        found = [np.empty((2, 0), dtype=np.int64)]
        trips = [np.empty(0)]
        for part, table in routes.blocks(rows, columns):
            place, site = np.nonzero(table <= limit)
            found.append(np.array([place + part.start, site]))
            trips.append(table[place, site])
        place, site = np.hstack(found)
        return cls(place, site, np.concatenate(trips), len(rows), len(columns))

    def to(self, sites: Flags) -> "Pairs":
        return self._only(np.flatnonzero(sites[self.site]))

    def leaving(self, places: Flags) -> "Pairs":
        return self._only(np.flatnonzero(places[self.place]))

    def _only(self, kept: Positions) -> "Pairs":
        return Pairs(self.place[kept], self.site[kept], self.travel[kept], self.places, self.sites)

    def twice(self) -> "Pairs":
        """With a second copy of every place after the first."""
        place = np.append(self.place, self.place + self.places)
        site, travel = np.tile(self.site, 2), np.tile(self.travel, 2)
        return Pairs(place, site, travel, 2 * self.places, self.sites)

    @cached_property
    def reached(self) -> Flags:
        return np.bincount(self.place, minlength=self.places) > 0

    @cached_property
    def chain(self) -> float:
        """More travel than making room for one person can cost, through however many sites."""
        used = np.count_nonzero(np.bincount(self.site))
        return float(self.travel.max(initial=0) or 1) * (int(used) + 1)


class Flows(NamedTuple):
    """The `amount` along each pair; by place, what is `unmet`, and the `price` of one more."""

    amount: Floats
    unmet: Floats
    price: Floats


def cheapest_flows(
    pairs: Pairs, cost: Floats, demand: Floats, capacity: Floats, penalty: Floats
) -> Flows:
    """The least `cost` along the pairs, plus each place's `penalty` for what is left unmet."""
    # Being left out is a trip to one more site, which has room for all.
    everyone = np.arange(pairs.places)
    ends = np.searchsorted(pairs.place, everyone, side="right")
    place = np.insert(pairs.place, ends, everyone)
    site = np.insert(pairs.site, ends, pairs.sites)
    costs = np.insert(cost, ends, penalty)
    first = np.append(0, ends + everyone + 1)
    order = np.argsort(-penalty, kind="stable")
    amount, site_price = _send(
        first, place, site, costs, 1.0 * demand, np.append(capacity, np.inf), order
    )
    price = np.minimum.reduceat(costs + site_price[site], first[:-1])
    return Flows(amount[site < pairs.sites], amount[first[1:] - 1], price)


def least_share(pairs: Pairs, demand: Floats, capacity: Floats) -> float:
    """The greatest share of its demand that every place can have at once.

    It is the least ratio of capacity in reach to demand, over all sets of places. Each try's
    minimum cut is a set with a lower ratio, until there is none.
    """
    if demand[~pairs.reached].any():
        return 0.0
    share, free, ones = 1.0, np.zeros(len(pairs.site)), np.ones(pairs.places)
    while True:
        short = cheapest_flows(pairs, free, share * demand, capacity, ones).price > 0.5
        if not (asked := demand[short].sum()):
            return share
        ratio = float(capacity[np.unique(pairs.site[short[pairs.place]])].sum() / asked)
        if ratio >= share * (1 - ROUNDING):
            return share
        share = ratio


def run_every_kernel() -> None:
    one, first = np.ones(1), np.zeros(1, dtype=np.int64)
    cheapest_flows(Pairs(first, first, one, 1, 1), one, one, one, one)


@kernel
def _send(
    first: Positions,
    place: Positions,
    site: Positions,
    cost: Floats,
    demand: Floats,
    capacity: Floats,
    order: Positions,
) -> tuple[Floats, Floats]:
    """The flows, and each site's price. A place only uses sites of least cost plus price."""
    sites = len(capacity)
    amount, price, room = np.zeros(len(site)), np.zeros(sites), capacity.copy()
    # For each site, a linked list of the pairs that have ever carried something to it.
    head, following = np.full(sites, -1), np.full(len(site), -2)
    distance, is_settled = np.full(sites, np.inf), np.zeros(sites, dtype=np.bool_)
    into, out_of = np.full(sites, -1), np.full(sites, -1)
    for source in order:
        left = demand[source]
        while left > ROUNDING * demand[source]:
            # Of equally near sites, those with room come first, and then those seen first.
            heap, seen = [(np.inf, 0, 0)], [sites - 1]
            row, base, leaving, end = source, 0.0, -1, -1
            while True:
                is_found = False
                if leaving < 0 or amount[leaving] > 0:
                    for pair in range(first[row], first[row + 1]):
                        to = site[pair]
                        length = base + cost[pair] + price[to]
                        if length < distance[to] and not is_settled[to]:
                            distance[to], into[to], out_of[to] = length, pair, leaving
                            seen.append(to)
                            heapq.heappush(heap, (length, 0 if room[to] > 0 else len(seen), to))
                            if room[to] > 0 and end >= 0 and length <= distance[end]:
                                is_found = True
                leaving = following[leaving] if leaving >= 0 and not is_found else -1
                while leaving < 0:
                    end = heapq.heappop(heap)[2]
                    if not is_settled[end]:
                        is_settled[end] = True
                        if room[end] > 0:
                            break
                        leaving = head[end]
                if leaving < 0:
                    break
                row, base = place[leaving], distance[end] - cost[leaving] - price[end]

            sent, at = min(left, room[end]), end
            while out_of[at] >= 0:
                sent, at = min(sent, amount[out_of[at]]), site[out_of[at]]
            left, room[end], at = left - sent, room[end] - sent, end
            if room[end] < ROUNDING * capacity[end]:
                room[end] = 0
            while at >= 0:
                gaining, losing = into[at], out_of[at]
                amount[gaining] += sent
                if following[gaining] == -2:
                    following[gaining], head[at] = head[at], gaining
                at = -1
                if losing >= 0:
                    amount[losing] -= sent
                    if amount[losing] < ROUNDING * demand[place[losing]]:
                        amount[losing] = 0
                    at = site[losing]
            longest = distance[end]
            for to in seen:
                if is_settled[to]:
                    price[to] += longest - distance[to]
                distance[to], is_settled[to] = np.inf, False
    return amount, price
