"""A schedule on the page: the usual result, one period at a time, and its timeline."""

from typing import Any

import streamlit as st

from facloc.models.dynamic.scheduled import STEPWISE
from facloc.present.comparison import Comparison
from facloc.present.families import schedule, timeline
from facloc.present.wording import suggested_name
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import Solve
from facloc.ui import editing, result, show, waiting
from facloc.ui.controls import bound
from facloc.ui.question import question_sidebar
from facloc.ui.session import Session
from facloc.ui.take_away import downloads


def schedule_page(session: Session) -> None:
    question_sidebar(session)
    if (outcome := waiting.solved(session)) is None:
        editing.undo_button(session)
        return
    tr = session.tr
    result.verdict(outcome, tr)
    result.figures(outcome, tr)
    result.toolbar(session)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        period = _period_slider(session, outcome)
        with st.container(key="step", gap=None):
            show.words(schedule.step_sentence(outcome.measure, period, tr))
            if session.click == "toggle":
                show.note(tr("A click opens or closes a site from this period on."))
        with st.popover(tr("Export"), icon=":material/download:"):
            named = outcome.to_save(outcome.scenario.name or suggested_name(outcome, tr))
            alone = Comparison([Outcome(named, outcome.dataset)], tr)
            downloads(session, alone)
    result.today_and_proposal(session, outcome, period)
    _timeline(session, outcome)
    by_period: result.Tabs = {
        tr("Sites by period"): lambda: show.grid(schedule.events_table(outcome, tr), tr)
    }
    show.title(tr("In detail: {period}", period=schedule.period_names(outcome.measure, tr)[-1]))
    result.detail(session, outcome, by_period)


def _period_slider(session: Session, outcome: Outcome) -> int:
    """The period that the maps show; at first the last, which the headline is about."""
    names = schedule.period_names(outcome.measure, session.tr)
    period = editing.shown_period(session, len(names))

    def slider(label: str, *, default: int, **options: Any) -> None:
        st.select_slider(label, value=default, **options)

    if len(names) > 1:
        bound(
            session,
            slider,
            session.tr("Period on the maps"),
            key=f"period-{hash(tuple(names))}",
            value=period,
            then=lambda chosen: session.choices.update(period=chosen),
            options=range(len(names)),
            format_func=names.__getitem__,
            width=280,
        )
    return period


def _timeline(session: Session, outcome: Outcome) -> None:
    tr, measure = session.tr, outcome.measure
    show.title(tr("Openings and closures"))
    with st.container(key="foresight"):
        _foresight(session, outcome)
    with st.container(key="timeline"):
        if sites := timeline.changing_sites(measure):
            spec = timeline.timeline_chart(measure, tr)
            st.vega_lite_chart(spec=spec, width=720, alt=tr("Openings and closures"))
        if len(sites) > timeline.MOST_ROWS:
            show.note(tr("The first {count} sites; the table has all.", count=timeline.MOST_ROWS))
    show.sheet(schedule.periods_table(outcome, tr), tr)


def _foresight(session: Session, outcome: Outcome) -> None:
    """Not before the schedule itself is solved, since a desk waits for one solve at a time."""
    if session.draft.result is None or outcome.broken_rules:
        return
    stepwise = waiting.answer(session, Solve(setup=session.draft.setup.replace(method=STEPWISE)))
    if stepwise is not None:
        show.words(schedule.foresight_sentence(outcome.measure, stepwise, session.tr))
        meaning = session.tr(
            "Period by period means the best network for each period alone, given the one before, "
            "under the same costs and rules."
        )
        show.note(" ".join([meaning, *map(session.tr.say, stepwise.notes)]))
