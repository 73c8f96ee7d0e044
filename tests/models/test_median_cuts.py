"""Odd-cycle cuts raise the p-median's bound, and never past the optimum."""

import itertools
import math

import numpy as np
import pytest

from facloc import FixedCharge, PMedian, Problem, solve
from facloc.models.search import Search
from facloc.models.solving.median import branch_and_bound, cutting
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.options import sort_options
from facloc.models.solving.median.separation import with_broken_cuts
from facloc.models.solving.median.substitution import greedy_plan


def relaxed(problem, model):
    instance, search = model.instance(problem), Search()
    sub = sort_options(instance, np.full(len(instance.rows), np.inf), search).subproblem
    node = Node.at_plan(instance, sub, greedy_plan(sub, search), search)
    node.step(300, math.inf)
    return node


def cut(node, rng, rounds):
    for _ in range(rounds):
        node.cuts = with_broken_cuts(node.sub, node.dual, node.cuts, rng)
        node.step(100, math.inf)


def with_wide_gap(rng, places, sites):
    """Each place is near to two or three sites, at random, which makes for many odd cycles."""
    travel = rng.integers(20, 24, (places, sites)).astype(float)
    for trips in travel:
        near = rng.choice(sites, rng.integers(2, 4), replace=False)
        trips[near] = rng.integers(0, 4, len(near))
    return Problem.from_matrix(
        travel * rng.choice([1, 0.37, 1e-6, 1e6]),
        demand=rng.integers(1, 3, places),
        existing=range(4),
    )


def every_plan(problem, p):
    """Which sites each opens, and its cost."""
    sites = np.arange(len(problem.site_ids))
    plans = np.array(list(itertools.combinations(sites, p)))
    opens = (plans[:, :, np.newaxis] == sites).any(axis=1)
    return opens, problem.demand @ problem.travel[:, plans].min(axis=2)


def test_cuts_close_the_gap_of_every_odd_ring_at_once():
    """A place lies between each two sites of a ring of k. Halves cost k ÷ 2, and a plan ⌈k ÷ 2⌉."""
    rings = (3, 5, 7, 9)
    travel = np.full((sum(rings), sum(rings)), 10.0)
    for first, size in zip(np.cumsum(rings) - rings, rings, strict=True):
        for place in range(size):
            travel[first + place, [first + place, first + (place + 1) % size]] = 0
    node = relaxed(Problem.from_matrix(travel, fixed_cost=np.ones(sum(rings))), FixedCharge())
    assert node.bound == pytest.approx(12, abs=0.01)
    cut(node, np.random.default_rng(0), rounds=20)
    assert 13.99 < node.bound <= 14


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_with_cuts_passes_a_plan_as_sites_get_fixed(seed):
    rng, sites, p = np.random.default_rng(seed), 14, 6
    problem = with_wide_gap(rng, 90, sites)
    opens, costs = every_plan(problem, p)
    costs *= 1 + 1e-12
    node, cuts_seen = relaxed(problem, PMedian(p=p)), 0
    for _ in range(4):
        cut(node, rng, rounds=3)
        cuts_seen += len(node.cuts.price)
        assert node.bound <= costs.min()
        for at, site in enumerate(node.sub.sites):
            assert node.bound_if_open[at] <= costs[opens[:, site]].min()
            assert node.bound_if_closed[at] <= costs[~opens[:, site]].min()
        chosen = np.arange(len(node.sub.sites)) == rng.integers(len(node.sub.sites))
        to_open = rng.random() < 0.5
        agrees = opens[:, node.sub.sites[chosen][0]] == to_open
        node = node.with_fixed(chosen & to_open, chosen & (not to_open))
        costs, opens = costs[agrees], opens[agrees]
    assert cuts_seen


@pytest.mark.parametrize("patience", [1, 8], ids=["cuts in the tree", "cuts at the root"])
def test_a_search_with_cuts_equals_enumeration(monkeypatch, patience):
    monkeypatch.setattr(branch_and_bound, "NODES_IF_FEW", 0)
    monkeypatch.setattr(branch_and_bound, "WORTH_CUTS", 0)
    monkeypatch.setattr(branch_and_bound, "MOST_ENTRIES_HELD", 0)
    monkeypatch.setattr(cutting, "PATIENCE", patience)
    monkeypatch.setattr(cutting, "STALLED", math.inf)
    in_tree, rng = [], np.random.default_rng(patience)
    monkeypatch.setattr(
        branch_and_bound,
        "with_broken_cuts",
        lambda *state: in_tree.append(True) or with_broken_cuts(*state),
    )
    for moves in (1, 4) * 4:
        problem = with_wide_gap(rng, 120, 17)
        opens, costs = every_plan(problem, 6)
        result = solve(problem, PMedian(p=6, max_moves=moves))
        assert result.status == "optimal"
        best = costs[opens[:, :4].sum(axis=1) >= 4 - moves].min()
        assert result.objective == pytest.approx(best, rel=1e-9, abs=0)
    assert in_tree
