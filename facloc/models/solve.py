"""Run a method, then check and re-score what it claims."""

import math
import time
from collections.abc import Callable
from numbers import Real

from facloc.core.errors import InputError, raise_if_any
from facloc.core.problem import Problem
from facloc.core.problem_checks import LARGEST_VALUE
from facloc.core.result import OPTIMAL_GAP, Progress, Result, Status
from facloc.core.text import text
from facloc.models.base import Model
from facloc.models.fields import is_whole
from facloc.models.interrupts import holding_interrupts
from facloc.models.needless_moves import without_needless_moves
from facloc.models.search import Answer, Search

SEEDS = 2**63  # the compiled kernels take no larger
WORKING_COPIES = 3  # the matrix, the view's part of it, and a solver's costs


def solve(
    problem: Problem,
    model: Model,
    *,
    method: str | None = None,
    time_limit: float | None = 60,
    seed: int = 0,
    on_progress: Callable[[Progress], object] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Result:
    """Find the best plan for `problem` under `model`.

    An interrupt, or an exception in either function, passes to the caller with no result.

    Args:
        problem: The data.
        model: The question, with its rules.
        method: One of `model.methods()`; by default the first that supports the rules.
        time_limit: In seconds, or None. The search then ends with its best plan so far. Compiling
            the kernels, once per installation, is not counted.
        seed: For methods that draw at random.
        on_progress: Called with the best plan and bound so far.
        should_stop: Once it returns true, the search ends with its best plan.
    """
    check_question(problem, model)
    model.method_name(method)
    check_options(time_limit, seed, on_progress=on_progress, should_stop=should_stop)
    started = time.perf_counter()
    problem = model.restricted(problem)
    raise_if_any(list(model.contradictions(problem)))
    name = method_for(problem, model, method)
    if model.needs_matrix(name):
        model.routes(problem).require_room(WORKING_COPIES)
    setting_up = time.perf_counter() - started
    with holding_interrupts(patience=0):  # compiling is long, and never looks at the clock
        model.warm_up()
    with holding_interrupts():
        search = Search(
            time_limit=math.inf if time_limit is None else float(min(time_limit, LARGEST_VALUE)),
            seed=int(seed) % SEEDS,
            on_progress=on_progress,
            should_stop=should_stop,
            _started=time.perf_counter() - setting_up,
        )
        answer = model.methods()[name](problem, model, search)
        return _checked_result(problem, model, name, answer, search)


def method_for(problem: Problem, model: Model, asked: str | None = None) -> str:
    """The model's first method that supports its rules and the data; or `asked`, if that does."""
    if not model.rules and not problem.has_priority:
        return model.method_name(asked)
    needed = model.view(problem).features
    able = [name for name in model.methods() if needed <= model.supports(name)]
    if asked in able or (asked is None and able):
        return asked or able[0]
    lacking = needed - model.supports(model.method_name(asked))
    unruled = model.unruled_view(problem.replace(priority=None))
    causes = [one.words(problem) for one in model.rules if one.narrow(unruled).features & lacking]
    causes += [text("Places differ in priority.")] * ("priority" in lacking)
    if able:
        fault = text("The method {method} cannot heed this: {cause} Choose from: {able}.")
    else:
        fault = text("No method of {model} can heed this: {cause} Remove it, or change the model.")
    known = {"method": model.method_name(asked), "model": model.name, "able": able}
    raise InputError(*(text(fault.template, cause=cause, **known) for cause in causes))


def check_question(problem: object, model: object) -> None:
    """Refuse anything but a `Problem` and a `Model`, in that order."""
    if isinstance(problem, Model) and isinstance(model, Problem):
        raise InputError(text("The problem and the model are swapped. Give the problem first."))
    faults = []
    if not isinstance(problem, Problem):
        faults.append(
            text(
                "The problem cannot be a {kind}. Make one with facloc.load_case or "
                "facloc.Problem.from_matrix.",
                kind=type(problem).__name__,
            )
        )
    if not isinstance(model, Model):
        faults.append(
            text(
                "The model cannot be {value}. Give a model with its parameters, such as "
                "facloc.PMedian(p=5).",
                value=model.__name__ if isinstance(model, type) else repr(model)[:60],
            )
        )
    raise_if_any(faults)


def check_options(time_limit: object, seed: object, **callbacks: object) -> None:
    faults = [
        text("{name} must be a function. Give one, or leave it out.", name=name)
        for name, callback in callbacks.items()
        if callback is not None and not callable(callback)
    ]
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):  # type: ignore[operator]
        faults.append(
            text(
                "The time limit cannot be {value}. Give a number of seconds, 0 or more.",
                value=str(time_limit),
            )
        )
    if not is_whole(seed, least=0):
        faults.append(
            text("The seed cannot be {value}. Give a whole number, 0 or more.", value=str(seed))
        )
    raise_if_any(faults)


def _checked_result(
    problem: Problem, model: Model, method: str, answer: Answer, search: Search
) -> Result:
    result = Result(
        status=Status.UNKNOWN, method=method, seconds=search.seconds, phases=tuple(search.phases)
    )
    if answer.reason is not None:
        return result.replace(
            status=Status.INFEASIBLE, reason=answer.reason, unserved=answer.unserved
        )
    if answer.plan is None:
        reason = text("The search ended before it found a plan. Allow it more time.")
        for note in answer.notes:
            reason = text("{cause} {remedy}", cause=reason, remedy=note)
        return result.replace(reason=reason)

    objective, bound = model.score(problem, answer.plan), answer.bound
    if broken := [str(rule) for rule in model.broken_rules(problem, answer.plan)]:
        raise RuntimeError(f"{method} returned a plan that breaks the rules: {broken}")
    if answer.objective is None or not math.isclose(objective, answer.objective, rel_tol=1e-9):
        raise RuntimeError(f"{method} claims {answer.objective}, but its plan scores {objective}")
    if bound is not None and (bound < objective if model.maximises else bound > objective):
        if not math.isclose(bound, objective, rel_tol=1e-9):
            raise RuntimeError(f"{method} gives the bound {bound}, which {objective} beats")
        bound = objective

    plan = without_needless_moves(problem, model, answer.plan, search)
    result = result.replace(plan=plan, objective=objective, bound=bound, notes=answer.notes)
    proven = result.gap is not None and result.gap <= OPTIMAL_GAP
    return result.replace(status=Status.OPTIMAL if proven else Status.FEASIBLE)
