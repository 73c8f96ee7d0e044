"""The methods of hierarchical cover."""

import math
from functools import partial

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.hierarchical.cover import HierarchicalCover
from facloc.models.hierarchical.cover_siting import coverage_of, plan_of, travel_with
from facloc.models.hierarchical.level_counts import NO_PLAN_IN_QUOTAS
from facloc.models.hierarchical.levelled import HOSPITAL
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.first_layout import first_layout
from facloc.models.solving.cover.most.interchange import interchange
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.solver import MostCover
from facloc.models.solving.knapsack import knapsack_bound
from facloc.models.solving.subgradient import Subgradient
from facloc.models.solving.unreachable import beyond_longest_trip

MOST_STEPS, STEPS_PER_HALVING, STEPS_PER_INTERCHANGE = 600, 25, 60
SHARE_FOR_A_START = 0.25  # of the time


def _begin(problem: Problem, model: HierarchicalCover, search: Search) -> MostCover | Answer:
    """A search from the plan that moves least; or the answer that there is none."""
    view = model.view(problem)
    if (hopeless := beyond_longest_trip(view, view.high >= HOSPITAL)) is not None:
        return hopeless
    layout, is_easy = Layout.of(view, model.counts), view.longest_trip is None and not view.quotas
    placed, staying = first_layout(view, layout, Search() if is_easy else search)
    if placed is None:
        reason = text(
            "With these counts and rules, no plan has a hospital within {limit} {unit} of "
            "everyone. Add a hospital, or allow longer trips.",
            limit=view.longest_trip or 0,
            unit=problem.travel_unit,
        )
        if view.quotas:
            reason = NO_PLAN_IN_QUOTAS
        return Answer(reason=reason if staying == -math.inf else None)
    coverage = coverage_of(view, layout, (model.r1, model.t1, model.r2))
    return MostCover(view, coverage, placed, search, partial(plan_of, view))


def exact(problem: Problem, model: HierarchicalCover, search: Search) -> Answer:
    run = _begin(problem, model, search)
    if isinstance(run, Answer):
        return run
    if run.view.kept and not run.is_small:
        # Annealing cannot lift a hospital that alone keeps one of today's sites open.
        _relax(run, search.part(SHARE_FOR_A_START))
    return run.solve(partial(travel_with, run.view))


def lagrangean_surrogate(problem: Problem, model: HierarchicalCover, search: Search) -> Answer:
    """After Espejo, Galvão and Boffey (2003).

    The multipliers add both services' constraints into one. The best plan for them sets its right
    side, and what is left is a 0-1 knapsack of places, whose value is the bound.
    Subgradient steps on the Lagrangean move the multipliers.
    """
    if isinstance(run := _begin(problem, model, search), Answer):
        return run
    run.settle_ties(partial(travel_with, run.view))
    run.end_phase()
    _relax(run, search)
    run.end_phase()
    return run.answer()


def _relax(run: MostCover, search: Search) -> None:
    coverage, layout, demand = run.coverage, run.coverage.layout, run.view.weight
    run.phase, tie = "lagrangean", partial(travel_with, run.view)
    # The relaxation knows little of the rules, so its plans keep the first one's ruled facilities.
    ruled = (run.best > 0) & np.tile(run.view.protected, 2)
    steps = Subgradient(np.array([demand, demand]) / 2, demand, STEPS_PER_HALVING, demand)
    for step in range(MOST_STEPS):
        if run.is_done or search.is_over():
            break
        reached = run.value
        worth = steps.prices[0] @ coverage.reach[0] + steps.prices[1] @ coverage.reach[1]
        placed, weight = _worthiest(layout, worth, layout.low > 0), steps.prices.sum(axis=0)
        run.bound = knapsack_bound(demand, weight, float(worth @ placed), ceiling=run.bound)

        trial = _worthiest(layout, worth, ruled)
        if step % STEPS_PER_INTERCHANGE == 0 or coverage.value(trial) > reached:
            trial = interchange(coverage, trial, search, tie)
            run.offer(trial if layout.allows(trial) else run.best)

        lagrangean = np.maximum(0, demand - weight).sum() + worth @ placed
        if not steps.step(
            -lagrangean, -reached, (demand > weight) - 1.0 * coverage.in_reach(placed)
        ):
            break


def _worthiest(layout: Layout, worth: Floats, forced: Flags) -> Positions:
    placed = np.zeros_like(layout.low)
    order = np.argsort(
        np.where(forced, -np.inf, np.where(layout.high, -worth, np.inf)), kind="stable"
    )
    for kind, count in enumerate(layout.counts):
        placed[order[layout.kind[order] == kind][:count]] = 1
    return placed
