"""Roads from a GraphML file, as OSMnx saves it."""

import io
import math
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
from facloc.intake.travel.osm_tags import KINDS, blocks, speed_in
from facloc.intake.travel.tag_reader import BLANKS, TagReader, has_osm_classes, values_in

Edge = Mapping[str, Any]


def is_graphml(source: Source) -> bool:
    return b"<graphml" in source.content[:2000].replace(b"\0", b"")


def read_graphml(source: Source, mode: Mode, crs: str | None) -> RoadMap:
    import networkx as nx
    import shapely

    reader = TagReader(mode)
    try:
        graph = nx.read_graphml(io.BytesIO(source.content), force_multigraph=True)
        at = {node: (float(its["x"]), float(its["y"])) for node, its in graph.nodes(data=True)}
        roads = list(_roads(graph, reader))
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
        nothing = np.zeros(0, dtype=np.int64)
        return RoadMap(
            ways=[], counts=nothing, points=np.zeros((0, 2)), kinds=KINDS, left_out=reader.left_out
        )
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
    gates = [
        number[node]
        for node, its in graph.nodes(data=True)
        if "barrier" in (tags := _tags(its)) and blocks(tags, mode)
    ]
    return RoadMap(
        ways=[road[-1] for road in roads],
        counts=counts,
        points=points,
        kinds=KINDS,
        nodes=nodes,
        barriers=np.isin(nodes, gates),
        left_out=reader.left_out,
        is_osm=b'"osmid"' in source.content,
    )


def _roads(graph: Any, reader: TagReader) -> Iterator[tuple[str, str, Edge, Way]]:
    classed = has_osm_classes(str(edge.get("highway", "")) for *_, edge in graph.edges(data=True))
    for start, end, edge, twin in _paired(graph):
        if graph.is_directed():
            one_way = twin is None
        else:  # OSMnx notes the direction that an edge had
            one_way = "from" in edge and str(edge.get("oneway")).lower() in ("true", "yes")
            if str(edge.get("from")) == end:
                start, end = end, start
        way = _way(edge, reader, classed, one_way=one_way)
        if twin is not None:
            way = _both_ways(way, _way(twin, reader, classed, one_way=False))
        if kept := reader.kept(way):
            yield start, end, edge, kept


def _paired(graph: Any) -> Iterator[tuple[str, str, Edge, Edge | None]]:
    """The two edges of a two-way street become one road, so that a point beside it can use both."""
    waiting: dict[tuple[str, str, float], list[Edge]] = defaultdict(list)
    for start, end, edge in graph.edges(data=True):
        metres = round(float(edge.get("length", 0)), 1)
        others = waiting.get((end, start, metres), []) if graph.is_directed() else []
        if (twin := next((one for one in others if _are_alike(one, edge)), None)) is not None:
            others.remove(twin)
            yield end, start, twin, edge
        else:
            waiting[start, end, metres].append(edge)
    for (start, end, _), edges in waiting.items():
        for edge in edges:
            yield start, end, edge, None


def _are_alike(one: Edge, other: Edge) -> bool:
    """A footway may be as long as the street beside it."""
    return all(
        {*values_in(str(one.get(key)))} == {*values_in(str(other.get(key)))}
        for key in ("highway", "access")
    )


def _way(edge: Edge, reader: TagReader, classed: bool, *, one_way: bool) -> Way | str:
    """Forward is along the edge, which may be `reversed` from the way that the tags speak of."""
    km = float(edge.get("length", UNKNOWN)) / 1000
    if km < 0 or math.isinf(km):
        raise ValueError
    tags = _tags(edge)
    against = tags.get("reversed", "").lower() == "true"
    tags["oneway"] = "no" if not one_way else "-1" if against else "yes"
    way = reader.read(tags, is_osm=classed and "osmid" in tags)
    if isinstance(way, str):
        return way
    speeds = [way.forward_kph, way.backward_kph][:: -1 if against else 1]
    if reader.mode == "drive" and (stated := _stated_kph(tags, km)) > 0:
        speeds = [CLOSED if one == CLOSED else stated for one in speeds]
    return Way(way.kind, way.name, speeds[0], speeds[1], km)


def _both_ways(there: Way | str, back: Way | str) -> Way | str:
    if isinstance(there, Way):
        return there._replace(backward_kph=back.forward_kph if isinstance(back, Way) else CLOSED)
    if isinstance(back, Way):
        return back._replace(forward_kph=CLOSED, backward_kph=back.forward_kph)
    return there


def _stated_kph(tags: Mapping[str, str], km: float) -> float:
    if km > 0 and 0 < (seconds := float(tags.get("travel_time", 0))) < math.inf:
        return 3600 * km / seconds
    return speed_in(";".join(values_in(tags.get("speed_kph", ""))))


def _tags(attributes: Edge) -> dict[str, str]:
    words = {key: str(value) for key, value in attributes.items()}
    return {key: value for key, value in words.items() if value.lower() not in BLANKS}


def _line(start: tuple[float, float], end: tuple[float, float], edge: Edge) -> Any:
    import shapely

    if not edge.get("geometry"):
        return shapely.linestrings([start, end])
    points = shapely.get_coordinates(shapely.from_wkt(edge["geometry"]))
    backwards = math.dist(points[0], start) > math.dist(points[-1], start)
    return shapely.linestrings(points[::-1] if backwards else points)
