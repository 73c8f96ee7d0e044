"""Trips inside a zone: one rule for every site there, today's or new."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import text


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
    if not region.roads.zones:
        return travel
    rows, columns = by_zone(region, origins), by_zone(region, ends)
    for zone in rows.keys() & columns.keys() & set(region.roads.zones.values()):
        inside = np.ix_(rows[zone], columns[zone])
        travel[inside] = np.where(np.isfinite(travel[inside]), 0, np.inf)
    return travel


def has_inner_trips(region: Region) -> bool:
    """Whether a trip inside a zone can be estimated: that takes areas, km and a site in a place."""
    in_km = region.roads.unit == "km" and region.roads.matrix is None
    at_places = not set(region.places.id).isdisjoint(by_zone(region, region.sites.id))
    return in_km and at_places and region.places.area_km2 is not None


def radius_km(area_km2: float | Sequence[float]) -> Floats:
    """Of a disc of that area."""
    return np.sqrt(np.asarray(area_km2, dtype=np.float64) / np.pi)


def with_inner_trips(region: Region, travel: Floats) -> Floats:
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
    travel, inside = travel.copy(), by_zone(region, region.sites.id)
    radii = radius_km(region.places.area_km2)
    for row, place in enumerate(region.places.id):
        if own := [column for column in inside.get(place, ()) if travel[row, column] < np.inf]:
            next_site = np.delete(travel[row], own).min(initial=np.inf)
            travel[row, own] = min(2 / 3 * radii[row], next_site * 0.999)
    travel.flags.writeable = False  # the problem then need not copy it again
    return travel
