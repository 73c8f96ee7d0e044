"""What was read from the planner's files, for a reader or for a program."""

from collections.abc import Iterator, Sequence
from typing import Any

from facloc.core.findings import table_name
from facloc.core.record import FileRecord
from facloc.core.region import Region
from facloc.core.text import Language
from facloc.intake.meanings import MEANINGS, ROLE_LABELS, TRAVEL_MEANINGS, FileRole


def record_lines(region: Region, tr: Language) -> list[str]:
    """One short paragraph for each table."""
    records = region.about.read
    return [
        f"{table_name(one.file, one.part)} ({tr.say(ROLE_LABELS[FileRole(one.role)])}): "
        + " ".join(record_sentences(one, records, tr))
        for one in records
    ]


def record_as_data(region: Region) -> list[dict[str, Any]]:
    return [
        one.model_dump(mode="json")
        | {"left_out": [{"why": out.why["en"], "rows": out.rows} for out in one.left_out]}
        for one in region.about.read
    ]


def record_sentences(
    record: FileRecord, among: Sequence[FileRecord], tr: Language
) -> Iterator[str]:
    """A sheet that another of the records has read is not called unread."""
    if record.rows is not None:
        yield tr.counted("{count} row used.", "{count} rows used.", record.rows)
    if record.left_out:
        rows = [f"{tr.number(one.rows)} ({tr.pick(one.why)})" for one in record.left_out]
        yield tr("Rows left out: {rows}.", rows="; ".join(rows))
    for header, values in record.filters.items():
        yield tr("Only rows with {values} under “{column}”.", values=values, column=header)
    if columns := list(_columns(record, tr)):
        yield tr("Read: {columns}.", columns="; ".join(columns))
    if record.unit:
        yield tr("The file's unit: {unit}.", unit=record.unit)
    if record.totals:
        sums = [f"{tr.number(x, 2 * bool(x % 1))} ({name})" for name, x in record.totals.items()]
        yield tr("Totals: {totals}.", totals=sums)
    if record.spare:
        yield tr("Kept for rules, priority and need: {columns}.", columns=record.spare)
    if record.unused:
        yield tr("Not used: {columns}.", columns=record.unused)
    read = {one.part for one in among if one.file == record.file}
    is_first = next((one for one in among if one.file == record.file), record) == record
    if is_first and (unread := [part for part in record.other_parts if part not in read]):
        yield tr("Sheets or layers not read: {parts}.", parts=unread)
    if record.is_edited:
        yield tr("Edited in facloc.")


def _columns(record: FileRecord, tr: Language) -> Iterator[str]:
    labels = {key: meaning.label for key, meaning in MEANINGS.items()}
    if record.role == FileRole.TRAVEL:
        labels = TRAVEL_MEANINGS
    for key, headers in record.columns.items():
        meaning = tr.say(labels[key]).lower() if key in labels else key
        yield tr("{meaning} from {headers}", meaning=meaning, headers=[f"“{x}”" for x in headers])
    if record.has_shapes:
        yield tr("positions from the geometry")
