"""KML, as Google Earth and My Maps save it. Links to other documents are not followed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import shapely
from shapely.errors import ShapelyError

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.formats.archives import damaged
from facloc.intake.formats.features import by_field, feature_sheet
from facloc.intake.formats.parts import FOLDER, choose_part
from facloc.intake.geography.projection import WGS84
from facloc.intake.limits import check_rows
from facloc.intake.sheet import Sheet

_COMMA = re.compile(r"\s*,\s*")


def read_kml(file: str, content: str, part: str | None, most_rows: int | None) -> Sheet:
    """The first part, named as the file, is all the placemarks; the others are its folders."""
    try:
        root = ElementTree.fromstring(content.lstrip())
        placed = list(_placemarks(root, ""))
    except (ElementTree.ParseError, RecursionError):
        raise damaged(file) from None
    if not placed and root.find(".//{*}NetworkLink") is not None:
        raise InputError(
            text(
                "{file} only links to a map on the internet. Export the map again with its data.",
                file=file,
            )
        )
    folders: dict[str, list[Element]] = {}
    for folder, placemark in placed:
        folders.setdefault(folder, []).append(placemark)
    parts = {file: [placemark for _, placemark in placed]}
    if len(folders) > 1:
        parts |= {name: marks for name, marks in folders.items() if name and name != file}
    name = choose_part(file, {name: len(marks) for name, marks in parts.items()}, part)
    check_rows(file, len(parts[name]), most_rows)
    fields = by_field([_record(placemark) for placemark in parts[name]])
    whole = file if len(parts) > 1 else ""
    if name == whole:
        fields[FOLDER] = [folder for folder, _ in placed]
    sheet = feature_sheet(file, fields, [_shape(placemark) for placemark in parts[name]], WGS84)
    return replace(sheet, part=name, parts=tuple(parts), whole=whole)


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[str, Element]]:
    for child in parent:
        if _tag(child) == "Placemark":
            yield folder, child
        elif _tag(child) in ("Folder", "Document"):
            yield from _placemarks(child, child.findtext("{*}name", folder).strip())


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _record(placemark: Element) -> dict[str, str | None]:
    record = {_tag(one): one.text for one in placemark if _tag(one) in ("name", "description")}
    for element in placemark.iter():
        if _tag(element) == "Data":
            record[element.get("name", "")] = element.findtext("{*}value")
        elif _tag(element) == "SimpleData":
            record[element.get("name", "")] = element.text
    return record


def _shape(placemark: Element) -> Any:
    """An area's label point is not a part of it, so only the highest kind of geometry counts."""
    kinds: dict[str, list[Element]] = {}
    for element in placemark.iter():
        kinds.setdefault(_tag(element), []).append(element)
    try:
        if "Polygon" in kinds:
            parts, joined = [_polygon(one) for one in kinds["Polygon"]], shapely.MultiPolygon
        elif "LineString" in kinds:
            parts = [shapely.LineString(_points(one)) for one in kinds["LineString"]]
            joined = shapely.MultiLineString
        else:
            parts = [shapely.Point(_points(one)[0]) for one in kinds["Point"]]
            joined = shapely.MultiPoint
        return parts[0] if len(parts) == 1 else joined(parts)
    except (ValueError, LookupError, ShapelyError):
        return None


def _polygon(element: Element) -> Any:
    shell = _points(element.findall("{*}outerBoundaryIs")[0])
    holes = element.findall("{*}innerBoundaryIs/{*}LinearRing")
    return shapely.Polygon(shell, [_points(hole) for hole in holes])


def _points(element: Element) -> list[tuple[float, float]]:
    written = _COMMA.sub(",", element.findtext(".//{*}coordinates", ""))
    return [(float(x), float(y)) for x, y, *_ in (point.split(",") for point in written.split())]
