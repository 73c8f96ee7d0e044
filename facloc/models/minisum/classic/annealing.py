"""Annealing over substitutions, with temperature adjustments (after Chiyoshi and Galvão, 2000)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.minisum.classic.allocation import Allocation
from facloc.models.minisum.classic.run import ROUNDING, Run
from facloc.models.minisum.classic.substitution import substitute

ROUNDS = 40
# The worsening swaps wanted in a round: so many per site that can move at first, and at the end.
FIRST_TARGET_PER_SITE, LAST_TARGET = 1.0, 0.5
LARGEST_ADJUSTMENT = 2.0


class Round(NamedTuple):
    temperature: float
    wanted: float
    worsened: int


def anneal(run: Run, start: Flags) -> None:
    for _ in rounds(run, start):
        run.report()
    substitute(run, run.solution)


def rounds(run: Run, start: Flags) -> Iterator[Round]:
    """In a round every closed site is tried once, against the site that best gives way.

    A swap that adds Δ is made with chance exp(−Δ / temperature). The temperature then goes down if
    more such swaps were made than a falling target, and up if fewer.
    """
    plan = Allocation(run, start)
    run.offer(plan.is_open, plan.cost)
    movable = min(np.count_nonzero(start & ~run.instance.required), np.count_nonzero(~start))
    if not movable:
        return
    temperature = _first_temperature(plan)
    for wanted in np.geomspace(FIRST_TARGET_PER_SITE * movable, LAST_TARGET, ROUNDS).tolist():
        worsened, margin = 0, ROUNDING * plan.cost
        for entering in run.random.permutation(np.flatnonzero(~plan.is_open)).tolist():
            if run.search.is_over():
                return
            leaving, change = plan.best_swap(entering)
            if change <= temperature * run.random.exponential():
                plan.change(opening=(entering,), closing=(leaving,))
                run.offer(plan.is_open, plan.cost)
                worsened += change > margin
        yield Round(temperature, wanted, worsened)
        adjustment = math.sqrt((wanted + 0.5) / (worsened + 0.5))
        temperature *= min(max(adjustment, 1 / LARGEST_ADJUSTMENT), LARGEST_ADJUSTMENT)


def _first_temperature(plan: Allocation) -> float:
    """A tenth of the travel to an average site, without the penalty of places left out."""
    served = plan.first[plan.first < plan.run.penalty]
    return 0.1 * float(served.sum()) / int(np.count_nonzero(plan.is_open))
