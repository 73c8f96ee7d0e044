"""Saved studies: open, rename, duplicate, delete, share, export and import."""

import streamlit as st

from facloc.ui import frame, result, show, waiting
from facloc.ui.data import library
from facloc.ui.saving import save_menu
from facloc.ui.session import Session


def draw(session: Session) -> None:
    tr, study = session.tr, session.study
    with st.sidebar:
        library.study_picker(session)
    if study is None:
        show.headline(tr("Save a scenario to start a study, or open one in the sidebar."))
    else:
        library.study_header(session, study)
    if study is None or not study.deleted:
        library.scenario_list(session)
    if not any(session.holds(saved.scenario) for saved in session.saved()):
        with st.container(border=True):
            show.title(tr("Not saved yet"))
            if outcome := waiting.solved(session):
                result.verdict(outcome, tr, small=True)
                save_menu(session)


frame.page(draw)
