"""Who will come, against distance and competitors? And how far apart can the sites be?"""

from facloc.ui import frame, planning
from facloc.ui.decide.attendance import attendance_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(session, attendance_tabs)


frame.page(draw)
