"""The sidebar in which the planner puts the question."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.core.errors import raise_if_any
from facloc.core.plan import Plan
from facloc.models import site_count
from facloc.models.base import Model
from facloc.models.presenter import presenter_class, presenter_of
from facloc.present import premises
from facloc.present.moves import what_a_move_is
from facloc.ui.assumptions import assumption_controls
from facloc.ui.controls import integer_field, model_field, removable, select, site_multiselect
from facloc.ui.region_picker import region_picker, unit_switch
from facloc.ui.routes import OWN_DATA, page_at
from facloc.ui.session import Session
from facloc.ui.travel_unit import may_change_unit, measure_on


def question_sidebar(session: Session) -> None:
    tr = session.tr
    with st.sidebar:
        data_controls(session)
        _aim(session)
        _model_controls(session)
        if session.dataset.problem.existing:
            _max_moves(session)
        _site_rule(session, tr("Must be open"), "required", Model.requiring)
        _site_rule(session, tr("Must not be open"), "forbidden", Model.forbidding)
        with st.expander(tr("Assumptions and limits")):
            label = tr("Longest allowed trip ({unit})", unit=session.dataset.problem.travel_unit)
            model_field(session, label, "longest_trip", empty=tr("No limit"))
            assumption_controls(session)
            _time_limit(session)


def _model_controls(session: Session) -> None:
    tr, question, model = session.tr, session.question, session.draft.model
    presenter = presenter_of(model)
    if question.asks_site_count and model.site_count is not None and not presenter.finds_site_count:
        _site_count(session)
    for one in presenter.parameters(session.dataset.problem):
        empty, hint = (None if words is None else tr.say(words) for words in (one.empty, one.help))
        model_field(session, tr.say(one.label), one.field, empty=empty, help=hint)
    if question.controls is not None:
        question.controls(session, model)
    for site, size in model.pins.items():
        phrase = premises.pin_phrase(session.outcome, site, size, tr)
        free = session.draft.with_site_rules(model.releasing(site))
        removable(session, phrase, session.change, free, key=f"release-{site}")


def data_controls(session: Session) -> None:
    tr, own = session.tr, session.dataset.region
    region_picker(session, own, session.start_on)
    st.page_link(page_at(OWN_DATA), label=tr("Use your own data"), icon=":material/upload:")
    usual, *others = own.demands
    if others:
        select(
            session,
            tr("Who counts"),
            {name: tr.pick(demand.label) for name, demand in own.demands.items()},
            key="demand",
            value=session.draft.setup.assumptions.demand or usual,
            then=lambda name: session.assume(demand=None if name == usual else name),
        )
    if may_change_unit(session):
        unit_switch(session, own, partial(measure_on, session))


def _aim(session: Session) -> None:
    """The question's other models."""
    tr, kinds = session.tr, {kind.name: kind for kind in session.question.models}
    if len(kinds) > 1:
        select(
            session,
            tr("Aim"),
            {name: tr.say(presenter_class(kind).title) for name, kind in kinds.items()},
            key="aim",
            value=session.draft.model.name,
            then=lambda name: session.take_aim(kinds[name]),
        )


def _site_count(session: Session) -> None:
    tr, model = session.tr, session.draft.model

    def ask(count: int) -> None:
        raise_if_any(list(site_count.out_of_range(session.dataset.problem, count)))
        session.pose(session.draft.model.with_site_count(count))

    label, count = tr("Number of sites"), model.site_count
    hint = tr("The model's p. Aim: {model}.", model=presenter_of(model).title)
    integer_field(session, label, key="sites", value=count, then=ask, help=hint)


def _max_moves(session: Session) -> None:
    tr, model, cap = session.tr, session.draft.model, session.draft.model.max_moves
    today = model.size(model.today(session.dataset.problem) or Plan.of(()))
    # A list cannot hold None as a choice, so -1 stands for it.
    labels = {-1: tr("No limit"), 0: tr("None: keep all of today's")}
    labels |= {n: tr("At most {count}", count=n) for n in range(1, max(today, cap or 0) + 1)}
    select(
        session,
        tr("Moves allowed"),
        labels,
        key="moves",
        value=-1 if cap is None else cap,
        then=lambda count: session.ask(max_moves=None if count < 0 else count),
        help=tr.say(what_a_move_is(model)),
    )


def _site_rule(session: Session, label: str, field: str, impose: Callable[..., Model]) -> None:
    def set_to(sites: list[str]) -> None:
        model = impose(session.draft.model.replace(**{field: ()}), *sites)
        session.change(session.draft.with_site_rules(model))

    model_field(session, label, field, site_multiselect, then=set_to)


def _time_limit(session: Session) -> None:
    tr, current = session.tr, session.draft.setup.time_limit or 0
    limits = sorted({10, 60, 300, 1800, current}, key=lambda limit: limit or float("inf"))
    select(
        session,
        tr("Time for the search"),
        {limit: tr("{count} s", count=limit) if limit else tr("No limit") for limit in limits},
        key="time",
        value=current,
        then=lambda limit: session.change(session.draft.with_setup(time_limit=limit or None)),
    )
