"""Close the gap by deciding one site at a time, depth first.

Small gaps in many parts of a map multiply the size of the tree, whereas cuts close them side by
side. So a search that does not end soon stops for cuts, and begins again if they help.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.models.solving.median.cutting import with_cuts
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.rounding import largest_shares
from facloc.models.solving.median.separation import with_broken_cuts
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.substitution import plan_cost

PHASE = "branch-and-bound"
NODES_PER_RESTART = 16
MOST_ENTRIES_HELD = 200_000
NODES_BEFORE_CUTS = 48
FEW_TO_OPEN, NODES_IF_FEW = 25, 2000  # the tree is then shallow, and cuts are dense
WORTH_CUTS = 0.25  # the share of the gap that they must close, since they slow every node
STEPS_PER_ROUND, STEPS_WITH_CUTS, MOST_ROUNDS = 24, 64, 10
ROUNDS_TO_CLOSE = 3  # a node gets another round if, at its last pace, so many would close it


class Branch(NamedTuple):
    parent: Node
    site: int
    opens: bool
    bound: float

    def packed(self) -> "Branch":
        """Without long lists, of which a deep search would otherwise hold hundreds."""
        sub = self.parent.sub
        if len(sub.site) <= MOST_ENTRIES_HELD:
            return self
        bare = sub._replace(site=sub.site[:0].copy(), cost=sub.cost[:0].copy())
        return self._replace(parent=replace(self.parent, sub=bare))

    def unpacked(self, root: Subproblem) -> "Branch":
        sub = self.parent.sub
        if len(sub.site):
            return self
        to_open = np.isin(root.sites, sub.opened)
        whole = root.with_fixed(to_open, ~to_open & ~np.isin(root.sites, sub.sites))
        return self._replace(parent=replace(self.parent, sub=whole))

    def child(self, cutoff: float) -> Node | None:
        """The parent with the site decided, and any others that its penalties decide."""
        to_open = self.parent.bound_if_closed >= cutoff
        to_close = self.parent.bound_if_open >= cutoff
        (to_open if self.opens else to_close)[self.site] = True
        if (to_open & to_close).any():
            return None
        node = self.parent.with_fixed(to_open, to_close)
        if node is not None:
            node.bound = self.bound
        return node


class _Tree:
    """The branches below `root` that are still `waiting`."""

    def __init__(self, root: Node, best: Incumbent, rng: np.random.Generator) -> None:
        self.root, self.best, self.rng = root, best, rng
        self.waiting, self.explored = _branches(root), 0

    @property
    def bound(self) -> float:
        return min((branch.bound for branch in self.waiting), default=math.inf)

    def explore(self, most_nodes: float = math.inf) -> None:
        best = self.best
        while self.waiting and self.explored < most_nodes and not best.must_stop():
            branch = self.waiting.pop()
            if branch.bound >= best.cutoff:
                continue
            if (node := branch.unpacked(self.root.sub).child(best.cutoff)) is None:
                continue
            self.explored += 1
            restart = self.explored % NODES_PER_RESTART == 0
            if (undecided := _tighten(node, best, self.rng, restart=restart)) is not None:
                self.waiting += _branches(undecided)
            best.search.report(PHASE, lambda: best.answer(self.bound))


def branch_and_bound(root: Node, best: Incumbent) -> float:
    """Search until done or told to stop; return a bound on the plans not yet ruled out."""
    rng = np.random.default_rng(best.search.seed)
    tree = _Tree(root, best, rng)
    tree.explore(NODES_IF_FEW if root.dual.share.sum() < FEW_TO_OPEN else NODES_BEFORE_CUTS)
    if not tree.waiting or best.must_stop():
        return tree.bound
    best.bound = best.proven_bound(tree.bound)
    if (cut := with_cuts(root, best, rng, PHASE)) is None:
        return math.inf
    best.bound = best.proven_bound(cut.bound)
    if cut.bound - root.bound >= WORTH_CUTS * (best.cutoff - root.bound):
        tree = _Tree(cut, best, rng)
    tree.explore()
    return tree.bound


def _tighten(
    node: Node, best: Incumbent, rng: np.random.Generator, *, restart: bool
) -> Node | None:
    """Raise the node's bound while that pays; None once it can hold no better plan."""
    has_cuts = len(node.cuts.price) > 0
    for turn in range(MOST_ROUNDS):
        if not len(node.sub.sites):
            break
        before = node.bound
        if has_cuts and turn == 1:
            node.cuts = with_broken_cuts(node.sub, node.dual, node.cuts, rng)
        node.step(STEPS_WITH_CUTS if has_cuts else STEPS_PER_ROUND, best.cutoff)
        if node.bound >= best.cutoff:
            return None
        rounded = largest_shares(node.sub, node.dual.share)
        if restart or plan_cost(node.sub, rounded) < best.cutoff:
            best.try_from(node.sub, rounded)
            restart = False
        if (remaining := node.fixed_by_penalties(best.cutoff)) is None:
            return None
        node = remaining
        is_slow = (node.bound - before) * ROUNDS_TO_CLOSE < best.cutoff - node.bound
        if (is_slow and turn >= has_cuts) or best.must_stop():
            break
    if len(node.sub.sites):
        return node
    best.try_from(node.sub, np.zeros(0, dtype=np.bool_))
    return None


def _branches(node: Node) -> list[Branch]:
    """Split on a site of which the relaxation is unsure, and on which much hangs."""
    share = node.dual.share
    fractional = (
        np.minimum(share, 1 - share) + 1e-3 * share + 1e-6
    )  # never zero, and open sites first
    site = int(np.argmax(fractional * node.stake))
    return [  # the last is tried first
        Branch(node, site, False, max(node.bound, float(node.bound_if_closed[site]))).packed(),
        Branch(node, site, True, max(node.bound, float(node.bound_if_open[site]))),
    ]
