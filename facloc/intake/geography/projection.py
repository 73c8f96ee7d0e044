"""Coordinates in any reference system to WGS 84, if the system fits them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.text import Text, text
from facloc.intake.geography.bounds import (
    WORLD,
    Box,
    in_brazil,
    most,
    surroundings,
    widened,
    within,
)

WGS84 = "EPSG:4326"
ZONE_OVERRUN = 10.0  # degrees: a state is often mapped in one UTM zone, though it spans three
SAMPLE = 200

ToDegrees = Callable[[Floats, Floats], tuple[Floats, Floats]]  # x, y to longitude, latitude


def are_degrees(x: Floats, y: Floats) -> bool:
    """Whether the numbers are small enough, a few slips aside."""
    given = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
    return not most(np.maximum(np.abs(x), np.abs(y))[given] > 180)


def is_projected(crs: str) -> bool:
    return crs != WGS84 and bool(_system(crs).is_projected)


def to_degrees(crs: str | None, x: Floats, y: Floats, near: Box | None) -> ToDegrees:
    """The conversion for these coordinates; an InputError if `crs` cannot be theirs."""
    given = np.flatnonzero(np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0)))
    x, y = (values[given[:: len(given) // SAMPLE + 1]] for values in (x, y))
    if crs is None:
        if are_degrees(x, y):
            return _unchanged
        raise InputError(
            text(
                "The coordinates are not degrees. They seem to be metres, and nothing names "
                "their reference system (a shapefile has it in its .prj file). {remedy}",
                remedy=_remedy(x, y, near),
            )
        )
    convert = _conversion(crs)
    if not len(x) or _fits(crs, convert, x, y, near):
        return convert
    if are_degrees(x, y):
        remedy = text("They seem to be degrees: give EPSG:4326 as the reference system.")
    elif is_projected(crs) and _fits(crs, convert, y, x, near):
        remedy = text("Easting and northing seem to be swapped: exchange the two columns.")
    else:
        remedy = _remedy(x, y, near)
    raise InputError(
        text(
            "The reference system {crs} does not fit the coordinates. {remedy}",
            crs=crs if len(crs) < 30 else _system(crs).name,
            remedy=remedy,
        )
    )


def _unchanged(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return x, y


def _system(crs: str) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        system = CRS.from_user_input(crs.strip())
    except CRSError:
        system = None
    if system is None or not (system.is_projected or system.is_geographic):
        raise _unknown(crs)
    return system


def _unknown(crs: str) -> InputError:
    return InputError(
        text(
            "The reference system “{crs}” is not known. Give its EPSG code, such as EPSG:31983.",
            crs=crs[:60],
        )
    )


def _conversion(crs: str) -> ToDegrees:
    if crs == WGS84:
        return _unchanged
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        return Transformer.from_crs(_system(crs), WGS84, always_xy=True).transform
    except ProjError:
        raise _unknown(crs) from None


def _fits(crs: str, convert: ToDegrees, x: Floats, y: Floats, near: Box | None) -> bool:
    if not is_projected(crs):
        return are_degrees(x, y)
    if are_degrees(x, y):
        return False
    lon, lat = convert(x, y)
    fitting = within(surroundings(near) if near else WORLD, lat, lon)
    area = _system(crs).area_of_use
    if area is not None and area.west < area.east:
        box = area.south, area.west, area.north, area.east
        fitting &= within(widened(box, ZONE_OVERRUN), lat, lon)
    return most(fitting)


def _remedy(x: Floats, y: Floats, near: Box | None) -> Text:
    if likely := likely_systems(x, y, near):
        return text("Give its EPSG code; these fit the place: {codes}.", codes=likely)
    return text("Give its EPSG code, such as EPSG:31983 for SIRGAS 2000 / UTM zone 23S.")


def likely_systems(x: Floats, y: Floats, near: Box | None) -> list[str]:
    """The usual systems that put the points in the region, or failing a region, in Brazil.

    The same numbers fit every UTM zone, so a zone is only suggested for a known region.
    """
    codes = [5880, 3857] if near or most(x < 0) or most(x > 1e6) else []
    if near is not None:
        south, west, north, east = near
        first, last = (int((lon + 180) // 6) + 1 for lon in (west - 1, east + 1))
        is_brazil = in_brazil((south + north) / 2, (west + east) / 2)
        for zone in range(max(first, 1), min(last, 60) + 1):
            has_sirgas = is_brazil and 18 <= zone <= 25
            codes.append((31960 if has_sirgas else 32700) + zone)
            codes.append((31954 if has_sirgas and zone <= 22 else 32600) + zone)
    likely = []
    for code in codes:
        lon, lat = _conversion(f"EPSG:{code}")(x, y)
        if most(within(surroundings(near), lat, lon) if near else in_brazil(lat, lon)):
            likely.append(f"EPSG:{code} ({_system(str(code)).name})")
    return likely
