"""How do the methods compare on the draft's question?"""

from functools import partial

import streamlit as st

from facloc.core.text import text
from facloc.models.presenter import presenter_of
from facloc.present import premises
from facloc.present.methods import MethodComparison, method_name
from facloc.studies.tasks import TryMethods
from facloc.ui import editing, result, show, waiting
from facloc.ui.controls import button, choice, multiselect
from facloc.ui.routes import page_at
from facloc.ui.session import Session
from facloc.ui.sidebar import question_sidebar

SECONDS = (1, 2, 5, 10, 30, 60, 300)


def methods_page(session: Session) -> None:
    question_sidebar(session)
    top = st.container(key="answer")
    task = _chosen_trial(session)
    found = waiting.answer(session, task)
    if found is None:
        return
    if not task.methods:
        with top:
            show.headline(session.tr("Choose at least one method."))
        return
    compared = MethodComparison(found, session.dataset.problem, session.draft.model, session.tr)
    with top:
        show.headline(compared.sentence())
        show.note(premises.caution(session.outcome, session.tr))
    _standings(compared)
    _take_a_plan(session, compared)


def _chosen_trial(session: Session) -> TryMethods:
    """At first every method of the draft's model."""
    tr, model = session.tr, session.draft.model
    known, key = list(model.methods()), f"methods-{model.name}"
    chosen = session.choices.get(key, known)
    left, right = st.columns([5, 1])
    with left:
        multiselect(
            session,
            tr("Methods"),
            {method: method_name(method, tr) for method in known},
            key=key,
            value=chosen,
            then=partial(session.choices.__setitem__, key),
            placeholder=tr("Choose methods"),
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


def _standings(compared: MethodComparison) -> None:
    tr = compared.tr
    show.warnings(compared.failures())
    if not compared.winners:
        return
    show.sheet(compared.table(), tr)
    show.note(
        tr(
            "A bound is a value that no plan can beat; the gap is a method's distance from its own "
            "bound. Times are of one run on this computer."
        )
    )
    title = tr("Plans and bounds over time")
    show.title(title)
    show.chart(compared.chart(), title)
    show.note(
        tr(
            "Methods report about ten times a second, and large marks show where they ended. "
            "Values far from the best are cut off."
        )
    )


def _take_a_plan(session: Session, compared: MethodComparison) -> None:
    tr, results = session.tr, {one.method: one for one in compared.found.with_plans}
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
            page = page_at(session.question.family)
            st.page_link(page, label=tr("See it on the map"), icon=":material/map:")
