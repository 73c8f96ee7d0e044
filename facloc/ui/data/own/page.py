"""The page's layout: files on the left, what they make on the right."""

from functools import partial

import streamlit as st

from facloc.core.region import Region
from facloc.core.text import Text
from facloc.intake.meanings import Role
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source, gather
from facloc.present.escape import as_markdown
from facloc.present.files.spreadsheets import as_csv
from facloc.present.files.templates import template
from facloc.regions.own.assemble import Assembly
from facloc.ui import show
from facloc.ui.controls import bound, button
from facloc.ui.data.own.bench import ROLE_LABELS, Bench
from facloc.ui.data.own.card import file_card
from facloc.ui.data.own.check import data_check, preview
from facloc.ui.data.own.travel import straight_lines_card
from facloc.ui.desk import Desk
from facloc.ui.region_picker import region_picker
from facloc.ui.take_away import if_still_shared


def own_data_page(desk: Desk) -> None:
    tr, bench = desk.tr, Bench.of(desk)
    with st.sidebar:
        _sidebar(desk, bench)
    if Role.PLACES in bench.roles:
        show.headline(tr("A new region from your files"))
    else:
        show.headline(tr("Add your data to {region}", region=tr.pick(bench.base.about.title)))
    left, right = st.container(key="bench").columns([11, 9], gap="medium")
    with right:
        with st.container(key="bench-check"):
            if (done := _checked(desk, bench)) is not None:
                data_check(desk, bench, done)
        if (region := bench.base if done is None else done.region) is not None:
            with st.container(key="bench-map"):
                preview(desk, region)
    with left, st.container(key="bench-drop"):
        key = f"drop-{bench.dropped}"  # a new key empties the field
        st.file_uploader(
            tr("Drop your files here, as they are"),
            key=key,
            accept_multiple_files=True,
            on_change=desk.attempt,
            args=(_take, bench, key),
        )
        if not bench.files:
            _what_can_be_dropped(desk)
    with left, st.container(key="bench-files"):
        if bench.roles:
            show.note(tr("What each file and column holds is a guess. Correct any that is wrong."))
        for file in bench.files:
            file_card(desk, bench, file, done or Assembly())
        if done and Role.PLACES in bench.roles and Role.TRAVEL not in bench.roles:
            straight_lines_card(desk, bench, done)


def _take(bench: Bench, key: str) -> None:
    dropped = st.session_state.get(key) or []
    bench.dropped += 1
    bench.add_all(gather((file.name, file.getvalue()) for file in dropped))


def _checked(desk: Desk, bench: Bench) -> Assembly | None:
    bar = st.empty()

    def on_step(step: Text, done: float) -> None:
        bar.progress(min(1.0, done), as_markdown(desk.tr.say(step)))

    done = bench.checked(on_step) if bench.roles else None
    bar.empty()
    return done


def _what_can_be_dropped(desk: Desk) -> None:
    tr = desk.tr
    show.bullets(
        [
            tr("Demand by municipality, straight from SIDRA, IBGE or TabNet."),
            tr("Today's facilities or candidate sites: a list of towns, or points."),
            tr("Places with coordinates, or a map of areas, to start a new region anywhere."),
            tr("Travel: a matrix, a list of links, road lines, or an OpenStreetMap extract."),
        ]
    )
    show.note(
        tr(
            "CSV, Excel, ODS, GeoJSON, GeoPackage, KML, zipped shapefile, .osm.pbf or GraphML, up "
            "to 200 MB each. Nothing changes until you press “Use this data”."
        )
    )


def _sidebar(desk: Desk, bench: Bench) -> None:
    tr = desk.tr

    def start_from(region: Region) -> None:
        desk.start_on(region)
        bench.base, bench.in_use = region, ""

    if Role.PLACES not in bench.roles:
        region_picker(desk, bench.base, start_from)
    names = {"title": tr("Name of the region")} if bench.roles else {}
    helps = {"counted_in": tr("A word for the headlines, such as people, births or admissions.")}
    if bench.roles.keys() & {Role.PLACES, Role.DEMAND}:
        names["counted_in"] = tr("Demand is counted in")
    for name, label in names.items():
        bound(
            desk,
            st.text_input,
            label,
            key=name,
            value=getattr(bench, name),
            then=partial(setattr, bench, name),
            placeholder=tr("From the file"),
            max_chars=80,
            help=helps.get(name),
        )
    if Role.PLACES not in bench.roles:
        show.title(tr("Edit here, without a file"))
        for role in (Role.EXISTING, Role.DEMAND, Role.SITES):
            label = tr.say(ROLE_LABELS[role])
            button(
                desk, label, _type_in, desk, bench, role, icon=":material/edit:", type="tertiary"
            )
    with st.expander(tr("Templates to fill in")):
        for role in [role for role in ROLE_LABELS if role is not Role.OUTLINES]:
            st.download_button(
                tr.say(ROLE_LABELS[role]),
                partial(template_file, desk, bench.base, role),
                file_name=f"{role}.csv",
                mime="text/csv",
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )


def template_file(desk: Desk, region: Region, role: Role) -> bytes:
    return if_still_shared(desk, lambda: as_csv(template(role, region, desk.tr), desk.tr))


def _type_in(desk: Desk, bench: Bench, role: Role) -> None:
    table, name = template(role, bench.base, desk.tr), desk.tr("Typed table")
    columns = {
        column.label: ["" if value is None else value for value, _ in column.cells()]
        for column in table.columns
    }
    file = bench.add(Source(name, b""), role)
    file.copied_from = bench.base.digest
    file.change(edited=Sheet(file=name, columns=columns, lines=range(1, len(table) + 1)))
