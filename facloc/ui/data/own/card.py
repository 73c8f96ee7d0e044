"""One file's card: what it is for, what its columns mean, and its rows."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.questions import Setting
from facloc.intake.guess import amount_columns
from facloc.intake.meanings import COLUMNS, JOIN, MEANINGS, ROLE_LABELS, FileRole
from facloc.intake.sheet import Sheet
from facloc.regions.own.assemble import Assembly
from facloc.regions.own.reading import TableReader
from facloc.ui import show
from facloc.ui.controls import button, choice, multiselect, open_fold, select
from facloc.ui.data.own.editor import table_editor
from facloc.ui.data.own.fields import crs_field, decimal_select, part_select
from facloc.ui.data.own.travel import travel_fields
from facloc.ui.data.own.uploads import File, Uploads
from facloc.ui.session import Session

MOST_CATEGORIES = 60


def file_card(session: Session, uploads: Uploads, file: File, done: Assembly) -> None:
    tr, key = session.tr, f"file-{file.number}"
    with st.container(border=True, key=key):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.title(file.given.source.name)
            with st.container(
                horizontal=True, vertical_alignment="center", width="content", wrap=False
            ):
                if not file.faults:
                    _role_select(session, uploads, file)
                remove = partial(uploads.remove, file)
                button(session, tr("Remove"), remove, key=f"{key}-remove", type="tertiary")
        show.faults(file.faults, tr)
        if file.role is FileRole.TRAVEL:
            travel_fields(session, uploads, done, file)
        elif file.role is not None:
            _table_fields(session, file, done.readings.get(file.role))


def _role_select(session: Session, uploads: Uploads, file: File) -> None:
    tr = session.tr
    labels = {role.value: tr.say(label) for role, label in ROLE_LABELS.items()}
    select(
        session,
        tr("Use as"),
        labels | {"": tr("Not used")},
        key=f"file-{file.number}-role",
        value=str(file.role or ""),
        then=lambda role: uploads.assign(file, FileRole(role) if role else None),
        label_visibility="collapsed",
        width=210,
    )


def _table_fields(session: Session, file: File, reading: TableReader | None) -> None:
    tr, key = session.tr, f"file-{file.number}"
    try:
        sheet = file.given.sheet
    except InputError:
        show.note(tr("This file cannot be read. The check says why."))
        return
    main: list[Callable[[], object]] = []
    more: list[Callable[[], object]] = []
    if len(sheet.parts) > 1:
        afresh = partial(file.change, columns={}, only={}, edited=None)
        main.append(partial(part_select, session, key, sheet, lambda part: afresh(part=part)))
    if reading is not None:
        show.note(_rows_sentence(session, reading))
        for meaning in COLUMNS[reading.role]:
            field = partial(_meaning, session, file, reading, meaning)
            if meaning == "demand":  # its headers need the whole width
                field()
            else:
                (main if _is_prominent(reading, meaning) else more).append(field)
        decimal = partial(decimal_select, session, key, file.given.decimal, file.change)
        (main if reading.asks(Setting.DECIMAL) or file.given.decimal else more).append(decimal)
        if reading.role is not FileRole.DEMAND:
            crs = partial(crs_field, session, key, file.given.crs, file.change)
            (main if reading.asks(Setting.CRS) or file.given.crs else more).append(crs)
    _in_a_grid(main, key)
    for _ in open_fold(session, tr("More columns and options"), f"{key}-more"):
        _in_a_grid(more, f"{key}-more")
        _row_filter(session, file, sheet)
    for _ in open_fold(
        session, tr("See and edit the rows"), f"{key}-rows", at_first=file.given.is_typed
    ):
        table_editor(session, file)


def _rows_sentence(session: Session, reading: TableReader) -> str:
    tr, rows = session.tr, len(reading.given.sheet)
    sentence = tr.counted("{count} row.", "{count} rows.", rows)
    if len(reading.sheet) < rows:
        sentence += " " + tr("Kept: {count}.", count=len(reading.sheet))
    if reading.matched is not None:
        sentence += " " + tr("Matched to a place of the region: {count}.", count=reading.matched)
    return sentence


def _is_prominent(reading: TableReader, meaning: str) -> bool:
    guess, unplaced = reading.guess, not reading.has_coordinates and not reading.names_places
    return (
        bool(guess.columns.get(meaning))
        or meaning in (*guess.undecided, *reading.given.columns)
        or (meaning == "existing" and reading.role is FileRole.PLACES)
        or (unplaced and meaning in ("lat", "lon", *JOIN[:2]))
    )


def _in_a_grid(fields: list[Callable[[], object]], key: str) -> None:
    """style.css puts as many in a row as fit."""
    if fields:
        with st.container(key=f"fields-{key}"):
            for field in fields:
                field()


def _meaning(session: Session, file: File, reading: TableReader, meaning: str) -> None:
    tr, guess, sheet = session.tr, reading.guess, reading.sheet
    label, key = tr.say(MEANINGS[meaning].label), f"file-{file.number}-{meaning}-{sheet.part}"
    headers = guess.columns.get(meaning, ())

    def choose(chosen: list[str]) -> None:
        file.change(columns={**file.given.columns, meaning: tuple(filter(None, chosen))})

    if MEANINGS[meaning].many:
        likely = amount_columns(sheet, list(sheet.columns)) if MEANINGS[meaning].numeric else []
        labels = {header: header for header in (*likely, *sheet.columns)}
        blank = tr("Choose") if meaning in guess.undecided else tr("None")
        chosen = list(headers)
        multiselect(session, label, labels, key=key, value=chosen, then=choose, placeholder=blank)
    else:
        labels = {"": "—"} | {header: header for header in sheet.columns}
        header = guess.header(meaning) or ""
        select(session, label, labels, key=key, value=header, then=lambda one: choose([one]))


def _row_filter(session: Session, file: File, sheet: Sheet) -> None:
    tr, key = session.tr, f"file-{file.number}-only"
    headers = [
        name for name, cells in sheet.columns.items() if 1 < len(set(cells)) <= MOST_CATEGORIES
    ]
    if not headers:
        return
    left, right = st.columns(2)
    with left:
        labels = dict(zip(headers, headers, strict=True))
        header = choice(
            session, tr("Keep only rows where"), key, labels, None, placeholder=tr("Choose")
        )
    if header is None:
        return

    def keep(values: list[str]) -> None:
        only = {**file.given.only, header: tuple(values)}
        file.change(only={name: kept for name, kept in only.items() if kept})

    with right:
        values = {value: value for value in sorted(set(sheet.texts(header)))}
        kept = [value for value in file.given.only.get(header, ()) if value in values]
        key, blank = f"{key}-{header}", tr("Any")
        multiselect(session, tr("is"), values, key=key, value=kept, then=keep, placeholder=blank)
