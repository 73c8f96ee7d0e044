"""Argue with a plan: open, close, require or ban a site, by a click or from a list."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.models.dynamic.timed_rules import switched
from facloc.models.fleet.base import Fleet
from facloc.ui.controls import bound, button, point_labels
from facloc.ui.session import Session


def click_action(session: Session) -> Callable[[str], None]:
    return partial(_act_on, session)


def shown_period(session: Session, count: int) -> int:
    """The one of a schedule's `count` periods that the maps show; at first the last."""
    period: int = min(session.choices.get("period", count), count - 1)
    return period


def _act_on(session: Session, site: str) -> None:
    """A second click takes the first back."""
    draft, model = session.draft, session.draft.model
    if session.click == "take" and isinstance(model, Fleet):
        if draft.plan is not None:
            session.change(draft.edited(model.with_more(draft.plan, site, -1), site))
    elif session.click == "toggle" and draft.plan is not None and draft.plan.period_count:
        period = shown_period(session, draft.plan.period_count)
        is_open = site not in draft.plan.in_period(period).open
        session.change(draft.edited(switched(draft.plan, site, period, is_open=is_open), site))
    elif session.click == "toggle":
        if draft.plan is not None:  # none while the solver is still searching
            session.change(draft.toggled(site, session.level))
    elif site in (model.held_sites if session.click == "require" else model.forbidden):
        session.change(draft.with_site_rules(model.releasing(site)))
    else:
        impose = model.requiring if session.click == "require" else model.forbidding
        session.change(draft.with_site_rules(impose(site)))


def site_controls(session: Session) -> None:
    """For a horizontal container."""
    tr, region = session.tr, session.dataset.region
    actions = {"toggle": tr("Open or close"), "require": tr("Require"), "ban": tr("Ban")}
    if isinstance(session.draft.model, Fleet):
        actions = {"toggle": "", "take": tr("Take one")} | actions | {"toggle": tr("Add a vehicle")}
    if session.click not in actions:
        session.click = "toggle"
    bound(
        session,
        st.segmented_control,
        tr("What a click on a site does"),
        key="click",
        value=session.click,
        then=lambda action: setattr(session, "click", action),
        options=list(actions),
        format_func=actions.get,
        required=True,
        label_visibility="collapsed",
    )
    labels = point_labels(region, region.sites.id)
    bound(
        session,
        st.selectbox,
        tr("Site to change"),
        key="site",
        value=None,
        then=lambda site: None if site is None else _act_on(session, site),
        options=list(labels),
        format_func=labels.get,
        index=None,
        placeholder=tr("Click the proposal, or choose") if region.located else tr("Choose"),
        label_visibility="collapsed",
    )


def optimise_button(session: Session) -> None:
    button(
        session,
        session.tr("Optimise the rest"),
        lambda: session.change(session.draft.optimising_the_rest()),
        icon=":material/auto_fix_high:",
        help=session.tr("Keep the sites that you opened or closed, and solve for all the others."),
        disabled=not (session.draft.edit and session.draft.edit.decided),
    )


def undo_button(session: Session) -> None:
    button(
        session,
        session.tr("Undo"),
        session.undo,
        icon=":material/undo:",
        disabled=not session.history,
    )
