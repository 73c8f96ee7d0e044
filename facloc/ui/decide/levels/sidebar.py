"""The question, for a model with levels."""

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.models.hierarchical.levelled import Levelled
from facloc.models.hierarchical.perinatal import Referring
from facloc.present.escape import as_markdown
from facloc.present.families.levels import level_name
from facloc.present.families.referrals import SHARES
from facloc.ui import show
from facloc.ui.controls import bound, model_field, percent_field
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
    if problem.existing:
        kinds = {False: tr("Redesign the network"), True: tr("Only upgrade today's units")}
        bound(
            session,
            st.selectbox,
            tr("What may change"),
            key="upgrade-only",
            value=model.upgrade_only,
            then=lambda only: _switch(session, model, today, upgrade_only=only),
            options=list(kinds),
            format_func=kinds.get,
        )
    if model.upgrade_only:
        _upgrades(session, model, today, names)
    else:
        _counts(session, model, today, names)
    if isinstance(model, Referring):
        with st.expander(tr("Referrals (assumed)")):
            _referrals(session, model)
    else:
        for field, label in _RADII.items():
            model_field(session, model, f"{tr.say(label)} ({problem.travel_unit})", field)


def _switch(
    session: Session, model: Levelled, today: tuple[int, ...], *, upgrade_only: bool
) -> None:
    """Upgrades start from today's network. A redesign keeps their counts, to be compared."""
    changed = model.with_counts(today) if upgrade_only else model
    session.pose(changed.replace(upgrade_only=upgrade_only))


def _counts(
    session: Session, model: Levelled, today: tuple[int, ...], names: dict[int, str]
) -> None:
    tr = session.tr
    for field, name, now in zip(model.count_fields, names.values(), today, strict=True):
        bound(
            session,
            st.number_input,
            as_markdown(tr("{level} (today: {count})", level=name, count=now)),
            key=f"count-{model.name}-{field}-{now}-{name}",
            value=getattr(model, field),
            then=lambda count, field=field: session.ask(**{field: count}),  # type: ignore[misc]
            step=1,
            help=tr("The model's {name}.", name=field),
        )
    if any(today):
        bound(
            session,
            st.multiselect,
            tr("Levels that stay as today"),
            key=f"fixed-{hash(tuple(names.values()))}",
            value=list(model.fixed_levels),
            then=lambda levels: session.ask(fixed_levels=levels),
            options=list(names),
            format_func=names.get,
            placeholder=tr("Choose levels"),
            select_all=False,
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
        bound(
            session,
            st.number_input,
            as_markdown(label),
            key=f"upgrades-{label}",
            value=extra[level],
            then=lambda count, level=level: ask(level, count),  # type: ignore[misc]
            step=1,
        )


def _referrals(session: Session, model: Referring) -> None:
    tr = session.tr
    show.note(tr("These are assumptions, not data. Put in your own."))
    for field in model.shares:
        percent_field(
            session,
            tr.say(SHARES[field].label),
            key=field,
            value=getattr(model, field),
            then=lambda share, field=field: session.ask(**{field: share}),  # type: ignore[misc]
            help=tr("The model's {name}.", name=SHARES[field].letter),
        )
    rules = {"nearest": tr("The nearest"), "directed": tr("The best, counting the referral")}
    bound(
        session,
        st.selectbox,
        tr("Which unit people go to"),
        key="assignment",
        value="nearest" if model.flows.nearest else "directed",
        then=lambda rule: session.ask(assignment=rule),
        options=list(rules),
        format_func=rules.get,
    )
