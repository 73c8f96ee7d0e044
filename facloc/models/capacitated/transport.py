"""The transportation problem with few sites and many places, by successive shortest paths.

The paths run over the sites alone: an arc from one to another hands over the place that minds
least. Each site has a price for its room, and good prices to begin with leave little to do.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.kernel import inlined_kernel, kernel

WORK_BETWEEN_LOOKS = 20_000_000  # in arcs
DUST = 1e-14  # of all demand

Indices = NDArray[np.int32]


class Shipment(NamedTuple):
    """The least `cost`, each site's `price`, and the flows. Sites count as they were asked for."""

    cost: float
    price: Floats
    place: Positions
    site: Positions
    amount: Floats


@dataclass(frozen=True, eq=False)
class Transport:
    """`cost` is by [place, site] for one of the demand, and inf where the trip is not allowed."""

    cost: Floats
    demand: Floats
    capacity: Floats

    def ship(
        self, sites: Positions, price: Floats, search: Search, cutoff: float = math.inf
    ) -> Shipment | None:
        """To `sites`, which must have room for all. None if above the `cutoff`, or out of time."""
        state = _begin(self.cost, self.demand, self.capacity, sites, price)
        while not _augment(cutoff, WORK_BETWEEN_LOOKS, *state):
            if search.is_over():
                return None
        cost, members, amounts, size, *_, potential, _, _, (bound, _) = state
        if bound > cutoff:
            return None
        site = np.repeat(np.arange(len(sites)), size)
        rank = np.arange(len(site)) - (size.cumsum() - size)[site]
        place, amount = members[site, rank].astype(np.int64), amounts[site, rank]
        price = (potential[:-1] - potential[-1]).clip(0)
        return Shipment(float(amount @ cost[place, site]), price, place, site, amount)


@kernel
def _begin(
    costs: Floats, demand: Floats, capacity: Floats, sites: Positions, price: Floats
) -> tuple[Any, ...]:
    """Each place goes where the prices send it. The result is what `_augment` takes."""
    places, sink = len(demand), len(sites)
    members, amounts = np.empty((sink, places), np.int32), np.empty((sink, places))
    size, excess, bound, dust = np.zeros(sink, np.int64), np.zeros(sink + 1), 0.0, 0.0
    cost = np.empty((places, sink))
    for place in range(places):
        own, least = 0, np.inf
        for site in range(sink):
            cost[place, site] = costs[place, sites[site]]
            if cost[place, site] + price[site] < least:
                own, least = site, cost[place, site] + price[site]
        members[own, size[own]], amounts[own, size[own]] = place, demand[place]
        size[own] += 1
        excess[own] += demand[place]
        bound += least * demand[place]
        dust += DUST * demand[place]
    room, sent, potential = np.empty(sink), np.empty(sink), np.zeros(sink + 1)
    for site in range(sink):
        room[site], potential[site] = capacity[sites[site]], price[site]
        sent[site] = room[site] if price[site] else min(room[site], excess[site])
        excess[sink] -= excess[site] - sent[site]
        excess[site] -= sent[site]
        bound -= price[site] * sent[site]
    arc, is_known, totals = np.empty((sink, sink)), np.zeros(sink, np.int32), np.empty(2)
    totals[0], totals[1] = bound, dust
    return cost, members, amounts, size, room, sent, excess, potential, arc, is_known, totals


@kernel
def _augment(
    cutoff: float,
    work: int,
    cost: Floats,
    members: Indices,
    amounts: Floats,
    size: Positions,
    room: Floats,
    sent: Floats,
    excess: Floats,
    potential: Floats,
    arc: Floats,
    is_known: Indices,
    totals: Floats,
) -> bool:
    """Move `excess` along shortest paths, and say whether that has come to an end.

    The last node is the sink, to which each site has `sent` some load. `totals` has a bound on
    the cost, which rises, and the excess that is only rounding. A site's arcs are worked out
    when a path first passes it, and again once it has lost a place.
    """
    sink = len(size)
    reach, before = np.empty(sink + 1), np.empty(sink + 1, np.int64)
    waiting, handed = np.empty(sink + 1, np.int64), np.empty(sink, np.int64)
    while work > 0:
        source = 0
        for node in range(sink + 1):
            reach[node], waiting[node] = np.inf, node
            if excess[node] > excess[source]:
                source = node
        if excess[source] <= totals[1] or totals[0] > cutoff:
            return True
        node, at, left, reach[source] = source, source, sink + 1, 0.0
        while node >= 0 and excess[node] >= 0:
            left -= 1
            here, waiting[at], waiting[left] = node, waiting[left], node
            base, node, nearest = reach[here] - potential[here], -1, np.inf
            if here < sink and not is_known[here]:
                is_known[here] = 1
                for site in range(sink):
                    arc[here, site] = np.inf
                for rank in range(size[here]):
                    _offer(arc, cost, here, members[here, rank])
                work -= size[here] * sink // 4
            for turn in range(left):
                other = waiting[turn]
                if other == sink:
                    step = 0.0 if sent[here] < room[here] else np.inf
                elif here == sink:
                    step = 0.0 if sent[other] > 0 else np.inf
                else:
                    step = arc[here, other]
                if base + step + potential[other] < reach[other]:
                    reach[other], before[other] = base + step + potential[other], here
                if reach[other] <= nearest and (
                    reach[other] < nearest or (excess[other] < 0 and node >= 0)
                ):
                    node, at, nearest = other, turn, reach[other]
            work -= left + 1
        if node < 0:  # rounding left it over
            excess[source] = 0.0
            continue
        for other in waiting[left:]:
            potential[other] += reach[node] - reach[other]
            totals[0] += (reach[node] - reach[other]) * excess[other]

        amount, to = min(excess[source], -excess[node]), node
        while to != source:
            here = before[to]
            if to == sink:
                amount = min(amount, room[here] - sent[here])
            elif here == sink:
                amount = min(amount, sent[to])
            else:
                most = -1.0
                for rank in range(size[here]):
                    place = members[here, rank]
                    minds = cost[place, to] - cost[place, here]
                    if minds <= arc[here, to] and amounts[here, rank] > most:
                        handed[here], most = rank, amounts[here, rank]
                amount = min(amount, most)
            to = here
        excess[source] -= amount
        excess[node] += amount
        while node != source:
            here = before[node]
            if node == sink:
                is_full = amount >= room[here] - sent[here]
                sent[here] = room[here] if is_full else sent[here] + amount
            elif here == sink:
                sent[node] -= amount
            else:
                place = members[here, handed[here]]
                if _hand_over(members, amounts, size, here, handed[here], node, amount):
                    is_known[here] = 0
                _offer(arc, cost, node, place)
            node = here
    return False


@inlined_kernel
def _offer(arc: Floats, cost: Floats, site: int, place: int) -> None:
    own = cost[place, site]
    for other in range(len(arc)):
        arc[site, other] = min(arc[site, other], cost[place, other] - own)


@inlined_kernel
def _hand_over(
    members: Indices, amounts: Floats, size: Positions, site: int, rank: int, to: int, amount: float
) -> bool:
    """Whether the site has lost the place altogether."""
    place, at = members[site, rank], 0
    while at < size[to] and members[to, at] != place:
        at += 1
    if at == size[to]:
        members[to, at], amounts[to, at] = place, 0.0
        size[to] += 1
    amounts[to, at] += amount
    amounts[site, rank] -= amount
    is_gone: bool = amounts[site, rank] <= 0
    if is_gone:
        size[site] -= 1
        members[site, rank] = members[site, size[site]]
        amounts[site, rank] = amounts[site, size[site]]
    return is_gone
