"""Plant location with a price on travel and a budget, against enumeration and published optima."""

import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import milp

import facloc
from benchmarks import orlib, plant_location
from facloc import FixedCharge, InputError, Plan, Problem, solve
from facloc.models.presenter import presenter_of
from tests import oracles
from tests.models.enumeration import Sites, allowed_plans
from tests.models.objectives import fixed_charge


@pytest.fixture(scope="module")
def priced():
    """Espírito Santo, with sites that differ in cost."""
    problem = facloc.load_case("espirito-santo")
    return problem.replace(fixed_cost=np.random.default_rng(0).uniform(1e5, 5e5, 78))


def test_a_budget_on_espirito_santo_agrees_with_the_textbook_programme(priced):
    model = FixedCharge(travel_cost=0.25, budget=3.5e6)
    result = solve(priced, model)
    travel = 0.25 * priced.demand[:, None] * priced.travel
    pairs, each = sparse.eye(78 * 78), sparse.eye(78)
    textbook = milp(
        np.append(priced.fixed_cost, travel),
        integrality=np.arange(78 * 79) < 78,
        bounds=(0, 1),
        constraints=[
            (sparse.hstack([0 * each, sparse.kron(each, np.ones(78))]), 1, 1),
            (sparse.hstack([-sparse.vstack([each] * 78), pairs]), -np.inf, 0),
            (np.append(priced.fixed_cost, 0 * travel), 0, 3.5e6),
        ],
        options={"mip_rel_gap": 0},
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(textbook.fun))
    assert result.objective > solve(priced, model.replace(budget=None)).objective


def test_a_budget_search_keeps_the_budget_whenever_it_is_stopped(priced):
    model, seen = FixedCharge(travel_cost=0.25, budget=3.5e6), []
    best = solve(priced, model, on_progress=seen.append)
    early = [solve(priced, model, time_limit=0), solve(priced, model, should_stop=lambda: True)]
    assert {result.status for result in early} == {"feasible"}
    for one in (*seen, *early):
        assert not list(model.broken_rules(priced, one.plan))
        assert one.objective == pytest.approx(model.score(priced, one.plan))
        assert one.bound <= best.objective * (1 + 1e-9)


def test_ties_under_a_budget_do_not_depend_on_the_order_of_the_rows():
    rng = np.random.default_rng(2)
    travel, cost = rng.integers(0, 4, (20, 20)) * 5, rng.integers(2, 5, 20)
    plans = set()
    for order in (rng.permutation(20) for _ in range(4)):
        problem = Problem.from_matrix(
            travel[np.ix_(order, order)], fixed_cost=cost[order], place_ids=order, site_ids=order
        )
        plans.add(solve(problem, FixedCharge(budget=7)).plan)
    assert len(plans) == 1


def test_a_budget_is_kept_to_the_cent():
    problem = Problem.from_matrix(1e9 * (1 - np.eye(3)), fixed_cost=[5e6, 5e6 + 0.01, 9e6])
    assert len(solve(problem, FixedCharge(budget=1e7)).plan.open) == 1
    assert len(solve(problem, FixedCharge(budget=1e7 + 0.01)).plan.open) == 2
    tenths = Problem.from_matrix(9 * (1 - np.eye(2)), fixed_cost=[0.1, 0.2])
    assert len(solve(tenths, FixedCharge(budget=0.3)).plan.open) == 2


@pytest.mark.parametrize("method", FixedCharge.methods())
def test_every_method_counts_in_money_and_keeps_the_budget_or_refuses(method):
    problem = oracles.random_problem(np.random.default_rng(5), "asymmetric", 14, 8)
    free = FixedCharge(travel_cost=2.5)
    for model in (free, free.replace(site_cost=100, budget=250), free.replace(budget=700)):
        plans = allowed_plans(Sites(problem, model))
        best = min(fixed_charge(problem, model, sites) for sites in plans)
        try:
            result = solve(problem, model, method=method)
        except InputError:
            if model is free or method == "three-phase":
                raise
            continue
        assert (result.bound or 0) <= best * (1 + 1e-9) <= result.objective * (1 + 2e-9)
        assert result.phases[-1].objective == pytest.approx(result.objective)


def test_assumed_costs_open_about_as_many_sites_as_today_and_say_that_they_are_assumed(priced):
    problem = facloc.load_case("espirito-santo")
    model = FixedCharge(**FixedCharge.usual(problem, 27))
    assert abs(len(solve(problem, model).plan.open) - 27) <= 1
    assert "assumed: 1,200,000 per site and 1 per person-km" in str(next(model.cautions(problem)))
    assert FixedCharge.usual(priced, 27) == {}
    small_rate = next(FixedCharge(travel_cost=0.0004).cautions(priced))
    assert str(small_rate) == "Site costs are from the data; 0.0004 per person-km is assumed."


def test_readings_split_the_total_and_give_none_where_someone_is_left_out():
    problem = Problem.from_matrix([[0, 4], [math.inf, 1]], demand=[10, 3], fixed_cost=[7, 20])
    model = FixedCharge(travel_cost=0.5, budget=10)
    assert [one.value for one in presenter_of(model).metrics(problem, Plan.of(["1"]))] == [
        41.5,
        20,
        21.5,
    ]
    assert [one.value for one in presenter_of(model).metrics(problem, Plan.of(["0"]))] == [
        None,
        7,
        None,
    ]
    (broken,) = model.broken_rules(problem, Plan.of(["1"]))
    assert str(broken) == "The sites cost 20; the budget is 10."
    assert model.measure_key == model.replace(budget=None).measure_key
    assert model.measure_key != model.replace(travel_cost=1).measure_key


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"budget": -1}, "0 or more"),
        ({"travel_cost": 0}, "above 0"),
        ({"site_cost": 1e300}, "another unit"),
        ({"budget": 6}, "budget to at least 7"),
        ({"budget": 26, "max_moves": 0}, "budget to at least 27"),
    ],
)
def test_an_impossible_cost_names_its_remedy(options, words):
    problem = Problem.from_matrix(1 - np.eye(2), fixed_cost=[7, 20], existing=[0, 1])
    with pytest.raises(InputError, match=words):
        solve(problem, FixedCharge(**options))


def test_proves_the_published_galvao_raggi_and_mo_optima(test_data):
    folder = test_data / "benchmarks" / "ufllib"
    optima = orlib.published_optima(folder, "UFLP")
    names = [name for name in optima if name.startswith(plant_location.TO_PROVE)]
    assert len(names) == 55
    for name in names:
        result = solve(*plant_location.read(folder / name), time_limit=None)
        assert result.status == "optimal", name
        assert result.objective == pytest.approx(optima[name], abs=1e-4), name
