"""Which level of service goes where, in a network whose units refer patients upwards?"""

from facloc.ui import frame, planning
from facloc.ui.decide.levels import level_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(session, level_tabs)


frame.page(draw)
