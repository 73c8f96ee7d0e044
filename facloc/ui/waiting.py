"""Hand work to the workers, and show its progress where it is not done at once."""

import time
from typing import Any

import streamlit as st

from facloc.core.plan import Plan
from facloc.core.result import Result, Status
from facloc.models.covering.models import SetCover
from facloc.present.wording import progress_sentence
from facloc.studies.jobs import Job
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import Answer, Solve, Task
from facloc.ui import show
from facloc.ui.controls import button
from facloc.ui.desk import Desk
from facloc.ui.streamlit_internals import session_id

# A quick answer goes straight on the page, without a progress bar that flashes.
# On a busy server that also spares two more runs, and maps that are built anew.
SECONDS_TO_HOLD_THE_PAGE, SECONDS_TO_HOLD_IT_FOR_A_LONG_JOB = 2.0, 0.6
SECONDS_BETWEEN_LOOKS = 0.4
# Drawing a large region takes the process that all sessions share, so it is done less often.
SECONDS_BETWEEN_LOOKS_PER_PLACE = 0.0003
SECONDS_BETWEEN_PLANS_PER_PLACE = 0.002


def answer(desk: Desk, task: Task[Answer]) -> Answer | None:
    """The task's answer; or None, with its progress or its faults on the page."""
    job = _submit(desk, task)
    with st.container():
        if not _ends_soon(job):
            _progress(desk, job, None)
            return None
        _aftermath(desk, job)
    return job.answer


def solved(desk: Desk) -> Outcome | None:
    """The draft's outcome, with the best plan so far while it is being solved.

    Where there is no plan, the page says why.
    """
    with st.container(key="solving"):
        scenario = desk.draft
        if scenario.result is None:
            job = _submit(desk, Solve(setup=scenario.setup))
            if not _ends_soon(job):
                best = job.progress
                _progress(desk, job, best.plan if best else None)
                scenario = scenario.replace(result=job.best_so_far)
            elif job.answer is None:
                _aftermath(desk, job)
            else:
                desk.settle(scenario, job.answer)
                scenario = scenario.replace(result=job.answer)
        if desk.draft.result is not None:
            _shortfall(desk, desk.draft.result)
    return None if scenario.plan is None else desk.store.outcome(scenario)


def _submit(desk: Desk, task: Task[Answer]) -> Job[Answer]:
    kind = type(task).__name__
    earlier = desk.watched.get(kind)
    if earlier is not None and earlier.has_outcome and earlier.task.key == task.key:
        return earlier
    if earlier is not None and earlier.task.key != task.key:
        desk.jobs.leave(earlier, watcher=session_id())
    job = desk.watched[kind] = desk.jobs.submit(task, watcher=session_id())
    return job


def _ends_soon(job: Job[Any]) -> bool:
    return job.done.wait(
        SECONDS_TO_HOLD_IT_FOR_A_LONG_JOB if job.long else SECONDS_TO_HOLD_THE_PAGE
    )


def _stop(desk: Desk, job: Job[Any]) -> None:
    desk.watched[type(job.task).__name__] = desk.jobs.stop(job, watcher=session_id())


def _forget(desk: Desk, task: Task[Any]) -> None:
    if (earlier := desk.watched.pop(type(task).__name__, None)) is not None:
        desk.jobs.leave(earlier, watcher=session_id())
    desk.jobs.forget(task)


def _aftermath(desk: Desk, job: Job[Any]) -> None:
    show.faults(job.faults, desk.tr)
    if job.stopped and job.answer is None:
        show.warnings([desk.tr("Stopped before there was an answer.")])
    elif job.stopped:
        show.warnings([desk.tr("Stopped before the end: this is what was found by then.")])
    if job.answer is None or job.stopped:
        key = f"again-{type(job.task).__name__}"
        button(desk, desk.tr("Try again"), _forget, desk, job.task, key=key)


def _shortfall(desk: Desk, result: Result) -> None:
    if result.reason is not None:
        show.faults([result.reason], desk.tr)
        model = desk.draft.model
        if isinstance(model, SetCover) and result.unserved and not model.cover_the_rest:
            button(desk, desk.tr("Cover the rest"), lambda: desk.ask(cover_the_rest=True))
    ran_out = result.bound is not None or result.plan is None  # a heuristic never has a proof
    if result.status in (Status.FEASIBLE, Status.UNKNOWN) and ran_out:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.note(
                desk.tr(
                    "The search ended after {seconds:.1f} s, before it had a proof.",
                    seconds=result.seconds,
                )
            )
            button(desk, desk.tr("Solve again"), _solve_again, desk)


def _solve_again(desk: Desk) -> None:
    _forget(desk, Solve(setup=desk.draft.setup))
    desk.change(desk.draft.with_setup())


def _progress(desk: Desk, job: Job[Any], drawn: Plan | None) -> None:
    places = len(desk.footing.region.places.id)
    every = max(SECONDS_BETWEEN_LOOKS, SECONDS_BETWEEN_LOOKS_PER_PLACE * places)
    redraw_at = time.monotonic() + (SECONDS_BETWEEN_PLANS_PER_PLACE * places if drawn else 0)
    st.fragment(_look, run_every=every)(desk, job, drawn, redraw_at)


def _look(desk: Desk, job: Job[Any], drawn: Plan | None, redraw_at: float) -> None:
    """Reruns the page when the job is done, or has a better plan than the one `drawn`."""
    tr, best = desk.tr, job.progress
    ended = job.done.is_set() or desk.watched.get(type(job.task).__name__) is not job
    better = best and best.plan != drawn and time.monotonic() >= redraw_at
    if ended or better or desk.has_lost_access():
        st.rerun()
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        if job.queued:
            show.words(tr("Waiting in the queue. The solve starts by itself, in its turn."))
        elif best is not None:
            show.words(progress_sentence(best, desk.footing.problem, job.task.setup.model, tr))
        elif job.steps is not None:
            done, total = job.steps
            st.progress(done / total, tr("Solved {done} of {total}", done=done, total=total))
        else:
            show.words(tr("Starting the solver. The very first start takes up to a minute."))
        st.button(
            tr("Stop"),
            key=f"stop-{type(job.task).__name__}",
            icon=":material/stop_circle:",
            help=tr("End the search, and keep the best so far."),
            on_click=desk.attempt,
            args=(_stop, desk, job),
            disabled=job.stop_asked,
        )
