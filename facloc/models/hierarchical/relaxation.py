"""Lower bounds: the Lagrangean dual of a form with one variable per path place → birth → clinic.

That form needs no big M. Priced by multipliers are: each place's three needs (`basic`, `birth`,
`direct`); "paths from a place end at a clinic only if it is open" (a toll for each of the place's
`tolled` clinics); and the limits on moves and by area. What is left gives each site a value at each
level, and asks for the cheapest levels that fit the counts: a transportation problem.

The multipliers are one vector: the three needs by place, the tolls, then the rows of the limits.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.hierarchical.instance import BASIC, BIRTH, DIRECT, LEVELS, Instance
from facloc.models.hierarchical.shortlists import Lists, Shortlists
from facloc.models.hierarchical.swaps import over_limits
from facloc.models.solving.kernel import kernel, reordering_kernel

UNUSED, TOLL_FREE = -2, -1


class Scratch(NamedTuple):
    """What `relax` leaves behind.

    `added[service, site]` is what a service adds to a site's `value`. For each entry of the lists
    of birth sites, `via` has the toll that its best path pays, if that path is worth its cost.
    """

    added: Floats
    value: Floats
    levels: Positions
    via: Positions
    slope: Floats


@kernel
def cheapest_steps(value: Floats, levels: Positions) -> tuple[Floats, Positions]:
    """For each two levels, the least cost of taking a site from one to the other, and that site."""
    cost, who = np.full((LEVELS, LEVELS), np.inf), np.zeros((LEVELS, LEVELS), dtype=np.int64)
    for site in range(len(levels)):
        now = levels[site]
        for level in range(LEVELS):
            step = value[site, level] - value[site, now]
            if step < cost[now, level]:
                cost[now, level], who[now, level] = step, site
    return cost, who


@kernel
def _priced(value: Floats, allowed: Flags, otherwise: float) -> Floats:
    """NumPy's `where` is slow to compile."""
    priced = np.empty_like(value)
    for site in range(len(value)):
        for level in range(LEVELS):
            priced[site, level] = value[site, level] if allowed[site, level] else otherwise
    return priced


@kernel
def assign_levels(value: Floats, allowed: Flags, levels: Positions) -> float:
    """Rearrange `levels` to the least Σ value, by cancelling cycles; inf if none is allowed."""
    size = 1e-300
    for one in value.flat:
        size += abs(one)
    priced = _priced(value, allowed, 4 * size)
    while True:
        cost, who = cheapest_steps(priced, levels)
        gain, cycle = -1e-14 * size, (0, 0, 0, 0)
        # A level that follows itself stands for a shorter cycle.
        for first in range(LEVELS):
            for second in range(first + 1, LEVELS):
                for third in range(first + 1, LEVELS):
                    for fourth in range(first + 1, LEVELS):
                        if fourth == second and third != second:
                            continue
                        total = cost[first, second] + cost[second, third]
                        total += cost[third, fourth] + cost[fourth, first]
                        if total < gain:
                            gain, cycle = total, (first, second, third, fourth)
        if cycle[1] == 0:
            break
        for step in range(LEVELS):
            start, end = cycle[step], cycle[(step + 1) % LEVELS]
            if start != end:
                levels[who[start, end]] = end
    total = 0.0
    for site in range(len(levels)):
        total += value[site, levels[site]] if allowed[site, levels[site]] else np.inf
    return total


@kernel
def penalties(value: Floats, allowed: Flags, levels: Positions) -> Floats:
    """By [site, level]: at least how much the bound rises if the site must have that level."""
    priced = _priced(value, allowed, np.inf)
    chain = cheapest_steps(priced, levels)[0]
    for middle in range(LEVELS):
        for start in range(LEVELS):
            for end in range(LEVELS):
                chain[start, end] = min(
                    chain[start, end], chain[start, middle] + chain[middle, end]
                )
    for site in range(len(levels)):
        now = levels[site]
        for level in range(LEVELS):
            priced[site, level] += chain[level, now] - value[site, now]
    return priced


@kernel
def _value_visits(lists: Lists, place: int, weight: float, worth: float, added: Floats) -> None:
    own = slice(lists.start[place], lists.start[place + 1])
    sites, lengths = lists.site[own], lists.length[own]
    for rank in range(len(sites)):
        if weight * lengths[rank] >= worth:
            break
        added[sites[rank]] += weight * lengths[rank] - worth


@kernel
def _visits(lists: Lists, place: int, weight: float, worth: float, offers: Flags) -> int:
    own, count = slice(lists.start[place], lists.start[place + 1]), 0
    sites, lengths = lists.site[own], lists.length[own]
    for rank in range(len(sites)):
        if weight * lengths[rank] >= worth:
            break
        count += offers[sites[rank]]
    return count


