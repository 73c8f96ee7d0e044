"""Adding capacity: the tie-breaks, the flows at a larger size, bounds, and the curve."""

import itertools

import numpy as np
import pytest

from facloc import AddCapacity, InputError, Plan, Problem, solve
from facloc.analysis.batch import Batch
from facloc.analysis.units_curve import units_curve
from facloc.models.sizing import solver
from tests.models.questions import questions
from tests.models.sizing_oracle import goals

ROAD = [[0, 3, 9], [3, 0, 6], [9, 6, 0]]


@pytest.fixture
def towns():
    """The first has 2 beds, for 4 people each. The third is beyond a radius of 4."""
    return Problem.from_matrix(ROAD, demand=[10, 10, 4], existing=["0"], supply=[2, 0, 0])


def test_ties_go_to_more_served_then_less_travel_then_fewer_units():
    checked = 0
    for question in itertools.islice(questions("add-capacity", 1000), 30):
        if question.best is None or "least load" in question.needs:
            continue
        problem, model = question.ruled, question.model
        equal = [one for one, x in question.values.items() if x == pytest.approx(question.best)]
        rivals = [list(goals(problem, model, one)) for one in equal]
        plan = solve(question.problem, model).plan
        found = list(goals(problem, model, question.kind.read(plan)))
        for goal, value in enumerate(found):
            best = pytest.approx(max(one[goal] for one in rivals), rel=1e-6, abs=1e-6)
            assert value == best, question
            rivals = [one for one in rivals if one[goal] == best]
        checked += len(equal) > 1
    assert checked > 5


def test_the_relaxation_and_its_core_keep_the_optimum_within_bounds(monkeypatch):
    """With no greedy plan to help, and the bound as it stands before the whole programme."""
    bounds, try_core = [], solver._try_core
    monkeypatch.setattr(solver, "PAIRS_FOR_A_CORE", 0)
    monkeypatch.setattr(solver, "_serve_more", lambda best, search: None)
    monkeypatch.setattr(
        solver, "_try_core", lambda best, *more: (try_core(best, *more), bounds.append(best.bound))
    )
    checked = 0
    for question in itertools.islice(questions("add-capacity", 1000), 60):
        if question.best is None or "least load" in question.needs or question.model.aim != "most":
            continue
        bounds.clear()
        assert solve(question.problem, question.model).objective == pytest.approx(question.best)
        assert all(bound >= question.best * (1 - 1e-7) for bound in bounds), question
        checked += len(bounds)
    assert checked > 5


@pytest.mark.parametrize("aim", ["most", "worst-first"])
@pytest.mark.parametrize("seed", range(3))
def test_flows_through_long_chains_of_sites_equal_a_linear_programme(aim, seed):
    rng = np.random.default_rng(seed)
    places, sites = rng.random((60, 1, 2)), rng.random((20, 2))
    problem = Problem.from_matrix(
        np.linalg.norm(places - sites, axis=2),
        demand=rng.uniform(1, 9, 60),
        priority=rng.choice([1, 1.5, 4], 60) if seed else None,
        existing=range(20),
        capacity=rng.uniform(1, 25, 20),
    )
    model = AddCapacity(0, 1, 0.3, aim=aim)
    *first, travel, _ = goals(problem, model, (0,) * 20)
    assert model.score(problem, problem.today) == pytest.approx(first[0])
    served = problem.demand - model.unmet(problem, problem.today)
    assert served @ (problem.weight / problem.demand) == pytest.approx(first[-1])
    assert model.allocation(problem, problem.today).sharing.travel == pytest.approx(-travel)


def test_the_two_aims_differ(towns):
    most = solve(towns, AddCapacity(3, 4, 4, min_new=1, max_new=1))
    fair = solve(towns, AddCapacity(3, 4, 4, max_new=1, aim="worst-first"))
    assert most.objective == 20
    assert (fair.objective, fair.plan.added) == (pytest.approx(16 / 20), {"0": 2, "2": 1})


def test_today_is_measured_with_everyone_counted(towns):
    model = AddCapacity(3, 4, 4)
    assert model.cover(towns, towns.today).share.tolist() == pytest.approx([0.8, 0, 0])
    assert model.loads(towns, towns.today) == {"0": 8}
    assert model.trips(towns, towns.today).travel.tolist() == [0, 3, 9]


def test_a_floor_that_cannot_rise_is_said_so():
    problem = Problem.from_matrix(ROAD, demand=[10, 10, 4], existing=["0"])
    result = solve(problem, AddCapacity(1, 4, 1, aim="worst-first"))
    assert result.objective == 0
    assert "lowest share stays at zero" in result.message


def test_with_no_time_there_is_a_plan_and_a_bound(towns):
    result = solve(towns, AddCapacity(3, 4, 4), time_limit=0)
    assert (result.status, result.objective, result.bound) == ("feasible", 8, 20)


def test_a_budget_without_costs_is_refused(towns):
    with pytest.raises(InputError, match="A budget needs costs"):
        solve(towns, AddCapacity(3, 4, 4, budget=10))


def test_units_are_saved_only_where_there_are_some():
    plan = Plan.with_units({"b": 3}, ["a"])
    assert ["units" in one for one in plan.model_dump()["facilities"]] == [False, True]
    assert Plan.model_validate_json(plan.model_dump_json()).added == {"b": 3}


def test_the_curve_finds_the_fewest_units_for_a_target(towns):
    # The first two towns lack 12 people's room, or 3 beds; the third needs a new site of 2.
    curve = units_curve(towns, AddCapacity(1, 4, 4, min_new=2), Batch(), target=0.95)
    assert (curve.enough, curve.is_proven) == (5, True)
    met = {one.units: one.met * 24 for one in curve.points}
    assert [met[0], met[1], met[4], met[5]] == pytest.approx([8, 12, 20, 24])


def test_the_curve_says_when_the_target_is_out_of_reach(towns):
    curve = units_curve(towns, AddCapacity(1, 4, 4, max_new=0), Batch(), target=0.95)
    assert (curve.enough, curve.in_reach) == (None, pytest.approx(20 / 24))
