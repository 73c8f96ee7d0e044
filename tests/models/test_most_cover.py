"""The search that large covering questions take, forced on small ones."""

import itertools

import numpy as np
import pytest

from facloc import MaxCover, Problem, solve
from facloc.models.search import Search
from facloc.models.solving.first_order import FirstOrder
from facloc.models.solving.programme import Programme
from tests.models.checks import check, check_default_method
from tests.models.questions import questions

MOST = "facloc.models.solving.cover.most"


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(f"{MOST}.solver.SMALL", -1)
    monkeypatch.setattr(f"{MOST}.solver.FIRST_SWEEPS", (0, 0))  # or no plan is left to the bound
    monkeypatch.setattr(f"{MOST}.solver.STEPS_PER_ROUND", 10)
    monkeypatch.setattr(f"{MOST}.solver.MOST_ROUNDS", 8)
    monkeypatch.setattr(f"{MOST}.coverage.FEW_ENTRIES", 0)
    monkeypatch.setattr("facloc.models.covering.most.FEW_TRIPS", 0)


@pytest.mark.parametrize(
    "name",
    ["max-cover", "backup-cover", "hierarchical-cover", "expected-cover", "local-availability"],
)
def test_annealing_keeps_every_rule_and_its_bound_rules_out_no_better_plan(as_if_large, name):
    check_default_method(name, 28, first_seed=2000)


@pytest.mark.parametrize("name", ["queued-cover", "queued-availability"])
def test_a_fleet_searched_by_fitted_loads_keeps_the_rules_within_its_bound(
    as_if_large, monkeypatch, name
):
    monkeypatch.setattr("facloc.models.fleet.local_search.MOST_MEASURED_EXACTLY", 0)
    monkeypatch.setattr("facloc.models.fleet.local_search.MANY_SITES", 0)
    monkeypatch.setattr("facloc.models.fleet.fitted.PATIENCE", 2)
    assert "feasible" in {check(one) for one in itertools.islice(questions(name, 2000), 25)}


def test_a_search_among_some_sites_bounds_the_plans_of_all(as_if_large, monkeypatch):
    monkeypatch.setattr("facloc.models.covering.most.MOST_ENTRIES", 40)
    rng, missed = np.random.default_rng(0), 0
    for _ in range(8):
        problem = Problem.from_points(rng.random((30, 2)), demand=rng.integers(1, 50, 30))
        near = problem.travel <= 0.25
        best = np.einsum("p,pab->ab", problem.demand, near[:, :, None] | near[:, None]).max()
        result = solve(problem, MaxCover(2, 0.25))
        assert result.objective <= best <= result.bound < problem.total_demand
        missed += result.phases[-1].objective < best
    assert missed, "the sample always held a best pair, so nothing was tested"


def test_first_order_steps_approach_the_simplex_methods_value_from_below():
    rng, programme = np.random.default_rng(0), Programme()
    chosen = programme.columns(rng.normal(size=40), upper=2)
    programme.rows((np.ones(40), chosen), at_least=12, at_most=12)
    programme.rows((rng.random((25, 40)) < 0.3, chosen), at_least=2, at_most=5)
    least, steps = programme.minimise(Search()).bound, FirstOrder(programme, np.zeros(40), 1, 1)
    for _ in range(30):
        steps.advance(50, Search())
        assert steps.bound <= least + 1e-9
    assert steps.bound == pytest.approx(least, rel=1e-3)
