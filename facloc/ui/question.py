"""The sidebar in which the planner puts the question."""

from collections.abc import Callable

import streamlit as st

from facloc.core.errors import raise_if_any
from facloc.core.plan import Plan
from facloc.models import site_count
from facloc.models.attendance.decay import Attending
from facloc.models.base import Model
from facloc.models.capacitated.models import Capacitated
from facloc.models.costs import Costed
from facloc.models.covering.models import BackupCover, WithinRadius
from facloc.models.dynamic.scheduled import Scheduled
from facloc.models.fleet.base import Fleet
from facloc.models.hierarchical.levelled import Levelled
from facloc.models.presenter import presenter_class, presenter_of
from facloc.models.registry import FAMILIES
from facloc.present import premises
from facloc.present.moves import what_a_move_is
from facloc.ui import frame, show
from facloc.ui.aim import take_aim
from facloc.ui.assumptions import assumption_controls
from facloc.ui.controls import bound, button, model_field, point_labels
from facloc.ui.decide.attendance import attendance_controls
from facloc.ui.decide.capacity import capacity_controls
from facloc.ui.decide.cost import cost_controls
from facloc.ui.decide.cover import cover_controls
from facloc.ui.decide.fleet.sidebar import fleet_controls
from facloc.ui.decide.levels.sidebar import level_controls
from facloc.ui.decide.schedule.sidebar import schedule_controls
from facloc.ui.families import page_of
from facloc.ui.region_picker import region_picker
from facloc.ui.session import Session


def question_sidebar(session: Session) -> None:
    tr = session.tr
    with st.sidebar:
        data_controls(session)
        _aim(session)
        _own_controls(session)
        if session.dataset.problem.existing:
            _max_moves(session)
        _site_rules(session)
        with st.expander(tr("Assumptions and limits")):
            _longest_trip(session)
            assumption_controls(session)
            _time_limit(session)


def _own_controls(session: Session) -> None:
    model = session.draft.model
    if isinstance(model, Levelled):
        level_controls(session, model)
    elif isinstance(model, Fleet):
        fleet_controls(session, model)
    elif isinstance(model, Scheduled):
        schedule_controls(session, model)
    elif isinstance(model, Costed):
        cost_controls(session, model)
    elif model.site_count is not None and not isinstance(model, BackupCover):
        _site_count(session)
    if isinstance(model, Attending):
        attendance_controls(session, model)
    if isinstance(model, Capacitated):
        capacity_controls(session, model)
    if isinstance(model, WithinRadius):
        cover_controls(session, model)
    for site, size in model.pins.items():
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.note(premises.pin_phrase(session.outcome, site, size, session.tr))
            free = session.draft.with_site_rules(model.releasing(site))
            button(session, session.tr("Remove"), session.change, free, key=f"release-{site}")


def data_controls(session: Session) -> None:
    tr, own = session.tr, session.dataset.region
    region_picker(session, own, session.start_on)
    st.page_link(
        frame.script(frame.OWN_DATA), label=tr("Use your own data"), icon=":material/upload:"
    )
    usual, *others = own.demands
    if not others:
        return
    bound(
        session,
        st.selectbox,
        tr("Who counts"),
        key="demand",
        value=session.draft.setup.assumptions.demand or usual,
        then=lambda name: session.change(
            session.draft.assuming(demand=None if name == usual else name)
        ),
        options=list(own.demands),
        format_func=lambda name: tr.pick(own.demands[name].label),
    )


def _aim(session: Session) -> None:
    """The page's other models. A switch keeps what the two have in common."""
    model = session.draft.model
    kinds = {kind.name: kind for kind in FAMILIES[page_of(model)]}

    if len(kinds) > 1:
        bound(
            session,
            st.selectbox,
            session.tr("Aim"),
            key="aim",
            value=model.name,
            then=lambda name: take_aim(session, kinds[name]),
            options=list(kinds),
            format_func=lambda name: session.tr.say(presenter_class(kinds[name]).title),
        )


# Limits are left to facloc, whose messages are translated and say what would work.
def _site_count(session: Session) -> None:
    def ask(count: int) -> None:
        raise_if_any(list(site_count.out_of_range(session.dataset.problem, count)))
        session.pose(session.draft.model.with_site_count(count))

    bound(
        session,
        st.number_input,
        session.tr("Number of sites"),
        key="sites",
        value=session.draft.model.site_count,
        then=ask,
        step=1,
        help=session.tr(
            "The model's p. Aim: {model}.", model=presenter_of(session.draft.model).title
        ),
    )


def _max_moves(session: Session) -> None:
    tr, cap = session.tr, session.draft.model.max_moves
    today = session.draft.model.size(
        session.draft.model.today(session.dataset.problem) or Plan.of(())
    )
    # A list cannot hold None as a choice, so -1 stands for it.
    labels = {-1: tr("No limit"), 0: tr("None: keep all of today's")}
    labels |= {n: tr("At most {count}", count=n) for n in range(1, max(today, cap or 0) + 1)}
    bound(
        session,
        st.selectbox,
        tr("Moves allowed"),
        key="moves",
        value=-1 if cap is None else cap,
        then=lambda count: session.ask(max_moves=None if count < 0 else count),
        options=list(labels),
        format_func=labels.get,
        help=tr.say(what_a_move_is(session.draft.model)),
    )


def _site_rules(session: Session) -> None:
    tr, region = session.tr, session.dataset.region
    labels = point_labels(region, region.sites.id)

    def rule(label: str, field: str, impose: Callable[..., Model]) -> None:
        def set_to(sites: list[str]) -> None:
            model = impose(session.draft.model.replace(**{field: ()}), *sites)
            session.change(session.draft.with_site_rules(model))

        ruled = set(getattr(session.draft.model, field))
        bound(
            session,
            st.multiselect,
            label,
            key=field,
            value=[site for site in labels if site in ruled],
            then=set_to,
            options=list(labels),
            format_func=labels.get,
            placeholder=tr("Choose sites"),
            select_all=False,
        )

    rule(tr("Must be open"), "required", Model.requiring)
    rule(tr("Must not be open"), "forbidden", Model.forbidding)


def _longest_trip(session: Session) -> None:
    model_field(
        session,
        session.draft.model,
        session.tr("Longest allowed trip ({unit})", unit=session.dataset.problem.travel_unit),
        "longest_trip",
        empty=session.tr("No limit"),
    )


def _time_limit(session: Session) -> None:
    tr, current = session.tr, session.draft.setup.time_limit or 0
    limits = sorted({10, 60, 300, 1800, current}, key=lambda limit: limit or float("inf"))
    bound(
        session,
        st.selectbox,
        tr("Time for the search"),
        key="time",
        value=current,
        then=lambda limit: session.change(session.draft.with_setup(time_limit=limit or None)),
        options=limits,
        format_func=lambda limit: tr("{count} s", count=limit) if limit else tr("No limit"),
    )
