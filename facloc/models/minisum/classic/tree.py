"""Branch and bound on dual-ascent bounds (after Galvão, 1980), the lowest bound first."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.minisum.classic.dual import Ascent, Dual
from facloc.models.minisum.classic.run import Run
from facloc.models.minisum.classic.substitution import substitute

PRICE_FACTORS = (2.0, 1.4, 1.15, 1.05)


class Node(NamedTuple):
    bound: float
    serial: int  # of equal bounds, the newest node goes first
    opened: Flags
    free: Flags


def branch_and_bound(run: Run) -> None:
    """`run` must hold a plan that serves everyone."""
    if (ascent := Ascent.of(run)) is None:
        return
    required, serials = run.instance.required, count(1)
    run.bound = 0.0
    price = _best_price(ascent)
    if run.is_done:
        return
    run.next_phase("branch-and-bound")
    nodes = [Node(run.bound, 0, required, ~required)]
    while nodes and nodes[0].bound < run.cutoff and not run.search.is_over():
        for bound, opened, free in _children(ascent, heapq.heappop(nodes), price):
            heapq.heappush(nodes, Node(bound, -next(serials), opened, free))
        run.bound = min(nodes[0].bound, run.cutoff) if nodes else run.cutoff
        run.report()


def _first_price(run: Run) -> Floats:
    """What one more site would save the best plan, if the cap forbids it."""
    if np.count_nonzero(run.solution) < run.instance.most:
        return np.zeros(run.sites)
    gain = run.savings(run.paid(run.solution), np.arange(run.sites)) - run.fixed
    return np.full(run.sites, gain.max(initial=0))


def _best_price(ascent: Ascent) -> Floats:
    """Raise or lower the price while the bound gains. Sites that must mostly stay get their own."""
    run, required, price = ascent.run, ascent.run.instance.required, _first_price(ascent.run)

    def bound_at(price: Floats) -> float:
        dual = ascent.solve(required, ~required, price)
        run.raise_bound(dual.bound)
        substitute(run, dual.chosen)
        return dual.bound

    best = bound_at(price)
    groups = [run.existing, ~run.existing] if run.instance.kept else [np.ones_like(required)]
    for factor in PRICE_FACTORS if price.any() else ():
        for group in groups:
            for change in (factor, 1 / factor):
                while not run.search.is_over():
                    trial = np.where(group, price * change, price)
                    if (bound := bound_at(trial)) <= best + 1e-6 * run.cost:
                        break
                    best, price = bound, trial
    return price


def _children(ascent: Ascent, node: Node, price: Floats) -> Iterator[tuple[float, Flags, Flags]]:
    """The node without and with one more site, unless its bound rules it out."""
    run, opened = ascent.run, node.opened
    free = node.free & run.instance.additions(opened)
    usable = opened | free
    if np.count_nonzero(usable) < run.instance.least or run.instance.owed(usable) > 0:
        return
    dual = ascent.solve(opened, free, price)
    run.offer(dual.chosen)
    bound = max(node.bound, dual.bound)
    if bound >= run.cutoff or not free.any():
        return
    free &= dual.bound + _cost_of_opening(run, dual, free) < run.cutoff
    if not free.any():
        return
    site = _most_disputed(run, dual, free)
    free[site] = False
    with_site = opened.copy()
    with_site[site] = True
    yield bound, opened, free
    yield bound, with_site, free


def _cost_of_opening(run: Run, dual: Dual, free: Flags) -> Floats:
    """At least so much is added to the bound by forcing a site in, for it displaces at most one."""
    displaced = dual.reduced[dual.chosen & free].max(initial=-np.inf)
    if np.count_nonzero(dual.chosen) < run.instance.most:
        displaced = max(displaced, 0.0)
    return np.where(dual.chosen, 0.0, dual.reduced - displaced)


def _most_disputed(run: Run, dual: Dual, free: Flags) -> int:
    """The chosen site that gets most from places which also pay another: that is the gap."""
    sites = np.flatnonzero(dual.chosen)
    offers = np.maximum(dual.multiplier - run.trip_cost[sites], 0)
    disputed = np.zeros(run.sites)
    disputed[sites] = np.minimum(offers, offers.sum(axis=0) - offers).sum(axis=1)
    if not disputed[free].any():
        return int(np.where(free, dual.reduced, np.inf).argmin())
    return int(np.where(free, disputed, -1).argmax())
