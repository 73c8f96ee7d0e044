"""A file's rows in a grid that can be edited. The file itself stays as it is."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import streamlit as st
from babel.numbers import get_decimal_symbol

from facloc.intake.sheet import Sheet, as_words
from facloc.present.escape import as_markdown
from facloc.regions.own.assemble import Assembly
from facloc.ui import show
from facloc.ui.controls import button, own_key, text_field
from facloc.ui.data.own.fields import Field
from facloc.ui.data.own.uploads import File
from facloc.ui.session import Session

MOST_ROWS_TO_EDIT = 20_000
MOST_CELLS_TO_EDIT = 500_000  # a matrix is as wide as it is long
MOST_CELL_FIELDS = 4


def table_editor(session: Session, file: File) -> None:
    import pandas as pd

    tr, key = session.tr, own_key(session, f"rows-{file.number}-{file.given.part}-{file.resets}")
    if key not in st.session_state or file.in_editor is None:
        file.in_editor = file.given.sheet
    sheet, mark = file.in_editor, get_decimal_symbol(tr.code)
    most = min(MOST_ROWS_TO_EDIT, MOST_CELLS_TO_EDIT // (len(sheet.columns) or 1))
    shown = sheet.only(range(min(len(sheet), most)))
    columns = {
        str(position): [
            words if isinstance(cell, str) else words.replace(".", mark)
            for cell, words in zip(cells, shown.texts(header), strict=True)
        ]
        for position, (header, cells) in enumerate(shown.columns.items())
    }
    labels = {str(position): header for position, header in enumerate(sheet.columns)}
    st.data_editor(
        pd.DataFrame({"line": list(map(str, shown.lines))} | columns, dtype="string"),
        key=key,
        column_config={"line": tr("Row"), **labels},
        disabled=["line"],
        num_rows="dynamic",
        hide_index=True,
        height=260,
        placeholder="",
        on_change=lambda: file.change(edited=edited(sheet, st.session_state[key])),
    )
    if len(shown) < len(sheet):
        show.note(tr("Only the first {count} rows are shown.", count=len(shown)))
    if file.given.edited is not None and not file.given.is_typed:
        button(session, tr("Undo the edits"), file.reset, key=f"reset-{file.number}")


def cell_fields(session: Session, file: File, done: Assembly) -> list[Field]:
    """A field for each of the first cells at fault, so that nobody must look for them."""
    if (sheet := file.sheet) is None:
        return []
    at_fault = dict.fromkeys(
        (one.line, one.column)
        for one in done.findings
        if one.blocks
        and not one.question
        and (one.file, one.part) == (sheet.file, sheet.named_part)
    )
    cells = (
        (sheet.lines.index(line), header)
        for line, header in at_fault
        if line is not None and header in sheet.columns and line in sheet.lines
    )
    return [partial(_cell_field, session, file, *cell) for cell in islice(cells, MOST_CELL_FIELDS)]


def _cell_field(session: Session, file: File, row: int, header: str) -> None:
    sheet = file.given.sheet
    line, position = sheet.lines[row], str(list(sheet.columns).index(header))

    def mend(typed: str) -> None:
        edits = {"edited_rows": {row: {position: typed}}, "added_rows": [], "deleted_rows": []}
        file.change(edited=edited(sheet, edits))
        file.resets += 1  # the grid starts again from the mended table

    text_field(
        session,
        as_markdown(session.tr("Row {line}, column {column}", line=str(line), column=header)),
        key=f"cell-{file.number}-{line}-{position}",
        value=as_words(sheet.columns[header][row]),
        then=mend,
    )


def edited(sheet: Sheet, edits: Mapping[str, Any]) -> Sheet:
    """`edits` is the state of Streamlit's data editor, whose columns are keyed by position."""
    added = [row for row in edits["added_rows"] if any(row.values())]
    columns = {}
    for position, (header, cells) in enumerate(sheet.columns.items()):
        column = columns[header] = [*cells, *([""] * len(added))]
        for row, changes in (*edits["edited_rows"].items(), *enumerate(added, len(sheet))):
            if str(position) in changes:
                column[int(row)] = (changes[str(position)] or "").strip()
    first_new = max(sheet.lines, default=1) + 1
    longer = replace(
        sheet,
        columns=columns,
        lines=[*sheet.lines, *range(first_new, first_new + len(added))],
        shapes=None if sheet.shapes is None else np.append(sheet.shapes, [None] * len(added)),
    )
    deleted = set(edits["deleted_rows"])
    touched = {sheet.lines[int(row)] for row in (*edits["edited_rows"], *deleted)}
    kept = longer.only([row for row in range(len(longer)) if row not in deleted])
    return replace(kept, findings=tuple(one for one in sheet.findings if one.line not in touched))
