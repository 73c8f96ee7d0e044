"""How many facilities pay their way, and what does a budget buy?"""

from facloc.ui import frame, planning
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.decide.cost import cost_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(
        session,
        lambda session, outcome: cost_tabs(session, outcome) | capacity_tabs(session, outcome),
    )


frame.page(draw)
