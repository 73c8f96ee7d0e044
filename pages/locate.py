"""Where should the facilities be, and how much better is that than today?"""

from facloc.ui import frame, planning
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(desk, capacity_tabs)


frame.page(draw)
