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
from facloc.ui.desk import Desk
from facloc.ui.question import question_sidebar
from facloc.ui.take_away import downloads


def schedule_page(desk: Desk) -> None:
    question_sidebar(desk)
    if (outcome := waiting.solved(desk)) is None:
        editing.undo_button(desk)
        return
    tr = desk.tr
    result.verdict(outcome, tr)
    result.figures(outcome, tr)
    result.toolbar(desk)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        period = _period_slider(desk, outcome)
        with st.container(key="step", gap=None):
            show.words(schedule.step_sentence(outcome.measure, period, tr))
            if desk.click == "toggle":
                show.note(tr("A click opens or closes a site from this period on."))
        with st.popover(tr("Export"), icon=":material/download:"):
            named = outcome.to_save(outcome.scenario.name or suggested_name(outcome, tr))
            alone = Comparison([Outcome(named, outcome.footing)], tr)
            downloads(desk, alone)
    result.today_and_proposal(desk, outcome, period)
    _timeline(desk, outcome)
    by_period: result.Tabs = {
        tr("Sites by period"): lambda: show.grid(schedule.events_table(outcome, tr), tr)
    }
    show.title(tr("In detail: {period}", period=schedule.period_names(outcome.measure, tr)[-1]))
    result.detail(desk, outcome, by_period)


def _period_slider(desk: Desk, outcome: Outcome) -> int:
    """The period that the maps show; at first the last, which the headline is about."""
    names = schedule.period_names(outcome.measure, desk.tr)
    period = editing.shown_period(desk, len(names))

    def slider(label: str, *, default: int, **options: Any) -> None:
        st.select_slider(label, value=default, **options)

    if len(names) > 1:
        bound(
            desk,
            slider,
            desk.tr("Period on the maps"),
            key=f"period-{hash(tuple(names))}",
            value=period,
            then=lambda chosen: desk.choices.update(period=chosen),
            options=range(len(names)),
            format_func=names.__getitem__,
            width=280,
        )
    return period


def _timeline(desk: Desk, outcome: Outcome) -> None:
    tr, measure = desk.tr, outcome.measure
    show.title(tr("Openings and closures"))
    with st.container(key="foresight"):
        _foresight(desk, outcome)
    with st.container(key="timeline"):
        if sites := timeline.changing_sites(measure):
            spec = timeline.timeline_chart(measure, tr)
            st.vega_lite_chart(spec=spec, width=720, alt=tr("Openings and closures"))
        if len(sites) > timeline.MOST_ROWS:
            show.note(tr("The first {count} sites; the table has all.", count=timeline.MOST_ROWS))
    show.sheet(schedule.periods_table(outcome, tr), tr)


def _foresight(desk: Desk, outcome: Outcome) -> None:
    """Not before the schedule itself is solved, since a desk waits for one solve at a time."""
    if desk.draft.result is None or outcome.broken_rules:
        return
    stepwise = waiting.answer(desk, Solve(setup=desk.draft.setup.replace(method=STEPWISE)))
    if stepwise is not None:
        show.words(schedule.foresight_sentence(outcome.measure, stepwise, desk.tr))
        meaning = desk.tr(
            "Period by period means the best network for each period alone, given the one before, "
            "under the same costs and rules."
        )
        show.note(" ".join([meaning, *map(desk.tr.say, stepwise.notes)]))
