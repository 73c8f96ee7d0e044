"""The zone in which each site lies, so that all sites are measured alike."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from facloc.core.region import Outline, Region
from facloc.core.straight_travel import in_space
from facloc.network.sphere import great_circle_km
from facloc.regions.inner_trips import radius_km

NEAR_AN_OUTLINE_DEGREES = 0.01  # simplified coasts leave out the sea front
TOWN_RADIUS_KM = 5  # assumed, for a place with no outline and no area
DECIMALS_OF_A_POINT = 4  # about ten metres

Spots = Sequence[tuple[float, float]]


def with_zones(region: Region, sites: Collection[str]) -> Region:
    """Each of these `sites` joins the zone in which it lies, if other sites stand at places.

    A site at a place's point is no trip away for all who live there. One at its own address
    would always seem worse, and every plan would gain by moving it to the point.
    """
    roads, places = region.roads, set(region.places.id)
    zones = {site: roads.zones[site] for site in roads.zones.keys() & set(region.sites.id)}
    apart = [site for site in sites if site not in places and site not in region.sites.hosts]
    if apart and region.located and roads.matrix is None and _has_sites_at_places(region):
        found = zones_at(region, [region.positions[site] for site in apart])
        zones |= {site: zone for site, zone in zip(apart, found, strict=True) if zone}
    if zones == roads.zones:
        return region
    return region.replace(roads=roads.replace(zones=dict(sorted(zones.items()))))


def _has_sites_at_places(region: Region) -> bool:
    """Whether half of today's sites do, or half of the others."""

    def spot(point: str) -> tuple[float, float]:
        lat, lon = region.positions[point]
        return round(lat, DECIMALS_OF_A_POINT), round(lon, DECIMALS_OF_A_POINT)

    points, today = set(map(spot, region.places.id)), set(region.units.site)
    return any(
        2 * sum(spot(site) in points for site in sites) >= len(sites) > 0
        for sites in (today, set(region.sites.id) - today)
    )


def has_outlines(region: Region) -> bool:
    return len(region.outlines) == len(region.places.id)


def zones_at(region: Region, spots: Spots) -> list[str | None]:
    """None for a spot that lies in no zone."""
    return by_outline(region.outlines, spots) if has_outlines(region) else _nearby(region, spots)


def by_outline(outlines: Mapping[str, Outline], spots: Spots) -> list[str | None]:
    import shapely

    places = list(outlines)
    areas = [
        shapely.MultiPolygon([(shell, holes) for shell, *holes in outline])
        for outline in outlines.values()
    ]
    points = shapely.points(np.reshape(spots, (-1, 2))[:, ::-1])
    found = shapely.STRtree(areas).query_nearest(points, NEAR_AN_OUTLINE_DEGREES, all_matches=False)
    zones = dict(found.T.tolist())
    return [places[zones[row]] if row in zones else None for row in range(len(spots))]


def _nearby(region: Region, spots: Spots) -> list[str | None]:
    """The nearest place, within its radius. Without areas, no zone reaches past the next place."""
    from scipy.spatial import KDTree

    places = region.places
    centres = np.column_stack([places.lat, places.lon])
    tree = KDTree(in_space(centres))
    rows = tree.query(in_space(spots))[1]
    if places.area_km2 is not None:
        reach = radius_km(places.area_km2)[rows]
    else:
        others = tree.query(in_space(centres[rows]), k=[min(2, len(centres))])[1][:, 0]
        spacing = great_circle_km(centres[rows], centres[others])
        reach = np.where(spacing > 0, spacing, np.inf).clip(max=TOWN_RADIUS_KM)
    inside = great_circle_km(spots, centres[rows]) <= reach
    return [places.id[row] if near else None for row, near in zip(rows, inside, strict=True)]
