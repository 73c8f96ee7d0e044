"""A region's shapes, made light enough to draw."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.region import Region
from facloc.present.maps.scene import Point

# Beyond these, a page element for each shape makes a map slow, and full-size marks bury it.
MOST_PLACES_OR_SITES, MOST_LINKS = 300, 5_000
MOST_VERTICES = 200_000
MOST_SPARE_SITES = 1_500  # in view at once: more would hide the colours, so they wait for a zoom


@dataclass(frozen=True, eq=False)
class Paths:
    """Several lines or rings: their (latitude, longitude) rows end to end, and each one's count."""

    points: Floats
    sizes: Positions

    @classmethod
    def of(cls, paths: Sequence[Sequence[Point]]) -> "Paths":
        numbers = np.fromiter(chain.from_iterable(chain.from_iterable(paths)), dtype=float)
        return cls(numbers.reshape(-1, 2), np.fromiter(map(len, paths), dtype=np.int64))


def is_large(region: Region) -> bool:
    points = max(len(region.places.id), len(region.sites.id))
    return points > MOST_PLACES_OR_SITES or len(region.roads.links.start) > MOST_LINKS


@lru_cache(maxsize=8)
def rings(region: Region) -> tuple[Paths, list[int]]:
    """The rings of each place and then of the boundary, and how many each of them has."""
    outlines = [*(region.outlines.get(place, ()) for place in region.places.id), region.boundary]
    exact = Paths.of([ring for outline in outlines for polygon in outline for ring in polygon])
    counts = [sum(map(len, outline)) for outline in outlines]
    return _simplified(Paths(exact.points[:, ::-1], exact.sizes)), counts


def _simplified(paths: Paths) -> Paths:
    """Each ring in proportion to its own size, so that a city's small tracts keep their shape."""
    if len(paths.points) <= MOST_VERTICES:
        return paths
    import shapely

    owners = np.repeat(np.arange(len(paths.sizes)), paths.sizes)
    lines = shapely.linestrings(paths.points, indices=owners)
    corners = shapely.bounds(lines)
    widths = (corners[:, 2:] - corners[:, :2]).min(axis=1)
    for share in (0.001, 0.004, 0.015, 0.04):
        lines = shapely.simplify(lines, widths * share, preserve_topology=False)
        sizes = shapely.get_num_coordinates(lines)
        if sizes.sum() <= MOST_VERTICES:
            break
    return Paths(shapely.get_coordinates(lines), sizes)


@lru_cache(maxsize=8)
def extent(region: Region) -> tuple[Point, Point]:
    """The south-west and north-east corners round all places and sites."""
    tables = (np.column_stack([table.lat, table.lon]) for table in (region.places, region.sites))
    points = np.vstack([*tables, rings(region)[0].points])
    low, high = points.min(axis=0), points.max(axis=0)
    margin = max(0.02 * float((high - low).max()), 0.002)
    (south, west), (north, east) = (low - margin).tolist(), (high + margin).tolist()
    return (south, west), (north, east)


def squeeze(region: Region) -> float:
    """The length of a degree of longitude, in degrees of latitude."""
    (south, _), (north, _) = extent(region)
    return math.cos(math.radians((south + north) / 2))


def discs_show_demand(region: Region) -> bool:
    """A stray disc among outlines needs no legend."""
    return len(region.outlines) < 0.95 * len(region.places.id) and not is_large(region)


def disc_radii(region: Region) -> list[float]:
    """In pixels, for a small region: a disc's area grows with the region's first demand."""
    demand = np.array(next(iter(region.demands.values())).values)
    return [round(float(radius), 1) for radius in 4 + 9 * np.sqrt(demand / (demand.max() or 1))]


@lru_cache(maxsize=8)
def disc_reach(region: Region) -> Floats:
    """In degrees of latitude, for a large region: each disc meets its neighbours in a surface."""
    places = region.places
    points = np.column_stack([places.lat, np.array(places.lon) * squeeze(region)])
    if len(region.outlines) == len(places.id):
        return np.zeros(len(points))
    from scipy.spatial import KDTree

    apart = KDTree(np.unique(points, axis=0)).query(points, k=[4])[0][:, 0]
    (south, _), (north, _) = extent(region)
    # A lone place must not look like a large one.
    widest = min(4 * float(np.median(apart)), float(np.quantile(apart, 0.95)), (north - south) / 20)
    reach: Floats = 0.62 * np.minimum(apart, widest)
    return reach


def mark_scale(marks: int, pixels: float) -> float:
    """How far marks shrink when so many share a map of that area. map.js has the same rule."""
    return min(1, max(0.4, math.sqrt(pixels / max(marks, 1)) / 65))
