"""Where a sheet's rows are, in WGS 84, from two of its columns or from its shapes."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.questions import Question, Setting
from facloc.core.region import Outline
from facloc.core.text import text
from facloc.intake.geography.bounds import WORLD, Box, in_brazil, most, surroundings, within
from facloc.intake.geography.degrees import as_degrees
from facloc.intake.geography.projection import are_degrees, is_projected, likely_systems, to_degrees
from facloc.intake.geography.strays import check_points, rescaled
from facloc.intake.numbers import is_dash, is_missing
from facloc.intake.sheet import Sheet, as_words
from facloc.intake.values import read_numbers


@dataclass(frozen=True, eq=False)
class Located:
    """The positions of a table's rows.

    `lat` and `lon` are nan where a row has no usable position; an area has a point inside it.

    `area_km2` is None unless some rows are areas, and then nan for the others.
    """

    lat: Floats
    lon: Floats
    outlines: list[Outline | None]
    area_km2: Floats | None = None
    findings: list[Finding] = field(default_factory=list)


def locate(
    sheet: Sheet,
    *,
    lat: str | None = None,
    lon: str | None = None,
    crs: str | None = None,
    decimal: str | None = None,
    near: Box | None = None,
) -> Located:
    """`lat` and `lon` are headers: of northing and easting, if `crs` is a projected system.

    Without them the sheet's shapes are used, and `crs` outranks the file's. `near` is the region.
    """
    try:
        if lat is not None and lon is not None:
            return _from_columns(sheet, lat, lon, crs or None, decimal, near)
        if sheet.shapes is not None:
            return _from_shapes(sheet, crs or sheet.crs, near)
    except InputError as error:
        which = Question(Setting.CRS)
        return _nowhere(sheet, [sheet.finding(one).asking(which) for one in error.faults])
    neither = text("There are no coordinates. Choose the columns of latitude and longitude.")
    return _nowhere(sheet, [sheet.finding(neither)])


def shapes_in_wgs84(sheet: Sheet, *, crs: str | None = None) -> Any:
    """An array with a flat Shapely geometry, or None, for each row."""
    if sheet.shapes is None:
        raise InputError(
            text(
                "{file} is a table without shapes. Give a GeoJSON, GeoPackage, KML or shapefile.",
                file=sheet.file,
            )
        )
    try:
        return _in_degrees(sheet.shapes, crs or sheet.crs, None)
    except InputError as error:
        raise InputError(*(sheet.finding(fault).sentence for fault in error.faults)) from None


def _nowhere(sheet: Sheet, findings: list[Finding]) -> Located:
    lat, lon = np.full((2, len(sheet)), np.nan)
    return Located(lat, lon, [None] * len(sheet), findings=findings)


def _from_columns(
    sheet: Sheet, lat: str, lon: str, crs: str | None, decimal: str | None, near: Box | None
) -> Located:
    if lat == lon:
        same = text("Latitude and longitude are both “{column}”. Choose two columns.", column=lat)
        return _nowhere(sheet, [sheet.finding(same)])
    y, x = as_degrees(sheet.columns[lat]), as_degrees(sheet.columns[lon])
    if crs is None and not are_degrees(x, y) and _lost_their_marks(x, y, near):
        lost = text(
            "The coordinates seem to have lost their decimal marks, as happens when a spreadsheet "
            "takes them for thousands. Import them again as text."
        )
        return _nowhere(sheet, [sheet.finding(lost)])
    if crs is not None and is_projected(crs):
        north, east = (read_numbers(sheet, header, decimal=decimal) for header in (lat, lon))
        if north.ambiguous or east.ambiguous:
            return _nowhere(sheet, (north if north.ambiguous else east).findings)
        y, x = north.values, east.values
    unread = np.isnan(x) | np.isnan(y)
    findings = _unread(sheet, {lat: y, lon: x})
    at_zero = (x == 0) & (y == 0)
    x, y = (np.where(at_zero, 0.0, one) for one in to_degrees(crs, x, y, near)(x, y))
    findings += _unconverted(sheet, ~unread & ~(np.isfinite(x) & np.isfinite(y)))
    return _checked(sheet, Located(y, x, [None] * len(sheet), findings=findings), near)


def _lost_their_marks(x: Floats, y: Floats, near: Box | None) -> bool:
    """Whether large numbers are degrees without their decimal marks, rather than metres."""
    if near is None:
        fitting = in_brazil(rescaled(y, -34, 6), rescaled(x, -74, -28))
    else:
        south, west, north, east = box = surroundings(near)
        fitting = within(box, rescaled(y, south, north), rescaled(x, west, east))
    return most(fitting) and not likely_systems(x, y, near)


def _unread(sheet: Sheet, columns: dict[str, Floats]) -> list[Finding]:
    blank: set[int] = set()
    wrong: dict[int, str] = {}
    for header, values in columns.items():
        for row in np.flatnonzero(np.isnan(values)).tolist():
            cell = sheet.columns[header][row]
            if is_missing(cell) or is_dash(cell):
                blank.add(row)
            else:
                wrong.setdefault(row, header)
    lacking = text("A coordinate is blank. Give both, or delete the row.")
    return sheet.findings_at(sorted(blank), lambda _: lacking) + sheet.findings_at(
        sorted(wrong),
        lambda row: text(
            "{column} is “{cell}”, which is not a coordinate. Give one such as −20.31.",
            column=wrong[row],
            cell=as_words(sheet.columns[wrong[row]][row]),
        ),
    )


def _unconverted(sheet: Sheet, rows: Any) -> list[Finding]:
    message = text("The coordinates lie outside the reference system. Correct them.")
    return sheet.findings_at(np.flatnonzero(rows).tolist(), lambda _: message)


def _in_degrees(shapes: Any, crs: str | None, near: Box | None) -> Any:
    import shapely

    x, y = shapely.get_coordinates(shapes).T
    return shapely.transform(shapes, to_degrees(crs, x, y, near), interleaved=False)


def _from_shapes(sheet: Sheet, crs: str | None, near: Box | None) -> Located:
    import shapely

    findings = []
    if crs is None:
        assumed = text(
            "Nothing names the reference system (a shapefile has it in its .prj file). The "
            "coordinates look like degrees and were taken as WGS 84. If they are not, give the "
            "EPSG code."
        )
        findings.append(sheet.finding(assumed, blocks=False))
    shapes = _in_degrees(sheet.shapes, crs, near)
    corners, owners = shapely.get_coordinates(shapes, return_index=True)
    lost = np.isin(np.arange(len(sheet)), owners[~np.isfinite(corners).all(axis=1)])
    findings += _unconverted(sheet, lost)
    shapes[lost | shapely.is_empty(shapes)] = None
    points = shapely.point_on_surface(np.where(shapely.get_dimensions(shapes) < 2, shapes, None))
    outlines: list[Outline | None] = [None] * len(sheet)
    area_km2 = None
    if (shapely.get_dimensions(shapes) == 2).any():
        from facloc.intake.geography.areas import (
            areas_km2,
            inner_points,
            light_outlines,
            polygons_of,
        )

        polygons = polygons_of(shapes)
        points = np.where(shapely.is_missing(polygons), points, inner_points(polygons))
        off_earth = owners[~within(WORLD, corners[:, 1], corners[:, 0].round(5))]
        polygons[off_earth] = None
        if not shapely.is_missing(polygons).all():
            outlines, area_km2 = light_outlines(polygons), areas_km2(polygons)
    no_shape = text("The feature has no usable shape. Draw it again, or delete it.")
    findings += sheet.findings_at(
        np.flatnonzero(shapely.is_missing(points) & ~lost).tolist(), lambda _: no_shape
    )
    located = Located(shapely.get_y(points), shapely.get_x(points), outlines, area_km2, findings)
    return _checked(sheet, located, near)


def _checked(sheet: Sheet, located: Located, near: Box | None) -> Located:
    given = np.isfinite(located.lat) & np.isfinite(located.lon)
    lat, lon = (np.where(given, one, np.nan) for one in (located.lat, located.lon))
    findings, unusable = check_points(sheet, lat, lon, near)
    lat[unusable] = lon[unusable] = np.nan
    return replace(located, lat=lat, lon=lon, findings=[*located.findings, *findings])
