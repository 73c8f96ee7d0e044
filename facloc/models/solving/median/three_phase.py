"""Three phases after Galvão and Raggi (1989), each entered only if the last one left a gap.

By default the first is a single pass, and the second takes proximal steps.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from facloc.core.arrays import Flags, Positions, blocks
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.search import Answer, Search
from facloc.models.solving.median import branch_and_bound as tree
from facloc.models.solving.median import cutting
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.options import sort_among, sort_options
from facloc.models.solving.median.rough_plan import rough_plans
from facloc.models.solving.median.rounding import core_of, dive, largest_shares
from facloc.models.solving.median.ruled import enumeration
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.shortlist import Shortlist
from facloc.models.solving.median.site_prices import reduced_costs
from facloc.models.solving.median.subproblem import Subproblem
from facloc.models.solving.median.substitution import fill_up, greedy_plan
from facloc.models.solving.view import View

PRIMAL_DUAL, LAGRANGEAN = "primal-dual", "lagrangean"
MOST_TRIPS_LISTED = 1_000_000  # beyond this, a place's list ends at its third nearest open site
FEW_SITES = 6  # with no more, at its second nearest
STEPS_PER_ROUND, STEPS_TO_SETTLE, MOST_STEPS = 24, 96, 3000
STALLED = 0.05  # the share of the gap that the steps between two plans must close

PrimalDual = Callable[[Subproblem, Incumbent], Node]
Ascent = Callable[[Node, Incumbent], Node | None]


def three_phase(
    instance: Instance,
    search: Search,
    *,
    start: Flags | None = None,
    primal_dual: PrimalDual | None = None,
    ascent: Ascent | None = None,
) -> Answer:
    """`start` is a plan to begin from, and `ascent` another second phase.

    `primal_dual` is another first phase, which gets the first plan before any substitution.
    Quotas call for other phases. A least load is not heeded: it depends on the model's assignment.
    """
    if instance.quotas:
        # HiGHS and SciPy are slow to import.
        from facloc.models.solving.median.ruled.instance import RuledInstance
        from facloc.models.solving.median.ruled.solver import under_rules

        return under_rules(RuledInstance.around(instance, least_load=0), search)
    is_large = len(instance.rows) * len(instance.columns) > MOST_TRIPS_LISTED
    if is_large and instance.kept >= instance.existing.sum():
        instance = instance.bounded(instance.existing, low=1)
    best, phases_before = Incumbent(instance, search), len(search.phases)
    horizon, rank = np.full(len(instance.rows), np.inf), 3
    among, resume = np.arange(len(instance.columns)), None
    sites = None if start is None else np.flatnonzero(start)
    if not instance.travel_counts:
        if instance.longest_trip is None:  # every trip beyond the radius costs the same
            horizon[:] = np.nextafter(instance.radius, np.inf)
    elif is_large:
        sites = _best_of(best, rough_plans(instance, search) if sites is None else [sites])
        if search.is_over():
            return best.answer()
        if instance.most == 1 and instance.beyond_radius is None and best.has_plan:
            return _try_every_site(best)
        rank = 3 if len(sites) > FEW_SITES else 2
        if primal_dual is None and instance.beyond_radius is None:
            shortlist = Shortlist(best, rank)
            if (failure := shortlist.start_from(sites)) is not None:
                return failure
            if best.has_plan:
                among, sites, resume = shortlist.sites(), best.solution, shortlist.root
            if search.is_over():
                return best.answer()
        horizon = trips_to(instance, sites, rank)
    while (root := sort_among(instance, among, horizon, search)) is not None:
        del search.phases[phases_before:]
        best.work_on(root, horizon)
        sub = root.subproblem
        first = greedy_plan(sub, search) if sites is None else np.isin(sub.sites, sites)
        if primal_dual is None:
            best.try_from(sub, first)
        else:
            best.offer(sub.whole_plan(first))
        if not best.has_plan and (failure := _serve_everyone(best, sub, first)) is not None:
            return failure
        bound = _run_phases(
            best, sub, primal_dual or partial(_ascend_once, resume), ascent or _find_saddle
        )
        best.bound = best.proven_bound(bound)
        if best.decoy is None or not best.is_misled or search.is_over():
            best.prefer_existing(sub)
            break
        sites, rank = best.solution, rank * 3 // 2
        horizon = np.maximum(horizon, trips_to(instance, best.decoy, rank))
    if best.unlisted < best.cutoff and not best.is_done:
        note = text("A problem of this size gets a bound but no proof.")
        return replace(best.answer(), notes=(note,))
    return best.answer()


def _best_of(best: Incumbent, plans: Iterable[Positions]) -> Positions:
    """Or the last, if none serves everyone."""
    for sites in plans:
        best.offer(sites)
        best.report(PRIMAL_DUAL)
    return best.solution if best.has_plan else sites


def _try_every_site(best: Incumbent) -> Answer:
    """For a single site, whose lists would be the whole matrix over again."""
    instance = best.instance
    totals = instance.fixed.copy()
    for part in blocks(len(instance.rows), len(totals), MOST_TRIPS_LISTED):
        if best.search.is_over():
            return best.answer(totals.min())
        totals += instance.cost(part).sum(axis=0)
    totals[instance.required < instance.required.any()] = np.inf
    totals[instance.existing < instance.kept] = np.inf
    best.offer(totals.argmin(axis=0, keepdims=True))
    return best.answer(_end_phase(PRIMAL_DUAL, best, None))


def _serve_everyone(best: Incumbent, sub: Subproblem, attempt: Flags) -> Answer | None:
    """Give `best` a plan that serves everyone, or return why there is none."""
    # Rarely needed, and HiGHS and SciPy are slow to import.
    from facloc.models.solving.median.reach import serve_everyone

    cover = serve_everyone(best.instance, sub.whole_plan(attempt), best.search)
    if isinstance(cover, Answer):
        return cover
    is_open: Flags = cover[sub.sites]
    fill_up(sub, is_open)
    best.offer(sub.whole_plan(is_open))
    best.try_from(sub, is_open)
    return None


def _run_phases(best: Incumbent, sub: Subproblem, primal_dual: PrimalDual, ascent: Ascent) -> float:
    """Returns a bound on the plans that have not been ruled out."""
    search = best.search
    best.report(PRIMAL_DUAL)
    if not len(sub.sites):
        return _end_phase(PRIMAL_DUAL, best, None)
    root = primal_dual(sub, best)
    bound = _end_phase(PRIMAL_DUAL, best, root)
    if bound >= best.cutoff or search.is_over():
        return bound
    node = ascent(root, best)
    bound = _end_phase(LAGRANGEAN, best, node)
    if node is not None and bound < best.cutoff and not best.must_stop():
        bound = tree.branch_and_bound(node, best)
        search.end_phase(tree.PHASE, best.answer(bound))
    return bound


def _end_phase(phase: str, best: Incumbent, node: Node | None) -> float:
    bound = math.inf if node is None else node.bound
    best.search.end_phase(phase, best.answer(bound))
    return bound


def _ascend_once(
    resume: Callable[[Subproblem], Node] | None, sub: Subproblem, best: Incumbent
) -> Node:
    root = resume(sub) if resume else Node.at_plan(best.instance, sub, best.flags(sub), best.search)
    root.step(0, best.cutoff)
    return root


def _find_saddle(node: Node, best: Incumbent) -> Node | None:
    """Raise the bound until it stalls, with a new plan from the shares ever more seldom."""
    rng, search = np.random.default_rng(best.search.seed), best.search
    steps, next_plan, bound_then, done = 0, STEPS_PER_ROUND, node.bound, False
    while len(node.sub.sites):
        if done or search.is_over():
            return node
        steps += node.step(STEPS_PER_ROUND, best.cutoff).steps
        if steps >= next_plan and node.bound < best.cutoff:
            core = core_of(node) if node.sub.is_long else node
            if steps <= STEPS_TO_SETTLE:
                best.try_from(core.sub, largest_shares(core.sub, core.dual.share))
            else:
                best.try_from(core.sub, dive(core, rng, search))
                stalled = node.bound - bound_then < STALLED * (best.cutoff - node.bound)
                done = stalled or best.is_misled or steps > MOST_STEPS
            next_plan, bound_then = steps * 3 // 2, node.bound
        search.report(LAGRANGEAN, partial(best.answer, node.bound))
        if (remaining := node.fixed_by_penalties(best.cutoff)) is None:
            return None
        node = remaining
    best.try_from(node.sub, np.zeros(0, dtype=np.bool_))
    return None


def run_every_kernel() -> None:
    """Take a tiny instance through the steps that only large or hard ones reach."""
    count = 30
    problem = Problem.from_matrix(np.random.default_rng(0).random((count, count)))
    instance = Instance.of(View.unruled(problem, {}), most=1)
    list(rough_plans(instance, search := Search()))
    root = sort_options(instance, np.full(count, np.inf), search)
    assert root is not None
    sub = root.subproblem
    node = Node.at_plan(instance, sub, greedy_plan(sub, search), search)
    reduced_costs(instance, np.ones(count), search)
    node.dual.share[:] = 0.5
    dive(node, np.random.default_rng(0), search)
    cutting.run_once(node)
    enumeration.run_once()
