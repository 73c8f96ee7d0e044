"""Each site's groups and values: its own, or else those of the place in which it lies."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from facloc.core.problem import NO_GROUP
from facloc.core.problem_arguments import at_sites
from facloc.core.region import Group, PlaceValue, Region
from facloc.core.straight_travel import Sphere
from facloc.core.text import Text, text

BORROWED = text(
    "A site that is not a place takes its groups and values from the zone in which it lies, or "
    "else from the nearest place, unless its own row gives them."
)


def site_groups(region: Region) -> dict[str, tuple[str, ...]]:
    return _columns(region, region.groups, region.site_groups, NO_GROUP)


def site_values(region: Region) -> dict[str, tuple[float, ...]]:
    return _columns(region, region.values, region.site_values, math.nan)


def borrowing_note(region: Region, *, with_rules: bool = False) -> Text | None:
    """None where no site takes anything from a place that it is not.

    A place's demand matters to a site only `with_rules`.
    """
    stands_apart = region.located and not set(region.sites.id) <= {
        *region.places.id,
        *region.sites.hosts,
    }
    lends = region.groups or any(with_rules or one not in region.demands for one in region.values)
    return BORROWED if stands_apart and lends else None


def _columns(
    region: Region,
    of_places: Mapping[str, Group | PlaceValue],
    of_sites: Mapping[str, Group | PlaceValue],
    blank: Any,
) -> dict[str, tuple[Any, ...]]:
    cells = {name: column.values for name, column in of_places.items()}
    columns = at_sites(cells, region.places.id, _homes(region), blank) if cells else {}
    for name, column in of_sites.items():
        merged = list(columns.get(name, [blank] * len(region.sites.id)))
        for row, cell in enumerate(column.values):  # plots of land come last, and have no cell
            if cell not in (None, NO_GROUP):
                merged[row] = cell
        columns[name] = tuple(merged)
    return columns


@lru_cache(maxsize=8)
def _homes(region: Region) -> tuple[str, ...]:
    """By site: its place. Without coordinates, a site that is no place has only its own id."""
    sites, places = region.sites, set(region.places.id)
    homes = [sites.hosts.get(site, site) for site in sites.id]
    apart = [row for row, home in enumerate(homes) if home not in places]
    if apart and region.located:
        spots = [(sites.lat[row], sites.lon[row]) for row in apart]
        for row, home in zip(apart, places_at(region, spots), strict=True):
            homes[row] = home
    return tuple(homes)


def places_at(region: Region, spots: Sequence[tuple[float, float]]) -> list[str]:
    """For each latitude and longitude, the place in whose outline it lies, or else the nearest."""
    places, inside = region.places, _zones_around(region, spots)
    lines = Sphere.of_degrees(spots, np.column_stack([places.lat, places.lon]))
    nearest = lines.nearest()[0][:, 0].tolist()
    return [inside.get(row) or places.id[place] for row, place in enumerate(nearest)]


def _zones_around(region: Region, spots: Sequence[tuple[float, float]]) -> dict[int, str]:
    if not region.outlines:
        return {}
    import shapely

    parts = [(place, part) for place, outline in region.outlines.items() for part in outline]
    areas = [shapely.Polygon(shell, holes) for _, (shell, *holes) in parts]
    points = shapely.points(np.reshape(spots, (-1, 2))[:, ::-1])
    found = shapely.STRtree(areas).query(points, predicate="intersects")
    return {row: parts[part][0] for row, part in sorted(found.T.tolist())}
