"""A file's rows in a grid that can be edited. The file itself stays as it is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st
from babel.numbers import get_decimal_symbol

from facloc.intake.sheet import Sheet
from facloc.ui import show
from facloc.ui.controls import button, own_key
from facloc.ui.data.own.uploads import File
from facloc.ui.session import Session

MOST_ROWS_TO_EDIT = 20_000


def table_editor(session: Session, file: File) -> None:
    import pandas as pd

    tr, key = session.tr, own_key(session, f"rows-{file.number}-{file.given.part}-{file.resets}")
    if key not in st.session_state or file.in_editor is None:
        file.in_editor = file.given.sheet
    sheet, mark = file.in_editor, get_decimal_symbol(tr.code)
    shown = sheet.only(range(min(len(sheet), MOST_ROWS_TO_EDIT)))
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
