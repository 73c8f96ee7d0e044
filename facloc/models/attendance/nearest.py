"""Most attendance, as a p-median in which a trip costs those who stay at home."""

import numpy as np

from facloc.core.problem import Problem
from facloc.core.result import Progress
from facloc.models.attendance.models import MaxAttendance
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import populous_plan
from facloc.models.solving.cover.siting import Siting


def max_attendance(problem: Problem, model: MaxAttendance, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(first := populous_plan(siting, model.p), Answer):
        return first
    if not len(siting.rows):
        return siting.answer(first, 0.0)
    # Counted from each place's best site, so that the solver's tolerance is of what can be won.
    best, demand = model.pull(siting.shortest(np.arange(len(first)))), siting.weight
    at_first = model.score(problem, siting.plan(first))

    def in_attendance(found: Answer | Progress) -> Answer:
        bound = float(demand @ best) - (found.bound or 0)
        answer = siting.answer(siting.flags(found.plan.open) if found.plan else first, bound)
        return answer if (answer.objective or 0) >= at_first else siting.answer(first, bound)

    def relay(now: Progress) -> None:
        search.report(now.phase, lambda: in_attendance(now))

    lost = np.empty((len(best), len(first)))
    for part, trips in siting.routes.blocks(siting.rows, siting.columns):
        if search.is_over():
            return in_attendance(Answer())
        lost[part] = (best[part, np.newaxis] - model.pull(trips)).clip(min=0)
    answer = in_attendance(siting.least_cost(lost, demand, model.p, on_progress=relay))
    search.end_phase("branch-and-bound", answer)
    return answer
