"""Local search, the Lagrangean bound, then branch and bound on the sites' levels."""

import math
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.problem import Problem
from facloc.models.hierarchical.best import Best, method
from facloc.models.hierarchical.dual import Dual
from facloc.models.hierarchical.journeys import Flows
from facloc.models.hierarchical.relaxation import Ascent
from facloc.models.search import Search
from facloc.models.solving.view import View

NODES_PER_RESTART, CHILD_STEP = 10, 0.3
UPPER_FIRST = 20  # undecided upper levels are what keeps the gap open


class Effort(NamedTuple):
    """How long an ascent may go on.

    Rounds go on while the last `patience` of them close `least_gain` of the gap.
    """

    most_rounds: int
    patience: int
    least_gain: float


_ROOT, _CHILD = Effort(200, 8, 0.06), Effort(30, 2, 0.15)


@method
def exact(best: Best) -> None:
    best.phase = "swaps"
    best.improve(best.solution.copy())
    best.end_phase()

    best.phase, dual = "lagrangean", Dual(best)
    ascent = dual.start()
    allowed = tighten(dual, best.data.allowed, ascent, at_root=True)
    best.bound = best.cutoff if allowed is None else max(best.bound, 0.0)
    best.end_phase()
    if allowed is not None and not best.search.is_over():
        best.phase = "branch-and-bound"
        _branch_and_bound(dual, allowed, ascent)
        best.end_phase()


def tighten(dual: Dual, allowed: Flags, ascent: Ascent, *, at_root: bool) -> Flags | None:
    """Raise the bound and rule levels out, while that pays. None if no better plan is left."""
    best, node = dual.best, dual.node(allowed)
    most_rounds, patience, least_gain = _ROOT if at_root else _CHILD
    gaps: list[float] = []
    for count in range(most_rounds):
        bound = dual.round(node, ascent)
        if at_root and bound < math.inf:
            best.raise_bound(min(bound, best.cutoff))
            if count % 4 == 3 and bound < best.cutoff:
                best.improve(dual.out.levels.copy())
        if bound >= best.cutoff:
            return None
        possible = dual.still_possible(node, bound)
        if possible.sum() == len(possible):
            return None  # only the relaxation's own plan is left, and that has been offered
        if (possible != node.allowed).any():
            node = dual.node(possible)
        gaps.append(best.cutoff - bound)
        stalled = count >= patience and gaps[-1] > (1 - least_gain) * gaps[-1 - patience]
        if stalled or best.search.is_over():
            break
    return node.allowed


def _branch_and_bound(dual: Dual, allowed: Flags, root: Ascent) -> None:
    """Depth first. A waiting node keeps its parent's multipliers and bound."""
    best, visited = dual.best, 0
    waiting = [(child, root) for child in _split(dual, allowed, root)]
    while waiting and not best.search.is_over():
        best.raise_bound(min(best.cutoff, *(one.state[0] for _, one in waiting)))
        allowed, parent = waiting.pop()
        if parent.state[0] >= best.cutoff:
            continue
        ascent = parent._replace(
            prices=parent.prices.copy(),
            direction=parent.direction.copy(),
            share=parent.share.copy(),
            state=np.array([parent.state[0], CHILD_STEP]),
        )
        left = tighten(dual, allowed, ascent, at_root=False)
        if left is not None:
            waiting += [(child, ascent) for child in _split(dual, left, ascent)]
            if (visited := visited + 1) % NODES_PER_RESTART == 0:
                best.improve(dual.out.levels.copy())
    if not waiting:
        best.bound = best.cutoff


def _split(dual: Dual, allowed: Flags, ascent: Ascent) -> list[Flags]:
    """On the most fractional and weighty service at a site. The likelier side comes last."""
    offered = ascent.share[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:]
    below, above = allowed.cumsum(axis=1)[:, :-1], allowed[:, ::-1].cumsum(axis=1)[:, ::-1][:, 1:]
    weight = np.abs(np.diff(dual.out.value)) + 1e-300
    urgency = (offered * (1 - offered) + 1e-3) * weight * np.array([1, UPPER_FIRST, UPPER_FIRST])
    site, step = np.unravel_index(np.where(below * above > 0, urgency, -1).argmax(), urgency.shape)
    without, within = allowed.copy(), allowed.copy()
    without[site, step + 1 :] = within[site, : step + 1] = False
    return [without, within] if offered[site, step] >= 0.5 else [within, without]


def run_every_kernel() -> None:
    problem = Problem.from_matrix([[0, 1, 3, 7], [1, 0, 2, 6], [3, 2, 0, 4], [7, 6, 4, 0]])
    flows = Flows(basic=1.0, birth=0.9, direct=0.1, referred=0.1, transfer=1.0, nearest=True)
    best = Best(View.unruled(problem, {}, 3), flows, (1, 1, 1), Search())
    best.improve(best.solution.copy())
    dual = Dual(best)
    node = dual.node(best.data.allowed)
    dual.still_possible(node, dual.round(node, dual.start()))
