"""How a result depends on one of the model's own parameters."""

import math
from collections.abc import Sequence

from facloc.analysis.batch import Batch
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Result
from facloc.core.value import Value
from facloc.models.base import Model


class SensitivityPoint(Value):
    """The objectives at one `value`; None where a plan leaves someone unserved, or is unknown."""

    value: float
    today: float | None
    plan: float | None
    best: Result


class Sensitivity(Value):
    """The objectives over several values of one parameter."""

    trials: tuple[SensitivityPoint, ...]


def sensitivity(
    problem: Problem, model: Model, batch: Batch, plan: Plan, field: str, values: Sequence[float]
) -> Sensitivity:
    """Score today and `plan` at each value of `field`, and solve again there."""

    def trial(value: float) -> SensitivityPoint:
        varied = model.replace(**{field: value})
        today, own = (
            score if one and math.isfinite(score := varied.score(problem, one)) else None
            for one in (model.today(problem), plan)
        )
        return SensitivityPoint(
            value=value, today=today, plan=own, best=batch.attempt(problem, varied)
        )

    return Sensitivity(trials=tuple(map(trial, batch.over(values))))
