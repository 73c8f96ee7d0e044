"""Positions written in one cell: "lat, lon", WKT, or the WKB that databases export."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from facloc.core.text import text
from facloc.intake.geography.bounds import Box, in_brazil, most, surroundings, within
from facloc.intake.geography.degrees import as_degrees
from facloc.intake.geography.projection import WGS84, are_degrees
from facloc.intake.meanings import MEANINGS, words_of
from facloc.intake.numbers import is_missing
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

SAMPLE = 30
_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|POLYGON)\s*Z?M?\s*\(.*)", re.I | re.S)
_WKB = re.compile(r"(?:\\x|0x)?(01(?:0[1346])[0-9a-f]{38,})", re.I)
_NUMBER = r"[-−+]?\d+(?:\.\d+)?"
_COMMA_NUMBER = r"[-−+]?\d+,\d+"
_ANGLE = r"""\d[\d.,\s°º'′’"″”]*"""  # noqa: RUF001
_PAIRS = [
    re.compile(rf"(?:c?\(|\[)?\s*{pair}\s*[)\]]?", re.I)
    for pair in (
        rf"({_COMMA_NUMBER})(?:\s*[,;/|]\s*|\s+)({_COMMA_NUMBER})",
        rf"(?!-?\d+,\d+$)({_NUMBER})°?(?:\s*[,;/|]\s*|\s+)({_NUMBER})°?(?:[,\s]\s*{_NUMBER}){{0,2}}",
        rf"({_ANGLE}[NS])[\s,;/]*({_ANGLE}[EWLO])",
    )
]
_TWO_NUMBERS = re.compile(r"\d[^\d\n.]+\d|\d[0-9A-Fa-f]{38}")
_PRECISE = re.compile(r"[-−]\d+[.,]\d|\d[.,]\d{4}|°")
_POSITION = re.compile(r"coord|lat|gps|geo|posi|loca|point|ponto|centroid|xy")
_LAT_FIRST = re.compile(r"lat.*(lon|lng)|\by ?x\b")
_LON_FIRST = re.compile(r"(lon|lng).*lat|\bx ?y\b")


def with_cell_positions(sheet: Sheet, near: Box | None = None) -> Sheet:
    """A column of pairs becomes two, and one of geometries becomes the sheet's shapes.

    A sheet that has shapes, or columns of latitude and longitude, stays as it is.
    """
    lat, lon = (set(filter(MEANINGS[one].fit, sheet.columns)) for one in ("lat", "lon"))
    if sheet.shapes is not None or (lat - lon and lon - lat):
        return sheet
    samples = {key: _sample(cells) for key, cells in sheet.columns.items() if _may_fit(cells)}
    drawn = [header for header, sample in samples.items() if most(list(map(_is_shape, sample)))]
    if drawn:
        return _with_shapes(sheet, drawn)
    for header, sample in samples.items():
        is_named = _POSITION.search(header.lower())
        if most([bool(_pair(cell) and (is_named or _PRECISE.search(cell))) for cell in sample]):
            sheet = _split(sheet, header, near)
    return sheet


def _may_fit(cells: Sequence[Cell]) -> bool:
    """A quick look, since a matrix has thousands of columns."""
    some = cells[:: len(cells) // SAMPLE + 1]
    return bool(_TWO_NUMBERS.search("\n".join(cell for cell in some if isinstance(cell, str))))


def _sample(cells: Sequence[Cell]) -> list[str]:
    return [as_words(cell) for cell in cells[:: len(cells) // SAMPLE + 1] if not is_missing(cell)]


def _is_shape(cell: str) -> bool:
    return bool(_WKT.match(cell) or _WKB.fullmatch(cell))


def _pair(cell: str) -> tuple[str, str] | None:
    if len(cell) < 100:
        for form in _PAIRS:
            if found := form.fullmatch(cell):
                return found[1], found[2]
    return None


def _split(sheet: Sheet, header: str, near: Box | None) -> Sheet:
    """A cell that is no pair goes whole into both columns, to be reported as it was typed."""
    cells = sheet.texts(header)
    first, second = map(list, zip(*(_pair(cell) or (cell, cell) for cell in cells), strict=True))
    a, b = as_degrees(first), as_degrees(second)
    words = " ".join(words_of(header))
    is_listed = most([cell.startswith(("[", "c(")) for cell in cells])  # as in GeoJSON and R
    has_sides = most([one[-1:].upper() in ("N", "S") for one in first])
    is_usual = are_degrees(a, b) and not is_listed
    verdict = weigh(
        {
            "lat": [
                SIGN if is_usual else HINT,
                PROOF * (has_sides or bool(_LAT_FIRST.search(words))),
                *_plausible(a, b, near),
            ],
            "lon": [
                HINT if is_usual else SIGN,
                PROOF * bool(_LON_FIRST.search(words)),
                *_plausible(b, a, near),
            ],
        }
    )
    lat, lon = (second, first) if verdict.best == "lon" else (first, second)
    columns: dict[str, Sequence[Cell]] = {}
    stem = header if not any(MEANINGS[one].fit(header) for one in ("lat", "lon")) else ""
    for key, own in sheet.columns.items():
        halves = {f"{stem} (lat)".strip(): lat, f"{stem} (lon)".strip(): lon}
        columns |= halves if key == header else {key: own}
    findings = sheet.findings
    if verdict.in_doubt or (verdict.best == "lon" and is_usual and not _LON_FIRST.search(words)):
        message = text(
            "In {column}, {lat} was taken as the latitude and {lon} as the longitude. If it is "
            "the other way round, exchange the columns of latitude and longitude.",
            column=header,
            lat=next(filter(None, lat)),
            lon=next(filter(None, lon)),
        )
        findings = (*findings, sheet.finding(message, blocks=False))
    return replace(sheet, columns=columns, findings=findings)


def _plausible(lat: Any, lon: Any, near: Box | None) -> list[float]:
    given = np.isfinite(lat) & np.isfinite(lon)
    lat, lon = lat[given], lon[given]
    if not are_degrees(lon, lat):
        return [PROOF * most((lat > 1e6) & (lon < 1e6))]  # as in UTM
    return [
        -3 * PROOF * most(np.abs(lat) > 90),
        PROOF * most(within(surroundings(near), lat, lon)) if near else 0,
        0 if near else (SIGN + HINT) * most(in_brazil(lat, lon)),
    ]


def _with_shapes(sheet: Sheet, drawn: Sequence[str]) -> Sheet:
    import shapely

    header, *others = drawn
    systems, shapes = set(), np.full(len(sheet), None, dtype=object)
    for row, cell in enumerate(sheet.texts(header)):
        if written := _WKT.fullmatch(cell):
            shapes[row] = shapely.from_wkt(written[2], on_invalid="ignore")
            systems.add(int(written[1] or 0))
        elif packed := _WKB.fullmatch(cell):
            shapes[row] = shapely.from_wkb(packed[1], on_invalid="ignore")
    codes = sorted({*systems, *shapely.get_srid(shapes).tolist()} - {0, -1})
    x, y = shapely.get_coordinates(shapes).T
    findings = list(sheet.findings)
    if len(codes) > 1:
        mixed = text("{column} mixes reference systems. Export it in one.", column=header)
        findings.append(sheet.finding(mixed))
    if others:
        message = text(
            "Positions were taken from {column}, and not from {others}. To use another, delete "
            "this column.",
            column=header,
            others=others,
        )
        findings.append(sheet.finding(message, blocks=False))
    return replace(
        sheet,
        columns={key: cells for key, cells in sheet.columns.items() if key not in drawn},
        shapes=shapely.force_2d(shapes),
        crs=f"EPSG:{codes[0]}" if codes else WGS84 if are_degrees(x, y) else None,
        findings=tuple(findings),
    )
