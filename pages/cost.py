"""How many facilities pay their way, and what does a budget buy?"""

from facloc.ui import frame, planning
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.decide.cost import cost_tabs
from facloc.ui.desk import Desk


def draw(desk: Desk) -> None:
    planning.plan_page(
        desk, lambda desk, outcome: cost_tabs(desk, outcome) | capacity_tabs(desk, outcome)
    )


frame.page(draw)
