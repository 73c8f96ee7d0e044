"""The record of what each reader took from its file."""

from collections import Counter

from facloc.core.record import FileRecord, LeftOut
from facloc.core.text import Text, in_every_language
from facloc.regions.own.reading import TableReader


def record_of(file: TableReader) -> FileRecord:
    sheet = file.sheet
    reasons: dict[str, Text] = {}
    counts = Counter[str]()
    for why, rows in (*sheet.left_out, *((why, 1) for why in file.left_out.values())):
        reasons[why.template] = why
        counts[why.template] += rows
    return FileRecord(
        role=file.role.value,
        file=sheet.file,
        part=sheet.named_part,
        other_parts=tuple(one for one in sheet.parts if sheet.named_part and one != sheet.part),
        columns={meaning: headers for meaning, headers in file.guess.columns.items() if headers},
        unused=tuple(file.guess.unused(sheet)),
        has_shapes=sheet.shapes is not None,
        rows=len(sheet) - len(file.left_out),
        left_out=tuple(
            LeftOut(why=in_every_language(reasons[key]), rows=rows) for key, rows in counts.items()
        ),
        filters=dict(file.given.only),
        totals=file.totals,
        is_edited=file.given.edited is not None,
    )


def without_demand(places: FileRecord) -> FileRecord:
    """The record of a file of places whose demand another file has replaced."""
    kept = {key: one for key, one in places.columns.items() if key not in ("demand", "periods")}
    return places.replace(columns=kept, totals={})
