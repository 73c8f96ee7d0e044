"""Everything that can be taken away from a comparison."""

import re
from collections.abc import Callable
from typing import NamedTuple

from facloc.core.text import Text, text
from facloc.present.comparison import Comparison
from facloc.present.files import gis, spreadsheets
from facloc.present.files.report import report
from facloc.present.table import Table


class Export(NamedTuple):
    """A kind of file.

    `write` takes the comparison and the study's title. A page offers those that `suit`.
    """

    label: Text
    ending: str
    media_type: str
    write: Callable[[Comparison, str], bytes]
    suit: Callable[[Comparison], bool] = lambda comparison: True


def _csv_of(table: Callable[[Comparison], Table]) -> Callable[[Comparison, str], bytes]:
    return lambda comparison, _: spreadsheets.as_csv(table(comparison), comparison.tr)


EXPORTS = {
    "html": Export(
        text("Report (HTML, prints to PDF)"),
        ".html",
        "text/html",
        lambda comparison, title: report(comparison, title).encode(),
    ),
    "xlsx": Export(
        text("Excel workbook"),
        ".xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        lambda comparison, _: spreadsheets.workbook(comparison),
    ),
    "csv": Export(
        text("Places (CSV)"),
        "-places.csv",
        "text/csv",
        _csv_of(spreadsheets.all_places),
    ),
    "sites-csv": Export(
        text("Sites (CSV)"),
        "-sites.csv",
        "text/csv",
        _csv_of(spreadsheets.all_sites),
    ),
    "schedule-csv": Export(
        text("Schedule (CSV)"),
        "-schedule.csv",
        "text/csv",
        _csv_of(spreadsheets.all_events),
        lambda comparison: bool(comparison.basis.measure.periods),
    ),
    "geojson": Export(
        text("GeoJSON"),
        ".geojson",
        "application/geo+json",
        lambda comparison, _: gis.geojson(comparison),
    ),
    "gpkg": Export(
        text("GeoPackage"),
        ".gpkg",
        "application/geopackage+sqlite3",
        lambda comparison, _: gis.geopackage(comparison),
    ),
}


def file_stem(title: str) -> str:
    """A name that every file system takes."""
    return re.sub(r"\W+", "-", title).strip("-")[:60] or "facloc"
