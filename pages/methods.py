"""How do the methods compare on the question on the table?"""

import streamlit as st

from facloc.present import premises
from facloc.present.methods import Contest
from facloc.ui import frame, show, waiting
from facloc.ui.desk import Desk
from facloc.ui.examine import methods
from facloc.ui.question import question_sidebar


def draw(desk: Desk) -> None:
    question_sidebar(desk)
    top = st.container(key="answer")
    task = methods.chosen_trial(desk)
    found = waiting.answer(desk, task)
    if found is None:
        return
    if not task.methods:
        with top:
            show.headline(desk.tr("Choose at least one method."))
        return
    contest = Contest(found, desk.footing.problem, desk.draft.model, desk.tr)
    with top:
        show.headline(contest.sentence())
        show.note(premises.caution(desk.outcome, desk.tr))
    methods.standings(contest)
    methods.take_a_plan(desk, contest)


frame.page(draw)
