"""Where should the ambulances wait, so that one is free and near when a call comes?"""

from facloc.ui import frame, planning
from facloc.ui.decide.fleet.tabs import fleet_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(desk, fleet_tabs)


frame.page(draw)
