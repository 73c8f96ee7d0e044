"""What each site is worth when demand has a price: the best load that it can take."""

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.capacitated.network import ROUNDING, FlowNetwork
from facloc.models.solving.kernel import kernel

HEADROOM = 1.3  # how far a price may rise before the lists are made again
MOST_FULL_LISTS = 2_000_000  # places × sites, beyond which a least load is relaxed too
NODES_AT_A_TOLERANCE, FIRST_TOLERANCE = 16, 1e-5

Indices = NDArray[np.int32]


class Knapsacks:
    """Each site lists only the places that would gain by it at prices up to their `ceiling`.

    With `whole`, a place is taken whole or not at all. A wider `tolerance` then gives a quicker
    and weaker bound.
    """

    def __init__(self, network: FlowNetwork, price: Floats) -> None:
        self.network, self.whole, self.tolerance = network, False, FIRST_TOLERANCE
        self._least = network.least_load * (network.travel.size <= MOST_FULL_LISTS)
        self._room = network.capacity * (1 + ROUNDING * network.single)
        self._critical = np.zeros(len(network.capacity))
        self._list_for(price)

    def make_room_for(self, price: Floats) -> None:
        """Lengthen the lists if a price has reached the end of its own."""
        if ((self.ceiling < self.network.place_unmet_cost) & (price > 0.99 * self.ceiling)).any():
            self._list_for(np.maximum(price, self._listed_at * 0.9))

    def _list_for(self, price: Floats) -> None:
        network, self._listed_at = self.network, price
        furthest = np.full(len(price), network.limit)
        self.ceiling = network.place_unmet_cost
        if network.rate and not self._least.any():  # a least load may be made up from anywhere
            self.ceiling = np.minimum(self.ceiling, HEADROOM * price + network.usual(price) / 10)
            within = network.place_rate > 0
            furthest[within] = self.ceiling[within] / network.place_rate[within]
        self._place: Indices
        self._start, self._place, self._cost = _pairs(
            network.travel, furthest.clip(max=network.limit), network.place_rate
        )
        self._taken = np.empty(len(self._place))

    def worth(
        self, sites: Positions, price: Floats, demand: Floats, floor: Floats | None = None
    ) -> tuple[Floats, Flags]:
        """Upper bounds, less the sites' costs, and which of the sites were filled.

        One that is clearly worth less than its `floor` is not.
        """
        fixed = self.network.fixed[sites]
        floor = np.full(len(sites), -np.inf) if floor is None else floor + fixed
        gain, is_filled = _fill(
            self._start,
            self._place,
            self._cost,
            self._taken,
            self._room,
            self._least,
            self._critical,
            sites,
            floor,
            price,
            demand,
            self.whole,
            self.tolerance,
        )
        return gain - fixed, is_filled

    def served(self, sites: Positions) -> Floats:
        """How much of each place these sites took together, when they were last filled."""
        return _served(self._start, self._place, self._taken, sites, len(self.ceiling))


@kernel
def _pairs(travel: Floats, furthest: Floats, rate: Floats) -> tuple[Positions, Indices, Floats]:
    sites, places = travel.shape
    start = np.zeros(sites + 1, np.int64)
    for site in range(sites):
        count = 0
        for place in range(places):
            count += travel[site, place] <= furthest[place]
        start[site + 1] = start[site] + count
    listed, cost, pair = np.empty(start[-1], np.int32), np.empty(start[-1]), 0
    for site in range(sites):
        for place in range(places):
            if travel[site, place] <= furthest[place]:
                listed[pair], cost[pair] = place, rate[place] * travel[site, place]
                pair += 1
    return start, listed, cost


@kernel
def _served(
    start: Positions, place: Indices, taken: Floats, sites: Positions, places: int
) -> Floats:
    served = np.zeros(places)
    for site in sites:
        for pair in range(start[site], start[site + 1]):
            served[place[pair]] += taken[pair]
    return served


