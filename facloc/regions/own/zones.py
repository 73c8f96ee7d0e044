"""The place or site at which a facility with coordinates is measured."""

from collections.abc import Sequence

import numpy as np

from facloc.network.sphere import great_circle_km
from facloc.regions.own.builder import RegionBuilder

NEAR_AN_OUTLINE_DEGREES = 0.01  # simplified coasts leave out the sea front
NEAR_ANY_SITE_KM = 5


def zones_of(builder: RegionBuilder, spots: Sequence[tuple[float, float]]) -> list[str | None]:
    """None for a spot outside the region."""
    covered = builder.outlines.keys() >= set(builder.places.id) >= builder.sites.keys()
    return _by_outline(builder, spots) if covered else _by_distance(builder, spots)


def _by_outline(builder: RegionBuilder, spots: Sequence[tuple[float, float]]) -> list[str | None]:
    import shapely

    places = list(builder.outlines)
    areas = [
        shapely.MultiPolygon([(shell, holes) for shell, *holes in outline])
        for outline in builder.outlines.values()
    ]
    points = shapely.points(np.reshape(spots, (-1, 2))[:, ::-1])
    found = shapely.STRtree(areas).query_nearest(points, NEAR_AN_OUTLINE_DEGREES, all_matches=False)
    zones = dict(found.T.tolist())
    return [places[zones[row]] if row in zones else None for row in range(len(spots))]


def _by_distance(builder: RegionBuilder, spots: Sequence[tuple[float, float]]) -> list[str | None]:
    """Outside is further from every site than a fifth of the region's width."""
    sites, at = (
        list(builder.sites),
        np.array([(one.lat, one.lon) for one in builder.sites.values()]),
    )
    reach = max(NEAR_ANY_SITE_KM, float(great_circle_km(at.min(axis=0), at.max(axis=0))) / 5)
    distances = (great_circle_km(spot, at) for spot in spots)
    return [sites[km.argmin()] if km.min() <= reach else None for km in distances]
