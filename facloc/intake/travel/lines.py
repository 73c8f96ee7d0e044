"""Roads from a GIS layer of lines."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.findings import Finding
from facloc.core.road_map import CLOSED, RoadMap, Way
from facloc.core.text import counted, text
from facloc.intake.geography.coordinates import shapes_in_wgs84
from facloc.intake.schema import NO, plain
from facloc.intake.sheet import Sheet
from facloc.intake.travel.directions import BACKWARD, BOTH, FORWARD, read_directions
from facloc.intake.travel.headers import is_speed
from facloc.intake.travel.options import Mode
from facloc.intake.travel.osm_tags import KINDS, kind_of, speed_in, way_of

_CLASS, _NAME = {"highway", "fclass"}, {"name", "nome", "logradouro", "nmlog"}
_ABOVE, _BELOW = {"bridge", "ponte", "viaduto"}, {"tunnel", "tunel"}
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
    findings = list(sheet.findings)
    directions = [BOTH] * len(sheet)
    if one_way is not None and mode == "drive":
        directions, faults = read_directions(sheet, one_way)
        findings += _as_two_way(sheet, one_way) if faults else []
    ways = list(_ways(sheet, directions, mode))
    parts, rows = shapely.get_parts(shapes, return_index=True)
    is_line = np.isin(shapely.get_type_id(parts), _LINE_TYPES[:2]) & (shapely.length(parts) > 0)
    if others := len(sheet) - len(set(rows[is_line].tolist())):
        message = counted(
            "{count} row has no line, and is not used.",
            "{count} rows have no line, and are not used.",
            others,
        )
        findings.append(sheet.finding(message, blocks=False))
    used = is_line & np.array([way is not None for way in ways])[rows]
    points, counts = along(parts[used])
    return RoadMap(
        ways=[way for row in rows[used].tolist() if (way := ways[row])],
        counts=counts,
        points=points,
        kinds=KINDS,
        findings=tuple(findings),
    )


def _as_two_way(sheet: Sheet, header: str) -> list[Finding]:
    message = text(
        "Some cells of {column} are neither yes nor no, and their roads count as two-way. Write "
        "yes for a road that is one-way as drawn.",
        column=header,
    )
    return [sheet.finding(message, blocks=False)]


def _ways(sheet: Sheet, directions: list[int], mode: Mode) -> Iterator[Way | None]:
    def column(fits: Callable[[str], bool]) -> list[str]:
        header = next(filter(fits, sheet.columns), None)
        return sheet.texts(header) if header else [""] * len(sheet)

    classes, names, above, below, layers = (
        column(lambda header, words=words: plain(header) in words)  # type: ignore[misc]
        for words in (_CLASS, _NAME, _ABOVE, _BELOW, {"layer"})
    )
    speeds, kinds = column(is_speed), _kinds(set(classes), mode)
    kph = {cell: speed_in(cell if mode == "drive" else "") for cell in set(speeds)}
    raised = {cell: plain(cell) not in _NO for cell in {*above, *below}}
    for row, direction in enumerate(directions):
        level = raised[above[row]] - raised[below[row]]
        if level and layers[row].lstrip("-").isdecimal():
            level = int(layers[row][:4]) or level
        forward, backward = (
            CLOSED if direction == against else kph[speeds[row]] for against in (BACKWARD, FORWARD)
        )
        kind = kinds[classes[row]]
        yield Way(kind, names[row], forward, backward, level=level) if kind else None


def _kinds(classes: set[str], mode: Mode) -> Mapping[str, str | None]:
    """OpenStreetMap's classes keep their meaning. Any other is a road, open to all."""
    return {
        one: "road" if kind_of(one) is None else way_of({"highway": one}, mode) and kind_of(one)
        for one in classes
    }
