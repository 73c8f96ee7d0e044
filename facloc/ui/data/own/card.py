"""One table's card: what it is for, what was read from it, its fields and its rows."""

from collections.abc import Iterator
from functools import partial

import streamlit as st

from facloc.intake.meanings import ROLE_LABELS, FileRole
from facloc.present.record import record_sentences
from facloc.regions.own.assemble import Assembly
from facloc.regions.own.record import record_of
from facloc.ui import show
from facloc.ui.controls import button, open_fold, select
from facloc.ui.data.own.editor import table_editor
from facloc.ui.data.own.table import table_fields
from facloc.ui.data.own.travel import travel_fields
from facloc.ui.data.own.uploads import File, Uploads
from facloc.ui.session import Session

MOST_UNUSED_IN_SIGHT = 3


def file_cards(session: Session, uploads: Uploads, done: Assembly) -> None:
    if sum(bool(file.given.part) for file in uploads.roles.values()) > 1:  # cards are screens long
        show.bullets(
            f"{file.given.part or file.given.name}: {session.tr.say(ROLE_LABELS[role])}"
            for role, file in uploads.roles.items()
        )
    unused = [file for file in uploads.files if file.role is None and file.given.part]
    folded = unused if len(unused) > MOST_UNUSED_IN_SIGHT and uploads.roles else []
    newer = uploads.roles.get(FileRole.DEMAND)
    for file in sorted(uploads.files, key=lambda one: not (one.updates and one is newer)):
        if file not in folded:
            _card(session, uploads, file, done)
    if folded:
        label = session.tr("{count} sheets or layers that are not used", count=len(folded))
        for _ in open_fold(session, label, "unused"):
            for file in folded:
                _card(session, uploads, file, done)


def _card(session: Session, uploads: Uploads, file: File, done: Assembly) -> None:
    tr, key = session.tr, f"file-{file.number}"
    with st.container(border=True, key=key):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.title(file.given.name)
            with st.container(
                horizontal=True, vertical_alignment="center", width="content", wrap=False
            ):
                if not file.faults:
                    _role_select(session, uploads, file)
                remove = partial(uploads.remove, file)
                button(session, tr("Remove"), remove, key=f"{key}-remove", type="tertiary")
        if file.faults and file.given.part:  # a sheet of notes or charts is no fault of the file
            show.note(" ".join(map(tr.say, file.faults)))
        else:
            show.faults(file.faults, tr)
        if file.role is None:
            return
        if line := " ".join(_what_was_read(session, file.role, done)):
            show.note(line)
        if file.role is FileRole.TRAVEL:
            travel_fields(session, uploads, done, file)
        else:
            table_fields(session, file, file.role, done)
        if file.sheet is not None:
            label, is_typed = tr("See and edit the rows"), file.given.is_typed
            for _ in open_fold(session, label, f"{key}-rows", at_first=is_typed):
                table_editor(session, file)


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


def _what_was_read(session: Session, role: FileRole, done: Assembly) -> Iterator[str]:
    """The record, less what the card's fields show."""
    tr, reading = session.tr, done.readings.get(role)
    kept = [one for one in done.region.about.read if one.role == role] if done.region else []
    for record in [record_of(reading)] if reading else kept:
        short = record.replace(columns={}, filters={}, unused=(), other_parts=(), has_shapes=False)
        is_at_fault = any(one.blocks for one in reading.findings) if reading else False
        yield from record_sentences(short.replace(totals={}) if is_at_fault else short, [], tr)
    if reading and reading.matched is not None:
        yield tr("Matched to a place of the region: {count}.", count=reading.matched)
