"""Each place's sites in order of cost, as far as a horizon.

A place that has no open site within its horizon pays only for a trip to the horizon. No plan then
costs more than it truly does, so bounds stay valid, and the lists hold a few sites in every p.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.kernel import in_parts, kernel
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.subproblem import Subproblem

PLACES_JUDGED = 200
CHUNK = 16  # sites that one vector comparison can pass over
SHORT = 24  # entries that insertion sorts fastest


class Root(NamedTuple):
    """The whole instance. Plans that cost `penalty` or more leave someone unserved."""

    subproblem: Subproblem
    penalty: float
    whole_numbers: bool


class Lists(NamedTuple):
    start: Positions
    site: NDArray[np.int32]
    length: Floats


def sort_options(instance: Instance, horizon: Floats, search: Search) -> Root | None:
    """List the allowed trips that are shorter than `horizon`; None if the time ends first."""
    rows, columns = instance.rows, instance.columns
    horizon, cut_short = _ends(instance, horizon)
    read = _from_matrix if instance.routes.has_matrix else _from_tiles
    if (lists := read(instance, horizon, search)) is None:
        return None
    start, site, cost = lists
    whole_numbers = _price(start, cost, instance.trip_weight, instance.radius, instance.surcharge)

    dearest = instance.price(np.where(cut_short, horizon, 0))
    ends = ~cut_short & (np.diff(start) > 0)
    dearest[ends] = cost[start[1:][ends] - 1]
    penalty = 2.0 * float(dearest.sum() + instance.fixed.sum()) or 1.0
    whole = Subproblem(
        start=start,
        site=site,
        cost=cost,
        fallback=np.where(cut_short, dearest, penalty),
        fixed=instance.fixed,
        existing=instance.existing,
        places=np.arange(len(rows)),
        sites=np.arange(len(columns)),
        opened=np.empty(0, dtype=np.int64),
        settled=0.0,
        least=instance.least,
        most=instance.most,
        kept=instance.kept,
    )
    if instance.required.any() or not np.diff(start).all():
        whole = whole.with_fixed(instance.required, np.zeros(len(columns), dtype=np.bool_))
    whole_numbers &= not (np.append(dearest, instance.fixed) % 1).any()
    return Root(whole, penalty, whole_numbers)


def sort_among(
    instance: Instance, sites: Positions, horizon: Floats, search: Search
) -> Root | None:
    """The same with only these sites, which keep their positions in the instance."""
    if len(sites) == len(instance.columns):
        return sort_options(instance, horizon, search)
    if (root := sort_options(instance.among(sites), horizon, search)) is None:
        return None
    sub = root.subproblem
    return root._replace(subproblem=sub._replace(sites=sites[sub.sites], opened=sites[sub.opened]))


def trips_listed(instance: Instance, horizon: Floats) -> float:
    """About how many the lists would hold, judged by a few places."""
    few = slice(None, None, 1 + len(horizon) // PLACES_JUDGED)
    ends = _ends(replace(instance, rows=instance.rows[few]), horizon[few])[0]
    tiles = instance.routes.tiles(ends, instance.rows[few], instance.columns)
    count = sum(np.count_nonzero(tile.trips < ends[tile.rows, None]) for tile in tiles)
    return float(count * len(horizon) / len(ends))


def _ends(instance: Instance, horizon: Floats) -> tuple[Floats, Flags]:
    """Where each list ends, and whether a trip of that length is allowed."""
    limit = np.inf if instance.longest_trip is None else np.nextafter(instance.longest_trip, np.inf)
    if not instance.travel_counts:  # a place with no route is then merely beyond the radius
        horizon = horizon.clip(max=np.finfo(np.float64).max)
    if instance.required.any():
        horizon = np.minimum(horizon, trips_to(instance, np.flatnonzero(instance.required)))
    return np.minimum(horizon, limit), horizon < limit


def _from_matrix(instance: Instance, horizon: Floats, search: Search) -> Lists | None:
    travel, columns = instance.matrix, instance.columns
    in_order = np.array_equal(columns, np.arange(travel.shape[1]))
    return _lists(travel, instance.rows, columns[:0] if in_order else columns, horizon, search)


def _from_tiles(instance: Instance, horizon: Floats, search: Search) -> Lists | None:
    parts, counts = [], np.zeros(len(horizon), dtype=np.int64)
    for places, sites, trips in instance.routes.tiles(horizon, instance.rows, instance.columns):
        trips.flags.writeable = False  # like a matrix, so that the kernels are compiled once
        lists = _lists(trips, np.arange(len(places)), sites[:0], horizon[places], search)
        if lists is None or search.is_over():
            return None
        counts[places] = np.diff(lists.start)
        parts.append((places, lists._replace(site=sites.astype(np.int32)[lists.site])))
    start = np.append(0, counts.cumsum())
    site, length = np.empty(start[-1], dtype=np.int32), np.empty(start[-1])
    for places, part in parts:
        at = np.repeat(start[places] - part.start[:-1], counts[places]) + np.arange(len(part.site))
        site[at], length[at] = part.site, part.length
    return Lists(start, site, length)


def _lists(
    travel: Floats, rows: Positions, columns: Positions, horizon: Floats, search: Search
) -> Lists | None:
    """No `columns` stands for all of them, in order."""
    start, width = np.zeros(len(rows) + 1, dtype=np.int64), len(columns) or travel.shape[1]

    def count(part: slice) -> None:
        _count_within(travel, rows[part], columns, horizon[part], start[1:][part])

    def fill(part: slice) -> None:
        _list_within(travel, rows[part], columns, horizon[part], start[part.start :], site, length)

    if not in_parts(count, len(rows), width, search.is_over):
        return None
    start = start.cumsum()
    site, length = np.empty(start[-1], dtype=np.int32), np.empty(start[-1])
    return Lists(start, site, length) if in_parts(fill, len(rows), width, search.is_over) else None


@kernel
def _count_within(
    travel: Floats, rows: Positions, columns: Positions, horizon: Floats, counts: Positions
) -> None:
    for place in range(len(rows)):
        trips, limit, count = travel[rows[place]], horizon[place], 0
        if len(columns):
            for column in columns:
                count += trips[np.uint64(column)] < limit
        else:
            for column in range(len(trips)):
                count += trips[column] < limit
        counts[place] = count


@kernel
def _list_within(
    travel: Floats,
    rows: Positions,
    columns: Positions,
    horizon: Floats,
    start: Positions,
    site: NDArray[np.int32],
    length: Floats,
) -> None:
    room = travel.shape[1] + 2
    near_site, near_length = np.empty(room, dtype=np.int32), np.empty(room)
    buckets, ranges = np.empty(room, dtype=np.int32), np.empty(room, dtype=np.int64)
    for place in range(len(rows)):
        trips, limit, found = travel[rows[place]], horizon[place], np.uint64(0)
        # Written always and kept only if near: a branch here would be unpredictable.
        for option in range(len(columns)):
            near_site[found], near_length[found] = option, trips[np.uint64(columns[option])]
            found += np.uint64(near_length[found] < limit)
        for first in range(0, 0 if len(columns) else len(trips), CHUNK):
            near = first + CHUNK > len(trips)
            if not near:
                for step in range(CHUNK):
                    near |= trips[np.uint64(first + step)] < limit
            if near:
                for option in range(np.uint64(first), np.uint64(min(first + CHUNK, len(trips)))):
                    near_site[found], near_length[found] = option, trips[option]
                    found += np.uint64(trips[option] < limit)
        own = slice(start[place], start[place + 1])
        _sort(near_site, near_length, site[own], length[own], buckets, ranges)


@kernel
def _sort(
    spare_site: NDArray[np.int32],
    spare_length: Floats,
    site: NDArray[np.int32],
    length: Floats,
    buckets: NDArray[np.int32],
    ranges: Positions,
) -> None:
    """From the spare arrays, by a stable bucket sort: lengths are spread evenly enough for it."""
    ranges[0], ranges[1], waiting = 0, len(site), 2
    while waiting:
        waiting -= 2
        first, end = np.uint64(ranges[waiting]), np.uint64(ranges[waiting + 1])
        low, high, count = np.inf, 0.0, np.int64(end - first)
        for entry in range(first, end):
            low, high = min(low, spare_length[entry]), max(high, spare_length[entry])
        per_unit = (count - 1) / (high - low) if high - low > 1e-290 else 0.0
        for bucket in range(count + 1):
            buckets[bucket] = 0
        for entry in range(first, end):
            buckets[np.uint32((spare_length[entry] - low) * per_unit) + 1] += 1
        before, position = waiting, np.int64(first)
        for bucket in range(count):
            size = buckets[bucket + 1]
            if size > SHORT and per_unit:
                ranges[waiting], ranges[waiting + 1] = position, position + size
                waiting += 2
            buckets[bucket] = position
            position += size
        for entry in range(first, end):
            own = np.uint32((spare_length[entry] - low) * per_unit)
            target = np.uint32(buckets[own])
            site[target], length[target] = spare_site[entry], spare_length[entry]
            buckets[own] += 1
        if waiting > before:
            for entry in range(first, end):
                spare_site[entry], spare_length[entry] = site[entry], length[entry]
    for entry in range(1, len(site)):
        moving_site, moving_length, hole = site[entry], length[entry], entry
        while hole and length[hole - 1] > moving_length:
            site[hole], length[hole] = site[hole - 1], length[hole - 1]
            hole -= 1
        site[hole], length[hole] = moving_site, moving_length


@kernel
def _price(
    start: Positions, cost: Floats, weight: Floats, radius: float, surcharge: Floats
) -> bool:
    """Turn lengths into costs, as `Instance.price` does; say whether all are whole numbers."""
    whole_numbers = True
    for place in range(len(weight)):
        own, each, extra = cost[start[place] : start[place + 1]], weight[place], surcharge[place]
        for entry in range(len(own)):
            own[entry] = own[entry] * each + extra * (own[entry] > radius)
            whole_numbers &= own[entry] == np.floor(own[entry])
    return whole_numbers
