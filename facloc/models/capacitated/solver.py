"""Plans and bounds for the capacitated models. Each phase is entered only if a gap is left."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP
from facloc.core.text import text
from facloc.models.capacitated.annealing import Annealer
from facloc.models.capacitated.assignment import rounded
from facloc.models.capacitated.base import WithCapacity
from facloc.models.capacitated.branching import BRISK, GENTLE, Tree, dive
from facloc.models.capacitated.districts import MANY_SITES, another_layout
from facloc.models.capacitated.flows import Flows, best_flows, nearest_flows
from facloc.models.capacitated.incumbent import Incumbent
from facloc.models.capacitated.network import FlowNetwork
from facloc.models.capacitated.proof import prove, roomy_sites
from facloc.models.capacitated.relaxation import Ascent, Dual, greedy_sites
from facloc.models.capacitated.shortfall import Shortfall
from facloc.models.search import Answer, Search
from facloc.models.solving.median.three_phase import three_phase

UNCAPACITATED, LAGRANGEAN, DISTRICTS = "uncapacitated", "lagrangean", "districts"
# Work is counted, so that the plan is the same on every machine unless the time runs short.
LOOKS, ROUGH_STEPS, FINE_STEPS = 100, (100, 0.2, 0.02), (300, 0.05, 0.001)
LARGE = 2_000_000  # places × sites, above which few plans are scored whole
SMALL = 7_000  # places × sites, up to which the programme is tried before a long search
FIRST_SWEEPS, MOST_SWEEPS, BRANCHES = 2_000, 32_000, 10
MOST_BRANCHED = 100  # with more open sites, no tree that can be grown moves the bound
MOST_PASSES = 10  # over the districts of a plan with many sites, before the next dive
LEAST_PROMISE = 0.01  # of a site that the relaxation never uses
WORTHWHILE = 0.01  # the share of the gap that a round must close


def exact(problem: Problem, model: WithCapacity, search: Search) -> Answer:
    return _solve(problem, model, search, with_proof=True)


def lagrangean(problem: Problem, model: WithCapacity, search: Search) -> Answer:
    return _solve(problem, model, search, with_proof=False)


def _solve(problem: Problem, model: WithCapacity, search: Search, *, with_proof: bool) -> Answer:
    if search.is_over():
        return Answer()
    best = Incumbent(problem, model, search)
    network, rng = best.network, np.random.default_rng(search.seed)
    start = _uncapacitated(best)
    if isinstance(start, Answer):
        return start
    shortfall = Shortfall(best.instance, network, start)
    if network.serves_all and (failure := shortfall.at_a_glance()) is not None:
        return failure
    if start is not None:
        best.try_sites(start)
    best.end_phase(UNCAPACITATED)

    if (
        start is not None
        and best.gap <= OPTIMAL_GAP
        and not model.maximises
        and _fits(network, start)
    ):
        note = text(
            "Capacity changes nothing here: the best plan without it has room for everyone."
        )
        return replace(best.answer(), notes=(note,))
    if not best.is_done:
        root = _relax(best, start)
        dual = root.best
        if best.excess and not search.is_over():
            if (sites := roomy_sites(best, dual)) is not None:
                best.try_sites(sites)
            elif math.isinf(best.bound):
                return shortfall.proven(best.excess)
        best.end_phase(LAGRANGEAN)
        small = with_proof and network.travel.size <= SMALL
        if small and network.single and not best.is_done:  # many close without branching
            _improve(best, root, rng, None, most_rounds=1)
            prove(best, dual, search.part(0.2), branching=False)
        if network.single or not small:
            _improve(best, root, rng, Tree(root, best) if with_proof else None)
        if with_proof:
            prove(best, dual, search)
        if best.excess and math.isinf(best.bound):
            return shortfall.proven(best.excess)
    if model.maximises:
        _shorten_trips(best, rng)
    return best.answer()


def _fits(network: FlowNetwork, is_open: Flags) -> bool:
    return not network.excess(nearest_flows(network, is_open))


def _uncapacitated(best: Incumbent) -> Flags | Answer | None:
    """The sites that are best without capacities, or why not even those reach everyone."""
    instance, network = best.instance, best.network
    found = three_phase(instance, best.search.part(0.15, LOOKS))
    if found.reason is not None and network.serves_all:
        caveat = text("That is only to reach everyone; room for everyone may take more.")
        return replace(found, reason=text("{cause} {remedy}", cause=found.reason, remedy=caveat))
    if found.reason is not None and instance.longest_trip is not None:
        return found
    if found.plan is None:
        return None
    best.raise_bound(network.rate * (found.bound or 0))
    return instance.flags(found.plan.open)


def _relax(best: Incumbent, start: Flags | None) -> Ascent:
    network, search = best.network, best.search
    if start is None:
        start = network.without_quotas.worthiest(network.capacity)
    trips = network.travel[start].min(axis=0).clip(max=network.longest_trip)
    sites_cost = network.fixed[start].sum() / (network.demand.sum() or 1)
    price = (
        network.place_rate * np.maximum(trips, trips.sum() / (len(trips) or 1) / 2) + sites_cost / 2
    )
    if not network.serves_all:
        price += network.place_unmet_cost / 2
    root, clock = Ascent(network, price), search.part(0.4)
    for steps in (ROUGH_STEPS, FINE_STEPS):
        for dual in root.steps(*steps):
            best.raise_bound(dual.bound)
            best.report(LAGRANGEAN)
            if best.is_done or clock.is_over():
                break
        if best.is_done:
            break
        if best.excess or steps is FINE_STEPS or network.travel.size <= LARGE:
            best.try_sites(greedy_sites(root.knapsacks, root.best, search, network.required))
        # Fractions of places are quicker to price, and have brought the prices near.
        root.knapsacks.whole = network.single
    return root


def _improve(
    best: Incumbent,
    root: Ascent,
    rng: np.random.Generator,
    tree: Tree | None,
    most_rounds: float = math.inf,
) -> None:
    """In rounds: a new plan from a dive, the best plan's districts, and more of the tree."""
    network, search = best.network, best.search
    if best.solution is None or best.is_done:
        return
    promise, rounds, failures = root.usage + LEAST_PROMISE, 0, 0
    annealer = Annealer(network, promise) if network.single else None
    # A small gap leaves little to find, and the programme finds it in a small region.
    fewest = 1 if network.travel.size <= SMALL else 4
    # Among many sites, a new plan is better here and worse there, so districts gain more.
    many = root.best.chosen.sum() > MANY_SITES
    while failures < min(6, fewest + 500 * best.gap) and rounds < most_rounds and not best.is_done:
        gap = best.gap
        sites = dive(root, rng, search, GENTLE if many else BRISK)
        if annealer is None:
            best.try_sites(sites)
        elif best.keeps_rules(sites) and (flows := best_flows(network, sites, search)):
            sweeps = min(MOST_SWEEPS, FIRST_SWEEPS * 2**rounds)
            best.offer(annealer.run(rounded(network, flows), sweeps, rng, search.part(0.7)))
        for _ in range(MOST_PASSES if many else 1):
            before = best.gap
            _by_districts(best, promise, rng, root.best if many and network.single else None)
            if not best.gap < before:
                break
        if tree and sites.sum() <= MOST_BRANCHED:
            tree.grow(BRANCHES)
        rounds, failures = rounds + 1, 0 if best.gap < gap * (1 - WORTHWHILE) else failures + 1
    best.end_phase(DISTRICTS)


