"""Argue with a plan: open, close, require or ban a site, by a click or from a list."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from facloc.models.dynamic.timed_rules import switched
from facloc.models.probabilistic.fleet import Fleet
from facloc.ui.controls import bound, button, point_labels
from facloc.ui.desk import Desk


def click_action(desk: Desk) -> Callable[[str], None]:
    return partial(_act_on, desk)


def shown_period(desk: Desk, count: int) -> int:
    """The one of a schedule's `count` periods that the maps show; at first the last."""
    period: int = min(desk.choices.get("period", count), count - 1)
    return period


def _act_on(desk: Desk, site: str) -> None:
    """A second click takes the first back."""
    draft, model = desk.draft, desk.draft.model
    if desk.click == "take" and isinstance(model, Fleet):
        if draft.plan is not None:
            desk.change(draft.edited(model.with_more(draft.plan, site, -1), site))
    elif desk.click == "toggle" and draft.plan is not None and draft.plan.period_count:
        period = shown_period(desk, draft.plan.period_count)
        is_open = site not in draft.plan.in_period(period).open
        desk.change(draft.edited(switched(draft.plan, site, period, is_open=is_open), site))
    elif desk.click == "toggle":
        if draft.plan is not None:  # none while the solver is still searching
            desk.change(draft.toggled(site, desk.level))
    elif site in (model.held_sites if desk.click == "require" else model.forbidden):
        desk.change(draft.with_site_rules(model.releasing(site)))
    else:
        impose = model.requiring if desk.click == "require" else model.forbidding
        desk.change(draft.with_site_rules(impose(site)))


def site_controls(desk: Desk) -> None:
    """For a horizontal container."""
    tr, region = desk.tr, desk.footing.region
    actions = {"toggle": tr("Open or close"), "require": tr("Require"), "ban": tr("Ban")}
    if isinstance(desk.draft.model, Fleet):
        actions = {"toggle": "", "take": tr("Take one")} | actions | {"toggle": tr("Add a vehicle")}
    if desk.click not in actions:
        desk.click = "toggle"
    bound(
        desk,
        st.segmented_control,
        tr("What a click on a site does"),
        key="click",
        value=desk.click,
        then=lambda action: setattr(desk, "click", action),
        options=list(actions),
        format_func=actions.get,
        required=True,
        label_visibility="collapsed",
    )
    labels = point_labels(region, region.sites.id)
    bound(
        desk,
        st.selectbox,
        tr("Site to change"),
        key="site",
        value=None,
        then=lambda site: None if site is None else _act_on(desk, site),
        options=list(labels),
        format_func=labels.get,
        index=None,
        placeholder=tr("Click the proposal, or choose") if region.located else tr("Choose"),
        label_visibility="collapsed",
    )


def optimise_button(desk: Desk) -> None:
    button(
        desk,
        desk.tr("Optimise the rest"),
        lambda: desk.change(desk.draft.optimising_the_rest()),
        icon=":material/auto_fix_high:",
        help=desk.tr("Keep the sites that you opened or closed, and solve for all the others."),
        disabled=not (desk.draft.edit and desk.draft.edit.decided),
    )


def undo_button(desk: Desk) -> None:
    button(desk, desk.tr("Undo"), desk.undo, icon=":material/undo:", disabled=not desk.history)
