"""What if: fewer moves, another number of sites, another site, other data."""

import streamlit as st

from facloc.ui import editing, frame, maps, result, show, waiting
from facloc.ui.controls import bound
from facloc.ui.desk import Desk
from facloc.ui.examine.what_if import QUESTIONS, Board
from facloc.ui.question import question_sidebar
from facloc.ui.saving import save_menu


def draw(desk: Desk) -> None:
    tr = desk.tr
    question_sidebar(desk)
    bound(
        desk,
        st.segmented_control,
        tr("Question"),
        key="what-if",
        value=desk.what_if,
        then=lambda name: setattr(desk, "what_if", name),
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
            editing.undo_button(desk)
            menu = st.container(width="content")
        outcome = waiting.solved(desk)
        with menu:
            save_menu(desk)
        if outcome is not None:
            result.verdict(outcome, tr, small=True)
            atlas = maps.atlas(
                desk, outcome.footing, [*filter(None, [outcome.today]), outcome.measure]
            )
            scene = atlas.plan(outcome.measure, outcome.today)
            maps.show_map(desk, scene, page="what-if", key="plan", height=350)
            maps.show_legend(desk, [scene])
    with left:
        QUESTIONS[desk.what_if].answer(Board(desk, top, below))


frame.page(draw)
