"""The pieces of the methods page: which to run, how they did, and taking one's plan."""

from functools import partial

import streamlit as st

from facloc.core.text import text
from facloc.models.presenter import presenter_of
from facloc.present.methods import MethodComparison, method_name
from facloc.studies.tasks import TryMethods
from facloc.ui import editing, frame, result, show
from facloc.ui.controls import bound, button, choice
from facloc.ui.families import page_of
from facloc.ui.session import Session

SECONDS = (1, 2, 5, 10, 30, 60, 300)


def chosen_trial(session: Session) -> TryMethods:
    """At first every method of the question on the table."""
    tr, model = session.tr, session.draft.model
    known, key = list(model.methods()), f"methods-{model.name}"
    chosen = session.choices.get(key, known)
    left, right = st.columns([5, 1])
    with left:
        bound(
            session,
            st.multiselect,
            tr("Methods"),
            key=key,
            value=chosen,
            then=partial(session.choices.__setitem__, key),
            options=known,
            format_func=lambda method: method_name(method, tr),
            placeholder=tr("Choose methods"),
            select_all=False,
            wrap=True,
            help=tr(
                "The methods of this aim: {model}. For other aims, open their page first, and come "
                "back.",
                model=presenter_of(model).title,
            ),
        )
    with right:
        limits = {limit: tr("{count} s", count=limit) for limit in SECONDS}
        limit = choice(session, tr("Time for each"), "method-time", limits, index=1)
    return TryMethods(
        setup=session.draft.setup.replace(method=None, time_limit=limit),
        methods=tuple(method for method in known if method in chosen),
    )


def standings(contest: MethodComparison) -> None:
    tr = contest.tr
    show.warnings(contest.failures())
    if not contest.winners:
        return
    show.sheet(contest.table(), tr)
    show.note(
        tr(
            "A bound is a value that no plan can beat; the gap is a method's distance from its own "
            "bound. Times are of one run on this computer."
        )
    )
    title = tr("Plans and bounds over time")
    show.title(title)
    st.vega_lite_chart(spec=contest.chart(), width="stretch", alt=title)
    show.note(
        tr(
            "Methods report about ten times a second, and large marks show where they ended. "
            "Values far from the best are cut off."
        )
    )


def take_a_plan(session: Session, contest: MethodComparison) -> None:
    tr, results = session.tr, {one.method: one for one in contest.found.with_plans}
    if not results:
        return

    def take(method: str) -> None:
        session.change(session.draft.with_model(session.draft.model, results[method]))
        name = method_name(method, tr)
        session.news.append(text("The plan of “{method}” is on the table.", method=name))

    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = {method: method_name(method, tr) for method in results}
            method = choice(session, tr("Plan of"), "method-plan", names, width=320)
            button(session, tr("Put it on the table"), take, method)
            editing.undo_button(session)
        if session.draft.plan is not None:
            show.title(tr("The plan on the table"))
            result.verdict(session.outcome, tr, small=True)
            page = frame.script(page_of(session.draft.model))
            st.page_link(page, label=tr("See it on the map"), icon=":material/map:")
