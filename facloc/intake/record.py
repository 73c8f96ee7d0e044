"""What a sheet itself can tell the record of what was read."""

from collections import Counter
from collections.abc import Collection

from facloc.core.record import FileRecord, LeftOut
from facloc.core.text import Text, in_every_language
from facloc.intake.sheet import Sheet


def sheet_record(role: str, sheet: Sheet, unused_rows: Collection[Text] = ()) -> FileRecord:
    """`unused_rows` has the reason for each row of the sheet that does not count."""
    reasons: dict[str, Text] = {}
    counts = Counter[str]()
    for why, rows in (*sheet.left_out, *((why, 1) for why in unused_rows)):
        reasons[why.template] = why
        counts[why.template] += rows
    return FileRecord(
        role=role,
        file=sheet.file,
        part=sheet.named_part,
        other_parts=sheet.other_parts,
        has_shapes=sheet.shapes is not None,
        rows=len(sheet) - len(unused_rows),
        left_out=tuple(
            LeftOut(why=in_every_language(reasons[key]), rows=rows) for key, rows in counts.items()
        ),
    )
