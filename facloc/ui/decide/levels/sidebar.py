"""The sidebar's controls for a model with levels."""

from functools import partial

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.models.hierarchical.levelled import Levelled
from facloc.models.hierarchical.perinatal import Referring
from facloc.present.escape import as_markdown
from facloc.present.families.levels import level_name
from facloc.present.families.referrals import SHARES
from facloc.regions.cases import built_in_name, case_titles, load_region
from facloc.regions.services import known_services
from facloc.ui import show
from facloc.ui.controls import (
    button,
    integer_field,
    model_field,
    multiselect,
    percent_field,
    select,
)
from facloc.ui.session import Session

_RADII = {
    "r1": text("Reach of a clinic"),
    "t1": text("Reach of a hospital, for basic care"),
    "r2": text("Reach of a hospital, for its own care"),
}


def level_controls(session: Session, model: Levelled) -> None:
    tr, problem = session.tr, session.dataset.problem
    top = model.top_level
    names = {level: level_name(problem, level, tr, top=top) for level in range(1, top + 1)}
    today = model.counts_today(problem)
    _offer_todays_levels(session)
    if problem.existing:
        kinds = {False: tr("Redesign the network"), True: tr("Only upgrade today's units")}
        change = partial(_switch, session, model, today)
        label = tr("What may change")
        model_field(session, label, "upgrade_only", select, labels=kinds, then=change)
    if model.upgrade_only:
        _upgrades(session, model, today, names)
    else:
        _counts(session, model, today, names)
    if isinstance(model, Referring):
        with st.expander(tr("Referrals (assumed)")):
            _referrals(session, model)
    else:
        for field, reach in _RADII.items():
            model_field(session, f"{tr.say(reach)} ({problem.travel_unit})", field)


def _offer_todays_levels(session: Session) -> None:
    """In a state whose units have no levels."""
    tr, region = session.tr, session.dataset.region
    if region.has_levels or (state := built_in_name(region)) in (None, *case_titles()):
        return

    def start(service: str) -> None:
        session.start_on(load_region(str(state), service=service).in_unit(region.roads.unit))

    for name, service in known_services().items():
        if service.levels:
            button(
                session,
                tr("Start from today: {service}", service=tr.pick(service.label)),
                start,
                name,
            )


def _switch(session: Session, model: Levelled, today: tuple[int, ...], upgrade_only: bool) -> None:
    """Upgrades start from today's network. A redesign keeps their counts, to be compared."""
    changed = model.with_counts(today) if upgrade_only else model
    session.pose(changed.replace(upgrade_only=upgrade_only))


def _counts(
    session: Session, model: Levelled, today: tuple[int, ...], names: dict[int, str]
) -> None:
    tr = session.tr
    for field, name, now in zip(model.count_fields, names.values(), today, strict=True):
        label = as_markdown(tr("{level} (today: {count})", level=name, count=now))
        key, hint = (
            f"count-{model.name}-{field}-{now}-{name}",
            tr("The model's {name}.", name=field),
        )
        model_field(session, label, field, integer_field, key=key, help=hint)
    if any(today):
        multiselect(
            session,
            tr("Levels that stay as today"),
            names,
            key=f"fixed-{hash(tuple(names.values()))}",
            value=list(model.fixed_levels),
            then=lambda levels: session.ask(fixed_levels=levels),
            placeholder=tr("Choose levels"),
        )


def _upgrades(
    session: Session, model: Levelled, today: tuple[int, ...], names: dict[int, str]
) -> None:
    """Each field is how many more sites than today offer that level's service."""
    extra = {level: sum(model.counts[level - 1 :]) - sum(today[level - 1 :]) for level in names}

    def ask(level: int, count: int) -> None:
        wanted = extra | {1: 0, level: count}
        counts = [now + wanted[at] - wanted.get(at + 1, 0) for at, now in enumerate(today, 1)]
        if count < 0 or min(counts) < 0:
            raise InputError(
                text("There are not so many units to upgrade. Choose from 0 to those of today.")
            )
        session.pose(model.with_counts(counts))

    for level in list(names)[:0:-1]:
        label = session.tr(
            "Upgrades: {lower} → {higher}", lower=names[level - 1], higher=names[level]
        )
        key, then = f"upgrades-{label}", partial(ask, level)
        integer_field(session, as_markdown(label), key=key, value=extra[level], then=then)


def _referrals(session: Session, model: Referring) -> None:
    tr = session.tr
    show.note(tr("These are assumptions, not data. Put in your own."))
    for field in model.shares:
        hint = tr("The model's {name}.", name=SHARES[field].letter)
        model_field(session, tr.say(SHARES[field].label), field, percent_field, help=hint)
    rules = {"nearest": tr("The nearest"), "directed": tr("The best, counting the referral")}
    label, rule = tr("Which unit people go to"), "nearest" if model.flows.nearest else "directed"
    model_field(session, label, "assignment", select, labels=rules, value=rule)
