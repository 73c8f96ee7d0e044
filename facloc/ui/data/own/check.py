"""The data check, the preview, and the step that puts the data to use."""

import streamlit as st

from facloc.core.assumptions import Assumptions
from facloc.core.region import Region
from facloc.core.text import text
from facloc.present import wording
from facloc.present.escape import as_markdown
from facloc.present.findings import findings_table, in_short
from facloc.present.maps.region import region_scene
from facloc.regions.own.assemble import Assembly
from facloc.studies.outcome import Dataset
from facloc.ui import maps, show
from facloc.ui.carry_over import has_same_places
from facloc.ui.controls import open_fold
from facloc.ui.data.own.uploads import Uploads
from facloc.ui.routes import go_to
from facloc.ui.session import Session

MOST_MESSAGES = 6


def data_check(session: Session, uploads: Uploads, done: Assembly) -> None:
    tr, region = session.tr, done.region
    faults = [one for one in done.findings if one.blocks]
    warnings = [one for one in done.findings if not one.blocks]
    with st.container(horizontal=True, vertical_alignment="center", key="check"):
        if region is None:
            show.title(
                tr.counted("{count} thing to settle", "{count} things to settle", len(faults))
            )
        else:
            show.words(wording.region_sentence(Dataset(region, Assumptions()), tr))
        if st.button(tr("Use this data"), type="primary", disabled=region is None) and region:
            _use(session, uploads, region)
    with st.container():
        show.faults(list(in_short(faults, of_a_kind=2))[:MOST_MESSAGES], tr)
        if warnings:
            sentences = list(map(tr.say, in_short(warnings, of_a_kind=2)))[:MOST_MESSAGES]
            listed = "\n".join(f"- {as_markdown(sentence)}" for sentence in sentences)
            st.warning(listed, title=tr("Worth a look"))
        if len(done.findings) > 2:
            label = tr("All {count} findings", count=len(done.findings))
            for _ in open_fold(session, label, "findings"):
                show.sheet(findings_table(done.findings[:2000], tr), tr)


def preview(session: Session, region: Region) -> None:
    scene = region_scene(Dataset(region, Assumptions()), session.tr)
    maps.show_legend(session, [scene], says_where_to_edit=False)
    maps.show_map(session, scene, page="own", key="preview")


def _has_plans_on_older_data(session: Session, region: Region) -> bool:
    others = {one.scenario.setup.region for one in session.saved()} - {region.digest}
    return any(has_same_places(session.store.blobs.region(key), region) for key in others)


def _use(session: Session, uploads: Uploads, region: Region) -> None:
    session.attempt(session.start_on, region)
    if not session.faults:
        uploads.in_use = region.digest
        if _has_plans_on_older_data(session, region):
            session.news.append(
                text("“Which plan is better?” shows your saved plans on the old and the new data.")
            )
        go_to(session.question.family, session.address())
