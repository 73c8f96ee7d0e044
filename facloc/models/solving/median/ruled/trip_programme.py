"""The whole model as an integer programme, on each place's sites as far as a horizon.

A column holds the share of a place that goes `beyond` each site on its list (Elloumi, 2010). Going
beyond the last costs only the next trip, and may add to any site's load, so the bound is valid.
Lists that a solution overruns are lengthened (García, Labbé and Marín, 2011).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, eye_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.median.ruled.instance import RuledIncumbent, RuledInstance
from facloc.models.solving.median.scoring import NO_ROUTE, trips_to, true_cost
from facloc.models.solving.programme import Programme

MOST_PAIRS = 250_000  # beyond this HiGHS takes gigabytes, and seconds to notice the clock


class TooLargeError(Exception):
    """The lists are too long for a programme."""


class Lists(NamedTuple):
    """Pairs by place, nearest first; and by place, the `next_trip` that is not listed."""

    place: Positions
    site: Positions
    trip: Floats
    next_trip: Floats


def solve_among(
    best: RuledIncumbent,
    among: Flags,
    required: Flags,
    guide: Positions,
    search: Search,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> float:
    """Offer `best` the best plan that opens the `required` and only sites `among`.

    Returns a bound on such plans. `guide` is a plan that shows how far people may have to go.
    """
    sites = np.flatnonzero(among)
    instance = best.instance.bounded(required, low=1).among(sites)
    if not len(sites) or instance.most < instance.least:
        return math.inf
    horizon = trips_to(best.instance, guide, 3 if instance.least_load else 2)
    if not instance.travel_counts and instance.longest_trip is None:
        horizon[:] = instance.radius
    size = best.cost if best.has_plan else true_cost(best.instance, guide)
    bound, barred = 0.0, list[Floats]()
    while not search.is_over():
        programme = Programme(size if size < math.inf else 0)
        dearest = 2 * best.cost
        opened = instance.add_to(programme, instance.fixed.clip(max=dearest))
        if len(instance.rows):
            _add_trips(programme, opened, instance, _lists(instance, horizon), dearest)
        for chosen in barred:
            programme.rows((2 * chosen - 1, opened), at_most=chosen.sum() - 1)
        start = np.isin(sites, best.solution)
        fits = (
            best.has_plan and start.sum() == len(best.solution) and start[instance.required].all()
        )
        found = programme.minimise(
            search,
            start=start.astype(float) if fits else None,
            gap=best.tolerance / 2,
            on_bound=on_bound,
        )
        on_bound(bound := max(bound, found.bound))
        if found.values is None:
            break
        plan = sites[found.values[opened] > 0]
        best.offer(plan)
        if bound >= best.cutoff:
            break
        if (trips_to(best.instance, plan) > horizon).any():
            horizon = np.maximum(horizon, trips_to(best.instance, plan, 2))
        elif best.instance.keeps_rules(plan):
            break
        else:  # it breaks a rule by less than HiGHS's tolerance
            barred.append(found.values[opened])
    return bound


def _lists(instance: RuledInstance, horizon: Floats) -> Lists:
    sure = trips_to(instance, np.flatnonzero(instance.required))
    horizon = np.minimum(horizon, sure).clip(max=min(instance.longest, NO_ROUTE))
    most = MOST_PAIRS // 4 if instance.least_load else MOST_PAIRS  # loads take more rows
    pairs, count, next_trip = [], 0, np.empty(len(horizon))
    for part, travel in instance.travel_blocks():
        is_listed = travel <= horizon[part, np.newaxis]
        place, site = np.nonzero(is_listed)
        if (count := count + len(place)) > most:
            raise TooLargeError
        pairs.append((place + part.start, site, travel[place, site]))
        next_trip[part] = travel.min(axis=1, where=~is_listed, initial=np.inf)
    place, site, trip = map(np.concatenate, zip(*pairs, strict=True))
    order = np.lexsort((site, trip, place))
    return Lists(place[order], site[order], trip[order], next_trip)


def _add_trips(
    programme: Programme, opened: Positions, instance: RuledInstance, lists: Lists, dearest: float
) -> None:
    """Each place has a column that is 1, and then one for going beyond each of its sites."""
    place, site, trip, next_trip = lists
    places, pairs = np.arange(len(next_trip)), np.arange(len(place))
    reaching = pairs + place  # the column before a pair's own
    first = place.searchsorted(places) + places
    last = place.searchsorted(places, side="right") + places
    may_overrun = next_trip <= instance.longest

    cost = np.empty(len(pairs) + len(places))
    cost[reaching] = trip * instance.trip_weight[place]
    cost[reaching] += instance.surcharge[place] * (trip > instance.radius)
    cost[last] = instance.price(np.where(may_overrun, next_trip, 0))
    cost = cost.clip(max=dearest)
    rise = np.diff(cost, prepend=0)
    rise[first] = cost[first]
    rise[last[~may_overrun]] = 0
    beyond = programme.columns(rise)
    programme.lower[beyond[first]] = 1
    programme.rows((eye_array(len(places)), beyond[first]), at_least=1)
    programme.rows((eye_array(len(places)), beyond[last]), at_most=may_overrun)
    if not len(pairs):
        return

    each, before, after = eye_array(len(pairs)), beyond[reaching], beyond[reaching + 1]
    programme.rows((each, before), (-each, after), (-each, opened[site]), at_most=0)
    if not instance.least_load:
        return
    # Nobody passes an open site, or comes back from beyond a closed one.
    programme.rows((each, after), (each, opened[site]), at_most=1)
    programme.rows((each, after), (-each, before), at_most=0)
    share = (instance.demand / instance.least_load).clip(max=1)
    drawn = coo_array((share[place], (site, pairs)), shape=(len(opened), len(pairs)))
    own = eye_array(len(opened))
    overrun = programme.columns(np.zeros(len(opened)))
    programme.rows((np.ones(len(opened)), overrun), (-share, beyond[last]), at_most=0)
    programme.rows(
        *((drawn, before), (-drawn, after), (own, overrun), (-own, opened)),
        at_least=np.where(instance.existing, -np.inf, 0),
    )
