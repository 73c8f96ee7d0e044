"""Where should the facilities be, and how much better is that than today?"""

from facloc.core.text import text
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.question import Card, Question
from facloc.ui.session import Session

QUESTION = Question[Session](
    family="locate",
    title=text("Where should they be?"),
    cards=(Card("location_on", text("Place 27 agencies so that people travel the least.")),),
    tabs=capacity_tabs,
    fits=lambda region: True,
)
