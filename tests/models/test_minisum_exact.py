"""The three phases prove the optimum that enumeration, HiGHS and the literature give."""

import math

import numpy as np
import pytest

from benchmarks import orlib, tsplib
from facloc import PMedian, Problem, solve
from facloc.models.search import Search
from facloc.models.solving.median.options import sort_options
from tests import oracles
from tests.models.checks import check_default_method


@pytest.fixture
def as_if_large(monkeypatch):
    """Short lists, a rough plan from samples, and threads, on instances that can be checked."""
    monkeypatch.setattr("facloc.models.solving.median.three_phase.MOST_TRIPS_LISTED", 0)
    monkeypatch.setattr("facloc.models.solving.median.rough_plan.SAMPLED", 1)
    monkeypatch.setattr("facloc.models.solving.median.rough_plan.CENTRAL", 1)
    monkeypatch.setattr("facloc.models.solving.median.rough_plan.SITES_PER_ROUND", 2)
    monkeypatch.setattr("facloc.models.solving.median.subproblem.LONG_IN_ALL", 60)
    monkeypatch.setattr("facloc.models.solving.median.subproblem.LONG_LIST", 5)
    monkeypatch.setattr("facloc.models.solving.median.branch_and_bound.MOST_ENTRIES_HELD", 0)
    monkeypatch.setattr("facloc.models.solving.kernel.CELLS_WORTH_A_THREAD", 100)


@pytest.fixture(params=["full lists", "short lists"])
def any_size(request):
    if request.param == "short lists":
        request.getfixturevalue("as_if_large")


def check(problem, model, best):
    result = solve(problem, model)
    if best == math.inf:
        assert result.status == "infeasible"
        assert result.unserved
        return
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, rel=1e-7, abs=0)
    assert oracles.cost_of(problem, model, result.plan.open) == pytest.approx(best, rel=1e-7, abs=0)
    for stage in (*result.phases, result):
        assert stage.bound <= best * (1 + 1e-9)


@pytest.mark.parametrize("name", ["p-median", "fixed-charge"])
@pytest.mark.slow
def test_short_lists_equal_enumeration(name, as_if_large):
    check_default_method(name, 300, first_seed=1000)


@pytest.mark.parametrize("kind", oracles.KINDS)
@pytest.mark.slow
def test_equals_highs(kind, any_size):
    rng = np.random.default_rng(100 + oracles.KINDS.index(kind))
    compared = 0
    while compared < 6:
        problem = oracles.random_problem(rng, kind, 45, 28)
        model = oracles.random_model(rng, problem, most=9)
        if not list(model.contradictions(problem)):
            check(problem, model, oracles.by_highs(problem, model))
            compared += 1


@pytest.mark.slow
def test_branching_on_short_lists_equals_highs(as_if_large):
    rng, branched = np.random.default_rng(5), 0
    for _ in range(6):
        problem, model = oracles.random_problem(rng, "fractional", 40, 24), PMedian(p=4)
        problem = problem.replace(demand=np.ones(40))  # equal places leave the widest gaps
        branched += solve(problem, model).phases[-1].name == "branch-and-bound"
        check(problem, model, oracles.by_highs(problem, model))
    assert branched


def test_a_stop_at_any_moment_leaves_a_valid_bound(as_if_large):
    rng = np.random.default_rng(7)
    problem, model = oracles.random_problem(rng, "asymmetric", 45, 28), PMedian(p=7)
    best = oracles.by_highs(problem, model)
    for looks in range(60):
        left = iter(range(looks))
        result = solve(problem, model, should_stop=lambda left=left: next(left, None) is None)
        assert result.bound <= best + 1e-6 <= result.objective + 2e-6


def test_lists_are_in_order_however_the_trips_are_spread():
    rng = np.random.default_rng(3)
    travel = np.vstack([rng.lognormal(0, 12, 500), rng.integers(0, 3, 500), np.zeros(500)])
    travel[0, 7], travel[1, ::9] = 1e90, np.inf
    instance = PMedian(p=1).instance(Problem.from_matrix(travel))
    lists = sort_options(instance, np.full(3, np.inf), Search()).subproblem
    for row, trips in enumerate(travel):
        expected = np.argsort(trips, kind="stable")[: np.isfinite(trips).sum()]
        assert lists.site[lists.start[row] : lists.start[row + 1]].tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("name", "p"), [("rl1304", 10), ("fl1400", 100), ("vm1748", 50), ("fl1400", 200)]
)
def test_proves_the_published_optimum_on_tsplib(test_data, name, p):
    folder = test_data / "benchmarks" / "tsplib"
    result = solve(tsplib.read_points(folder / f"{name}.tsp"), PMedian(p=p))
    assert (result.status, result.objective) == (
        "optimal",
        tsplib.published_values(folder)[name, p],
    )


@pytest.mark.parametrize("number", range(1, 41))
def test_proves_the_published_p_median_optimum(test_data, number):
    folder = test_data / "benchmarks" / "orlib_pmed"
    result = solve(*orlib.read_p_median(folder / f"pmed{number}.txt"))
    assert result.status == "optimal"
    assert result.objective == orlib.published_optima(folder, "p-median")[f"pmed{number}"]


def test_proves_the_published_fixed_charge_optima(test_data):
    folder = test_data / "benchmarks" / "orlib_uncap"
    optima = orlib.published_optima(folder, "UFLP")
    assert len(optima) == 15
    for name, published in optima.items():
        result = solve(*orlib.read_fixed_charge(folder / f"{name}.txt"))
        assert result.status == "optimal", name
        assert result.objective == pytest.approx(published, abs=0.01), name
