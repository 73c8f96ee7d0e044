"""What a default method owes when it is cut short: a plan, a bound, and no more than it knows."""

import itertools

import numpy as np
import pytest

import facloc
from facloc import Problem, solve
from facloc.core import travel
from facloc.models.covering import exact


def scattered(count, seed=0, **columns):
    rng = np.random.default_rng(seed)
    points, demand = rng.random((count, 2)), rng.integers(1, 50, count)
    return Problem.from_points(points, demand=demand, **columns)


@pytest.mark.parametrize("rules", [{}, {"required": ["3", "4"]}, {"longest_trip": 0.5}])
def test_a_target_share_has_a_plan_with_no_time_at_all(rules):
    problem, model = scattered(30), facloc.TargetShare(0.8, 0.2, **rules)
    hurried = solve(problem, model, time_limit=0)
    assert 1 <= hurried.bound <= solve(problem, model).objective <= hurried.objective


def test_backup_cover_bounds_the_second_cover_while_its_count_is_unproven(monkeypatch):
    problem = scattered(12)
    near, fewest_sites = problem.travel <= 0.4, exact.fewest_sites
    monkeypatch.setattr(exact, "fewest_sites", lambda *a, **k: (fewest_sites(*a, **k)[0], 1))
    result = solve(problem, facloc.BackupCover(0.4), time_limit=0)
    plans = itertools.combinations(range(12), len(result.plan.open))
    counts = (near[:, plan].sum(axis=1) for plan in plans)
    assert result.bound >= max(problem.demand @ (one > 1) for one in counts if one.all())
    assert result.status == "feasible"


@pytest.mark.parametrize("in_the_west", [1, 2, 3])
def test_maximal_cover_keeps_quotas_and_a_longest_trip_without_a_matrix(monkeypatch, in_the_west):
    sides = np.where(np.random.default_rng(0).random((16, 2))[:, 0] < 0.5, "west", "east")
    quota = facloc.SitesPerGroup("side", {"west": in_the_west}, {"west": in_the_west})
    trips, best = scattered(16).travel, 0
    for plan in map(list, itertools.combinations(range(16), 4)):
        nearest = trips[:, plan].min(axis=1)
        if nearest.max() <= 0.55 and (sides[plan] == "west").sum() == in_the_west:
            best = max(best, scattered(16).demand @ (nearest <= 0.2))
    monkeypatch.setattr(travel, "SMALL_MATRIX", 0)
    monkeypatch.setattr(travel, "LARGEST_MATRIX", 0)
    monkeypatch.setattr("facloc.models.covering.most.MOST_TRIPS_IN_A_TABLE", 0)
    problem = scattered(16, groups={"side": sides}, site_groups={"side": sides})
    result = solve(problem, facloc.MaxCover(4, 0.2, longest_trip=0.55, rules=[quota]))
    assert result.objective == best


@pytest.mark.parametrize(
    "model",
    [
        facloc.ExpectedCover(14, 0.1, 0.3, longest_trip=0.3, max_moves=1),
        facloc.HierarchicalCover(4, 10, 0.1, 0.1, 0.2, longest_trip=0.3, max_moves=1),
    ],
)
def test_vehicles_and_levels_keep_a_longest_trip_with_no_time_at_all(model):
    problem = scattered(200, existing=["0", "1", "2"])
    plan = solve(problem, model, time_limit=0).plan
    sites = problem.site_positions(model.top_sites(plan))
    assert problem.travel[:, sites].min(axis=1).max() <= 0.3


def test_areas_that_cannot_share_a_site_are_counted_apart():
    """Three sites hold the demand of 24, but each side's 12 takes two."""
    sides = {"side": ["west"] * 4 + ["east"] * 4}
    problem = Problem.from_matrix(
        1 - np.eye(8), demand=[3] * 8, capacity=[9] * 8, groups=sides, site_groups=sides
    )
    model = facloc.CapacitatedPMedian(3, rules=[facloc.WithinGroup("side")])
    assert "at least 4 sites, not 3" in solve(problem, model).message
    assert solve(problem, model.replace(p=4)).status == "optimal"
