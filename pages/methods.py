"""How do the methods compare on the question on the table?"""

import streamlit as st

from facloc.present import premises
from facloc.present.methods import MethodComparison
from facloc.ui import frame, show, waiting
from facloc.ui.examine import methods
from facloc.ui.question import question_sidebar
from facloc.ui.session import Session


def draw(session: Session) -> None:
    question_sidebar(session)
    top = st.container(key="answer")
    task = methods.chosen_trial(session)
    found = waiting.answer(session, task)
    if found is None:
        return
    if not task.methods:
        with top:
            show.headline(session.tr("Choose at least one method."))
        return
    contest = MethodComparison(found, session.dataset.problem, session.draft.model, session.tr)
    with top:
        show.headline(contest.sentence())
        show.note(premises.caution(session.outcome, session.tr))
    methods.standings(contest)
    methods.take_a_plan(session, contest)


frame.page(draw)
