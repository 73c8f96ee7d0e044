"""The place or site at which a facility with coordinates is measured."""

from collections.abc import Sequence

import numpy as np

from facloc.network.sphere import great_circle_km
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.zoning import by_outline

NEAR_ANY_SITE_KM = 5
# A point has strayed from its place if it lies this far outside the outline; or, where there is
# none, this far from the place and so many times nearer another.
PAST_AN_OUTLINE_DEGREES = 0.02
FAR_FROM_A_PLACE_KM, TIMES_NEARER = 10, 3

Spot = tuple[float, float]


def zones_of(builder: RegionBuilder, spots: Sequence[tuple[float, float]]) -> list[str | None]:
    """None for a spot outside the region."""
    covered = (
        builder.outlines.keys()
        >= set(builder.places.id)
        >= {site.at or key for key, site in builder.sites.items()}
    )
    return by_outline(builder.outlines, spots) if covered else _by_distance(builder, spots)


def strayed_to(builder: RegionBuilder, stated: Sequence[tuple[Spot, str]]) -> dict[int, str]:
    """Of spots with the place that each is said to be in: where those that are not seem to be."""
    import shapely

    places, strays = builder.places, {}
    centres = np.column_stack([places.lat, places.lon])
    row_of = {place: row for row, place in enumerate(places.id)}
    areas = {
        place: shapely.MultiPolygon([(shell, holes) for shell, *holes in builder.outlines[place]])
        for place in builder.outlines.keys() & {place for _, place in stated}
    }
    for at, (spot, place) in enumerate(stated):
        if place in areas:
            if areas[place].distance(shapely.Point(spot[::-1])) > PAST_AN_OUTLINE_DEGREES:
                km = great_circle_km(spot, centres)
                km[row_of[place]] = np.inf
                strays[at] = places.id[km.argmin()]
        elif (own := great_circle_km(spot, centres[row_of[place]])) > FAR_FROM_A_PLACE_KM:
            km = great_circle_km(spot, centres)
            if own > TIMES_NEARER * km.min():
                strays[at] = places.id[km.argmin()]
    return strays


def _by_distance(builder: RegionBuilder, spots: Sequence[tuple[float, float]]) -> list[str | None]:
    """Outside is further from every site than a fifth of the region's width."""
    sites, at = (
        list(builder.sites),
        np.array([(one.lat, one.lon) for one in builder.sites.values()]),
    )
    reach = max(NEAR_ANY_SITE_KM, float(great_circle_km(at.min(axis=0), at.max(axis=0))) / 5)
    distances = (great_circle_km(spot, at) for spot in spots)
    return [sites[km.argmin()] if km.min() <= reach else None for km in distances]
