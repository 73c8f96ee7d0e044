"""Where should the facilities be, and how much better is that than today?"""

from facloc.ui import frame, planning
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(session, capacity_tabs)


frame.page(draw)
