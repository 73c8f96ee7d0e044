"""Run several methods on one question, and record how each closes in on its answer."""

import importlib
from collections.abc import Sequence
from dataclasses import replace

from facloc.analysis.batch import Batch
from facloc.core.errors import InputError, raise_if_any
from facloc.core.problem import Problem
from facloc.core.result import Bounds, Progress, Result, Status
from facloc.core.value import Value
from facloc.models.base import Model

MOST_POINTS = 100


class Trial(Value):
    """One method's run.

    `course` has each change of the best value or of the bound, and ends at the result.
    """

    result: Result
    course: tuple[Bounds, ...] = ()


class Trials(Value):
    """The runs of several methods on one problem."""

    trials: tuple[Trial, ...]

    @property
    def with_plans(self) -> list[Result]:
        return [trial.result for trial in self.trials if trial.result.plan is not None]

    def best(self, model: Model) -> Bounds:
        """The best value of any method, against the tightest bound of any."""
        better, tighter = (max, min) if model.maximises else (min, max)
        results = self.with_plans
        return Bounds(
            objective=better(
                (r.objective for r in results if r.objective is not None), default=None
            ),
            bound=tighter((r.bound for r in results if r.bound is not None), default=None),
        )


def try_methods(problem: Problem, model: Model, batch: Batch, methods: Sequence[str]) -> Trials:
    """One after another, each with the batch's time limit and seed."""
    raise_if_any(list(model.contradictions(problem)))
    importlib.import_module(
        "facloc.models.solving.programme"
    )  # or its loading would count against one method
    return Trials(
        trials=tuple(
            _trial(problem, model, replace(batch, method=method), (done, len(methods)))
            for done, method in enumerate(batch.over(methods))
        )
    )


def _trial(problem: Problem, model: Model, batch: Batch, step: tuple[int, int]) -> Trial:
    course: list[Bounds] = []

    def note(now: Progress) -> None:
        point = Bounds(objective=now.objective, bound=now.bound)
        if not course or point != course[-1].replace(seconds=0):
            course.append(point.replace(seconds=now.seconds))

    def should_stop() -> bool:
        batch.on_step(*step)  # again, since a listener may skip steps that come in a rush
        return batch.should_stop()

    try:
        result = replace(batch, on_progress=note, should_stop=should_stop).solve(problem, model)
    except InputError as refusal:  # such as a problem too large for this one method
        method = batch.method or ""
        return Trial(result=Result(status=Status.UNKNOWN, method=method, reason=refusal.faults[0]))
    end = Bounds(objective=result.objective, bound=result.bound, seconds=result.seconds)
    return Trial(result=result, course=(*course[:: 1 + len(course) // MOST_POINTS], end))
