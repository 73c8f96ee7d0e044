"""The controls and the analyses of the covering models."""

from functools import partial

import streamlit as st

from facloc.analysis.curves import usual_counts
from facloc.models.covering.models import BackupCover, SetCover, WithinRadius
from facloc.models.presenter import presenter_of
from facloc.present.charts import lines_chart
from facloc.present.families.cover import radius_table, uncovered_table
from facloc.present.what_if import WhatIf
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import TraceSites, Vary
from facloc.ui import show, waiting
from facloc.ui.controls import bound, model_field
from facloc.ui.decide.capacity import capacity_tabs
from facloc.ui.result import Tabs
from facloc.ui.session import Session


def cover_controls(session: Session, model: WithinRadius) -> None:
    tr = session.tr
    model_field(
        session,
        model,
        tr("Within reach means ({unit})", unit=session.dataset.problem.travel_unit),
        "radius",
    )
    if isinstance(model, SetCover):
        bound(
            session,
            st.checkbox,
            tr("Cover the rest"),
            key="the-rest",
            value=model.cover_the_rest,
            then=lambda rest: session.ask(cover_the_rest=rest),
            help=tr("Leave out the places that no allowed site can cover."),
        )
        return
    if isinstance(model, BackupCover):
        model_field(
            session, model, tr("Number of sites"), "p", empty=tr("The fewest that cover everyone")
        )
    if "weight" not in type(model).model_fields:
        return
    weights = {"people": tr("Demand"), "places": tr("Places")}
    bound(
        session,
        st.selectbox,
        tr("What to count"),
        key="weight",
        value=getattr(model, "weight", "people"),
        then=lambda weight: session.ask(weight=weight),
        options=list(weights),
        format_func=weights.get,
    )


def cover_tabs(session: Session, outcome: Outcome) -> Tabs:
    tr, model = session.tr, outcome.scenario.model
    tabs = capacity_tabs(session, outcome)
    if isinstance(model, WithinRadius):
        tabs[tr("Not covered")] = lambda: show.grid(uncovered_table(outcome, tr), tr)
        tabs[tr("By radius")] = partial(_by_radius, session, outcome, model)
    if model.site_count is not None:
        tabs[tr("By number of sites")] = partial(_by_sites, session, outcome)
    return tabs


def _by_radius(session: Session, outcome: Outcome, model: WithinRadius) -> None:
    if session.draft.plan is None:
        return
    radii = tuple((model.radius or 1) * quarters / 4 for quarters in range(1, 9))
    task = Vary(setup=session.draft.setup, plan=session.draft.plan, field="radius", values=radii)
    if (found := waiting.answer(session, task)) is not None:
        y_title = session.tr.say(presenter_of(model).objective_scale(outcome.dataset.problem)[0])
        show.chart_and_sheet(radius_table(found, outcome, session.tr), session.tr, y_title=y_title)


def _by_sites(session: Session, outcome: Outcome) -> None:
    tr, problem, model = session.tr, outcome.dataset.problem, outcome.scenario.model
    setup = session.draft.setup.replace(model=model.with_site_count(1))
    task = TraceSites(setup=setup, counts=tuple(usual_counts(problem, model)))
    if (curve := waiting.answer(session, task)) is not None:
        words = WhatIf(problem, model, tr)
        show.words(words.sites_sentence(curve))
        chart = lines_chart({"": words.points(curve)}, tr, x_title=tr("Sites"), y_title=words.label)
        st.vega_lite_chart(spec=chart, width="stretch", alt=words.label)