def _by_districts(
    best: Incumbent, promise: Floats, rng: np.random.Generator, dual: Dual | None
) -> None:
    """With a `dual`, mostly where the plan falls furthest short of its bound."""
    network, layout = best.network, best.solution
    assert layout is not None
    # Divided flows are scored for the whole region, which takes time, so only at the end.
    clock, now = best.search.part(1 if network.single else 0.8), (best.excess, best.cost)
    for _ in range(2 + int(layout.is_open.sum()) // 2):
        if best.is_done or clock.is_over():
            break
        regret = dual.regret(network, layout) if dual else None
        other = another_layout(network, layout, promise, rng, clock, regret)
        value = network.excess(other), network.cost(other)
        if value <= now and best.keeps_rules(other.is_open):
            layout, now = other, value
            if network.single:
                best.offer(layout)
        best.report(DISTRICTS)
    best.offer(layout)


def _shorten_trips(best: Incumbent, rng: np.random.Generator) -> None:
    """Of plans that cover as much, prefer less travel: a few districts, and no proof."""
    if (
        best.solution is None
        or best.excess
        or not len(best.solution.place)
        or best.search.is_over()
    ):
        return
    dear = (best.network.most + 1) * (best.network.longest_trip or 1)
    network, layout = replace(best.network, rate=1.0, unmet_cost=dear), best.solution
    for _ in range(min(network.most // 2 + 1, 12)):
        if best.search.is_over():
            return
        other = another_layout(network, layout, np.ones(len(network.fixed)), rng, best.search)
        covers_as_much = best.network.cost(other) <= best.cost + 1e-12 * network.demand.sum()
        shorter = network.cost(other) < network.cost(layout)
        is_allowed = best.keeps_rules(other.is_open) and not network.excess(other)
        if covers_as_much and shorter and is_allowed:
            layout = other
    best.adopt(layout)


def run_every_kernel() -> None:
    network = FlowNetwork.of_open_sites(1 - np.eye(2), np.ones(2), np.ones(2))
    search, rng = Search(), np.random.default_rng(0)
    Annealer(network).run(nearest_flows(network, network.required), 1, rng, search)
    Flows(network).to(np.arange(2), np.zeros(2), search)
    ascent = Ascent(network, np.ones(2))
    ascent.knapsacks.served(np.arange(2))
