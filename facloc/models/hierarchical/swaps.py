"""Local search: two sites exchange their levels, which keeps every count.

All the exchanges of a site are estimated at once, as those of three p-medians (Whitaker, 1983).
The most promising are then costed in full.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.hierarchical.instance import BASIC, BIRTH, DIRECT, LEVELS, Instance, Limits
from facloc.models.hierarchical.shortlists import Lists, Shortlists
from facloc.models.solving.kernel import kernel

LEAST_GAIN = 1e-12  # as a share of the cost
TRIES = 4  # exchanges of one site that are costed in full
DOUBT = 0.2  # how wrong an estimate may be, in what the referrals of the site's places cost


class Service(NamedTuple):
    """One service under a plan, as a p-median. A trip costs weight × length + referred × onward.

    By place: the `first` and `second` cheapest trips, and the `owner` of the first. By site: the
    `gain` if it offered the service too.
    """

    lists: Lists
    weight: Floats
    onward: Floats
    first: Floats
    second: Floats
    owner: Positions
    gain: Floats


@kernel
def over_limits(limits: Limits, levels: Positions) -> Floats:
    """By row, how far the plan is past the limit; negative where it has some to spare."""
    over = np.empty(len(limits.most))
    for row in range(len(over)):
        count = 0
        for entry in range(limits.start[row], limits.start[row + 1]):
            count += levels[limits.site[entry]] >= limits.level[entry]
        over[row] = limits.sign[row] * count - limits.most[row]
    return over


@kernel
def plan_cost(data: Instance, levels: Positions) -> float:
    """Each move over the cap, and each site past a quota, costs as much as an impossible trip."""
    places, clinics = len(data.referred), [one for one in range(len(levels)) if levels[one] == 3]
    shortest, births = np.full((3, places), np.inf), np.full(places, np.inf)
    weight, referred, closest = data.weight[BIRTH], data.referred, shortest[BIRTH]
    for site in range(len(levels)):
        if not levels[site]:
            continue
        trips, further = data.travel[site], np.inf
        if levels[site] >= 2:
            for clinic in clinics:
                further = min(further, data.onward[site, clinic])
        if levels[site] >= 2 and data.nearest:
            for place in range(places):
                trip, before = trips[place], births[place]
                here = weight[place] * trip + referred[place] * further
                tied = min(before, here) if trip == closest[place] else before
                births[place] = here if trip < closest[place] else tied
        elif levels[site] >= 2:
            for place in range(places):
                here = weight[place] * trips[place] + referred[place] * further
                births[place] = min(births[place], here)
        for service in range(levels[site]):
            own = shortest[service]
            for place in range(places):
                own[place] = min(own[place], trips[place])
    total = 0.0
    for over in over_limits(data.limits, levels):
        total += max(over, 0.0) * data.barred
    for place in range(places):
        if weight[place]:
            total += min(births[place], data.barred)
        for service in (BASIC, DIRECT):
            if service == DIRECT and shortest[service, place] > data.longest:
                total += data.barred
            elif data.weight[service, place]:
                total += min(data.weight[service, place] * shortest[service, place], data.barred)
    return total


def as_median(data: Instance, near: Shortlists, levels: Positions, service: int) -> Service:
    """A referral counts with a birth from each site to the plan's clinics, and with the top level
    as if it were from home."""
    weight, onward = data.weight[service], np.zeros(len(levels))
    if service == BIRTH and data.transfer:
        onward = data.onward.take(np.flatnonzero(levels == 3), axis=1).min(
            axis=1, initial=data.barred
        )
    if service == DIRECT:
        weight = weight + data.transfer * data.weight[BIRTH]
    lists = (near.basic, near.birth, near.direct)[service]
    longest = data.longest if service == DIRECT else np.inf
    return _as_median(data, levels, service + 1, lists, weight, onward, longest)


@kernel
def _as_median(
    data: Instance,
    levels: Positions,
    level: int,
    lists: Lists,
    weight: Floats,
    onward: Floats,
    longest: float,
) -> Service:
    places, gain = len(weight), np.zeros(len(levels))
    first, second, owner = np.empty(places), np.empty(places), np.full(places, -1)
    for place in range(places):
        each, referred, horizon = weight[place], data.referred[place], lists.horizon[place]
        least = min(each * horizon, data.barred) if each else 0.0
        least = runner_up = data.barred if horizon > longest else least
        own = slice(lists.start[place], lists.start[place + 1])
        sites, lengths = lists.site[own], lists.length[own]
        for rank in range(len(sites)):
            if each * lengths[rank] >= runner_up:
                break
            if levels[sites[rank]] >= level:
                cost = each * lengths[rank] + referred * onward[sites[rank]]
                runner_up = min(runner_up, max(least, cost))
                if cost < least:
                    least, owner[place] = cost, sites[rank]
        for rank in range(len(sites)):
            saving = least - each * lengths[rank]
            if saving <= 0:
                break
            gain[sites[rank]] += max(0.0, saving - referred * onward[sites[rank]])
        first[place], second[place] = least, runner_up
    return Service(lists, weight, onward, first, second, owner, gain)


@kernel
def _estimates(
    data: Instance, medians: tuple[Service, ...], levels: Positions, site: int
) -> tuple[Floats, float]:
    """By site of a lower level, the change in cost if the two exchange; and the doubt about it."""
    change, doubt = np.zeros(len(levels)), 0.0
    for service in range(levels[site]):
        lists, weight, onward, first, second, owner, gain = medians[service]
        saving, loss = gain.copy(), 0.0
        for place in range(len(owner)):
            if owner[place] != site:
                continue
            each, referred, now, then = (
                weight[place],
                data.referred[place],
                first[place],
                second[place],
            )
            loss += then - now
            doubt += DOUBT * data.transfer * now * (service != BASIC)
            own = slice(lists.start[place], lists.start[place + 1])
            sites, lengths = lists.site[own], lists.length[own]
            for rank in range(len(sites)):
                cost = each * lengths[rank]
                if cost >= then:
                    break
                cost += referred * onward[sites[rank]]
                saving[sites[rank]] += max(0.0, then - max(now, cost))
        for other in range(len(levels)):
            if levels[other] <= service:
                change[other] += loss - saving[other]
    return change, doubt


@kernel
def _add_breaches(data: Instance, levels: Positions, site: int, change: Floats) -> None:
    """What each exchange adds to the cost of the limits that the plan is past."""
    limits, level = data.limits, levels[site]
    overs, by_lower = over_limits(limits, levels), np.zeros(LEVELS)
    for row in range(len(overs)):
        over, sign, counted_from = overs[row], limits.sign[row], 0
        entries = range(limits.start[row], limits.start[row + 1])
        for entry in entries:
            if limits.site[entry] == site and limits.level[entry] <= level:
                counted_from = limits.level[entry]
        for lower in range(counted_from):
            by_lower[lower] += max(0.0, over - sign) - max(0.0, over)
        for entry in entries:
            other = limits.site[entry]
            if levels[other] < limits.level[entry] <= level:
                without = over - sign * (levels[other] < counted_from)
                change[other] += (max(0.0, without + sign) - max(0.0, without)) * data.barred
    for other in range(len(levels)):
        lower = levels[other]
        is_allowed = lower < level and data.allowed[site, lower] and data.allowed[other, level]
        change[other] += by_lower[lower] * data.barred if is_allowed else np.inf


@kernel
def swap_some(
    data: Instance, medians: tuple[Service, ...], levels: Positions, sites: Positions, cost: float
) -> tuple[int, float]:
    """Make each site's exchange that gains, until the estimates mislead because they are stale.

    Returns how many sites are done with, and the new cost.
    """
    fresh = cost
    for count in range(len(sites)):
        site = sites[count]
        change, doubt = _estimates(data, medians, levels, site)
        _add_breaches(data, levels, site, change)
        for _ in range(TRIES):
            other = change.argmin()
            if change[other] >= doubt:
                break
            levels[site], levels[other] = levels[other], levels[site]
            after = plan_cost(data, levels)
            if after < cost * (1 - LEAST_GAIN):
                cost = after
                break
            levels[site], levels[other] = levels[other], levels[site]
            if cost < fresh and change[other] < -doubt:
                return count, cost
            change[other] = np.inf
    return len(sites), cost
