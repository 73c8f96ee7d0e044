"""Local search, the Lagrangean bound, then branch and bound on the sites' levels.

Where too many paths are left to branch on, the search ends with its gap.
"""

import math
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.problem import Problem
from facloc.models.hierarchical.best import Best, method
from facloc.models.hierarchical.dual import Dual
from facloc.models.hierarchical.journeys import Flows
from facloc.models.hierarchical.medians import bound_by_medians, nest_medians
from facloc.models.hierarchical.relaxation import Ascent
from facloc.models.hierarchical.saddle import Saddle
from facloc.models.hierarchical.shortlists import Shortlists, are_cut_short
from facloc.models.search import Search
from facloc.models.solving.view import View

NODES_PER_RESTART, CHILD_STEP = 10, 0.3
LARGE = 2_000_000  # places × sites; beyond this, three p-medians give a first plan sooner
LOOKS_PER_MEDIAN = 1500
STEPS_PER_ROUND, STEPS_TO_SETTLE, MOST_STEPS = 16, 64, 3000
STALLED = 0.05  # the share of the gap that the steps between three plans must close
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
    best.raise_bound(0.0)
    if best.data.travel.size > LARGE:
        nest_medians(best, LOOKS_PER_MEDIAN)
    if are_cut_short(best.data):
        bound_by_medians(best, LOOKS_PER_MEDIAN)
    best.improve(best.solution.copy())
    best.end_phase()
    if best.is_done or best.near is None:
        return

    best.phase = "lagrangean"
    left = _at_root(dual := Dual(best, best.near))
    best.end_phase()
    if left is not None and not best.is_done:
        best.phase = "branch-and-bound"
        _branch_and_bound(dual, *left)
        best.end_phase()


def _at_root(dual: Dual) -> tuple[Flags, Ascent] | None:
    """What is left to branch on, if anything is and it is small enough."""
    best = dual.best
    saddle = Saddle(best.data, dual.root, best.solution)
    node = _find_saddle(dual, saddle)
    if best.is_done or not dual.is_affordable(node):
        return None
    ascent = dual.start(saddle.prices(), saddle.share_by_level)
    if (allowed := tighten(dual, node.allowed, ascent, at_root=True)) is None:
        best.bound = best.cutoff
        return None
    return allowed, ascent


def _find_saddle(dual: Dual, saddle: Saddle) -> Shortlists:
    """Raise the bound until it stalls, with a new plan from the shares ever more seldom.

    Returns the lists of the plans that are not ruled out.
    """
    best, node, gaps = dual.best, dual.root, [math.inf, math.inf]
    next_bound = 2 * STEPS_TO_SETTLE if best.bound else STEPS_PER_ROUND
    while saddle.needs and not best.is_done and saddle.steps < MOST_STEPS:
        saddle.step(node.allowed, STEPS_PER_ROUND, best.search)
        if saddle.steps < next_bound:
            continue
        next_bound = saddle.steps * 3 // 2
        if (bound := dual.bound_at(node, saddle.prices())) is None:
            break
        best.raise_bound(min(bound, best.cutoff))
        best.report()
        if saddle.steps > STEPS_TO_SETTLE and not best.is_done:
            best.improve(best.cheapest(-saddle.share_up_to))
        gaps.append(best.cutoff - best.bound)
        if best.is_done or gaps[-1] > (1 - STALLED) * gaps[-3]:
            break
        if ((possible := dual.still_possible(node, bound)) != node.allowed).any():
            node = dual.node(possible, node)
    return node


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
            node = dual.node(possible, node)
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
    nest_medians(best)
    assert best.near is not None
    dual, saddle = Dual(best, best.near), Saddle(best.data, best.near, best.solution)
    saddle.step(best.data.allowed, STEPS_PER_ROUND, best.search)
    node = dual.node(best.data.allowed)
    dual.bound_at(node, saddle.prices())
    dual.still_possible(node, dual.round(node, dual.start()))
