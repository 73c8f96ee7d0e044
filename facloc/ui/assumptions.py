"""Controls for what the planner assumes: growth, roads, and trips inside a zone."""

from itertools import pairwise
from typing import Any

import streamlit as st

from facloc.core.assumptions import Growth, Link, NewLink
from facloc.core.defaults import ASSUMED_IN, Default, SiteFigure, default_label
from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.models.presenter import presenter_of
from facloc.present import premises
from facloc.regions.build import network_for
from facloc.regions.inner_trips import has_inner_trips
from facloc.ui import show
from facloc.ui.controls import (
    button,
    checkbox,
    choice,
    decimal_choice,
    decimal_field,
    point_labels,
    removable,
)
from facloc.ui.session import Session


def assumption_controls(session: Session) -> None:
    tr = session.tr
    if has_inner_trips(session.dataset.region):
        checkbox(
            session,
            tr("Count trips inside a zone"),
            key="inner",
            value=session.draft.setup.assumptions.inner_trips,
            then=lambda counted: session.assume(inner_trips=counted),
            help=tr("Estimated from its area. Otherwise, who lives where a site is travels 0."),
        )
    _in_force(session)
    forms = {tr("Demand grows or shrinks"): _growth}
    if session.dataset.region.roads.is_network:
        forms |= {tr("A road closes"): _closure, tr("A new road opens"): _new_link}
    kind = choice(
        session,
        tr("Add an assumption"),
        "assumption",
        dict(zip(forms, forms, strict=True)),
        index=None,
        placeholder=tr("Choose a kind"),
    )
    with st.container():
        if kind in forms:
            forms[kind](session)


def default_controls(session: Session) -> None:
    """For each figure that the model takes from the data, and that some sites lack."""
    defaults = session.dataset.problem.defaults
    for figure in presenter_of(session.draft.model).site_figures():
        if figure in defaults:
            _default_field(session, figure, defaults[figure])


def _default_field(session: Session, figure: SiteFigure, default: Default) -> None:
    tr, field = session.tr, ASSUMED_IN[figure]
    decimal_field(
        session,
        tr.say(default_label(figure, default)),
        key=field,
        value=default.amount,
        then=lambda amount: session.assume(**{field: amount}),
        empty=tr("The median of the others"),
        help=tr("An assumption. The sites that have their own in the data keep it."),
    )


def _in_force(session: Session) -> None:
    tr, region, assumed = session.tr, session.dataset.region, session.draft.setup.assumptions
    phrases = {
        "growth": [premises.growth_phrase(region, one, tr) for one in assumed.growth],
        "closed_links": [premises.link_phrase(region, one, tr) for one in assumed.closed_links],
        "new_links": [premises.link_phrase(region, one, tr) for one in assumed.new_links],
    }
    with st.container():
        for field, listed in phrases.items():
            for position, phrase in enumerate(listed):
                key = f"remove-{field}-{position}"
                removable(session, phrase, _remove, session, field, position, key=key)


def _add(session: Session, field: str, *new: Any) -> None:
    current = getattr(session.draft.setup.assumptions, field)
    session.assume(**{field: (*current, *new)})


def _remove(session: Session, field: str, position: int) -> None:
    current = getattr(session.draft.setup.assumptions, field)
    session.assume(**{field: current[:position] + current[position + 1 :]})


def _growth(session: Session) -> None:
    tr, region = session.tr, session.dataset.region
    areas: dict[tuple[str | None, str | None], str] = {(None, None): tr("Everywhere")}
    for name, group in region.groups.items():
        for label in sorted(set(group.values)):
            areas[name, label] = f"{label} ({tr.pick(group.label)})"
    areas |= {(None, key): name for key, name in point_labels(region, region.places.id).items()}
    column, where = choice(session, tr("Where"), "growth-where", areas)
    read_percent = decimal_choice(session, tr("By (%)"), "growth", 20.0)

    def add() -> None:
        if not -100 <= (percent := read_percent()) <= 100_000:
            raise InputError(text("Demand can change by -100% to 100,000%. Choose within that."))
        _add(session, "growth", Growth(percent=percent, group=column, label=where))

    button(session, tr("Assume this"), add)


def _ends(session: Session) -> tuple[str, str] | None:
    tr, region = session.tr, session.dataset.region
    places = point_labels(region, region.places.id)
    start, end = (
        choice(session, label, key, places, index=None, placeholder=tr("Choose a place"))
        for label, key in ((tr("From"), "link-from"), (tr("To"), "link-to"))
    )
    return None if start is None or end is None else (start, end)


def _closure(session: Session) -> None:
    """Junctions have no names of their own, so a link is picked along a route."""
    if (ends := _ends(session)) is None:
        return
    tr, region = session.tr, session.dataset.region
    network = network_for(region, session.draft.setup.assumptions)
    stretches, so_far = {}, 0.0
    for start, end in pairwise(network.route(*ends)):
        travel = network.link_travel(start, end)
        stretches[start, end] = tr(
            "{unit} {start:.1f} to {end:.1f}, near {name}",
            unit=region.roads.unit,
            start=so_far,
            end=so_far + travel,
            name=region.names[end],
        )
        so_far += travel
    if not stretches:
        show.note(tr("No road leads from one to the other. Choose two other places."))
        return
    start, end = choice(session, tr("Stretch of the shortest route"), "stretch", stretches)
    button(session, tr("Assume this"), _add, session, "closed_links", Link(start=start, end=end))


def _new_link(session: Session) -> None:
    if (ends := _ends(session)) is None:
        return
    tr, (start, end), unit = session.tr, ends, session.dataset.region.roads.unit
    network = network_for(session.dataset.region, session.draft.setup.assumptions)
    if route := network.route(start, end):
        now = sum(network.link_travel(*link) for link in pairwise(route))
        show.note(tr("The shortest route is now {travel:.1f} {unit}.", travel=now, unit=unit))
    read_length = decimal_choice(session, tr("Length ({unit})", unit=unit), "length", 10.0)

    def add() -> None:
        if (length := read_length()) < 0:
            raise InputError(text("A road cannot have a negative length. Give zero or more."))
        km, minutes = (length, None) if unit == "km" else (None, length)
        _add(session, "new_links", NewLink(start=start, end=end, km=km, minutes=minutes))

    button(session, tr("Assume this"), add)
