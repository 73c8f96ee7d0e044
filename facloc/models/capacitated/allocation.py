"""Who goes where under any plan, when sites have a capacity."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.trips import Parts, Trips, loads, nearest_trips
from facloc.models.capacitated.network import ANY_TRIP, NOISE, ROUNDING, FlowNetwork, Layout
from facloc.models.search import Search

# single: one site for each place. divided: all are served, if need be above capacity.
# turned-away: demand without room within the limit is not served.
Sourcing = Literal["single", "divided", "turned-away"]


@dataclass(frozen=True, eq=False)
class Allocation:
    """Who goes where when sites have a capacity.

    `served` has the flows that find room. Demand that is `turned_away`, by place, counts by the
    trip to its nearest site, and adds to no load.

    Where all must be served and the best sharing leaves some `without_room`, everyone goes to the
    nearest site: trips that are bent only to lessen an overload are trips that nobody makes.
    """

    trips: Trips
    load: dict[str, float]
    capacity: dict[str, float]
    turned_away: Floats
    served: Parts | None = None
    without_room: float = 0.0

    @cached_property
    def overload(self) -> dict[str, float]:
        """By how much each site that is over capacity is over it."""
        over = {site: load - self.capacity[site] for site, load in self.load.items()}
        noise = NOISE * sum(self.load.values())
        return {
            site: x for site, x in over.items() if x > 2 * (ROUNDING * self.capacity[site] + noise)
        }


class OutOfTimeError(Exception):
    """The search ended while a plan was being scored."""


def allocate(
    problem: Problem,
    plan: Plan,
    sourcing: Sourcing,
    capacity: Floats,
    trip_limit: float | None,
    search: Search,
    least_load: Floats | None = None,
) -> Allocation:
    """`capacity` and `least_load` are by site of the problem."""
    columns, nearest = problem.site_positions(plan.open), nearest_trips(problem, plan)
    capacity = capacity[columns]
    by_site = dict(zip(plan.open, capacity.tolist(), strict=True))
    rows = problem.peopled_rows
    rows = rows[np.isfinite(nearest.travel[rows])]
    turned_away = problem.demand * (sourcing == "turned-away")
    if not len(rows):
        return Allocation(nearest, dict.fromkeys(plan.open, 0.0), by_site, turned_away)

    travel = np.ascontiguousarray(problem.routes.block(rows, columns).T)
    limit = np.full(len(rows), ANY_TRIP if trip_limit is None else trip_limit)
    if sourcing != "turned-away":  # a place beyond the limit still goes to its nearest
        limit = np.maximum(limit, nearest.travel[rows])
    network = FlowNetwork.of_open_sites(
        np.where(travel <= limit, travel, np.inf), problem.demand[rows], capacity
    )
    network = replace(
        network,
        priority=network.priority if problem.priority is None else problem.priority[rows],
        least_load=network.least_load if least_load is None else least_load[columns],
        unmet_cost=1.0 if sourcing == "turned-away" else math.inf,
    )
    carried = _carried(network, plan, [problem.place_ids[row] for row in rows])
    served = carried if carried and sourcing == "single" else _flows(network, sourcing, search)

    unmet = network.unmet(served)
    left = np.flatnonzero(unmet)
    place, amount = np.append(served.place, left), np.append(served.amount, unmet[left])
    site = np.append(served.site, travel[:, left].argmin(axis=0))
    ids = np.array(plan.open, dtype=object)
    parts = Parts(rows[place], tuple(ids[site]), amount, travel[site, place])
    load = loads(plan.open, (parts.site, amount))
    if sourcing == "turned-away":
        turned_away[rows] = unmet
        load = loads(plan.open, (ids[served.site], served.amount))
    trips = _trips(nearest, _merged(parts))
    if sourcing == "single":
        trips = replace(trips, parts=None)
    own = slice(len(served.place))
    with_room = Parts(parts.row[own], parts.site[own], amount[own], parts.travel[own])
    found = Allocation(trips, load, by_site, turned_away, with_room)
    if not found.overload:
        return found
    lacking = sum(found.overload.values())
    return replace(at_the_nearest(problem, plan, by_site), served=with_room, without_room=lacking)


def at_the_nearest(problem: Problem, plan: Plan, capacity: dict[str, float]) -> Allocation:
    """Everyone goes to the nearest site, whatever its capacity."""
    trips = _ties_by_room(problem, nearest_trips(problem, plan), capacity)
    load = loads(plan.open, (trips.site, problem.demand))
    return Allocation(trips, load, capacity, np.zeros(len(problem.demand)))


def _ties_by_room(problem: Problem, trips: Trips, capacity: dict[str, float]) -> Trips:
    """Of sites that are equally near, as two in one town are, a place takes the emptiest."""
    ids, sites = list(capacity), np.array(trips.site, dtype=object)
    is_nearest = problem.routes.block(columns=problem.site_positions(ids)) == trips.travel[:, None]
    tied = (is_nearest.sum(axis=1) > 1) & np.isfinite(trips.travel)
    settled = loads(ids, (sites[~tied], problem.demand[~tied]))
    room = np.array([capacity[site] - settled[site] for site in ids])
    for row in sorted(np.flatnonzero(tied), key=lambda row: -problem.demand[row]):
        at = np.where(is_nearest[row], room, -np.inf).argmax()
        sites[row] = ids[at]
        room[at] -= problem.demand[row]
    return replace(trips, site=tuple(sites))


def _carried(network: FlowNetwork, plan: Plan, places: list[str]) -> Layout | None:
    """The plan's own assignment, if that gives every place an open site in reach, with room."""
    goes_to, position = dict(plan.assignment), {site: at for at, site in enumerate(plan.open)}
    site = np.array([position.get(goes_to.get(place, ""), -1) for place in places])
    layout = Layout(network.required, np.arange(len(places)), site, network.demand)
    valid = site.min() >= 0 and np.isfinite(network.cost(layout)) and not network.excess(layout)
    return layout if valid else None


def _flows(network: FlowNetwork, sourcing: Sourcing, search: Search) -> Layout:
    # Imported late, because HiGHS, SciPy and Numba load slowly.
    if sourcing == "single":
        from facloc.models.capacitated.assignment import best_assignment

        return best_assignment(network)
    from facloc.models.capacitated.flows import best_flows

    if (found := best_flows(network, network.required, search)) is None:
        raise OutOfTimeError
    return found


def _merged(parts: Parts) -> Parts:
    """One part for each place and site, the smallest first."""
    amounts: dict[tuple[int, str, float], float] = {}
    keys = zip(parts.row.tolist(), parts.site, parts.travel.tolist(), strict=True)
    for key, amount in zip(keys, parts.amount.tolist(), strict=True):
        amounts[key] = amounts.get(key, 0.0) + amount
    order = sorted(amounts, key=amounts.__getitem__)
    row, site, travel = zip(*order, strict=True)
    return Parts(np.array(row), site, np.array([amounts[key] for key in order]), np.array(travel))


def _trips(nearest: Trips, parts: Parts) -> Trips:
    site, travel = list(nearest.site), nearest.travel.copy()
    for row, used, trip in zip(parts.row.tolist(), parts.site, parts.travel, strict=True):
        site[row], travel[row] = used, trip
    divided = np.flatnonzero(np.bincount(parts.row) > 1)
    total = np.bincount(parts.row, parts.amount * parts.travel)
    travel[divided] = total[divided] / np.bincount(parts.row, parts.amount)[divided]
    return Trips(tuple(site), travel, parts)
