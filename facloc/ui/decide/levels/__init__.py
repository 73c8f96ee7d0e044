"""The controls and the analyses of the models with levels."""

from functools import partial

from facloc.models.hierarchical.perinatal import Referring
from facloc.studies.outcome import Outcome
from facloc.ui.decide.levels.beds import beds_tab
from facloc.ui.decide.levels.shares import shares_tab
from facloc.ui.decide.levels.units import units_tab
from facloc.ui.result import Tabs
from facloc.ui.session import Session


def level_tabs(session: Session, outcome: Outcome) -> Tabs:
    tr, model = session.tr, outcome.scenario.model
    tabs: Tabs = {}
    if isinstance(model, Referring):
        tabs[tr("Beds")] = partial(beds_tab, session, outcome)
        tabs[tr("If the shares differ")] = partial(shares_tab, session, outcome, model)
    tabs[tr("Correct today's units")] = partial(units_tab, session)
    return tabs
