"""The page's layout: files on the left, what they make on the right."""

from functools import partial

import streamlit as st

from facloc.core.region import Region
from facloc.core.text import Text
from facloc.intake.meanings import ROLE_LABELS, FileRole
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source, gather
from facloc.present.escape import as_markdown
from facloc.present.files.spreadsheets import as_csv
from facloc.present.files.templates import template
from facloc.regions.cases import built_in_name
from facloc.regions.own.assemble import Assembly
from facloc.ui import show
from facloc.ui.controls import button, text_field
from facloc.ui.data.own.card import file_cards
from facloc.ui.data.own.check import data_check, preview
from facloc.ui.data.own.travel import straight_lines_card
from facloc.ui.data.own.uploads import File, Uploads
from facloc.ui.region_picker import region_picker, unit_switch
from facloc.ui.session import Session
from facloc.ui.take_away import if_still_shared


def own_data_page(session: Session) -> None:
    tr, uploads = session.tr, Uploads.of(session)
    with st.sidebar:
        _sidebar(session, uploads)
    newer = uploads.roles.get(FileRole.DEMAND)
    if newer and newer.updates:
        show.headline(tr("Newer demand for {region}", region=tr.pick(newer.updates)))
    elif FileRole.PLACES in uploads.roles:
        show.headline(tr("A new region from your files"))
    else:
        show.headline(tr("Add your data to {region}", region=tr.pick(uploads.base.about.title)))
    left, right = st.container(key="uploads").columns([11, 9], gap="medium")
    with right:
        with st.container(key="uploads-check"):
            if (done := _checked(session, uploads)) is not None:
                data_check(session, uploads, done)
        if (region := uploads.base if done is None else done.region) is not None:
            with st.container(key="uploads-map"):
                preview(session, region)
    with left, st.container(key="uploads-drop"):
        key = f"drop-{uploads.dropped}"  # a new key empties the field
        st.file_uploader(
            tr("Drop your files here, as they are"),
            key=key,
            accept_multiple_files=True,
            on_change=session.attempt,
            args=(_take, uploads, key),
        )
        if not uploads.files:
            _what_can_be_dropped(session)
    with left, st.container(key="uploads-files"):
        if newer and newer.updates:
            _offer_to_replace(session, uploads, newer)
        if uploads.roles:
            show.note(tr("What each file and column holds is a guess. Correct any that is wrong."))
        elif any(not file.faults for file in uploads.files):
            show.note(tr("Nothing is in use yet. Choose what a table is for."))
        file_cards(session, uploads, done or Assembly())
        if done and FileRole.PLACES in uploads.roles and FileRole.TRAVEL not in uploads.roles:
            straight_lines_card(session, uploads, done)


def _offer_to_replace(session: Session, uploads: Uploads, file: File) -> None:
    tr = session.tr
    offer = tr(
        "{file} lists this region's places, so it replaces only their demand. Your question "
        "stays. So do today's facilities, the sites and the travel, unless you bring new ones.",
        file=file.given.name,
    )
    st.info(as_markdown(offer), icon=":material/update:")
    button(session, tr("Start a new region instead"), uploads.start_anew_from, file)


def _take(uploads: Uploads, key: str) -> None:
    dropped = st.session_state.get(key) or []
    uploads.dropped += 1
    uploads.add_all(gather((file.name, file.getvalue()) for file in dropped))


def _checked(session: Session, uploads: Uploads) -> Assembly | None:
    bar = st.empty()

    def on_step(step: Text, done: float) -> None:
        bar.progress(min(1.0, done), as_markdown(session.tr.say(step)))

    done = uploads.checked(on_step) if uploads.roles else None
    bar.empty()
    return done


def _what_can_be_dropped(session: Session) -> None:
    tr = session.tr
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
            "CSV, Excel, ODS, DBF, Parquet, GeoJSON, GeoPackage, KML, zipped shapefile, .osm.pbf "
            "or GraphML, up to 200 MB each. "
            "Nothing changes until you press “Use this data”."
        )
    )


def _sidebar(session: Session, uploads: Uploads) -> None:
    tr = session.tr

    def start_from(region: Region) -> None:
        session.start_on(region)
        uploads.base, uploads.in_use = region, ""

    if FileRole.PLACES not in uploads.roles:
        region_picker(session, uploads.base, start_from)
        if FileRole.TRAVEL not in uploads.roles and built_in_name(uploads.base):
            unit_switch(session, uploads.base, start_from)
    names = {"title": tr("Name of the region")} if uploads.roles else {}
    helps = {"counted_in": tr("A word for the headlines, such as people, births or admissions.")}
    if uploads.roles.keys() & {FileRole.PLACES, FileRole.DEMAND}:
        names["counted_in"] = tr("Demand is counted in")
    for name, label in names.items():
        text_field(
            session,
            label,
            key=name,
            value=getattr(uploads, name),
            then=partial(setattr, uploads, name),
            placeholder=tr("From the file"),
            max_chars=80,
            help=helps.get(name),
        )
    if FileRole.PLACES not in uploads.roles:
        show.title(tr("Edit here, without a file"))
        for role in (FileRole.EXISTING, FileRole.DEMAND, FileRole.SITES):
            label = tr.say(ROLE_LABELS[role])
            type_in = partial(_type_in, session, uploads, role)
            button(session, label, type_in, icon=":material/edit:", type="tertiary")
    with st.expander(tr("Templates to fill in")):
        for role in [role for role in ROLE_LABELS if role is not FileRole.OUTLINES]:
            st.download_button(
                tr.say(ROLE_LABELS[role]),
                partial(template_file, session, uploads.base, role),
                file_name=f"{role}.csv",
                mime="text/csv",
                icon=":material/download:",
                type="tertiary",
                on_click="ignore",
            )


def template_file(session: Session, region: Region, role: FileRole) -> bytes:
    return if_still_shared(session, lambda: as_csv(template(role, region, session.tr), session.tr))


def _type_in(session: Session, uploads: Uploads, role: FileRole) -> None:
    table, name = template(role, uploads.base, session.tr), session.tr("Typed table")
    columns = {
        column.label: ["" if value is None else value for value, _ in column.cells()]
        for column in table.columns
    }
    file = uploads.add(Source(name, b""), role)
    file.copied_from = uploads.base.digest
    file.change(edited=Sheet(file=name, columns=columns, lines=range(1, len(table) + 1)))
