"""The analyses of the models with capacities."""

from functools import partial

import streamlit as st

from facloc.models.capacitated.models import Capacitated
from facloc.present.families.capacity import load_sentence, load_table
from facloc.present.families.load_chart import MOST_BARS, load_chart
from facloc.studies.outcome import Outcome
from facloc.ui import maps, show
from facloc.ui.controls import Tabs
from facloc.ui.session import Session


def capacity_tabs(session: Session, outcome: Outcome) -> Tabs:
    if not isinstance(outcome.measure.model, Capacitated):
        return {}
    tabs: Tabs = {session.tr("Load and capacity"): partial(_loads, session, outcome)}
    if outcome.measure.cover is not None and outcome.dataset.region.located:
        tabs[session.tr("Unmet demand")] = partial(_unmet, session, outcome)
    return tabs


def _loads(session: Session, outcome: Outcome) -> None:
    tr = session.tr
    plans = {tr("Today"): outcome.today} if outcome.today else {}
    plans[tr("Proposal")] = outcome.measure
    for column, (name, measure) in zip(st.columns(len(plans)), plans.items(), strict=True):
        with column:
            show.title(name)
            show.words(load_sentence(measure, tr))
            show.chart(load_chart(measure, tr), tr("Load and capacity"))
            if len(measure.plan.open) > MOST_BARS:
                show.note(tr("The chart shows the {count} fullest sites.", count=MOST_BARS))
            show.grid(load_table(measure, tr), tr)


def _unmet(session: Session, outcome: Outcome) -> None:
    measure = outcome.measure
    if measure.cover is None:
        return
    unmet = measure.demand * (1 - measure.cover.share)
    scenes = maps.scene_builder(session, outcome.dataset, [measure])
    scene = scenes.unmet(measure, unmet, session.tr("Unmet demand"))
    maps.show_legend(session, [scene])
    maps.show_map(session, scene, page="unmet", key="demand")
