"""A fleet's workloads, its size, the simulation, and today's spread of vehicles."""

from functools import partial

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.present.families import fleet
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import Simulate, SizeFleet
from facloc.ui import show, waiting
from facloc.ui.controls import bound, button, choice, percent_field, point_labels
from facloc.ui.desk import Desk
from facloc.ui.result import Tabs

USUAL_TARGET = 0.9


def fleet_tabs(desk: Desk, outcome: Outcome) -> Tabs:
    tr = desk.tr
    return {
        tr("Vehicles"): lambda: show.grid(fleet.vehicles_table(outcome.measure, tr), tr),
        tr("Fleet size"): partial(_fleet_size, desk),
        tr("Simulation"): partial(_simulation, desk, outcome),
        tr("Today's vehicles"): partial(_todays_vehicles, desk),
    }


def _fleet_size(desk: Desk) -> None:
    tr, target = desk.tr, desk.choices.get("target", USUAL_TARGET)
    percent_field(
        desk,
        tr("Calls to answer in time"),
        key="target",
        value=target,
        then=lambda share: desk.choices.update(target=share),
        width=220,
    )
    if (curve := waiting.answer(desk, SizeFleet(setup=desk.draft.setup, target=target))) is None:
        return
    show.headline(fleet.fleet_sentence(curve, target, tr), small=True)
    for point in curve.points:
        if point.vehicles == curve.enough:
            model = desk.draft.model.with_site_count(point.vehicles)
            button(
                desk, tr("Open that plan"), desk.change, desk.draft.with_model(model, point.result)
            )
    show.chart_and_sheet(fleet.fleet_table(curve, tr), tr, y_title=tr("Covered (%)"))


def _simulation(desk: Desk, outcome: Outcome) -> None:
    tr, plan = desk.tr, desk.draft.plan
    if (
        plan is None
        or (found := waiting.answer(desk, Simulate(setup=desk.draft.setup, plan=plan))) is None
    ):
        return
    show.headline(fleet.simulation_sentence(found, tr), small=True)
    show.note(fleet.simulation_note(found, tr))
    if found.plan is not None:
        show.sheet(fleet.simulation_table(found, outcome, tr), tr)
        show.grid(fleet.vehicles_table(outcome.measure, tr, found.plan), tr)


def _todays_vehicles(desk: Desk) -> None:
    tr, region, model = desk.tr, desk.footing.region, desk.draft.model
    today = model.today(desk.footing.problem)
    sizes, entered = today.sizes if today else {}, dict(desk.draft.setup.assumptions.vehicles)

    def enter(site: str, count: int) -> None:
        """The fleet follows today's, so that the question stays the same one."""
        if count < 0:
            raise InputError(text("A base cannot have fewer than 0 vehicles. Correct it."))
        draft = desk.draft.assuming(vehicles=tuple((entered | {site: count}).items()))
        size = max(1, (model.site_count or 0) + count - sizes.get(site, 0))
        desk.change(draft.with_setup(model=model.with_site_count(size)))

    show.note(tr("These are assumptions, not data. Put in your own."))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        site = choice(desk, tr("Site"), "base", point_labels(region, region.sites.id))
        bound(
            desk,
            st.number_input,
            tr("Its vehicles today"),
            key=f"base-{site}",
            value=sizes.get(site, 0),
            then=partial(enter, site),
            step=1,
        )
    show.words(
        "; ".join(f"{name}: {sizes[key]}" for key, name in point_labels(region, [*sizes]).items())
    )
