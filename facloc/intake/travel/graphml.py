"""Roads from a GraphML file, as OSMnx saves it."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np

from facloc.core.errors import InputError
from facloc.core.road_map import CLOSED, UNKNOWN, RoadMap, Way
from facloc.core.text import text
from facloc.intake.geography.coordinates import shapes_in_wgs84
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.intake.travel.lines import along
from facloc.intake.travel.options import Mode
from facloc.intake.travel.osm_tags import KINDS, kind_of, speed_in

Edge = Mapping[str, Any]

# Where OSMnx has joined ways that differ, it writes a list as Python would.
_LISTED = re.compile(r"'([^']*)'|\"([^\"]*)\"")


def is_graphml(source: Source) -> bool:
    return b"<graphml" in source.content[:2000].replace(b"\0", b"")


def read_graphml(source: Source, mode: Mode, crs: str | None) -> RoadMap:
    import networkx as nx
    import shapely

    try:
        graph = nx.read_graphml(io.BytesIO(source.content), force_multigraph=True)
        at = {node: (float(its["x"]), float(its["y"])) for node, its in graph.nodes(data=True)}
        roads = list(_roads(graph, mode))
        lines = np.array([_line(at[start], at[end], edge) for start, end, edge, _ in roads])
    except (ParseError, nx.NetworkXError, shapely.errors.ShapelyError, ValueError, LookupError):
        raise InputError(
            text(
                "{file} is damaged, or its nodes lack x and y. Save it again with OSMnx's "
                "save_graphml.",
                file=source.name,
            )
        ) from None
    if not roads:
        raise InputError(text("{file} holds no roads. Give one that does.", file=source.name))
    layer = Sheet(
        file=source.name,
        columns={},
        lines=range(len(roads)),
        shapes=lines,
        crs=graph.graph.get("crs"),
    )
    points, counts = along(shapes_in_wgs84(layer, crs=crs))
    number = {node: position for position, node in enumerate(at)}
    nodes, lasts = len(at) + np.arange(len(points)), counts.cumsum() - 1
    nodes[lasts - counts + 1] = [number[road[0]] for road in roads]
    nodes[lasts] = [number[road[1]] for road in roads]
    ways = [road[-1] for road in roads]
    return RoadMap(ways=ways, counts=counts, points=points, kinds=KINDS, nodes=nodes)


def _roads(graph: Any, mode: Mode) -> Iterator[tuple[str, str, Edge, Way]]:
    """The two edges of a two-way street become one road, so that a point beside it can use both."""
    waiting: dict[tuple[str, str, float], list[Edge]] = defaultdict(list)
    for start, end, edge in graph.edges(data=True):
        metres = round(float(edge.get("length", 0)), 1)
        if twins := waiting.get((end, start, metres)):
            yield end, start, (twin := twins.pop()), _way(twin, edge, mode)
        else:
            waiting[start, end, metres].append(edge)
    for (start, end, _), edges in waiting.items():
        for edge in edges:
            one_way = graph.is_directed() and mode == "drive"
            yield start, end, edge, _way(edge, None if one_way else edge, mode)


def _way(edge: Edge, back: Edge | None, mode: Mode) -> Way:
    km = float(edge.get("length", UNKNOWN)) / 1000
    if km < 0 or math.isinf(km):
        raise ValueError
    forward, backward = (
        CLOSED if one is None else _kph(one, km) if mode == "drive" else UNKNOWN
        for one in (edge, back)
    )
    kind = kind_of(_values(edge, "highway")[0]) or "road"
    return Way(kind, _values(edge, "name")[0], forward, backward, km)


def _kph(edge: Edge, km: float) -> float:
    if km > 0 and 0 < (seconds := float(edge.get("travel_time", 0))) < math.inf:
        return 3600 * km / seconds
    return speed_in(";".join(_values(edge, "speed_kph" if "speed_kph" in edge else "maxspeed")))


def _values(edge: Edge, key: str) -> list[str]:
    value = str(edge.get(key, ""))
    listed = _LISTED.findall(value) if value.startswith("[") else []
    return ["".join(one) for one in listed] or [value]


def _line(start: tuple[float, float], end: tuple[float, float], edge: Edge) -> Any:
    import shapely

    if not edge.get("geometry"):
        return shapely.linestrings([start, end])
    points = shapely.get_coordinates(shapely.from_wkt(edge["geometry"]))
    backwards = math.dist(points[0], start) > math.dist(points[-1], start)
    return shapely.linestrings(points[::-1] if backwards else points)
