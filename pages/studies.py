"""Saved studies: open, rename, duplicate, delete, share, export and import."""

import streamlit as st

from facloc.ui import frame, result, show, waiting
from facloc.ui.data import library
from facloc.ui.desk import Desk
from facloc.ui.saving import save_menu


def draw(desk: Desk) -> None:
    tr, study = desk.tr, desk.study
    with st.sidebar:
        library.study_picker(desk)
    if study is None:
        show.headline(tr("Save a scenario to start a study, or open one in the sidebar."))
    else:
        library.study_header(desk, study)
    if study is None or not study.deleted:
        library.scenario_list(desk)
    if not any(desk.holds(saved.scenario) for saved in desk.saved()):
        with st.container(border=True):
            show.title(tr("Not saved yet"))
            if outcome := waiting.solved(desk):
                result.verdict(outcome, tr, small=True)
                save_menu(desk)


frame.page(draw)
