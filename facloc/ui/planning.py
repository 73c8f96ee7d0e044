"""A page on which the planner puts a question, and argues with the answer."""

from collections.abc import Callable

from facloc.studies.outcome import Outcome
from facloc.ui import editing, maps, result, waiting
from facloc.ui.question import question_sidebar
from facloc.ui.session import Session


def plan_page(
    session: Session,
    own_tabs: Callable[[Session, Outcome], result.Tabs] = lambda session, outcome: {},
) -> None:
    question_sidebar(session)
    outcome = waiting.solved(session)
    if outcome is None:
        editing.undo_button(session)
        return
    result.verdict(outcome, session.tr)
    result.figures(outcome, session.tr)
    result.toolbar(session)
    maps.level_switch(session, outcome.measure, clickable=True)
    result.today_and_proposal(session, outcome)
    result.detail(session, outcome, own_tabs(session, outcome))
