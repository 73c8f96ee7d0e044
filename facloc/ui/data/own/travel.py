"""How travel is worked out: from a file, or as straight lines."""

from functools import partial
from typing import Any

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.questions import Setting
from facloc.core.text import text
from facloc.intake.meanings import TRAVEL_MEANINGS
from facloc.regions.connect import TravelOptions, travel_kind
from facloc.regions.own.assemble import Assembly
from facloc.ui import show
from facloc.ui.controls import decimal_field, select
from facloc.ui.data.own.fields import Field, column_select
from facloc.ui.data.own.form import Form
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

    def choose(label: str, name: str, labels: dict[str, str], value: str) -> Field:
        def then(chosen: str) -> None:
            change(**{name: chosen or None})

        return partial(select, session, label, labels, key=name, value=value, then=then)

    def number(label: str, name: str, empty: str | None = None) -> Field:
        value, then = getattr(used, name), partial(positive, name)
        return partial(decimal_field, session, label, key=name, value=value, then=then, empty=empty)

    units = {"km": tr("Kilometres"), "min": tr("Minutes")}
    if is_unread := file is not None and used.unit is None:
        units = {"": tr("From the file")} | units
    fields = [choose(tr("Travel in"), "unit", units, "" if is_unread else used.unit or "km")]
    if kind in ("osm", "graphml", "lines"):
        modes = {"drive": tr("Driving"), "walk": tr("Walking")}
        fields.append(choose(tr("By"), "mode", modes, used.mode))
    if kind == "straight":
        fields.append(number(tr("Detour factor"), "detour"))
    if used.unit == "min" and kind not in ("osm", "matrix"):
        fields.append(number(tr("Assumed speed (km/h)"), "speed_kph", tr("The usual")))
    if file is None:
        with st.container(horizontal=True):
            for field in fields:
                field()
        return
    form, kinds = Form(session, file, done), {name: tr.say(one) for name, one in _KINDS.items()}
    form.main += [choose(tr("It holds"), "kind", {"": "—"} | kinds, kind or ""), *fields]
    form.setting(Setting.UNIT, uploads.travel, change, kind in ("matrix", "links"))
    form.setting(Setting.DECIMAL, uploads.travel, change)
    form.setting(Setting.CRS, uploads.travel, change, kind == "lines")
    _add_columns(form, uploads, used.replace(kind=kind))
    form.draw()


def _add_columns(form: Form, uploads: Uploads, used: TravelOptions) -> None:
    if (sheet := form.file.sheet) is None:
        return

    def choose(name: str, header: str) -> None:
        columns = {
            key: one for key, one in (uploads.travel.columns | {name: header}).items() if one
        }
        uploads.travel = uploads.travel.replace(columns=columns)

    for name, label in TRAVEL_MEANINGS.items():
        topic, is_chosen = (Setting.COLUMN, name), name in uploads.travel.columns
        applies = used.kind == "links" or (used.kind == "lines") == (name == "one_way")
        if applies or is_chosen or topic in form.asked:
            is_open = topic in form.asked and not is_chosen
            field = partial(
                column_select,
                form.session,
                form.session.tr.say(label),
                f"travel-{name}",
                sheet.columns,
                None if is_open else used.columns.get(name),
                partial(choose, name),
            )
            form.add(topic, field, form.main if name == "value" and used.columns else form.more)
