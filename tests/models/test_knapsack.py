"""The 0-1 knapsack bound, against enumeration and HiGHS."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from facloc import HierarchicalCover, Problem, solve
from facloc.models.solving.knapsack import knapsack_bound
from tests.models import level_oracles


def knapsacks(count):
    """With ties, weightless items, equal ratios, and capacities that a load fills exactly."""
    rng = np.random.default_rng(0)
    for case in range(count):
        size = rng.integers(1, 11)
        value = rng.integers(1, 30, size) / 10
        weight = [rng.random(size), value / 3, rng.integers(0, 4, size) / 10][case % 3]
        capacity = weight @ (rng.random(size) < 0.5) if case % 2 else rng.random() * weight.sum()
        loads = np.array(list(itertools.product((0, 1), repeat=size)))
        yield value, weight, capacity, (loads @ value)[loads @ weight <= capacity + 1e-12].max()


def test_the_bound_equals_enumeration():
    for value, weight, capacity, best in knapsacks(300):
        assert knapsack_bound(value, weight, capacity) == pytest.approx(best)
        for ceiling in (best - 0.05, best + 0.05):
            found = knapsack_bound(value, weight, capacity, ceiling=ceiling)
            assert found == pytest.approx(min(best, ceiling))


def test_cut_short_it_lies_between_the_optimum_and_the_linear_relaxation():
    above = 0
    for value, weight, capacity, best in knapsacks(60):
        relaxed = -linprog(-value, [weight], [capacity], bounds=(0, 1)).fun
        for work in (0, 150, 350):
            bound = knapsack_bound(value, weight, capacity, work=work)
            assert best - 1e-9 <= bound <= relaxed + 1e-6
            above += bound > best + 1e-6
    assert above


def test_whole_places_bound_a_hierarchical_cover_below_its_linear_relaxation():
    model, proven_beyond = HierarchicalCover(1, 2, 1, 2, 3), 0
    for seed in range(40, 52):
        rng = np.random.default_rng(seed)
        travel, demand = rng.integers(0, 10, (7, 6)), rng.integers(1, 20, 7)
        problem = Problem.from_matrix(travel, demand=demand)
        a, b, c = (1.0 * (travel <= radius) for radius in (1, 2, 3))
        relaxed = -linprog(  # equations 47 to 53
            np.append(np.zeros(12), -demand),
            np.block([[-a, -b, np.eye(7)], [0 * a, -c, np.eye(7)]]),
            np.zeros(14),
            [[1] * 6 + [0] * 13, [0] * 6 + [1] * 6 + [0] * 7],
            model.counts,
            bounds=(0, 1),
        ).fun
        result = solve(problem, model, method="lagrangean-surrogate")
        assert result.bound >= level_oracles.by_enumeration(problem, model)
        proven_beyond += result.status == "optimal" and result.bound < relaxed - 0.1
    assert proven_beyond
