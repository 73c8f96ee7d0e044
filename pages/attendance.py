"""Who will come, against distance and competitors? And how far apart can the sites be?"""

from facloc.ui import frame, planning
from facloc.ui.decide.attendance import attendance_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(desk, attendance_tabs)


frame.page(draw)