@kernel
def value_places(
    data: Instance, near: Shortlists, prices: Floats, out: Scratch, first: int, end: int
) -> None:
    """Add what these places offer the sites. No need is worth more than its fallback."""
    sites, places = data.travel.shape
    weight, tolled, birth, clinics = data.weight, near.tolled, near.birth, near.clinics
    toll_at, entry_at = np.zeros(sites), np.full(sites, TOLL_FREE)
    basics, births, directs, tolls = (
        out.added[BASIC],
        out.added[BIRTH],
        out.added[DIRECT],
        prices[3 * places :],
    )
    for place in range(first, end):
        worth = min(prices[place], near.fallback[BASIC, place])
        _value_visits(near.basic, place, weight[BASIC, place], worth, basics)
        worth = min(prices[2 * places + place], near.fallback[DIRECT, place])
        _value_visits(near.direct, place, weight[DIRECT, place], worth, directs)
        own_tolls = range(np.uint64(tolled.start[place]), np.uint64(tolled.start[place + 1]))
        for toll in own_tolls:
            clinic = tolled.site[toll]
            toll_at[clinic], entry_at[clinic] = tolls[toll], toll
            directs[clinic] -= tolls[toll]
        worth, referred = (
            min(prices[places + place], near.fallback[BIRTH, place]),
            data.referred[place],
        )
        for entry in range(birth.start[place], birth.start[place + 1]):
            site, room = birth.site[entry], worth - weight[BIRTH, place] * birth.length[entry]
            if room <= 0:
                break
            least, best = min(room, referred * clinics.horizon[site]), np.int64(-1)
            for path in range(np.uint64(clinics.start[site]), np.uint64(clinics.start[site + 1])):
                referral = referred * clinics.length[path]
                if referral >= least:
                    break
                if referral + toll_at[clinics.site[path]] < least:
                    least, best = (
                        referral + toll_at[clinics.site[path]],
                        np.int64(clinics.site[path]),
                    )
            births[site] += least - room
            out.via[entry] = UNUSED if least == room else TOLL_FREE if best < 0 else entry_at[best]
        for toll in own_tolls:
            toll_at[tolled.site[toll]], entry_at[tolled.site[toll]] = 0.0, TOLL_FREE


@kernel
def choose_levels(data: Instance, near: Shortlists, prices: Floats, out: Scratch) -> float:
    """The bound, once every place is valued. `out.added` is then spent."""
    limits, (sites, places), bound = data.limits, data.travel.shape, 0.0
    for row in range(len(limits.most)):
        price = prices[len(prices) - len(limits.most) + row]
        bound -= price * limits.most[row]
        for entry in range(limits.start[row], limits.start[row + 1]):
            out.added[limits.level[entry] - 1, limits.site[entry]] += price * limits.sign[row]
    for service in range(3):
        for site in range(sites):
            out.value[site, service + 1] = out.value[site, service] + out.added[service, site]
            out.added[service, site] = 0
        for place in range(places):
            bound += min(prices[service * places + place], near.fallback[service, place])
    return bound + assign_levels(out.value, near.allowed, out.levels)


@kernel
def relax(data: Instance, near: Shortlists, prices: Floats, out: Scratch) -> float:
    """The bound at these multipliers, with its levels and its subgradient in `out`."""
    places, weight, levels, slope = len(data.referred), data.weight, out.levels, out.slope
    value_places(
        data, near, prices, out, int(np.int64(0)), places
    )  # a literal would compile it again
    bound = choose_levels(data, near, prices, out)
    is_open, is_clinic, birth = levels >= 1, levels == 3, near.birth
    through = slope[3 * places :]
    for toll in range(len(near.tolled.site)):
        through[toll] = -1.0 * is_clinic[near.tolled.site[toll]]
    for row, over in enumerate(over_limits(data.limits, levels)):
        through[len(near.tolled.site) + row] = over
    for place in range(places):
        for service in range(3):
            at, fallback = service * places + place, near.fallback[service, place]
            worth, each, count = min(prices[at], fallback), weight[service, place], 0
            if service == BASIC:
                count = _visits(near.basic, place, each, worth, is_open)
            elif service == DIRECT:
                count = _visits(near.direct, place, each, worth, is_clinic)
            else:
                for entry in range(birth.start[place], birth.start[place + 1]):
                    if worth - each * birth.length[entry] <= 0:
                        break
                    if levels[birth.site[entry]] >= 2 and out.via[entry] != UNUSED:
                        count += 1
                        if out.via[entry] != TOLL_FREE:
                            through[out.via[entry]] += 1
            slope[at] = 1 - max(count, worth == fallback) if fallback else 0
    return bound


class Ascent(NamedTuple):
    """The state of the volume algorithm (Barahona and Anbil, 2000).

    `direction` and `share[site, level]` are running averages of the subgradients and the levels.
    `scale` is each multiplier's usual size, and `state` holds the bound and the step factor.
    """

    prices: Floats
    direction: Floats
    share: Floats
    scale: Floats
    state: Floats


@reordering_kernel
def _turn(direction: Floats, slope: Floats, blend: float, prices: Floats, scale: Floats) -> float:
    """Blend the slope into the direction. Returns the squared length of the part that can move."""
    length = 0.0
    for at in range(len(prices)):
        along = direction[at] = (1 - blend) * direction[at] + blend * slope[at]
        free = along if prices[at] > 0 else max(along, 0.0)
        length += scale[at] * free * free
    return length


@kernel
def ascend(
    data: Instance,
    near: Shortlists,
    ascent: Ascent,
    out: Scratch,
    target: float,
    steps: int,
    blend: float,
) -> None:
    """Step from the best multipliers towards `target`. `out` and the bound must be theirs."""
    prices, direction, scale, slope = ascent.prices, ascent.direction, ascent.scale, out.slope
    trial = np.empty_like(prices)
    bound, factor = ascent.state[0], ascent.state[1]
    for _ in range(steps):
        if bound >= target:
            break
        length = _turn(direction, slope, blend, prices, scale)
        if length == 0:
            break
        step = factor * (target - bound) / length
        for at in range(len(prices)):
            trial[at] = max(0.0, prices[at] + step * scale[at] * direction[at])
        reached = relax(data, near, trial, out)
        for site in range(len(out.levels)):
            for level in range(LEVELS):
                is_chosen = out.levels[site] == level
                ascent.share[site, level] += blend * (is_chosen - ascent.share[site, level])
        if reached > bound:
            bound, factor = reached, min(2.0, factor * 1.1)
            for at in range(len(prices)):
                prices[at] = trial[at]
        else:
            factor *= 0.97
    ascent.state[0], ascent.state[1] = bound, factor
