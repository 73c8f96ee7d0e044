"""How travel is worked out: from a file, or as straight lines."""

from functools import partial
from typing import Any

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.meanings import TRAVEL_MEANINGS
from facloc.intake.travel.units import SCALES
from facloc.regions.connect import TravelOptions, travel_kind
from facloc.regions.own.assemble import Assembly
from facloc.ui import show
from facloc.ui.controls import decimal_field, open_fold, select
from facloc.ui.data.own.fields import crs_field, decimal_select, part_select
from facloc.ui.data.own.uploads import File, Uploads
from facloc.ui.session import Session

_KINDS = {
    "matrix": text("A travel matrix"),
    "links": text("A list of links"),
    "lines": text("Road lines"),
    "osm": text("OpenStreetMap"),
    "graphml": text("An OSMnx graph"),
}


def straight_lines_card(session: Session, uploads: Uploads, done: Assembly) -> None:
    with st.container(border=True):
        show.title(session.tr("Travel"))
        show.note(
            session.tr(
                "With no file of roads or travel, a trip is a straight line times a detour factor. "
                "That is an approximation, and results say so."
            )
        )
        travel_fields(session, uploads, done, None)


def travel_fields(session: Session, uploads: Uploads, done: Assembly, file: File | None) -> None:
    tr, used = session.tr, done.travel or uploads.travel
    # A refused file leaves no guesses, and its remedy may be a field that depends on its kind.
    kind = (used.kind or travel_kind(file.given.as_edited, file.given.part)) if file else "straight"

    def change(**changes: Any) -> None:
        uploads.travel = uploads.travel.replace(**changes)

    def positive(name: str, value: float | None) -> None:
        if value is not None and value <= 0:
            raise InputError(text("This must be above zero. Type another number."))
        change(**{name: value})

    def choose(label: str, name: str, labels: dict[str, str], value: str) -> None:
        select(
            session,
            label,
            labels,
            key=name,
            value=value,
            then=lambda x: change(**{name: x or None}),
        )

    def number(label: str, name: str, empty: str | None = None) -> None:
        value, then = getattr(used, name), partial(positive, name)
        decimal_field(session, label, key=name, value=value, then=then, empty=empty)

    with st.container(horizontal=True):
        if file is not None:
            kinds = {"": "—"} | {name: tr.say(label) for name, label in _KINDS.items()}
            choose(tr("It holds"), "kind", kinds, kind or "")
        units = {"km": tr("Kilometres"), "min": tr("Minutes")}
        choose(tr("Travel in"), "unit", units, used.unit or "km")
        if kind in ("matrix", "links"):
            scales = {name: tr.say(scale.label) for name, scale in SCALES.items()}
            label, scales = tr("The file's numbers are in"), {"": tr("As found")} | scales
            choose(label, "file_unit", scales, used.file_unit or "")
        if kind in ("osm", "graphml", "lines"):
            choose(tr("By"), "mode", {"drive": tr("Driving"), "walk": tr("Walking")}, used.mode)
        if kind == "straight":
            number(tr("Detour factor"), "detour")
        if used.unit == "min" and kind not in ("osm", "matrix"):
            number(tr("Assumed speed (km/h)"), "speed_kph", tr("The usual"))
    if file is not None and kind not in ("osm", "graphml"):
        for _ in open_fold(session, tr("More columns and options"), "travel-more"):
            _table_options(session, file, used, change)


def _table_options(session: Session, file: File, used: TravelOptions, change: Any) -> None:
    try:
        sheet = file.given.sheet
    except InputError:
        return

    def choose_part(part: str) -> None:
        change(part=part, columns={})
        file.change(part=part)

    def choose_column(name: str, header: str) -> None:
        columns = used.columns | {name: header}
        change(columns={key: value for key, value in columns.items() if value})

    with st.container(horizontal=True):
        if len(sheet.parts) > 1:
            part_select(session, "travel", sheet, choose_part)
        decimal_select(session, "travel", used.decimal, change)
        if used.kind == "lines":
            crs_field(session, "travel", used.crs, change)
    headers = {"": "—"} | {header: header for header in sheet.columns}
    with st.container(horizontal=True):
        for name, label in TRAVEL_MEANINGS.items():
            if used.kind == "links" or (used.kind == "lines") == (name == "one_way"):
                said, key = session.tr.say(label), f"travel-{name}"
                header, then = used.columns.get(name, ""), partial(choose_column, name)
                select(session, said, headers, key=key, value=header, then=then)