@kernel
def _fill(
    start: Positions,
    place: Indices,
    cost: Floats,
    taken: Floats,
    capacity: Floats,
    least_load: Floats,
    critical: Floats,
    sites: Positions,
    floor: Floats,
    price: Floats,
    demand: Floats,
    whole: bool,
    tolerance: float,
) -> tuple[Floats, Flags]:
    """Any price on a site's room bounds its gain. The `critical` one of last time does so well."""
    gain, is_filled = np.zeros(len(sites)), np.zeros(len(sites), np.bool_)
    pairs, margin, size = np.empty(len(price), np.int64), np.empty(len(price)), np.empty(len(price))
    scratch = np.empty((3, len(price) + 1), np.int64)
    for at, site in enumerate(sites):
        room, toll, first, last = capacity[site], critical[site], start[site], start[site + 1]
        bound = toll * room
        for pair in range(first, last):
            one = np.uint32(place[pair])
            bound += demand[one] * max(0.0, price[one] - cost[pair] - toll)
        if bound < floor[at]:
            gain[at] = bound
            continue
        count, wanted, lowest = 0, 0.0, 0.0
        for _ in range(2):
            for pair in range(first, last):
                one, taken[pair] = np.uint32(place[pair]), 0.0
                if price[one] - cost[pair] > lowest and demand[one] > 0:
                    pairs[count], margin[count] = pair, price[one] - cost[pair]
                    wanted += demand[one]
                    count += 1
            if wanted >= least_load[site] or lowest < 0:
                break
            count, room, lowest, wanted = 0, least_load[site], -np.inf, 0.0  # some at a loss
        if wanted > room:
            _sort(margin, pairs, count)
        left, critical[site], is_cut = room, 0.0, False
        for rank in range(count):
            size[rank] = demand[place[pairs[rank]]]
            taken[pairs[rank]] = min(left, size[rank])
            gain[at] += taken[pairs[rank]] * margin[rank]
            if size[rank] > left and not is_cut:
                critical[site], is_cut = max(0.0, margin[rank]), True
            left -= taken[pairs[rank]]
        is_filled[at] = gain[at] >= floor[at]
        if whole and is_cut and is_filled[at] and lowest == 0:
            gain[at] = _pack(margin, size, count, room, tolerance * gain[at], scratch)
            for rank in range(count):
                taken[pairs[rank]] = size[rank] * scratch[0, rank]
    return gain, is_filled


@kernel
def _sort(margin: Floats, pairs: Positions, count: int) -> None:
    """The first `count` of both, by falling margin. Shell's sort, since most lists are short."""
    gap = 1
    while gap < count // 6:
        gap = 3 * gap + 1
    while gap:
        for rank in range(gap, count):
            value, pair, at = margin[rank], pairs[rank], rank
            while at >= gap and margin[at - gap] < value:
                margin[at], pairs[at] = margin[at - gap], pairs[at - gap]
                at -= gap
            margin[at], pairs[at] = value, pair
        gap //= 3


@kernel
def _pack(
    margin: Floats, size: Floats, count: int, room: float, tolerance: float, scratch: Positions
) -> float:
    """A bound on the gain in whole items; the best load met is marked in `scratch[0]`.

    It branches on the item that does not fit, which settles the large ones first. The `tolerance`
    widens as the nodes add up, so the work is bounded.
    """
    load, decided, path = scratch[0], scratch[1], scratch[2]
    for item in range(count):
        load[item], decided[item] = 0, -1
    best, bound, depth, nodes = 0.0, 0.0, 0, 0
    while True:
        nodes += 1
        if nodes % NODES_AT_A_TOLERANCE == 0:
            tolerance *= 2
        gain, left, cut = 0.0, room, count
        for level in range(depth):
            item = path[level]
            gain += decided[item] * size[item] * margin[item]
            left -= decided[item] * size[item]
        free = left
        for item in range(count):
            if decided[item] < 0 and size[item] <= free:
                if size[item] > left:
                    cut = item
                    break
                gain += size[item] * margin[item]
                left -= size[item]
        if gain > best:
            best = gain
            for item in range(count):
                is_in = decided[item] < 0 and item < cut and size[item] <= free
                load[item] = is_in or decided[item] == 1
        if cut < count:
            gain += left * margin[cut]
        if cut < count and gain > best + tolerance:
            path[depth], decided[cut] = cut, 0
            depth += 1
            continue
        bound = max(bound, gain)
        while depth and decided[path[depth - 1]] == 1:
            depth -= 1
            decided[path[depth]] = -1
        if not depth:
            return bound
        decided[path[depth - 1]] = 1
