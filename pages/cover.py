"""Who is within reach of a facility, and who is left out?"""

from facloc.ui import frame, planning
from facloc.ui.decide.cover import cover_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(session, cover_tabs)


frame.page(draw)
