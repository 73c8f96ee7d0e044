"""A road map and some points, as the links between them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.packed import Packed
from facloc.core.region import Bends, LinkKind, Links, Points, Roads, TravelUnit
from facloc.core.road_map import RoadMap
from facloc.core.straight_travel import in_space
from facloc.core.text import in_every_language, text
from facloc.network.blocks import DECIMALS
from facloc.network.chains import Chain, chains
from facloc.network.snapping import Snapped

ACCESS = "access"


class Speeds(NamedTuple):
    """What to assume by kind of road, for ways without a speed, and on the leg to the road."""

    by_kind: dict[str, float]
    access: float


class _Link(NamedTuple):
    start: str
    end: str
    km: float
    kind: str
    minutes: float
    one_way: bool


def roads_of(
    road_map: RoadMap, snapped: Snapped, points: Points, unit: TravelUnit, speeds: Speeds
) -> Roads:
    ways, streets = road_map.ways, snapped.streets
    rank = {kind: number for number, kind in enumerate(road_map.kinds)}
    kinds = np.array([rank[way.kind] for way in ways])
    given = np.array([(way.forward_kph, way.backward_kph) for way in ways])
    usual = np.array([speeds.by_kind[kind] for kind in road_map.kinds])
    kph = np.where(np.isnan(given), usual[kinds, None], given)
    runs = list(_directed(chains(streets, kph, kinds, snapped.vertices), unit))

    street_at = dict.fromkeys(snapped.vertices.tolist(), "")
    for run in runs:
        for vertex in (run.vertices[0], run.vertices[-1]):
            street_at[vertex] = street_at.get(vertex) or ways[run.way].name
    junctions = _junctions(streets.points[list(street_at)], street_at.values(), points)
    ids = dict(zip(street_at, junctions.id, strict=True))
    links = [
        _Link(
            ids[run.vertices[0]],
            ids[run.vertices[-1]],
            run.km,
            ways[run.way].kind,
            run.minutes_there,
            math.isinf(run.minutes_back),
        )
        for run in runs
    ]
    links += _access(points, [ids[one] for one in snapped.vertices.tolist()], snapped.km, speeds)
    starts, ends, km, kind, minutes, one_way = zip(*links, strict=True)

    timed, used = unit == "min", set(kind)
    described = {
        name: LinkKind(
            label=in_every_language(one.label), speed_kph=speeds.by_kind[name] if timed else None
        )
        for name, one in road_map.kinds.items()
        if name in used
    }
    described[ACCESS] = LinkKind(
        label=in_every_language(text("Straight leg to the road")),
        is_road=False,
        speed_kph=speeds.access if timed else None,
    )
    bends = streets.points[[vertex for run in runs for vertex in run.vertices[1:-1]]]
    return Roads(
        junctions=junctions,
        links=Links(
            start=starts,
            end=ends,
            km=np.round(km, DECIMALS).tolist(),
            kind=kind,
            minutes=np.round(minutes, DECIMALS).tolist() if timed else None,
            one_way=one_way if any(one_way) else None,
        ),
        kinds=described,
        unit=unit,
        bends=Bends(
            counts=Packed.of([len(run.vertices) - 2 for run in runs]),
            points=Packed.of(bends.round(6)),
        ),
        islands_aside=True,
    )


def _directed(found: Iterable[Chain], unit: TravelUnit) -> Iterator[Chain]:
    """Each chain as one two-way link or, where its directions differ, as one-way links."""
    for chain in found:
        vertices, way, km, there, back = chain
        if vertices[0] == vertices[-1]:
            continue
        if max(there, back) < math.inf and (unit == "km" or math.isclose(there, back)):
            yield chain
            continue
        for order, minutes in ((vertices, there), (vertices[::-1], back)):
            if minutes < math.inf:
                yield Chain(order, way, km, minutes, math.inf)


def _junctions(at: Floats, streets: Iterable[str], points: Points) -> Points:
    """Named after their street, or else after the nearest point."""
    from scipy.spatial import KDTree

    prefix = "j"
    while any(one.startswith(prefix) for one in points.id):
        prefix += "_"
    nearest = KDTree(in_space(np.column_stack([points.lat, points.lon]))).query(in_space(at))[1]
    lat, lon = at.round(6).T.tolist()
    return Points(
        id=tuple(f"{prefix}{number}" for number in range(len(at))),
        name=tuple(name or points.name[one] for name, one in zip(streets, nearest, strict=True)),
        lat=lat,
        lon=lon,
    )


def _access(
    points: Points, junctions: Sequence[str], km: Floats, speeds: Speeds
) -> Iterator[_Link]:
    """A point has one leg, so no route leads through it. Points at one spot share theirs."""
    first_at: dict[tuple[float, float], str] = {}
    for row, (point, length) in enumerate(zip(points.id, km.tolist(), strict=True)):
        first = first_at.setdefault((points.lat[row], points.lon[row]), point)
        if first == point:
            yield _Link(point, junctions[row], length, ACCESS, 60 * length / speeds.access, False)
        else:
            yield _Link(point, first, 0, ACCESS, 0, False)
