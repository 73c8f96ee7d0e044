"""Who is within reach of a facility, and who is left out?"""

from facloc.ui import frame, planning
from facloc.ui.decide.cover import cover_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(desk, cover_tabs)


frame.page(draw)
