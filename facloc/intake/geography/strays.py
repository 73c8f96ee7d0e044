"""Points that lie where they should not, and the slip that probably put them there."""

from collections.abc import Callable
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.findings import Finding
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
from facloc.intake.sheet import Sheet

NEAREST_OUTLIER = 3.0  # degrees from the other rows
SURE_SLIP = 12.0  # degrees: a nearer point may truly lie across the equator from the others

Slip = Callable[[Any, Any], tuple[Any, Any]]
_SWAPPED = text("Latitude and longitude seem to be swapped")
_NO_MINUS = text("A minus sign seems to be missing or misplaced")
_NO_MARK = text("A decimal mark seems to be missing or misplaced")


def check_points(
    sheet: Sheet, lat: Floats, lon: Floats, near: Box | None
) -> tuple[list[Finding], Any]:
    """The findings, and which rows they make unusable. Rows with nan are passed over."""
    at_zero = (lat == 0) & (lon == 0)
    given = np.isfinite(lat) & np.isfinite(lon) & ~at_zero
    null_island = text(
        "The point is at 0, 0, in the Atlantic, which usually stands for “not found”. Give its "
        "coordinates."
    )
    findings = sheet.findings_at(np.flatnonzero(at_zero).tolist(), lambda _: null_island)
    if not given.any():
        return findings, at_zero
    if whole := _whole_file(sheet, lat[given], lon[given], near):
        return [*findings, whole], at_zero | (given & whole.blocks) | ~within(WORLD, lat, lon)

    valid = given & within(WORLD, lat, lon)
    home = surroundings(near) if near else _home(lat[valid], lon[valid])
    stray = given & ~(valid & within(home if near else _outskirts(home), lat, lon))
    unusable = at_zero | (given & ~valid)
    for cause, slip in _slips(home):
        new_lat, new_lon = slip(lat, lon)
        mended = stray & within(home, new_lat, new_lon) & within(WORLD, new_lat, new_lon)
        is_far = np.hypot(new_lat - lat, new_lon - lon) > SURE_SLIP
        sure = mended & (is_far | (in_brazil(new_lat, new_lon) & ~in_brazil(lat, lon)))
        for rows, blocks in ((sure, True), (mended & ~sure, False)):
            findings += _row_findings(sheet, rows, (lat, lon), (new_lat, new_lon), cause, blocks)
        stray &= ~mended
        unusable |= sure
    findings += sheet.findings_at(
        np.flatnonzero(stray & ~valid).tolist(),
        lambda row: text(
            "{point} is not on Earth. Give a latitude from −90 to 90 and a longitude from −180 "
            "to 180.",
            point=_point(lat[row], lon[row]),
        ),
    )
    findings += sheet.findings_at(
        np.flatnonzero(stray & valid).tolist(),
        lambda row: text(
            "{point} is far from the other points. Check that it is the right place.",
            point=_point(lat[row], lon[row]),
        ),
        blocks=False,
    )
    return findings, unusable


def _slips(home: Box) -> list[tuple[Text, Slip]]:
    south, west, north, east = home
    return [
        (_SWAPPED, lambda lat, lon: (lon, lat)),
        (_NO_MINUS, lambda lat, lon: (-lat, lon)),
        (_NO_MINUS, lambda lat, lon: (lat, -lon)),
        (_NO_MINUS, lambda lat, lon: (-lat, -lon)),
        (_NO_MARK, lambda lat, lon: (rescaled(lat, south, north), rescaled(lon, west, east))),
    ]


def rescaled(values: Floats, low: float, high: float) -> Floats:
    """Each value with its decimal mark moved left until it lies in the range, if it ever does."""
    moved = values.copy()
    for _ in range(17):
        moved[np.abs(moved) > max(abs(low), abs(high))] /= 10
    return moved


def _whole_file(sheet: Sheet, lat: Floats, lon: Floats, near: Box | None) -> Finding | None:
    swapped = text(
        "Latitude and longitude seem to be swapped in the whole file. Exchange the two columns."
    )
    if near is not None:
        home = surroundings(near)
        if within(home, lat, lon).any() or len(lat) == 1:
            return None
        if most(within(home, lon, lat)):
            return sheet.finding(swapped)
        if any(
            most(within(home, *slip(lat, lon)))
            for cause, slip in _slips(home)
            if cause is _NO_MINUS
        ):
            return sheet.finding(
                text(
                    "Minus signs seem to be missing or misplaced in the whole file. South and "
                    "west are negative."
                )
            )
        if within(WORLD, lat, lon).all():
            outside = text(
                "All the points are far from the region. Check that the file is the right one."
            )
            return sheet.finding(outside, blocks=False)
    elif most(np.abs(lat) > 90) and within(WORLD, lon, lat).all():
        return sheet.finding(swapped)
    elif in_brazil(lon, lat).all() and not in_brazil(lat, lon).any():
        abroad = text(
            "The points are outside Brazil, but would all be inside it with latitude and "
            "longitude swapped. If they belong in Brazil, exchange the two columns."
        )
        return sheet.finding(abroad, blocks=False)
    return None


def _home(lat: Floats, lon: Floats) -> Box:
    """Where the bulk of the points lie."""
    if not len(lat):
        return WORLD
    inside = in_brazil(lat, lon)
    # Even if half of the rows have slipped, those in Brazil are the right ones.
    if inside.any() and most(inside | in_brazil(lon, lat) | in_brazil(-np.abs(lat), -np.abs(lon))):
        lat, lon = lat[inside], lon[inside]
    middle = np.quantile([lat, lon], 0.5, axis=1, method="lower")
    apart = np.hypot(lat - middle[0], lon - middle[1])
    bulk = apart <= max(6 * np.median(apart), np.quantile(apart, 0.9, method="lower"), 1.0)
    return surroundings((lat[bulk].min(), lon[bulk].min(), lat[bulk].max(), lon[bulk].max()))


def _outskirts(home: Box) -> Box:
    return widened(home, NEAREST_OUTLIER)


def _row_findings(
    sheet: Sheet,
    rows: Any,
    old: tuple[Floats, Floats],
    new: tuple[Floats, Floats],
    cause: Text,
    blocks: bool,
) -> list[Finding]:
    return sheet.findings_at(
        np.flatnonzero(rows).tolist(),
        lambda row: text(
            "{cause}: {point} is far from the other points. It is probably {mended}.",
            cause=cause,
            point=_point(old[0][row], old[1][row]),
            mended=_point(new[0][row], new[1][row]),
        ),
        blocks=blocks,
    )


def _point(lat: float, lon: float) -> str:
    return f"({lat:.10g}, {lon:.10g})"
