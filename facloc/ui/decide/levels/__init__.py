"""The controls and the analyses of the models with levels."""

from functools import partial

from facloc.models.hierarchical.perinatal import Referring
from facloc.studies.outcome import Outcome
from facloc.ui.decide.levels.beds import beds_tab
from facloc.ui.decide.levels.shares import shares_tab
from facloc.ui.decide.levels.units import units_tab
from facloc.ui.desk import Desk
from facloc.ui.result import Tabs


def level_tabs(desk: Desk, outcome: Outcome) -> Tabs:
    tr, model = desk.tr, outcome.scenario.model
    tabs: Tabs = {}
    if isinstance(model, Referring):
        tabs[tr("Beds")] = partial(beds_tab, desk, outcome)
        tabs[tr("If the shares differ")] = partial(shares_tab, desk, outcome, model)
    tabs[tr("Correct today's units")] = partial(units_tab, desk)
    return tabs
