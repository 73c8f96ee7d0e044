"""The record of what each reader took from its file."""

from facloc.core.record import FileRecord
from facloc.intake.record import sheet_record
from facloc.regions.own.reading import TableReader


def record_of(file: TableReader) -> FileRecord:
    sheet = file.sheet
    return sheet_record(file.role.value, sheet, file.left_out.values()).replace(
        columns={meaning: headers for meaning, headers in file.guess.columns.items() if headers},
        spare=tuple(file.spare),
        unused=tuple(one for one in file.guess.unused(sheet) if one not in file.spare),
        filters=dict(file.given.only),
        totals=file.totals,
        is_edited=file.given.edited is not None,
    )


def without_demand(places: FileRecord) -> FileRecord:
    """The record of a file of places whose demand another file has replaced."""
    kept = {key: one for key, one in places.columns.items() if key not in ("demand", "periods")}
    return places.replace(columns=kept, totals={})
