"""Every page of the dashboard, in the order of the menus."""

from collections.abc import Callable
from typing import NamedTuple

from facloc.core.text import Text, text
from facloc.ui.data.own.page import own_data_page
from facloc.ui.data.region import region_page
from facloc.ui.data.studies import studies_page
from facloc.ui.decide import attendance, cost, cover, fleet, levels, locate, schedule
from facloc.ui.examine.comparing import compare_page
from facloc.ui.examine.methods import methods_page
from facloc.ui.examine.what_if import what_if_page
from facloc.ui.planning import plan_page
from facloc.ui.question import Card
from facloc.ui.routes import OWN_DATA
from facloc.ui.session import Session


class Page(NamedTuple):
    """A page in a menu, with its cards on the start page."""

    route: str
    menu: Text
    title: Text
    draw: Callable[[Session], None]
    cards: tuple[Card, ...] = ()


QUESTIONS = {
    module.QUESTION.family: module.QUESTION
    for module in (locate, cost, cover, attendance, schedule, levels, fleet)
}
DECIDE, EXAMINE, DATA = text("Decide"), text("Examine"), text("Data and studies")
_WHAT_IF = Card("forum", text("Argue with a plan: would fewer moves do, and why not here?"))
_COMPARE = Card("balance", text("Set scenarios side by side, and take a report away."))
_OWN_DATA = Card("upload", text("Bring your spreadsheets and maps as they are."))
_STUDIES = Card("folder_open", text("Reopen a study, or import a colleague's."))
PAGES = (
    *(Page(one.family, DECIDE, one.title, plan_page, one.cards) for one in QUESTIONS.values()),
    Page("what_if", EXAMINE, text("What if?"), what_if_page, (_WHAT_IF,)),
    Page("compare", EXAMINE, text("Which plan is better?"), compare_page, (_COMPARE,)),
    Page("methods", EXAMINE, text("How do the methods compare?"), methods_page),
    Page("region", DATA, text("What is the data?"), region_page),
    Page(OWN_DATA, DATA, text("Use your own data"), own_data_page, (_OWN_DATA,)),
    Page("studies", DATA, text("Saved studies"), studies_page, (_STUDIES,)),
)
