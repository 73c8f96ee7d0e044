"""Run a method, then check and re-score what it claims."""

import math
from collections.abc import Callable
from numbers import Real

from facloc.core.errors import raise_if_any
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP, Progress, Result, Status
from facloc.core.text import text
from facloc.models.base import Model
from facloc.models.fields import is_whole
from facloc.models.search import Answer, Search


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

    The search ends with its best plan so far after `time_limit` seconds (None for no limit), or
    once `should_stop` returns true. Compiling the kernels, once per installation, is not counted.
    """
    name = model.method_name(method)
    _check_options(time_limit, seed)
    raise_if_any(list(model.contradictions(problem)))
    model.warm_up()
    search = Search(
        time_limit=math.inf if time_limit is None else float(time_limit),
        seed=int(seed),
        on_progress=on_progress,
        should_stop=should_stop,
    )
    answer = model.methods()[name](problem, model, search)
    return _checked_result(problem, model, name, answer, search)


def _check_options(time_limit: object, seed: object) -> None:
    faults = []
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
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
        return result.replace(
            reason=text("The search ended before it found a plan. Allow it more time.")
        )

    objective, bound = model.score(problem, answer.plan), answer.bound
    if broken := [str(rule) for rule in model.broken_rules(problem, answer.plan)]:
        raise RuntimeError(f"{method} returned a plan that breaks the rules: {broken}")
    if answer.objective is None or not math.isclose(objective, answer.objective, rel_tol=1e-9):
        raise RuntimeError(f"{method} claims {answer.objective}, but its plan scores {objective}")
    if bound is not None and (bound < objective if model.maximises else bound > objective):
        if not math.isclose(bound, objective, rel_tol=1e-9):
            raise RuntimeError(f"{method} gives the bound {bound}, which {objective} beats")
        bound = objective

    result = result.replace(plan=answer.plan, objective=objective, bound=bound, notes=answer.notes)
    proven = result.gap is not None and result.gap <= OPTIMAL_GAP
    return result.replace(status=Status.OPTIMAL if proven else Status.FEASIBLE)
