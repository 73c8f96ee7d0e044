"""The sidebar's questions about a schedule: its periods, their demand, and what changes cost."""

from functools import partial
from typing import Any, cast

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.dynamic.fields import period_count
from facloc.models.dynamic.models import DynamicPMedian, PhaseInOut
from facloc.models.dynamic.outlook import data_periods, numbered
from facloc.models.dynamic.scheduled import Scheduled
from facloc.present.escape import as_markdown
from facloc.present.families.schedule import spoken
from facloc.ui import show
from facloc.ui.controls import bound, button, decimal_field, model_field
from facloc.ui.desk import Desk

USUAL_RATE = 0.01
FIELD_WIDTH = 115  # two to a row


def schedule_controls(desk: Desk, model: Scheduled) -> None:
    tr, problem = desk.tr, desk.footing.problem
    if (fitted := _fitted(model, problem)) != model:  # a switch of aim brings the usual periods
        model, desk.draft = fitted, desk.draft.with_model(fitted)
    if isinstance(model, DynamicPMedian):
        _site_counts(desk, model)
    model_field(
        desk,
        model,
        tr("Changes a period, at most"),
        "max_changes",
        empty=tr("No limit"),
        help=tr("Each opening and each closure is a change, so a move is two."),
    )
    _demand(desk, model)
    with st.expander(tr("Costs (assumed)")):
        _costs(desk, model)
    with st.container():
        for position, (site, phrase) in enumerate(model.timed_phrases(problem)):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                show.note(tr.say(phrase))
                free = desk.draft.with_site_rules(model.releasing(site))
                button(desk, tr("Remove"), desk.change, free, key=f"release-timed-{position}")


def _site_counts(desk: Desk, model: DynamicPMedian) -> None:
    def ask(period: int, count: int) -> None:
        counts = list(desk.draft.model.model_dump()["p"])
        counts[period] = count
        desk.ask(p=counts)

    try:
        names = model.outlook(desk.footing.problem).names
    except InputError:  # the page says why, and these fields are how to mend it
        names = numbered(len(model.p))
    with st.container(horizontal=True, gap="xsmall"):
        for period, (name, count) in enumerate(zip(names, model.p, strict=True)):
            bound(
                desk,
                st.number_input,
                as_markdown(desk.tr("Sites in {period}", period=spoken(name, desk.tr))),
                key=f"sites-in-{period}",
                value=count,
                then=partial(ask, period),
                step=1,
                width=FIELD_WIDTH,
            )


def _fitted(model: Scheduled, problem: Problem, periods: int | None = None) -> Scheduled:
    """With so many periods, or the data's. Further ones keep the last one's number of sites."""
    if model.growth == "data" and data_periods(problem):
        periods = data_periods(problem)
    if periods is None or periods == model.period_count(problem):
        return model
    if isinstance(model, DynamicPMedian):
        return model.replace(p=(model.p + model.p[-1:] * period_count(periods))[:periods])
    return model.replace(periods=periods)


def _replan(desk: Desk, periods: int | None = None, **changes: Any) -> None:
    problem = desk.footing.problem
    model = _fitted(cast(Scheduled, desk.draft.model).replace(**changes), problem, periods)
    model.outlook(problem)
    desk.pose(model)


def _demand(desk: Desk, model: Scheduled) -> None:
    tr, problem = desk.tr, desk.footing.problem
    known, source = data_periods(problem), model.growth if isinstance(model.growth, str) else "rate"
    sources = {"data": tr("As in the data's periods") if known else tr("Stays the same")}
    if known > 1 or source == "trend":
        sources["trend"] = tr("Each place's trend goes on")
    sources["rate"] = tr("Grows at one rate")

    def set_rate(percent: float) -> None:
        if not -50 <= percent <= 50:
            raise InputError(text("Growth lies between -50% and 50% a year. Choose within that."))
        _replan(desk, growth=percent / 100)

    bound(
        desk,
        st.selectbox,
        tr("Demand over time"),
        key="over-time",
        value=source,
        then=lambda name: _replan(desk, growth=USUAL_RATE if name == "rate" else name),
        options=list(sources),
        format_func=sources.get,
    )
    with st.container(horizontal=True, gap="xsmall"):
        whole = partial(bound, desk, st.number_input, step=1, width=FIELD_WIDTH)
        if source != "data" or not known:
            count = model.period_count(problem)
            whole(tr("Periods"), key="periods", value=count, then=partial(_replan, desk))
        if source != "data":
            years = model.years
            whole(tr("Years each"), key="years", value=years, then=lambda n: _replan(desk, years=n))
        if not isinstance(model.growth, str):
            label, percent = tr("Growth a year (%)"), 100 * model.growth
            decimal_field(desk, label, key="rate", value=percent, then=set_rate)


def _costs(desk: Desk, model: Scheduled) -> None:
    tr, problem = desk.tr, desk.footing.problem
    in_data = None if problem.fixed_cost is None else tr("As in the data")

    if isinstance(model, PhaseInOut):
        model_field(desk, model, tr("An open site, each period"), "site_cost", empty=in_data)
        in_data = None
    model_field(desk, model, tr("Opening a site"), "opening_cost", empty=in_data or tr("No cost"))
    model_field(desk, model, tr("Closing a site"), "closing_cost")
    model_field(
        desk, model, tr("A person-{unit}, each period", unit=problem.travel_unit), "travel_cost"
    )
    show.note(tr("The first figures are only a start. Enter your own, all in one currency."))
