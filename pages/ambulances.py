"""Where should the ambulances wait, so that one is free and near when a call comes?"""

from facloc.ui import frame, planning
from facloc.ui.decide.fleet.tabs import fleet_tabs
from facloc.ui.session import Session


def draw(session: Session) -> None:
    planning.plan_page(session, fleet_tabs)


frame.page(draw)
