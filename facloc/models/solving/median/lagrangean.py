"""Lower bounds: the Lagrangean dual of the minisum model (Galvão, 2004, equation 13).

With "every place is served" priced by multipliers, a site is worth its reduced cost,

    reduced[site] = fixed[site] − Σ over places of max(0, multiplier[place] − cost[place, site]),

and Σ multiplier + Σ reduced over the cheapest allowed set of sites is a bound on every plan.

The best multipliers are a saddle point, with the shares of the sites that the linear relaxation
opens. Proximal steps on each in turn find it (Chambolle and Pock, 2011, with a step size for each
place and site). Any multipliers give a valid bound, however the steps go.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.subproblem import Subproblem

ENTRIES_PER_CALL = 100_000_000  # the work between two looks at the clock
ROUNDING = 1e-13  # taken off each bound, per unit of the multipliers, to keep it valid
STRIDE = 0.15  # how far a multiplier moves in a step, as a share of its scale
LEAST_SCALE = 0.3  # as a share of the usual one for that much demand
STEPS_PER_BOUND = 4


class Dual(NamedTuple):
    """The search for a saddle point. Steps change it in place.

    By place: the `multiplier`, its `demand`, and its `crowd`, the number of sites in its reach that
    have a share. By site: that `share`.
    """

    multiplier: Floats
    demand: Floats
    crowd: Floats
    share: Floats

    def narrowed(self, before: Subproblem, after: Subproblem, free: Flags) -> "Dual":
        """A copy for what remains of a subproblem."""
        rows = before.places.searchsorted(after.places)
        multiplier = np.minimum(self.multiplier[rows], after.fallback)
        return Dual(multiplier, self.demand[rows], self.crowd[rows], self.share[free])


class Evidence(NamedTuple):
    """What some steps showed: the best bound and the sites chosen with it; and for each site, a
    bound on plans that open it, a bound on plans that close it, and how much hangs on it."""

    steps: int
    bound: float
    chosen: Flags
    bound_if_open: Floats
    bound_if_closed: Floats
    stake: Floats


@kernel
def take_steps(sub: Subproblem, dual: Dual, most_steps: int, enough: float) -> Evidence:
    """Stops early at a bound of `enough`. With no steps, it gives the bound as it stands."""
    site_count = len(sub.fixed)
    reduced, earlier = np.empty(site_count), np.empty(site_count)
    order, chosen = np.empty(site_count, dtype=np.int64), np.zeros(site_count, dtype=np.bool_)
    bound_if_open, bound_if_closed = np.full(site_count, -np.inf), np.full(site_count, -np.inf)
    best_bound, best_chosen = -np.inf, chosen.copy()
    scale, stake, work = scales(sub, dual, reduced)
    pace, prices, places = 1 / stake, np.zeros(2), np.arange(len(scale))
    most_steps = min(most_steps, 1 + ENTRIES_PER_CALL // (work + 1))
    steps = 0
    while True:
        if steps % STEPS_PER_BOUND == 0 or steps == most_steps:
            bound = sub.settled + dual.multiplier.sum() * (1 - ROUNDING)
            bound += choose_sites(sub, reduced, order, chosen)
            price_reversals(sub, reduced, chosen, bound, bound_if_open, bound_if_closed)
            if bound > best_bound:
                best_bound, best_chosen = bound, chosen.copy()
            if bound >= enough or steps == most_steps:
                return Evidence(
                    steps, best_bound, best_chosen, bound_if_open, bound_if_closed, stake
                )
        reduced, earlier = earlier, reduced
        move_multipliers(sub, dual, places, scale, reduced)
        for site in range(site_count):
            dual.share[site] -= pace[site] * (2 * reduced[site] - earlier[site])
        project(sub, dual.share, pace, prices)
        steps += 1


@kernel
def scales(sub: Subproblem, dual: Dual, reduced: Floats) -> tuple[Floats, Floats, int]:
    """Fill `reduced`. Return each place's stride, their sum by site, and the entries in reach.

    A stride grows with what the place offers beyond its cheapest site, and with its demand: a
    city's multiplier has to move further than a village's.
    """
    scale, stake = np.empty(len(sub.fallback)), np.empty(len(reduced))
    offered = people = 0.0
    for place in range(len(scale)):
        scale[place] = max(0.0, dual.multiplier[place] - sub.cost[sub.start[place]])
        offered, people = offered + scale[place], people + dual.demand[place]
    if offered <= 0:
        for place in range(len(scale)):
            offered += sub.cost[sub.start[place + 1] - 1] or sub.fallback[place]
    mean = offered / max(1, len(scale)) or 1.0
    for site in range(len(reduced)):
        reduced[site], stake[site] = sub.fixed[site], 0.0
    work = 0
    for place in range(len(scale)):
        offer = dual.multiplier[place]
        usual = min(mean, offered * dual.demand[place] / people)
        scale[place] = STRIDE * (scale[place] + LEAST_SCALE * usual)
        # Unsigned positions spare Numba its check for negative indices.
        entry, end = np.uint64(sub.start[place]), np.uint64(sub.start[place + 1])
        while entry < end and sub.cost[entry] <= offer + scale[place]:
            reduced[np.uint32(sub.site[entry])] -= max(0.0, offer - sub.cost[entry])
            stake[np.uint32(sub.site[entry])] += scale[place]
            entry += np.uint64(1)
            work += 1
    for site in range(len(stake)):
        stake[site] = max(stake[site], STRIDE * mean / 10)
    return scale, stake, work


@kernel
def move_multipliers(
    sub: Subproblem, dual: Dual, places: Positions, scale: Floats, reduced: Floats
) -> None:
    """Each rises by the share of its place that is unserved at its new value. Refills `reduced`."""
    for site in range(len(reduced)):
        reduced[site] = sub.fixed[site]
    for place in places:
        stride = scale[place] / dual.crowd[place]
        first, end = np.uint64(sub.start[place]), np.uint64(sub.start[place + 1])
        offer, entry, crowd = dual.multiplier[place] + stride, first, 0
        while entry < end and sub.cost[entry] < offer:
            share = dual.share[np.uint32(sub.site[entry])]
            if share > 0:
                offer = max(offer - stride * share, sub.cost[entry])
                crowd += 1
            entry += np.uint64(1)
        offer = dual.multiplier[place] = min(offer, sub.fallback[place])
        dual.crowd[place] = max(1.0, crowd, 0.9 * dual.crowd[place])
        for reached in range(first, entry):
            reduced[np.uint32(sub.site[reached])] -= offer - sub.cost[reached]


@kernel
def project(sub: Subproblem, share: Floats, pace: Floats, prices: Floats) -> None:
    """To the nearest shares that keep the counts. `prices` are the two counts' dual values."""
    highest = np.inf  # the existing sites' price never passes that at which enough of them stay
    if sub.kept:
        highest = prices[1] = _price_for(sub, share, pace, np.inf, True, sub.kept, prices[1])
    count = 0.0
    if sub.least < sub.most:
        for site in range(len(share)):
            price = min(0.0, highest) if sub.existing[site] else 0.0
            count += min(1.0, max(0.0, share[site] - pace[site] * price))
    if sub.least < sub.most and sub.least <= count <= sub.most:
        prices[0] = 0.0
    else:
        wanted = sub.most if count > sub.most else sub.least
        prices[0] = _price_for(sub, share, pace, highest, False, wanted, prices[0])
    for site in range(len(share)):
        price = min(prices[0], highest) if sub.existing[site] else prices[0]
        share[site] = min(1.0, max(0.0, share[site] - pace[site] * price))


