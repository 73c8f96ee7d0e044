"""The sidebar in which the planner puts the question."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.models.base import Model
from facloc.models.presenter import presenter_class, presenter_of
from facloc.present import premises
from facloc.ui.assumptions import assumption_controls, default_controls
from facloc.ui.controls import model_field, removable, select, site_multiselect
from facloc.ui.decide.decision import decision_controls
from facloc.ui.need import demand_controls, need_controls
from facloc.ui.priority import priority_controls
from facloc.ui.region_picker import region_picker, unit_switch
from facloc.ui.routes import OWN_DATA, page_at
from facloc.ui.rules import planner_rules
from facloc.ui.session import Session
from facloc.ui.travel_unit import may_change_unit, measure_on


def question_sidebar(session: Session) -> None:
    tr = session.tr
    with st.sidebar:
        if session.question.decision is None:
            decision_controls(session)
        else:
            session.question.decision(session, session.draft.model)
        _aim(session)
        _model_controls(session)
        region_picker(session, session.dataset.region, session.start_on)
        _rules(session)
        is_weighted = session.draft.setup.assumptions.priority is not None
        with st.expander(tr("Demand and travel"), expanded=is_weighted):
            _demand_and_travel(session, has_need_fold=presenter_of(session.draft.model).counts_need)
        with st.expander(tr("Assumptions and limits")):
            assumption_controls(session)
            _time_limit(session)


def _model_controls(session: Session) -> None:
    tr, question, model = session.tr, session.question, session.draft.model
    for one in presenter_of(model).parameters(session.dataset.problem):
        if one.field not in model.decision_fields:
            empty, hint = (words and tr.say(words) for words in (one.empty, one.help))
            model_field(session, tr.say(one.label), one.field, empty=empty, help=hint)
    if question.controls is not None:
        question.controls(session, model)
    default_controls(session)


def data_controls(session: Session, *, has_need_fold: bool = False) -> None:
    region_picker(session, session.dataset.region, session.start_on)
    if has_need_fold:
        with st.expander(session.tr("Need")):
            need_controls(session)
    _demand_and_travel(session, has_need_fold=has_need_fold)


def _demand_and_travel(session: Session, *, has_need_fold: bool) -> None:
    tr, own = session.tr, session.dataset.region
    demand_controls(session, has_need_fold=has_need_fold)
    priority_controls(session)
    if may_change_unit(session):
        unit_switch(session, own, partial(measure_on, session))
    st.page_link(page_at(OWN_DATA), label=tr("Use your own data"), icon=":material/upload:")


def _aim(session: Session) -> None:
    """The question's other models; those for analysts come last."""
    tr, kinds = session.tr, {kind.name: kind for kind in session.question.models}
    labels = {}
    for one in sorted(map(presenter_class, kinds.values()), key=lambda one: one.for_analysts):
        title = tr.say(one.title)
        labels[one.kind.name] = tr("For analysts: {aim}", aim=title) if one.for_analysts else title
    if len(kinds) > 1:
        select(
            session,
            tr("Aim"),
            labels,
            key="aim",
            value=session.draft.model.name,
            then=lambda name: session.take_aim(kinds[name]),
        )


def _rules(session: Session) -> None:
    """The fold opens while a rule is in force, so that none acts unseen."""
    tr, model, problem = session.tr, session.draft.model, session.dataset.problem
    with st.expander(tr("Rules"), expanded=model.redesigning().has_rules):
        planner_rules(session)
        _site_rule(session, tr("Must be open"), "required", Model.requiring)
        _site_rule(session, tr("Must not be open"), "forbidden", Model.forbidding)
        for site, size in model.pins.items():
            phrase = premises.pin_phrase(session.outcome, site, size, tr)
            free = model.releasing(site)
            removable(session, phrase, session.set_site_rules, free, key=f"release-{site}")
        if session.question.rules is not None:
            session.question.rules(session, model)
        label = tr("Longest allowed trip ({unit})", unit=problem.travel_unit)
        model_field(session, label, "longest_trip", empty=tr("No limit"))


def _site_rule(session: Session, label: str, field: str, impose: Callable[..., Model]) -> None:
    def set_to(sites: list[str]) -> None:
        session.set_site_rules(impose(session.draft.model.replace(**{field: ()}), *sites))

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
