"""Annealing for single sourcing: places shift and push others on, and sites move.

A load may pass its limits on the way, at a price for each site that rises while it does.
"""

import math
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions, blocks
from facloc.models.capacitated.network import ROUNDING, FlowNetwork, Layout
from facloc.models.search import Search
from facloc.models.solving.kernel import inlined_kernel, kernel

HEAT = 0.1  # in a place's usual cost
NEAR_SLOTS, NEAR_SITES = 5, 4
SWEEPS_PER_ROUND, FEWEST_ROUNDS, STEPS_BETWEEN_LOOKS = 10, 30, 1_500_000
MOST_QUENCHES, QUENCH_RISE = 5, 1.6


class Cooling(NamedTuple):
    """Down to `cold`, and then a quench of so many rounds.

    The price of a slot's excess has a `rise` in a round with some, a `fall` in one without, and
    besides a `growth` over the whole run.
    """

    cold: float
    quench: int
    rise: float
    fall: float
    growth: float


THOROUGH = Cooling(cold=0.005, quench=30, rise=1.05, fall=0.999, growth=50)
QUICK = Cooling(cold=0.015, quench=10, rise=1.3, fall=0.85, growth=20)


class Annealer:
    """A site that moves far goes to another in proportion to that one's `promise`."""

    def __init__(self, network: FlowNetwork, promise: Floats | None = None) -> None:
        self.network, (sites, places) = network, network.travel.shape
        chances = (np.ones(sites) if promise is None else promise).cumsum()
        self.candidates = chances.searchsorted(np.linspace(0, chances[-1], 8 * sites))
        self.near_sites, self.near_places = np.zeros((2, 0, 0), np.int64)
        if not network.required.all():
            self.near_sites = _nearest(network.travel.T, NEAR_SITES)
            self.near_places = _nearest(network.travel, 2 * places // max(1, network.most) + 4)

    def run(
        self,
        start: Layout,
        sweeps: int,
        rng: np.random.Generator,
        search: Search,
        heat: float = HEAT,
        cooling: Cooling = THOROUGH,
    ) -> Layout:
        """The layout with the least excess that was met, and of those the cheapest.

        Each place gets `sweeps` tries, but the cooling hurries if the time would run out.
        """
        network, places = self.network, len(self.network.demand)
        if len(start.place) < places or not places:
            return start
        sites, slot = np.flatnonzero(start.is_open), np.empty(places, np.int64)
        slot[start.place] = sites.searchsorted(start.site)
        usual = self._usual_cost(sites)
        price = np.full(len(sites), usual / network.demand.mean())
        best_sites, best_slot, record = sites.copy(), slot.copy(), np.full(2, np.inf)
        rounds = max(FEWEST_ROUNDS, sweeps // SWEEPS_PER_ROUND)
        steps = max(1, sweeps * places // rounds)
        use, limit = network.quota_rows

        def anneal(heats: Floats, rise: float, fall: float) -> None:
            _anneal(
                network.travel,
                network.limit,
                network.rate * network.weight,
                network.demand,
                network.capacity * (1 + ROUNDING / 2),
                network.least_load * (1 - ROUNDING / 4),
                network.required,
                np.ascontiguousarray(np.vstack([use, -1.0 * network.existing]).T),
                np.append(
                    limit - use[:, sites].sum(axis=1), network.existing[sites].sum() - network.kept
                ),
                self.candidates,
                self.near_sites,
                self.near_places,
                sites,
                slot,
                price,
                best_sites,
                best_slot,
                record,
                heats,
                usual / network.demand.mean() / 4,
                rise,
                fall,
                steps,
                int(rng.integers(2**62)),
            )

        cold, quench, rise, fall, growth = cooling
        creep = growth ** (1 / rounds)
        done, clock, at_once = 0.0, search.part(0.95), max(1, STEPS_BETWEEN_LOOKS // steps)
        while done < 1 and not clock.is_over():
            shares = done + np.arange(min(at_once, math.ceil((1 - done) * rounds))) / rounds
            anneal(usual * heat * (cold / heat) ** shares, rise * creep, fall * creep)
            done = max(shares[-1] + 1.001 / rounds, clock.seconds / (clock.time_limit or 1))
        for _ in range(MOST_QUENCHES):
            excess = record[0]
            anneal(usual * cold * 0.8 ** np.arange(quench), QUENCH_RISE, QUENCH_RISE**0.5)
            if not network.noise < record[0] < excess or search.is_over():
                break
        is_open = np.zeros_like(start.is_open)
        is_open[best_sites] = True
        return Layout(is_open, np.arange(places), best_sites[best_slot], network.demand)

    def _usual_cost(self, sites: Positions) -> float:
        """Half of a place's trip to its second site: the first may be at its door."""
        network, rank = self.network, min(1, len(sites) - 1)
        second = np.partition(network.travel[sites], rank, axis=0)[rank]
        second = np.where(second <= network.limit, second, 0)
        return float(network.rate * network.weight @ second / len(second) / 2) or 1.0


def _nearest(travel: Floats, count: int) -> Positions:
    """The columns of each row's `count` least, in order."""
    count = min(count, travel.shape[1])
    nearest = np.empty((len(travel), count), np.int64)
    for part in blocks(len(travel), travel.shape[1], 2**18):
        block = np.ascontiguousarray(travel[part])
        some = np.sort(block.argpartition(count - 1, axis=1)[:, :count])
        order = np.take_along_axis(block, some, axis=1).argsort(axis=1, kind="stable")
        nearest[part] = np.take_along_axis(some, order, axis=1)
    return nearest


@kernel
def _anneal(
    travel: Floats,
    limit: float,
    weight: Floats,
    demand: Floats,
    capacity: Floats,
    least_load: Floats,
    required: Flags,
    use: Floats,
    spare: Floats,
    candidates: Positions,
    near_sites: Positions,
    near_places: Positions,
    sites: Positions,
    slot: Positions,
    price: Floats,
    best_sites: Positions,
    best_slot: Positions,
    record: Floats,
    heats: Floats,
    lowest_price: float,
    rise: float,
    fall: float,
    steps: int,
    seed: int,
) -> None:
    """Each place is in a `slot`, and each slot stands at one of `sites`: a round at each heat.

    An open site has a `use` of each rule, of which some is `spare`. The `record` is the best
    layout's excess and cost.
    """
    places, slots, state = len(demand), len(sites), np.uint64(seed)
    members, rank = np.empty((slots, places), np.int32), np.empty(places, np.int64)
    size, load, paid = np.zeros(slots, np.int64), np.zeros(slots), np.empty(places)
    is_open, top, bottom = np.zeros(len(capacity), np.bool_), np.empty(slots), np.empty(slots)
    total, tiny = 0.0, 0.0
    for own in range(slots):
        is_open[sites[own]] = True
        top[own], bottom[own] = capacity[sites[own]], least_load[sites[own]]
    for place in range(places):
        own = slot[place]
        members[own, size[own]], rank[place] = place, size[own]
        size[own] += 1
        load[own] += demand[place]
        paid[place] = weight[place] * travel[sites[own], place]
        total += paid[place]
        tiny += ROUNDING * demand[place] / places / 8
    width = min(NEAR_SLOTS, slots)
    near, since_listed = np.empty((places, width), np.int64), np.inf
    # A move is a list of places, each with the slot that it goes to and its cost there.
    moved, goes_to, pays = np.empty(places, np.int64), np.empty(places, np.int64), np.empty(places)
    change_of = np.zeros(slots)
    site_moves = int(65536 * min(0.1, 0.5 * slots / places)) if len(near_sites) else 0

    for heat in heats:
        if since_listed > places * max(slots, 30):
            _list_near(travel, sites, near)
            since_listed = 0.0
        since_listed += steps
        excess = 0.0
        for own in range(slots):
            amiss = _amiss(load[own], bottom[own], top[own])
            price[own] = max(lowest_price, price[own] * (rise if amiss > 0 else fall))
            price[own] = min(price[own], 1e12 * lowest_price)
            excess += amiss
        for _ in range(steps):
            if excess < record[0] - tiny or (excess < record[0] + tiny and total < record[1]):
                record[0], record[1] = excess, total * (1 - 1e-13)
                for own in range(slots):
                    best_sites[own] = sites[own]
                for place in range(places):
                    best_slot[place] = slot[place]
            state = _next(state)
            place, kind = _below(state, 32, places), _below(state, 16, 65536)
            own = slot[place]
            state = _next(state)
            if kind >= site_moves:
                other = near[
                    place, _below(state, 48, width) if kind & 1 else (kind >> 1 & 1) % width
                ]
                if kind & 60 == 0:
                    other = _below(state, 32, slots)
                trip = travel[sites[other], place]
                if other == own or trip > limit:
                    continue
                change, amount = weight[place] * trip - paid[place], demand[place]
                before = _amiss(load[own], bottom[own], top[own])
                if change > 12 * heat + price[own] * before and kind & 192:
                    continue  # a push may still pay, but seldom
                count, moved[0], goes_to[0], pays[0] = 1, place, other, weight[place] * trip
                back, on, more, worse = 0.0, 0.0, 0.0, 0.0
                if load[other] + amount > top[other] and size[other] and kind & 768:
                    pushed = members[other, _below(state, 16, size[other])]
                    third = own if kind & 1024 else near[pushed, _below(state, 32, width)]
                    third = own if third == other else third
                    trip = travel[sites[third], pushed]
                    if trip > limit:
                        continue
                    count, moved[1], goes_to[1], pays[1] = 2, pushed, third, weight[pushed] * trip
                    change, on = change + pays[1] - paid[pushed], demand[pushed]
                    if third == own:
                        back = on
                    else:
                        more = _more(load[third], on, bottom[third], top[third])
                        worse = price[third] * more
                here = _amiss(load[own] - amount + back, bottom[own], top[own]) - before
                there = _more(load[other], amount - on, bottom[other], top[other])
                worse += change + price[own] * here + price[other] * there
                more, site = more + here + there, -1
            else:
                # The slot goes near one of its places, or anywhere.
                site = near_sites[place, _below(state, 48, near_sites.shape[1])]
                if kind & 3 == 0:
                    site = candidates[_below(state, 32, len(candidates))]
                    own = _below(state, 16, slots)
                    if kind & 4:
                        own = near[near_places[site, 0], _below(state, 16, width)]
                is_allowed = not is_open[site] and not required[sites[own]]
                for rule in range(len(spare)):
                    is_allowed &= use[site, rule] - use[sites[own], rule] <= spare[rule]
                if not is_allowed:
                    continue
                count, change, worse, more, taken = 0, 0.0, 0.0, 0.0, 0.0
                regroups, room = kind & 3 <= 1, capacity[site]
                if regroups:  # it takes those who gain, and its own go wherever suits them
                    for one in near_places[site]:
                        other, cost = slot[one], weight[one] * travel[site, one]
                        if travel[site, one] > limit or taken + demand[one] > room:
                            continue
                        if other != own and cost < paid[one]:
                            now = load[other] + change_of[other]
                            less = _more(now, -demand[one], bottom[other], top[other])
                            more, worse = more + less, worse + price[other] * less
                            change_of[other] -= demand[one]
                            moved[count], goes_to[count], pays[count] = one, own, cost
                            count, taken = count + 1, taken + demand[one]
                            change += cost - paid[one]
                for at in range(size[own]):
                    one = members[own, at]
                    to, cost, extra = own, np.inf, 0.0
                    if travel[site, one] <= limit:
                        cost = weight[one] * travel[site, one]
                    least = cost + price[own] * _more(taken, demand[one], 0.0, room)
                    for column in range(width if regroups else 0):
                        other = near[one, column]
                        trip = travel[sites[other], one]
                        if other != own and trip <= limit and weight[one] * trip < least:
                            now = load[other] + change_of[other]
                            added = _more(now, demand[one], bottom[other], top[other])
                            if weight[one] * trip + price[other] * added < least:
                                to, cost, extra = other, weight[one] * trip, added
                                least = cost + price[other] * added
                    moved[count], goes_to[count], pays[count] = one, to, cost
                    count, change = count + 1, change + cost - paid[one]
                    more, worse = more + extra, worse + price[to] * extra
                    change_of[to] += demand[one]
                    taken += demand[one] * (to == own)
                for at in range(count):
                    change_of[goes_to[at]] = change_of[slot[moved[at]]] = 0.0
                here = _amiss(taken, least_load[site], room)
                here -= _amiss(load[own], bottom[own], top[own])
                more, worse = more + here, worse + change + price[own] * here

            if worse > 0:
                state = _next(state)
                if worse > 12 * heat or _below(state, 32, 2**30) > 2**30 * np.exp(-worse / heat):
                    continue
            total, excess = total + change, excess + more
            if site >= 0:
                for rule in range(len(spare)):
                    spare[rule] -= use[site, rule] - use[sites[own], rule]
                is_open[sites[own]], is_open[site], sites[own] = False, True, site
                top[own], bottom[own] = capacity[site], least_load[site]
            for at in range(count):
                one, to = moved[at], goes_to[at]
                other, paid[one] = slot[one], pays[at]
                if other == to:
                    continue
                size[other] -= 1
                last = members[other, size[other]]
                members[other, rank[one]], rank[last] = last, rank[one]
                members[to, size[to]], rank[one], slot[one] = one, size[to], to
                size[to] += 1
                load[other] -= demand[one]
                load[to] += demand[one]
            if site >= 0 and kind & 3 == 0:
                for one in near_places[site]:
                    _insert(travel, sites, near, one, own)


@kernel
def _list_near(travel: Floats, sites: Positions, near: Positions) -> None:
    """Each place's nearest slots, in order."""
    places, width = near.shape
    furthest = np.full(places, np.inf)
    for own, site in enumerate(sites):
        for place in range(places):
            if own < width or travel[site, place] < furthest[place]:
                at = min(own, width - 1)
                while at and travel[sites[near[place, at - 1]], place] > travel[site, place]:
                    near[place, at] = near[place, at - 1]
                    at -= 1
                near[place, at] = own
                furthest[place] = travel[sites[near[place, min(own, width - 1)]], place]


@kernel
def _insert(travel: Floats, sites: Positions, near: Positions, place: int, own: int) -> None:
    """Put a slot that has just moved in its turn among a place's nearest."""
    at = near.shape[1] - 1
    for column in range(near.shape[1]):
        if near[place, column] == own:
            at = column
    while at and travel[sites[near[place, at - 1]], place] > travel[sites[own], place]:
        near[place, at] = near[place, at - 1]
        at -= 1
    near[place, at] = own


@inlined_kernel
def _amiss(load: float, least: float, most: float) -> float:
    return max(0.0, max(load - most, least - load))


@inlined_kernel
def _more(load: float, added: float, least: float, most: float) -> float:
    return _amiss(load + added, least, most) - _amiss(load, least, most)


@inlined_kernel
def _next(state: np.uint64) -> np.uint64:
    """Knuth's linear congruential generator: Numba's own would take most of a step's time."""
    return state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@inlined_kernel
def _below(state: np.uint64, shift: int, count: int) -> int:
    """A draw below `count`, from the bits at `shift`: the upper 32, or else 16 of them."""
    bits = 32 if shift == 32 else 16
    draw = (state >> np.uint64(shift)) & np.uint64((1 << bits) - 1)
    return int(np.int64((draw * np.uint64(count)) >> np.uint64(bits)))
