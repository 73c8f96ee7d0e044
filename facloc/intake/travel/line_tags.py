"""The attributes of a layer of lines, as OpenStreetMap's tags."""

import json
import re
from contextlib import suppress

from facloc.core.findings import Finding
from facloc.core.text import counted, text
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet
from facloc.intake.travel.directions import BACKWARD, BOTH, FORWARD, read_directions
from facloc.intake.travel.headers import is_speed
from facloc.intake.travel.osm_tags import KEYS, speed_in
from facloc.intake.travel.tag_reader import BLANKS, values_in

OSM_ID = "osm_id"
_OTHER_NAMES = {
    "highway": {"fclass"},
    "name": {"nome", "logradouro", "nmlog"},
    "bridge": {"ponte", "viaduto"},
    "tunnel": {"tunel"},
    OSM_ID: {"fullid"},
}
# GDAL puts these among OpenStreetMap's roads, in one layer of lines.
OTHER_LINES = frozenset({"waterway", "railway", "aerialway", "barrier", "man_made", "power"})
_WANTED = (*KEYS, "name", "ref", "bridge", "tunnel", "layer", OSM_ID, *OTHER_LINES)
_PACKED = {"othertags", "alltags", "tags"}
_SHAPEFILE_HEADER = 10  # letters, at most

_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_PAIR = re.compile(rf"{_QUOTED}\s*(?:=>|:)\s*{_QUOTED}")
_ONE_WAY = {FORWARD: "yes", BACKWARD: "-1", BOTH: "no"}
_BY_THE_HOUR = {"reversible", "alternating"}


def tags_by_row(sheet: Sheet, one_way: str | None) -> tuple[list[dict[str, str]], list[Finding]]:
    """A column outranks the same tag in GDAL's `other_tags`."""
    rows, findings = _packed_tags(sheet)
    headers = _headers(sheet)
    columns = [(key, sheet.texts(header)) for key, header in headers.items()]
    columns.append(("maxspeed", _speeds(sheet, headers)))
    if one_way is not None:
        directions, faults = _one_ways(sheet, one_way)
        columns.append(("oneway", directions))
        findings += faults
    for key, cells in columns:
        for tags, cell in zip(rows, cells, strict=True):
            if cell.lower() not in BLANKS:
                tags[key] = cell
    return rows, findings


def _headers(sheet: Sheet) -> dict[str, str]:
    found: dict[str, str] = {}
    for header in sheet.columns:
        word = plain(header)
        keys = [key for key in _WANTED if word == plain(key) or word in _OTHER_NAMES.get(key, ())]
        if len(header) == _SHAPEFILE_HEADER and len(word) >= _SHAPEFILE_HEADER - 1:
            keys += [key for key in _WANTED if plain(key).startswith(word)]
        if header == "@id":  # as Overpass Turbo and osmium name it
            keys = [OSM_ID]
        if keys:
            found.setdefault(keys[0], header)
    found.pop("oneway", None)
    return found


def _speeds(sheet: Sheet, headers: dict[str, str]) -> list[str]:
    """The layer's own speeds, which outrank its limits. "source:maxspeed" holds none."""
    for header in sheet.columns:
        if is_speed(header) and ":" not in header and header not in headers.values():
            cells = sheet.texts(header)
            known = {one for one in set(cells) if speed_in(";".join(values_in(one.lower()))) > 0}
            if known:
                return [cell if cell in known else "" for cell in cells]
    return [""] * len(sheet)


def _packed_tags(sheet: Sheet) -> tuple[list[dict[str, str]], list[Finding]]:
    header = next((one for one in sheet.columns if plain(one) in _PACKED), None)
    if header is None:
        return [{} for _ in range(len(sheet))], []
    cells = sheet.texts(header)
    rows = list(map(_unpacked, cells))
    cut = sum(bool(tags) and _is_cut(cell) for tags, cell in zip(rows, cells, strict=True))
    message = counted(
        "{count} row has its {column} cut short, so a one-way or closed road may go unnoticed. "
        "Give the OpenStreetMap extract itself, or export it as a GeoPackage.",
        "{count} rows have their {column} cut short, so one-way or closed roads may go unnoticed. "
        "Give the OpenStreetMap extract itself, or export it as a GeoPackage.",
        cut,
        column=header,
    )
    return rows, [sheet.finding(message, blocks=False)] if cut else []


def _unpacked(cell: str) -> dict[str, str]:
    """From hstore or JSON; of a cell that was cut short, the pairs that are whole."""
    if cell.startswith("{"):
        with suppress(ValueError, RecursionError):
            return {key: str(value) for key, value in json.loads(cell).items()}
    return dict(_PAIR.findall(cell))


def _is_cut(cell: str) -> bool:
    """A shapefile keeps 254 bytes of a cell."""
    if cell.startswith("{"):
        return not cell.endswith("}")
    return cell.endswith(",") or bool(_PAIR.sub("", cell).strip(", "))


def _one_ways(sheet: Sheet, header: str) -> tuple[list[str], list[Finding]]:
    """A blank stays blank, since a roundabout or a motorway is then one-way."""
    cells = [cell.lower() for cell in sheet.texts(header)]
    rows = [row for row, cell in enumerate(cells) if cell not in BLANKS | _BY_THE_HOUR]
    directions, faults = read_directions(sheet.only(rows), header)
    for row, direction in zip(rows, directions, strict=True):
        cells[row] = _ONE_WAY[direction]
    message = text(
        "Some cells of {column} are neither yes nor no, and their roads count as two-way. Write "
        "yes for a road that is one-way as drawn.",
        column=header,
    )
    return cells, [sheet.finding(message, blocks=False)] if faults else []
