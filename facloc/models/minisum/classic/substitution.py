"""Local searches that keep the number of sites: alternation, and β-substitution."""

from itertools import combinations

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.minisum.classic.allocation import Allocation
from facloc.models.minisum.classic.run import ROUNDING, Run


def alternate(run: Run, start: Flags) -> None:
    """Move each site to the median of the places that it serves, until none moves (Maranzana)."""
    plan, moved = Allocation(run, start), True
    run.offer(plan.is_open, plan.cost)
    while moved:
        moved, nearest, margin = False, plan.nearest.copy(), ROUNDING * plan.cost
        for site in np.flatnonzero(plan.is_open & ~run.instance.required).tolist():
            if run.search.is_over():
                return
            total = run.trip_cost[:, nearest == site].sum(axis=1)
            rest = plan.is_open.copy()
            rest[site] = False
            median = int(np.where(run.instance.additions(rest), total, np.inf).argmin())
            if total[median] < total[site] - margin:
                plan.change(opening=(median,), closing=(site,))
                run.offer(plan.is_open, plan.cost)
                moved = True


def substitute(run: Run, start: Flags) -> Flags:
    """Try each closed site in turn in place of the open one that best gives way (Teitz and Bart).

    A whole round without a gain shows that the plan is 1-optimal.
    """
    plan, entering, tried = Allocation(run, start), 0, 0
    run.offer(plan.is_open, cost := plan.cost)
    while tried < run.sites and not run.search.is_over():
        if not plan.is_open[entering]:
            leaving, change = plan.best_swap(entering)
            if change < -ROUNDING * cost:
                plan.change(opening=(entering,), closing=(leaving,))
                run.offer(plan.is_open, cost := plan.cost)
                tried = 0
        entering, tried = (entering + 1) % run.sites, tried + 1
    return plan.is_open


def substitute_pairs(run: Run, start: Flags) -> None:
    """Exchange two sites for two others until the plan is 2-optimal (Eilon and Galvão)."""
    is_open, improved = substitute(run, start), True
    while improved:
        improved = False
        for leaving in combinations(np.flatnonzero(is_open & ~run.instance.required).tolist(), 2):
            if run.search.is_over():
                return
            if is_open[list(leaving)].all():
                better = _with_better_pair(run, is_open, list(leaving))
                if better is not None:
                    is_open, improved = substitute(run, better), True


def _with_better_pair(run: Run, is_open: Flags, leaving: list[int]) -> Flags | None:
    """Two sites save at most the sum of what each saves alone, which rules out most pairs."""
    rest = is_open.copy()
    rest[leaving] = False
    paid, before = run.paid(rest), run.paid(is_open).sum()
    to_beat = paid.sum() - before + ROUNDING * paid.sum()
    closed = np.flatnonzero(~is_open)
    savings = run.savings(paid, closed)
    order = np.argsort(-savings, kind="stable")
    closed, savings = closed[order], savings[order]
    for rank, first in enumerate(closed):
        partners = closed[rank + 1 :][savings[rank] + savings[rank + 1 :] > to_beat]
        if not len(partners) or run.search.is_over():
            break
        trial = rest.copy()
        trial[first] = True
        if run.instance.owed(trial) > 1:
            continue
        partners = partners[run.instance.additions(trial)[partners]]
        together = savings[rank] + run.savings(np.minimum(paid, run.trip_cost[first]), partners)
        if (together > to_beat).any():
            trial[partners[together.argmax()]] = True
            return trial
    return None
