"""What if: fewer moves, another number of sites, another site, other data."""

import streamlit as st

from facloc.ui import editing, frame, maps, result, show, waiting
from facloc.ui.controls import bound
from facloc.ui.examine.what_if import QUESTIONS, WhatIfPage
from facloc.ui.question import question_sidebar
from facloc.ui.saving import save_menu
from facloc.ui.session import Session


def draw(session: Session) -> None:
    tr = session.tr
    question_sidebar(session)
    bound(
        session,
        st.segmented_control,
        tr("Question"),
        key="what-if",
        value=session.what_if,
        then=lambda name: setattr(session, "what_if", name),
        options=list(QUESTIONS),
        format_func=lambda name: tr.say(QUESTIONS[name].label),
        required=True,
        label_visibility="collapsed",
    )
    top = st.container(key="answer")
    left, right = st.columns([6, 5], gap="medium")
    below = st.container()
    with right, st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            show.title(tr("The plan on the table"))
            editing.undo_button(session)
            menu = st.container(width="content")
        outcome = waiting.solved(session)
        with menu:
            save_menu(session)
        if outcome is not None:
            result.verdict(outcome, tr, small=True)
            atlas = maps.atlas(
                session, outcome.dataset, [*filter(None, [outcome.today]), outcome.measure]
            )
            scene = atlas.plan(outcome.measure, outcome.today)
            maps.show_map(session, scene, page="what-if", key="plan", height=350)
            maps.show_legend(session, [scene])
    with left:
        QUESTIONS[session.what_if].answer(WhatIfPage(session, top, below))


frame.page(draw)
