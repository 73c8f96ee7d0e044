"""Galvão and Raggi's (1989) first two phases, as Galvão (2004, section 2.2) outlines them.

The third is the default method's branch and bound. docs/methods.md lists the departures.
"""

import math
from functools import partial

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.problem import Problem
from facloc.models.minisum.models import Minisum
from facloc.models.search import Answer, Search
from facloc.models.solving.median.dual_ascent import ascend_from_plan
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.lagrangean import take_steps
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.three_phase import LAGRANGEAN, PRIMAL_DUAL, three_phase

STEPS, STEPS_PER_PLAN = 400, 20


def galvao_raggi(problem: Problem, model: Minisum, search: Search) -> Answer:
    return three_phase(
        model.instance(problem), search, primal_dual=_primal_dual, ascent=_follow_subgradients
    )


def _primal_dual(sub: Subproblem, best: Incumbent) -> Node:
    """The plan starts a dual ascent, whose sites without slack may enter the plan by substitution.

    That goes on until the two bounds meet or repeat. One ascent from the cheapest costs comes
    first, which is not in the paper: its bound is usually higher.
    """
    search = best.search
    root = Node.at_plan(best.instance, sub, best.flags(sub), search)
    root.step(0, best.cutoff)
    while root.bound < best.cutoff and not search.is_over():
        bounds, is_open = (root.bound, best.cost), best.flags(sub)
        multiplier, tight = ascend_from_plan(sub, is_open, search)
        dual = root.dual._replace(multiplier=multiplier)
        if take_steps(sub, dual, 0, best.cutoff).bound > root.bound:
            root.dual = dual
            root.step(0, best.cutoff)
        candidates = is_open | tight
        best.try_from(sub.with_fixed(np.zeros_like(tight), ~candidates), is_open[candidates])
        search.report(PRIMAL_DUAL, partial(best.answer, root.bound))
        if (root.bound, best.cost) == bounds:
            break
    root.dual.share[:] = best.flags(sub)
    return root


def half_normal(count: int, largest: float, smallest: float) -> Floats:
    """Step sizes that fall along the positive half of a normal curve."""
    sizes: Floats = largest * np.exp(math.log(smallest / largest) * np.linspace(0, 1, count) ** 2)
    return sizes


def _follow_subgradients(node: Node, best: Incumbent) -> Node | None:
    sub, multiplier, demand = node.sub, node.dual.multiplier, node.dual.demand
    place = np.repeat(np.arange(len(multiplier)), np.diff(sub.start))
    site, cost = sub.site[: len(place)], sub.cost[: len(place)]
    for step, size in enumerate(half_normal(STEPS, 2.0, 0.01)):
        relaxed = node.step(0, best.cutoff)
        if step % STEPS_PER_PLAN == 0:
            best.try_from(sub, relaxed.chosen)
        best.search.report(LAGRANGEAN, partial(best.answer, node.bound))
        serving = relaxed.chosen[site] & (cost < multiplier[place])
        unserved = 1.0 - np.bincount(place[serving], minlength=len(multiplier))
        unserved[(unserved > 0) & (multiplier >= sub.fallback)] = 0
        if node.bound >= best.cutoff or best.must_stop() or not unserved.any():
            break
        length = size * (best.cost - relaxed.bound) / (demand @ unserved**2)
        np.clip(multiplier + length * demand * unserved, 0, sub.fallback, out=multiplier)
    return node if node.bound < best.cutoff else None
