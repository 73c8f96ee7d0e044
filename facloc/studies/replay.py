"""Check a saved scenario by measuring and solving it again."""

import math
from collections.abc import Iterator

from facloc.core.result import OPTIMAL_GAP
from facloc.core.text import Text, text
from facloc.studies.outcome import Outcome
from facloc.studies.tasks import batch_for


def discrepancies(outcome: Outcome) -> Iterator[Text]:
    """Nothing, if the saved figures, plan and bound all hold.

    A search that was stopped or timed out need not end on the same plan again, so the two runs
    are held to each other's bounds instead.
    """
    scenario, figures = outcome.scenario, outcome.figures
    for name, saved in scenario.figures.items():
        if not _was_bent(outcome, name):
            yield from _differs(name, saved, figures.get(name, math.inf))
    if scenario.edit is None:
        yield from outcome.broken_rules
    then = scenario.result
    if then is None or then.plan is None or then.objective is None:
        return
    problem, model = outcome.dataset.problem, scenario.model
    yield from _differs("result.objective", then.objective, model.score(problem, then.plan))
    now = batch_for(scenario.setup).solve(problem, model)
    if now.objective is None:
        yield text("Solving again gives no plan: {reason}", reason=now.reason or "")
        return
    for objective, bound in ((now.objective, then.bound), (then.objective, now.bound)):
        if bound is not None and model.loss(objective, bound) < -OPTIMAL_GAP * abs(objective):
            yield text(
                "Solving again gives {now:.2f}, which does not agree with the saved {saved:.2f} "
                "and its bound.",
                now=now.objective,
                saved=then.objective,
            )


def _was_bent(outcome: Outcome, figure: str) -> bool:
    """Over capacity, trips are to the nearest site. Release 0.1 saved longer ones."""
    measure = outcome.today if figure.startswith("today_") else outcome.measure
    return figure.endswith("_travel") and measure is not None and bool(measure.overload)


def _differs(name: str, saved: float, now: float) -> Iterator[Text]:
    if not math.isclose(saved, now, rel_tol=1e-9):
        yield text(
            "{name} was saved as {saved:.4f}, but measures {now:.4f}.",
            name=name,
            saved=saved,
            now=now,
        )
