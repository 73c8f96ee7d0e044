"""Trips inside a zone: one rule for every site there, today's or new."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, product

import numpy as np

from facloc.core.amended_travel import Amended
from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import text
from facloc.core.travel import Matrix, Travel


def by_zone(region: Region, points: Sequence[str]) -> dict[str, list[int]]:
    """The positions of the points in each zone. One that lies in none is under its own id."""
    zones, found = region.roads.zones | region.sites.hosts, defaultdict(list)
    for at, point in enumerate(points):
        found[zones.get(point, point)].append(at)
    return dict(found)


def zero_inside_zones(
    region: Region, travel: Floats, origins: Sequence[str], ends: Sequence[str]
) -> Floats:
    """Changes `travel` itself, since it may take gigabytes. A trip with no route gets none."""
    inside = _inside(region, origins, ends, set(region.roads.zones.values()))
    travel[inside] = np.where(np.isfinite(travel[inside]), 0, np.inf)
    return travel


def zero_trips_of(
    region: Region, travel: Travel, origins: Sequence[str], ends: Sequence[str]
) -> Travel:
    """The same for travel that is not held whole."""
    if not region.roads.zones:
        return travel
    rows, columns = _routed(
        travel, *_inside(region, origins, ends, set(region.roads.zones.values()))
    )
    return Amended(travel, rows, columns, np.zeros(len(rows)))


def _inside(
    region: Region, origins: Sequence[str], ends: Sequence[str], zones: set[str]
) -> tuple[Positions, Positions]:
    """The row and the column of each trip inside one of these zones."""
    rows, columns = (by_zone(region, points) if zones else {} for points in (origins, ends))
    trips = (product(rows.get(zone, ()), columns.get(zone, ())) for zone in zones)
    row, column = np.fromiter(chain.from_iterable(trips), np.dtype((np.int64, 2))).T
    return row, column


def _routed(travel: Travel, rows: Positions, columns: Positions) -> tuple[Positions, Positions]:
    has_route = np.isfinite(travel.pairs(rows, columns))
    return rows[has_route], columns[has_route]


def has_inner_trips(region: Region) -> bool:
    """Whether a trip inside a zone can be estimated: that takes areas, km and a site in a place."""
    in_km = region.roads.unit == "km" and region.roads.matrix is None
    at_places = not set(region.places.id).isdisjoint(by_zone(region, region.sites.id))
    return in_km and at_places and region.places.area_km2 is not None


def radius_km(area_km2: float | Sequence[float]) -> Floats:
    """Of a disc of that area."""
    return np.sqrt(np.asarray(area_km2, dtype=np.float64) / np.pi)


def with_inner_trips(region: Region, travel: Floats) -> Floats:
    matrix = inner_trips_of(region, Matrix(travel)).block()
    matrix.flags.writeable = False  # the problem then need not copy it again
    return matrix


def inner_trips_of(region: Region, travel: Travel) -> Travel:
    """The mean distance to the centre of a disc of the zone's area: 2/3 of its radius.

    It is capped just under the trip to the next site outside, so that a zone still uses its own.
    """
    if region.places.area_km2 is None:
        raise InputError(
            text(
                "Trips inside a zone need its area. Give area_km2, or count them as zero."
            ).on_page(
                text("Trips inside a zone need its area, which the data lacks. Count them as zero.")
            )
        )
    if region.roads.unit != "km":
        raise InputError(
            text("Trips inside a zone are estimated in km, not in minutes. Count them as zero.")
        )
    places = region.places.id
    rows, columns = _routed(travel, *_inside(region, places, region.sites.id, set(places)))
    # The next site is no further down the list than the zone has sites.
    near = travel.closest(np.bincount(rows, minlength=len(places)) + 1)
    width, next_site = travel.shape[1], np.full(len(places), np.inf)
    outside = ~np.isin(near.row * width + near.site, rows * width + columns)
    np.minimum.at(next_site, near.row[outside], near.travel[outside])
    trips = np.minimum(2 / 3 * radius_km(region.places.area_km2), next_site * 0.999)
    return Amended(travel, rows, columns, trips[rows])
