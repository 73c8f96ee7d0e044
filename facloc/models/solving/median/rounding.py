"""From the relaxation's shares to a plan."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.cuts import NO_CUTS
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.subproblem import Subproblem

SITES_PER_OPEN = 4  # in the core that a dive chooses from
STEPS_PER_ROUND, STEPS_TO_CROSS = 24, 200
OPENED_AT_ONCE = 0.3  # of the neighbourhoods that are unsure
NOISE = 0.3  # added to the shares, so that each dive takes another way


def core_of(node: Node) -> Node:
    """With only the sites that have a share, and those that come closest."""
    core = (node.dual.share > 0) | (node.sub.existing & (node.sub.kept > 0))
    count = int(SITES_PER_OPEN * max(node.dual.share.sum(), node.sub.least, 1))
    core[np.argsort(node.bound_if_open, kind="stable")[:count]] = True
    return node.with_fixed(np.zeros_like(core), ~core) or node


def largest_shares(sub: Subproblem, share: Floats) -> Flags:
    """As many sites as the shares add up to, within the rules.

    Quicker than `SiteLimits.worthiest`, since no free site is required; every node calls it.
    """
    order = np.argsort(-share, kind="stable")
    is_open = np.zeros(len(share), dtype=np.bool_)
    is_open[order[sub.existing[order]][: sub.kept]] = True
    count = min(max(round(float(share.sum())), sub.least, sub.kept), sub.most)
    is_open[order[~is_open[order]][: count - sub.kept]] = True
    return is_open


def dive(start: Node, rng: np.random.Generator, search: Search) -> Flags:
    """Open the surest site of each neighbourhood, let the other shares settle, and so on."""
    node = core_of(start)
    while len(node.sub.sites) and not search.is_over():
        share = node.dual.share
        if not (unsure := (share > 0.05) & (share < 0.95)).any():
            break
        merit = share + NOISE * rng.random(len(share)) * unsure
        leaders = _leaders(node.sub, node.dual.multiplier, merit) & unsure
        leaders[np.where(unsure, merit, 0).argmax()] = True
        ranked = np.sort(merit[leaders])
        to_open = leaders & (merit >= ranked[int(len(ranked) * (1 - OPENED_AT_ONCE))])
        if (smaller := node.with_fixed(to_open, np.zeros_like(to_open))) is None:
            break
        node = smaller
        if len(node.sub.sites):
            node.step(STEPS_PER_ROUND, math.inf)
    return np.isin(start.sub.sites, node.sub.whole_plan(largest_shares(node.sub, node.dual.share)))


def crossed(start: Node, one: Flags, other: Flags) -> Flags:
    """The better of two plans in each neighbourhood, as the relaxation on their sites finds it."""
    node = replace(start, cuts=NO_CUTS).with_fixed(one & other, ~(one | other))
    if node is None or not len(node.sub.sites):
        return one
    node.step(STEPS_TO_CROSS, math.inf)
    return np.isin(start.sub.sites, node.sub.whole_plan(largest_shares(node.sub, node.dual.share)))


@kernel
def _leaders(sub: Subproblem, multiplier: Floats, merit: Floats) -> Flags:
    """The sites that have the most merit among those in reach of each of their places."""
    leads = merit > 0
    for place in range(len(multiplier)):
        best = -1
        for entry in range(sub.start[place], sub.start[place + 1]):
            if sub.cost[entry] > multiplier[place]:
                break
            site = sub.site[entry]
            if best >= 0:
                leads[best if merit[site] > merit[best] else site] = False
            if best < 0 or merit[site] > merit[best]:
                best = site
    return leads
