"""Roads from a GIS layer of lines."""

from typing import Any

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.road_map import RoadMap, Way
from facloc.core.text import counted
from facloc.intake.geography.coordinates import shapes_in_wgs84
from facloc.intake.schema import NO, plain
from facloc.intake.sheet import Sheet
from facloc.intake.travel.line_tags import OSM_ID, OTHER_LINES, tags_by_row
from facloc.intake.travel.options import Mode
from facloc.intake.travel.osm_tags import KINDS, Tags
from facloc.intake.travel.tag_reader import TagReader, has_osm_classes

_NO = NO | {"", "f", "0", "00", "none", "null", "nan"}
_LINE_TYPES = (1, 2, 5)  # Shapely's numbers for a line, a ring, and several lines


def is_of_lines(sheet: Sheet) -> bool:
    import shapely

    return bool(np.isin(shapely.get_type_id(sheet.shapes), _LINE_TYPES).mean() >= 0.5)


def along(lines: Any) -> tuple[Floats, Positions]:
    """The latitudes and longitudes of each line in turn, and how many each has."""
    import shapely

    counts = shapely.get_num_coordinates(lines).astype(np.int64)
    return shapely.get_coordinates(lines)[:, ::-1], counts


def read_lines(sheet: Sheet, one_way: str | None, mode: Mode, crs: str | None) -> RoadMap:
    import shapely

    shapes = shapes_in_wgs84(sheet, crs=crs)
    tagged, faults = tags_by_row(sheet, one_way if mode == "drive" else None)
    findings, reader = [*sheet.findings, *faults], TagReader(mode)
    classed = has_osm_classes(tags.get("highway", "") for tags in tagged)
    parts, rows = shapely.get_parts(shapes, return_index=True)
    is_line = np.isin(shapely.get_type_id(parts), _LINE_TYPES[:2]) & (shapely.length(parts) > 0)
    if others := len(sheet) - len(set(rows[is_line].tolist())):
        message = counted(
            "{count} row has no line, and is not used.",
            "{count} rows have no line, and are not used.",
            others,
        )
        findings.append(sheet.finding(message, blocks=False))
    ways = {row: _way(tagged[row], reader, classed) for row in set(rows[is_line].tolist())}
    used = is_line & np.isin(rows, [row for row, way in ways.items() if way])
    points, counts = along(parts[used])
    return RoadMap(
        ways=[way for row in rows[used].tolist() if (way := ways[row])],
        counts=counts,
        points=points,
        kinds=KINDS,
        findings=tuple(findings),
        left_out=reader.left_out,
        is_osm=classed and any(OSM_ID in tags for tags in tagged),
    )


def _way(tags: Tags, reader: TagReader, classed: bool) -> Way | None:
    """A row that the planner drew into a layer from OpenStreetMap has no id, and is a road."""
    is_other = "highway" not in tags and not OTHER_LINES.isdisjoint(tags)
    way = reader.way(tags, is_osm=classed and (OSM_ID in tags or is_other))
    if way is None or not ("bridge" in tags or "tunnel" in tags):
        return way
    above, below = (plain(tags.get(key, "")) not in _NO for key in ("bridge", "tunnel"))
    level, layer = above - below, tags.get("layer", "")
    if level and layer.removeprefix("-").isdecimal():
        level = int(layer[:4]) or level
    return way._replace(level=level)
