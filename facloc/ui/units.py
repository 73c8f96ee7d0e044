"""Correct, add and remove today's units, and name the levels."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from facloc.core.assumptions import UnitChange
from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.models.hierarchical.levelled import Levelled
from facloc.present import premises
from facloc.present.families.levels import level_name
from facloc.regions.build import problem_for
from facloc.regions.units import listed_units
from facloc.ui import show
from facloc.ui.controls import (
    button,
    choice,
    decimal_choice,
    decimal_field,
    integer_field,
    own_key,
    select,
    site_labels,
    text_field,
)
from facloc.ui.session import Session

LEVELS = (1, 2, 3)


def units_tab(session: Session) -> None:
    tr, changes = session.tr, session.draft.setup.assumptions.units
    names = {level: level_name(session.dataset.problem, level, tr) for level in LEVELS}
    has_levels = session.draft.model.top_level > 1 or session.dataset.region.has_levels
    if not has_levels:
        names = {1: tr("Open")}
    show.title(tr("Correct or remove a unit"))
    _correct(session, names)
    show.title(tr("Add a unit"))
    _add(session, names)
    with st.container():
        for position, change in enumerate(changes):
            with st.container(horizontal=True, vertical_alignment="center"):
                show.words(premises.unit_phrase(session.dataset, change, tr))
                others = changes[:position] + changes[position + 1 :]
                button(session, tr("Take back"), _apply, session, others, key=f"unit-{position}")
    if has_levels:
        show.title(tr("Names of the levels"))
        _rename(session, names)


def _apply(session: Session, changes: Sequence[UnitChange]) -> None:
    """The counts follow today's, so that the question stays the same one."""
    draft, model = session.draft.assuming(units=tuple(changes)), session.draft.model
    was, now = session.dataset.problem, problem_for(session.dataset.region, draft.setup.assumptions)
    if isinstance(model, Levelled):
        before, after = model.counts_today(was), model.counts_today(now)
        counts = [
            max(0, n + new - old) for n, old, new in zip(model.counts, before, after, strict=True)
        ]
        draft = draft.with_setup(model=model.with_counts([*counts[:-1], counts[-1] or 1]))
    elif model.plan_kind == "sites" and model.site_count and was.existing:
        count = min(
            max(1, model.site_count + len(now.existing) - len(was.existing)), len(now.site_ids)
        )
        draft = draft.with_setup(model=model.with_site_count(count))
    session.change(draft)


def _correct(session: Session, names: dict[int, str]) -> None:
    tr, region, changes = session.tr, session.dataset.region, session.draft.setup.assumptions.units
    units = dict(sorted(enumerate(listed_units(region)), key=lambda one: -one[1].level))
    labels = {row: premises.unit_label(region, unit.name, unit.site) for row, unit in units.items()}
    if not units:
        show.note(tr("There are none."))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        row = choice(session, tr("Unit"), "unit", labels)
        listed = UnitChange(
            row=row, site=units[row].site, name=units[row].name, level=units[row].level
        )
        now = next((one for one in changes if one.row == row), listed)

        def correct(field: str, value: Any) -> None:
            if field in ("count", "supply"):
                _check_amounts(**{field: value})
            others = [one for one in changes if one.row != row]
            corrected = now.replace(**{field: value})
            _apply(session, others if corrected == listed else [*others, corrected])

        sites, levels = site_labels(session), names | {0: tr("Removed")}
        for field, label, options in (
            ("level", tr("Its level") if len(names) > 1 else tr("Its status"), levels),
            ("site", tr("Its site"), sites),
        ):
            key = f"unit-{field}-{row}-{hash(tuple(names.values()))}"
            value, then = getattr(now, field), partial(correct, field)
            select(session, label, options, key=key, value=value, then=then, width=220)
        if region.units.count:
            count, then = now.count or units[row].facilities, partial(correct, "count")
            integer_field(
                session, tr("Units there"), key=f"unit-count-{row}", value=count, then=then
            )
        if noun := _supply_noun(session):
            decimal_field(
                session,
                tr("Its supply ({noun})", noun=noun),
                key=f"unit-supply-{row}",
                value=units[row].supply if now.supply is None else now.supply,
                then=partial(correct, "supply"),
                empty=tr("As listed"),
            )


def _supply_noun(session: Session) -> str:
    service = session.dataset.region.service
    return session.tr.pick(service.supply) if service else ""


def _check_amounts(count: int | None = None, supply: float | None = None) -> None:
    if (count is not None and count < 1) or (supply or 0) < 0:
        raise InputError(
            text("Give 1 or more units, and a supply of 0 or more; or choose Removed.")
        )


def _add(session: Session, names: dict[int, str]) -> None:
    tr, typed = session.tr, own_key(session, "new-unit")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(tr("The new unit's name"), key=typed, max_chars=120)
        level = choice(session, tr("Level"), "new-level", names) if len(names) > 1 else 1
        site = choice(session, tr("Where"), "new-site", site_labels(session))
        read_supply = None
        if noun := _supply_noun(session):
            label = tr("New supply ({noun})", noun=noun)
            read_supply = decimal_choice(session, label, "new-supply", empty=tr("Unknown"))

        def add() -> None:
            unnamed = names[level] if len(names) > 1 else session.dataset.region.names[site]
            name = st.session_state[typed].strip() or unnamed
            _check_amounts(supply=(supply := read_supply() if read_supply else None))
            added = UnitChange(site=site, name=name, level=level, supply=supply)
            _apply(session, (*session.draft.setup.assumptions.units, added))

        button(session, tr("Add the unit"), add)


def _rename(session: Session, names: dict[int, str]) -> None:
    def rename(level: int, name: str) -> None:
        renamed = tuple((names | {level: name.strip()}).values())
        if "" in renamed or len(set(renamed)) < len(renamed):
            raise InputError(text("Each level needs a name of its own. Type another."))
        session.assume(level_names=renamed)

    with st.container(horizontal=True):
        for level, name in names.items():
            label, key = session.tr("Level {level}", level=level), f"level-name-{level}"
            then = partial(rename, level)
            text_field(session, label, key=key, value=name, then=then, max_chars=40)
