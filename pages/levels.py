"""Which level of service goes where, in a network whose units refer patients upwards?"""

from facloc.ui import frame, planning
from facloc.ui.decide.levels import level_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(desk, level_tabs)


frame.page(draw)
