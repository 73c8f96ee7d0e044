"""Shapes in WGS 84 to what a region holds of them: a point, an area, and a light outline."""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from pyproj import Transformer

from facloc.core.arrays import Floats
from facloc.core.region import Outline
from facloc.intake.geography.projection import WGS84

EQUAL_AREA = "EPSG:6933"
DECIMALS = 5  # about a metre
VERTICES = 20_000
VERTICES_EACH = 10  # where there are so many areas that this is more
ROUNDS = 6


def polygons_of(shapes: Any) -> Any:
    """Each shape's area as a valid MultiPolygon, or None if it has none."""
    areas = shapes.copy()
    areas[shapely.get_dimensions(shapes) != 2] = None
    broken = ~shapely.is_valid(areas) & ~shapely.is_missing(areas)
    areas[broken] = shapely.make_valid(areas[broken], method="structure", keep_collapsed=False)
    members, rows = shapely.get_parts(areas, return_index=True)
    parts, owners = shapely.get_parts(members, return_index=True)  # a collection may hold multiples
    kept = shapely.area(parts) > 0
    polygons = np.full(len(shapes), None, dtype=object)
    if kept.any():
        shapely.multipolygons(parts[kept], indices=rows[owners[kept]], out=polygons)
    return polygons


def inner_points(polygons: Any) -> Any:
    """The centroid, unless it falls outside, as that of a bay's shore does."""
    points = shapely.centroid(polygons)
    outside = ~shapely.contains(polygons, points)
    points[outside] = shapely.point_on_surface(polygons[outside])
    return points


def areas_km2(polygons: Any) -> Floats:
    flatten = Transformer.from_crs(WGS84, EQUAL_AREA, always_xy=True).transform
    areas: Floats = shapely.area(shapely.transform(polygons, flatten, interleaved=False)) / 1e6
    return areas


def light_outlines(polygons: Any) -> list[Outline | None]:
    rows = np.flatnonzero(~shapely.is_missing(polygons))
    simple = _simplified(polygons[rows])
    parts, owners = shapely.get_parts(simple, return_index=True)
    _, points, (ring_ends, part_ends) = shapely.to_ragged_array(parts)
    pairs = list(zip(*points.round(DECIMALS).T.tolist(), strict=True))
    rings = [tuple(pairs[start:end]) for start, end in pairwise(ring_ends.tolist())]
    outlines: list[Outline | None] = [None] * len(polygons)
    for row, (start, end) in zip(rows[owners].tolist(), pairwise(part_ends.tolist()), strict=True):
        outlines[row] = (*(outlines[row] or ()), tuple(rings[start:end]))
    return outlines


def _simplified(polygons: Any) -> Any:
    """A border that two areas share is simplified once, so that no gap opens between them."""
    budget = max(VERTICES, VERTICES_EACH * len(polygons))
    count = shapely.get_num_coordinates(polygons).sum()
    tolerance = shapely.length(polygons).sum() / budget / 4
    for _ in range(ROUNDS):
        if count <= budget:
            break
        polygons = shapely.coverage_simplify(polygons, tolerance)
        before, count = count, shapely.get_num_coordinates(polygons).sum()
        if count > 0.98 * before and count < 2 * budget:
            break  # what is left are corners where areas meet
        tolerance *= min(max(1.5, count / budget), 4)
    return polygons
