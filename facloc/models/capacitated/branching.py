"""Fixing the sites that the relaxation leaves in doubt: a dive for plans, a tree for bounds."""

import heapq
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.capacitated.incumbent import Incumbent
from facloc.models.capacitated.knapsacks import FIRST_TOLERANCE
from facloc.models.capacitated.relaxation import Ascent, Dual, greedy_sites
from facloc.models.search import Search

PHASE = "branch-and-bound"
NODE_STEPS = (60, 0.02, 0.001)
SURE, MOST_OVERLAP = 0.9, 0.25
HARDLY = 0.001  # a dive leaves out the sites of less usage
UNDECIDED = 0.05  # a site's usage is at least so far from both 0 and 1


class Pace(NamedTuple):
    """The `share` of the doubtful sites that a dive opens at once, and the pricing in between."""

    share: float
    steps: tuple[int, float, float]
    tolerance: float


BRISK = Pace(0.2, (40, 0.03, 0.005), FIRST_TOLERANCE)
GENTLE = Pace(0.1, (25, 0.02, 0.005), 1e-3)


def dive(root: Ascent, rng: np.random.Generator, search: Search, pace: Pace = BRISK) -> Flags:
    """Open the most used sites, a few at a time, and let the prices settle in between.

    After half of the time the rest are opened greedily, so that the work is not lost.
    """
    root.knapsacks.tolerance, clock = pace.tolerance, search.part(0.5)
    network, ascent = root.network, root.under(root.limits, root.best)
    usage, fixed = root.usage, network.required.copy()
    core = replace(root.limits, high=1 * ((usage > HARDLY) | network.protected))
    while not clock.is_over():
        free = np.flatnonzero(~fixed & (usage > UNDECIDED))
        free = free[np.argsort(-usage[free] * rng.uniform(0.7, 1, len(free)), kind="stable")]
        wanted = 1 + int(pace.share * usage[free].sum())
        root.knapsacks.make_room_for(ascent.best.price)
        root.knapsacks.worth(free, ascent.best.price, network.demand)
        taken, before = np.zeros(len(network.demand)), int(fixed.sum())
        for at, site in enumerate(free.tolist()):
            if (usage[site] < SURE and wanted <= 0) or not network.admits(fixed, site):
                continue
            load = root.knapsacks.served(free[at : at + 1])
            if np.minimum(load, taken).sum() <= MOST_OVERLAP * load.sum():
                fixed[site], taken, wanted = True, taken + load, wanted - (usage[site] < SURE)
        if fixed.sum() in (before, network.most):
            break
        ascent = root.under(replace(core, low=1 * fixed), ascent.best)
        for _ in ascent.steps(*pace.steps):
            if clock.is_over():
                break
        usage = ascent.usage
    root.knapsacks.tolerance = FIRST_TOLERANCE
    return greedy_sites(root.knapsacks, ascent.best, search, fixed)


@dataclass(order=True)
class _Node:
    bound: float
    opened: Flags = field(compare=False)
    closed: Flags = field(compare=False)
    dual: Dual = field(compare=False)
    usage: Floats = field(compare=False)


class Tree:
    """Best first, so the bound is always that of the next node. It can be grown in turns."""

    def __init__(self, root: Ascent, best: Incumbent) -> None:
        self.root, self.best = root, best
        opened = root.network.required
        self._nodes = [_Node(root.best.bound, opened, np.zeros_like(opened), root.best, root.usage)]

    def grow(self, branches: int) -> None:
        best, nodes = self.best, self._nodes
        for _ in range(branches):
            if best.is_done or best.excess or not nodes:
                break
            node = nodes[0]
            doubt = np.minimum(node.usage, 1 - node.usage) * ~(node.opened | node.closed)
            if doubt.max() < UNDECIDED:  # the rest of the gap is in the assignment
                best.try_sites(node.dual.chosen)
                break
            heapq.heappop(nodes)
            site = np.arange(len(doubt)) == doubt.argmax()
            self._add(node, node.opened | site, node.closed)
            self._add(node, node.opened, node.closed | site)
            best.raise_bound(min(nodes[0].bound, best.cost) if nodes else best.cost)
            best.report(PHASE)

    def _add(self, parent: _Node, opened: Flags, closed: Flags) -> None:
        root, best = self.root, self.best
        if opened.sum() > root.limits.most or (~closed).sum() < root.limits.least:
            return
        ascent = root.under(replace(root.limits, low=1 * opened, high=1 * ~closed), parent.dual)
        for dual in ascent.steps(*NODE_STEPS):
            if dual.bound >= best.cost or best.search.is_over():
                break
        if (bound := max(parent.bound, ascent.best.bound)) < best.cost:
            closed = closed | ascent.best.closed_sites(ascent.limits, best.cost)
            heapq.heappush(self._nodes, _Node(bound, opened, closed, ascent.best, ascent.usage))
