"""Deciding period by period, which also gives every other method its first schedule."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.dynamic.cuts import close_gap
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.impossible import why_not
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.programme import nearest_allowed
from facloc.models.dynamic.scheduled import STEPWISE, Scheduled
from facloc.models.dynamic.static import best_next
from facloc.models.dynamic.swaps import improve
from facloc.models.search import Answer, Search

FIRST = "first-schedule"
DEAD_END = text(
    "Deciding period by period ends where a later period cannot keep the rules. This is a "
    "schedule close to it that does."
)


def period_by_period(problem: Problem, model: Scheduled, search: Search) -> Answer:
    """In each period the best network for that period alone, given the one before."""
    horizon = Horizon.of(problem, model)
    steps, hurried = _steps(horizon, search, roughly=False)
    if isinstance(best := _completed(horizon, model, steps, search), Answer):
        return best
    notes = []
    if hurried:
        notes.append(text("Time ran out, so a period's network may not be the best for it."))
    elif len(steps) < horizon.period_count:
        notes.append(DEAD_END)
    answer = replace(best.answer(), bound=None, notes=tuple(notes))
    search.end_phase(STEPWISE, answer)
    return answer


def from_first_schedule(
    problem: Problem, model: Scheduled, search: Search, go_on: Callable[[Incumbent, Nearby], None]
) -> Answer:
    """Find a schedule quickly, or why there is none; then `go_on` from it."""
    horizon = Horizon.of(problem, model)
    best = _completed(horizon, model, _steps(horizon, search, roughly=True)[0], search)
    if isinstance(best, Answer):
        return best
    best.end_phase(FIRST)
    if (nearby := Nearby.of(horizon, best.solution.sum(axis=1).min(), search)) is not None:
        go_on(best, nearby)
    return best.answer()


def _completed(
    horizon: Horizon, model: Scheduled, steps: Flags, search: Search
) -> Incumbent | Answer:
    liking = np.tile(steps[-1] if len(steps) else horizon.before, (horizon.period_count, 1))
    liking[: len(steps)] = steps
    if horizon.is_feasible(liking):
        return Incumbent(horizon, search, liking)
    schedule, is_impossible = nearest_allowed(horizon, liking.astype(float), search)
    if schedule is not None:
        return Incumbent(horizon, search, schedule)
    names = model.forecast(horizon.problem).names
    return why_not(horizon, names, search) if is_impossible else Answer()


def _steps(horizon: Horizon, search: Search, *, roughly: bool) -> tuple[Flags, bool]:
    """As many periods as can be decided before a dead end, and whether any ran out of time."""
    past, hurried = np.empty((0, len(horizon.columns)), dtype=np.bool_), False
    for left in range(horizon.period_count, 0, -1):
        if search.is_over():
            return past, True
        seconds = search.seconds_left / (3 * horizon.period_count if roughly else left + 1)
        due = search.seconds + seconds
        sites = _step(horizon.next_period(past), search, seconds, roughly=roughly)
        hurried = hurried or search.is_over() or search.seconds > due
        if sites is None:
            break
        past = np.vstack([past, sites])
    return past, hurried


def _step(step: Horizon, search: Search, seconds: float, *, roughly: bool) -> Flags | None:
    if (step.wanted & step.unwanted).any():
        return None
    unchanged = step.before[np.newaxis]
    may_stay = step.is_feasible(unchanged)
    if roughly and may_stay and step.cap[0] < len(step.columns):
        return step.before  # so few changes away, swaps get there sooner
    if (sites := best_next(step, search, seconds=seconds, roughly=roughly)) is None:
        return None
    if step.allows(sites[np.newaxis]):
        return sites
    # The static solver could not hold every cap.
    own = replace(search.part(), time_limit=min(seconds, search.seconds_left))
    liking = sites[np.newaxis].astype(float)
    start = unchanged if may_stay else nearest_allowed(step, liking, search)[0]
    if start is None:
        return None
    best = Incumbent(step, own, start)
    if (nearby := Nearby.of(step, start.sum(), own)) is not None:
        best.offer(improve(step, nearby, start, own))
        if not roughly:
            close_gap(best, nearby, step, step.trip_costs(best.solution))
    return np.asarray(best.solution[0])
