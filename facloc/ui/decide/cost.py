"""The controls and the curve of the models in which sites and travel cost money."""

from functools import partial

import streamlit as st

from facloc.analysis.cost_curve import Split, frontier, rates_to_try, split
from facloc.models.costs import Costed
from facloc.present.charts import PICK
from facloc.present.families.cost import cost_chart, curve_sentence, curve_table, plan_label
from facloc.present.table import Table
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import Vary
from facloc.ui import show, waiting
from facloc.ui.controls import bound, model_field, own_key
from facloc.ui.result import Tabs
from facloc.ui.session import Session


def cost_controls(session: Session, model: Costed) -> None:
    tr, problem = session.tr, session.dataset.problem

    model_field(
        session,
        model,
        tr("Cost of one site"),
        "site_cost",
        empty=None if problem.fixed_cost is None else tr("Each site's own, from the data"),
        help=tr(
            "What it costs to have a site open, whether it is new or one of today's: for example "
            "in a year, with building costs spread over the building's life."
        ),
    )
    model_field(
        session,
        model,
        tr("Cost per person-{unit}", unit=problem.travel_unit),
        "travel_cost",
        help=tr(
            "For all of one person's trips in the same span of time. With 2 visits a year, there "
            "and back, at 0.50 per {unit}, it is 2.",
            unit=problem.travel_unit,
        ),
    )
    model_field(
        session,
        model,
        tr("Budget for the sites"),
        "budget",
        empty=tr("No limit"),
        help=tr("It pays for every open site, today's too, but not for travel."),
    )
    if "p" in type(model).model_fields:
        model_field(session, model, tr("At most so many sites"), "p", empty=tr("No limit"))


def cost_tabs(session: Session, outcome: Outcome) -> Tabs:
    model = outcome.scenario.model
    if not isinstance(model, Costed):
        return {}
    return {session.tr("Cost against travel"): partial(_curve_tab, session, model)}


def _curve_tab(session: Session, model: Costed) -> None:
    top = st.container()
    if (told := cost_curve(session, model)) is not None:
        sentence, table = told
        with top:
            show.words(sentence)
        show.grid(table, session.tr)


def cost_curve(session: Session, model: Costed) -> tuple[str, Table] | None:
    """Draw the curve once it is traced, and return its sentence and its table."""
    tr, problem, unit = session.tr, session.dataset.problem, session.dataset.problem.travel_unit
    # One task for any budget, cost of travel and plan, so that they do not trace the curve again.
    free = model.replace(budget=None, travel_cost=1)
    if any(free.contradictions(problem)):
        return None
    task = Vary(
        setup=session.draft.setup.replace(model=free),
        plan=free.cheapest_plan(problem),
        field="travel_cost",
        values=rates_to_try(problem, free),
    )
    if (found := waiting.answer(session, task)) is None:
        return None
    results = [session.draft.result, *(trial.best for trial in found.trials)]
    gaps = {one.plan: one.gap for one in results if one is not None and one.plan is not None}
    curve = frontier(split(problem, model, plan, gap) for plan, gap in gaps.items())
    if not curve:
        return tr("No plan was found under these rules. Loosen one."), curve_table([], unit, tr)
    today, proposal = (
        None if plan is None else split(problem, model, plan)
        for plan in (model.today(problem), session.draft.plan)
    )
    _draw(session, curve, today, proposal, model.budget)
    return curve_sentence(curve, today, unit, tr), curve_table(curve, unit, tr)


def _draw(
    session: Session,
    curve: list[Split],
    today: Split | None,
    proposal: Split | None,
    budget: float | None,
) -> None:
    tr, draft = session.tr, session.draft
    key = own_key(
        session, f"cost-curve-{draft.digest[:8]}"
    )  # a picked point cannot be picked again

    def open_point(position: int | None) -> None:
        if position is None:  # the list was cleared
            return
        plan = curve[position].plan
        is_solved = draft.result is not None and plan == draft.result.plan
        session.change(draft.replace(edit=None, figures={}) if is_solved else draft.with_plan(plan))

    def picked() -> None:
        for pick in st.session_state.get(key, {}).get("selection", {}).get(PICK) or ():
            session.attempt(open_point, pick["position"])

    unit = session.dataset.problem.travel_unit
    chart = cost_chart(curve, tr, unit=unit, today=today, proposal=proposal, budget=budget)
    st.vega_lite_chart(
        spec=chart, width="stretch", key=key, on_select=picked, alt=tr("Cost against travel")
    )
    show.note(
        tr(
            "Click a point to open its plan. Each is best at some cost of travel, under the "
            "sidebar's rules but with no budget. For any other sum, set it as the budget."
        )
    )
    bound(
        session,
        st.selectbox,
        tr("Open a plan"),
        key=f"{key}-list",
        value=next((at for at, one in enumerate(curve) if one.plan == draft.plan), None),
        then=open_point,
        options=list(range(len(curve))),
        format_func=lambda position: plan_label(curve[position], tr),
        placeholder=tr("Choose a plan"),
    )
