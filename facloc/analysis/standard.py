"""The access standard that applies until the planner sets her own."""

import math
from collections.abc import Iterable

import numpy as np

from facloc.analysis.measure import Measure
from facloc.core.problem import Problem


def round_up(value: float, steps: Iterable[float] = (1, 2, 3, 5, 10)) -> float:
    """The next round number at or above `value`."""
    if value <= 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{step * power:.3g}") for step in steps if step * power >= value * 0.999999)


def usual_threshold(measure: Measure) -> float:
    """A round trip length within which nine people in ten live."""
    spread = measure.spread(threshold=0)
    return round_up(spread.ninetieth or spread.worst or 0)


def in_other_unit(standard: float, before: Problem, after: Problem) -> float | None:
    """A round standard within which about the same trips lie. The problems differ in unit alone."""
    rows = slice(None, None, max(1, len(before.place_ids) // 200))
    old, new = before.routes.block(rows), after.routes.block(rows)
    within = (old > 0) & (old <= standard) & np.isfinite(new)
    if not within.any():
        return None
    length = standard * float(new[within].sum() / old[within].sum())
    return 5.0 * round(length / 5) if length >= 20 else float(f"{length:.2g}") or None
