"""The way that a city is solved, with no matrix and sites priced from a few, on small problems."""

import itertools

import numpy as np
import pytest

from facloc import FixedCharge, PMedian, Problem, SitesPerGroup, WithinGroup, solve
from facloc.models.solving.median import reach, shortlist
from tests import oracles
from tests.models.checks import check
from tests.models.questions import questions
from tests.models.test_without_matrix import unbuilt


@pytest.fixture(autouse=True)
def as_if_a_city(monkeypatch):
    monkeypatch.setattr("facloc.core.travel.SMALL_MATRIX", 0)
    monkeypatch.setattr("facloc.core.travel.LARGEST_MATRIX", 0)
    monkeypatch.setattr("facloc.core.straight_travel.CELLS_IN_CACHE", 400)
    monkeypatch.setattr("facloc.models.solving.median.three_phase.MOST_TRIPS_LISTED", 0)
    monkeypatch.setattr(reach, "CELLS_PER_ROUND", 20)
    for name, value in {"FEW_TRIPS_EACH": 0, "ENTERING": 1, "STAYING": 1, "FEWEST_OPEN": 1}.items():
        monkeypatch.setattr(shortlist, name, value)
    monkeypatch.setattr(shortlist, "FEW_TRIPS", 0)


def town(seed):
    """As coordinates, and as the matrix for HiGHS."""
    rng = np.random.default_rng(seed)
    points = rng.random((36, 2)) * 100
    columns = {
        "demand": rng.integers(1, 50, 36),
        "existing": range(4),
        "fixed_cost": rng.uniform(500, 3000, 36),
    }
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    return Problem.from_points(points, **columns), Problem.from_matrix(matrix, **columns)


@pytest.mark.parametrize("name", ["p-median", "fixed-charge"])
def test_equals_enumeration(name):
    seen = set()
    for question in itertools.islice(questions(name, 2000), 60):
        if not question.needs & {"quotas", "least load"}:
            question.problem = unbuilt(question.problem)
            seen.add(check(question))
    assert {"optimal", "infeasible"} <= seen


MODELS = [
    PMedian(p=3),
    PMedian(p=6, max_moves=0),
    PMedian(p=5, max_moves=2, required=["9"], forbidden=["0", "11"]),
    PMedian(p=5, longest_trip=35),
    FixedCharge(),
]


@pytest.mark.parametrize("model", MODELS)
def test_equals_highs(model):
    problem, dense = town(1)
    result = solve(problem, model)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(oracles.by_highs(dense, model))


@pytest.mark.parametrize("model", MODELS)
def test_the_bound_holds_for_sites_that_did_not_fit(model, monkeypatch):
    monkeypatch.setattr(shortlist, "MOST_TRIPS_HELD", 0)
    monkeypatch.setattr(shortlist, "MOST_STALLS", 1)
    problem, dense = town(2)
    best, heard = oracles.by_highs(dense, model), []
    monkeypatch.setattr("facloc.models.search.SECONDS_BETWEEN_REPORTS", 0)
    result = solve(problem, model, on_progress=heard.append)
    assert 0 < max(one.bound or 0 for one in (*heard, result)) <= best * (1 + 1e-9)
    assert bool(result.notes) == (result.status == "feasible")


def test_a_stop_at_any_moment_leaves_a_plan_and_a_valid_bound():
    (problem, dense), model = town(3), FixedCharge()
    best = oracles.by_highs(dense, model)
    for looks in range(0, 90, 3):
        left = iter(range(looks))
        result = solve(problem, model, should_stop=lambda left=left: next(left, None) is None)
        assert result.bound <= best + 1e-6 <= result.objective + 2e-6


@pytest.mark.parametrize("few", [0, 10])
@pytest.mark.parametrize("is_bordered", [False, True])
def test_limits_by_area_are_priced_for_every_site(few, is_bordered, monkeypatch):
    monkeypatch.setattr(shortlist, "FEW_TRIPS_EACH", few)
    rng = np.random.default_rng(4)
    points, people = rng.random((24, 2)), rng.integers(1, 50, 24)
    area = (points[:, 0] > 0.8).astype(int)
    problem = Problem.from_points(points, demand=people, groups={"area": area.astype(str)})
    trips = np.linalg.norm(points[:, None] - points, axis=2)
    trips[(area[:, None] != area) & is_bordered] = np.inf
    plans = (list(one) for one in itertools.combinations(range(24), 4))
    best = min(people @ trips[:, plan].min(axis=1) for plan in plans if area[plan].sum() == 2)
    rules = [SitesPerGroup("area", at_least=2), *[WithinGroup("area")] * is_bordered]
    result = solve(problem, PMedian(p=4, rules=rules))
    assert 0.9 * best < result.bound <= best * (1 + 1e-9)
    assert result.objective == pytest.approx(best)