@kernel
def _price_for(
    sub: Subproblem,
    share: Floats,
    pace: Floats,
    highest: float,
    only_existing: bool,
    wanted: int,
    price: float,
) -> float:
    """The price at which the shares add up to `wanted`, by Newton's method within a bracket."""
    low, high, leap = -np.inf, np.inf, 1 / pace.max()
    for _ in range(100):
        excess, slope = -1.0 * wanted, 0.0
        for site in range(len(share)):
            capped = sub.existing[site] and price > highest
            left = share[site] - pace[site] * (highest if capped else price)
            if left > 0 and sub.existing[site] >= only_existing:
                excess += min(1.0, left)
                slope += pace[site] * (left < 1 and not capped)
        if abs(excess) < 1e-7:
            break
        low, high = (price, high) if excess > 0 else (low, price)
        leap *= 4
        price += excess / slope if slope else excess * leap
        if not low < price < high:
            price = (low + high) / 2 if high - low < np.inf else (low if excess > 0 else high)
    return price


@kernel
def choose_sites(sub: Subproblem, reduced: Floats, order: Positions, chosen: Flags) -> float:
    """Solve the relaxation by inspection: the best existing sites that must stay, then the rest."""
    front, back = 0, len(order)
    for site in range(len(order)):
        chosen[site] = False
        if sub.existing[site]:
            order[front] = site
            front += 1
        else:
            back -= 1
            order[back] = site
    _cheapest_first(reduced, order[:front], sub.kept)
    count = sub.kept
    for site in order[sub.kept :]:
        count += reduced[site] < 0
    count = min(max(count, sub.least), sub.most)
    _cheapest_first(reduced, order[sub.kept :], count - sub.kept)
    total = 0.0
    for site in order[:count]:
        chosen[site] = True
        total += reduced[site]
    return total


@kernel
def _cheapest_first(value: Floats, order: Positions, count: int) -> None:
    """Hoare's selection. NumPy's argpartition would allocate, and is slow to compile."""
    low, high = 0, len(order) - 1
    while low < count <= high:
        pivot = value[order[(low + high) // 2]]
        left, right = low, high
        while left <= right:
            while value[order[left]] < pivot:
                left += 1
            while value[order[right]] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        if count <= right:
            high = right
        else:
            low = left


@kernel
def price_reversals(
    sub: Subproblem,
    reduced: Floats,
    chosen: Flags,
    bound: float,
    bound_if_open: Floats,
    bound_if_closed: Floats,
) -> None:
    """Raise each site's bound for the opposite decision, which one exchange always repairs."""
    count = kept = 0
    dearest_in = dearest_new_in = -np.inf
    cheapest_out = cheapest_existing_out = np.inf
    for site in range(len(chosen)):
        if chosen[site]:
            count += 1
            kept += sub.existing[site]
            dearest_in = max(dearest_in, reduced[site])
            if not sub.existing[site]:
                dearest_new_in = max(dearest_new_in, reduced[site])
        else:
            cheapest_out = min(cheapest_out, reduced[site])
            if sub.existing[site]:
                cheapest_existing_out = min(cheapest_existing_out, reduced[site])
    if count < sub.most:  # a site can come in with none leaving
        dearest_in, dearest_new_in = max(dearest_in, 0.0), max(dearest_new_in, 0.0)
    if count > sub.least:  # a site can leave with none coming in
        cheapest_out = min(cheapest_out, 0.0)
    none_to_spare = kept <= sub.kept
    for site in range(len(chosen)):
        if chosen[site]:
            tied = none_to_spare and sub.existing[site]
            rise = (cheapest_existing_out if tied else cheapest_out) - reduced[site]
            bound_if_closed[site] = max(bound_if_closed[site], bound + rise)
        else:
            tied = none_to_spare and not sub.existing[site]
            rise = reduced[site] - (dearest_new_in if tied else dearest_in)
            bound_if_open[site] = max(bound_if_open[site], bound + rise)
