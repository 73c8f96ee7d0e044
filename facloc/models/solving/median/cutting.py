"""Raise the root's bound by rounds of cuts, and take plans from its ever surer shares."""

from functools import partial

import numpy as np

from facloc.models.solving.median.cuts import Balls
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.rounding import crossed, dive, largest_shares
from facloc.models.solving.median.separation import with_broken_cuts
from facloc.models.solving.median.substitution import improve

STEPS_PER_ROUND, ROUNDS_PER_DIVE = 200, 4
PATIENCE, STALLED = 8, 0.05  # so many rounds must close this share of the gap


def with_cuts(root: Node, best: Incumbent, rng: np.random.Generator, phase: str) -> Node | None:
    """A copy of `root` with the cuts that paid; None if it holds no better plan."""
    none = np.zeros(len(root.sub.sites), dtype=np.bool_)
    node, bounds = root.with_fixed(none, none), [root.bound]
    while node is not None and len(node.sub.sites):
        gain = bounds[-1] - bounds[-PATIENCE - 1] if len(bounds) > PATIENCE else np.inf
        if gain < STALLED * (best.cutoff - node.bound) or best.must_stop():
            return node
        node.cuts = with_broken_cuts(node.sub, node.dual, node.cuts, rng)
        node.step(STEPS_PER_ROUND, best.cutoff)
        if node.bound < best.cutoff:
            _try_plans(node, best, rng, by_dive=len(bounds) % ROUNDS_PER_DIVE == 0)
        bounds.append(node.bound)
        best.search.report(phase, partial(best.answer, node.bound))
        node = node.fixed_by_penalties(best.cutoff)
    if node is not None:
        best.try_from(node.sub, np.zeros(0, dtype=np.bool_))
    return None


def _try_plans(node: Node, best: Incumbent, rng: np.random.Generator, *, by_dive: bool) -> None:
    """A new plan is seldom better everywhere, so it is also crossed with the best."""
    sub, known = node.sub, best.flags(node.sub)
    is_open = dive(node, rng, best.search) if by_dive else largest_shares(sub, node.dual.share)
    improve(sub, is_open, best.search)
    best.try_from(sub, is_open)
    best.try_from(sub, crossed(node, is_open, known))


def run_once(node: Node) -> None:
    """Run the kernels on a node with three places or more, whether or not a cut is broken."""
    three, zeros = np.arange(3), np.zeros(3)
    first = node.sub.start[:3]
    balls = Balls(three, node.sub.cost[first], first + 1, zeros, zeros, zeros)
    cuts = with_broken_cuts(node.sub, node.dual, node.cuts, np.random.default_rng(0))
    node.cuts = cuts.renewed(node.sub, balls, 0 * three, three).narrowed(node.sub, node.sub)
    node.step(1, np.inf)
