"""Roads from an OpenStreetMap extract."""

from array import array
from typing import Any

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.road_map import RoadMap, Way
from facloc.core.text import counted, text
from facloc.intake.source import Source
from facloc.intake.travel.options import Mode
from facloc.intake.travel.osm_file import OsmFile, osm_format
from facloc.intake.travel.osm_tags import KINDS, blocks
from facloc.intake.travel.tag_reader import TagReader

__all__ = ["osm_format", "read_osm"]

_PER_DEGREE = 10**7


def read_osm(source: Source, mode: Mode) -> RoadMap:
    return _read(source, OsmFile(source), mode)


def _read(source: Source, file: OsmFile, mode: Mode) -> RoadMap:
    reader = TagReader(mode)
    if failure := file.failure:
        raise InputError(
            text(
                "{file} is incomplete, because Overpass stopped early ({reason}). Download it "
                "again, with a longer timeout or for a smaller area.",
                file=source.name,
                reason=failure[:120],
            )
        )
    try:
        # All nodes come first, since a file may list them after their ways.
        locations = _locations(file)
        gates = file.current("node", "barrier", locations)
        barriers = [node.id for node in gates if blocks(dict(node.tags), mode)]
        ways, counts, nodes, points, repeats = _ways(file, reader, locations)
        _fill_in(file, nodes, points, is_indexed=locations is not None)
    except Exception as error:  # osmium's own errors share no narrower class
        raise InputError(
            text(
                "{file} cannot be read as OpenStreetMap data ({reason}). Download the extract "
                "again, as .osm.pbf.",
                file=source.name,
                reason=str(error)[:80],
            )
        ) from None
    if repeats and not file.has_history:  # merged extracts of two dates do not say so in a header
        return _read(source, OsmFile(source, has_versions=True), mode)
    # An editor takes a deleted node out of its ways, which then run straight past it.
    stays = ~np.isin(nodes, list(file.deleted["node"]))
    owner, nodes, points = (
        np.repeat(np.arange(len(ways)), counts)[stays],
        nodes[stays],
        points[stays],
    )
    known = abs(points[:, 0]) <= 90
    if ways and not known.any():
        raise InputError(
            text(
                "{file} has roads but not their coordinates. Download it again with its nodes; in "
                "Overpass, end the query with “out geom”.",
                file=source.name,
            )
        )
    # An extract may lack the nodes beyond its edge; a way then falls into the pieces that remain.
    piece = (owner + (~known).cumsum())[known]
    firsts, counts = np.unique(piece, return_index=True, return_counts=True)[1:]
    return RoadMap(
        ways=[ways[one] for one in owner[known][firsts].tolist()],
        counts=counts,
        points=points[known],
        kinds=KINDS,
        nodes=_numbered(nodes[known], points[known]),
        barriers=np.isin(nodes[known], barriers),
        findings=_clipped(source, len(np.unique(owner[~known]))),
        left_out=reader.left_out,
        is_osm=True,
    )


def _locations(file: OsmFile) -> Any:
    """None where osmium's index would overwrite the ways' own locations, or mix up versions."""
    import osmium

    if file.has_locations_on_ways or file.has_history:
        return None
    handler = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    handler.ignore_errors()
    return handler


def _ways(
    file: OsmFile, reader: TagReader, locations: Any
) -> tuple[list[Way], Positions, Positions, Floats, bool]:
    """The last value says whether any road came twice."""
    ways, counts, numbers, ids = [], [], array("q"), array("q")
    for road in file.current("way", "highway", locations):
        ids.append(road.id)
        if way := reader.way(dict(iter(road.tags))):
            ways.append(way)
            counts.append(len(road.nodes))
            for node in road.nodes:
                location = node.location
                numbers.extend((node.ref, location.y, location.x))
    table = np.array(numbers, dtype=np.int64).reshape(-1, 3)
    repeats = len(np.unique(ids)) < len(ids)
    return ways, np.array(counts, dtype=np.int64), table[:, 0], table[:, 1:] / _PER_DEGREE, repeats


def _fill_in(file: OsmFile, nodes: Positions, points: Floats, *, is_indexed: bool) -> None:
    """osmium's index has every node but those with an editor's negative ids."""
    missing = np.flatnonzero((abs(points[:, 0]) > 90) & ((nodes < 0) | (not is_indexed)))
    if wanted := set(nodes[missing].tolist()):
        found = {
            node.id: (node.lat, node.lon)
            for node in file.current("node")
            if node.id in wanted and node.location.valid()
        }
        for row in missing:
            points[row] = found.get(nodes[row], points[row])


def _numbered(nodes: Positions, points: Floats) -> Positions:
    """Overpass's `out tags geom` gives no ids, so ways then meet where they share a point."""
    if (nodes == 0).sum() < 2:
        return nodes
    return np.unique(points, axis=0, return_inverse=True)[1].ravel()


def _clipped(source: Source, count: int) -> tuple[Finding, ...]:
    message = counted(
        "{count} road has nodes that the file lacks, and those stretches are left out. If trips "
        "need them, download a larger area.",
        "{count} roads have nodes that the file lacks, and those stretches are left out. If trips "
        "need them, download a larger area.",
        count,
    )
    return (Finding(message, source.name, blocks=False),) if count else ()
