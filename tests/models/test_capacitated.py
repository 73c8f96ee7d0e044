import itertools
import re

import numpy as np
import pytest

from benchmarks import capacity, orlib
from facloc import (
    CapacitatedCover,
    CapacitatedFixedCharge,
    CapacitatedPMedian,
    InputError,
    Plan,
    Problem,
    load_case,
    solve,
)
from facloc.analysis.measure import Measure
from facloc.models.capacitated import knapsacks, solver, transport
from facloc.models.capacitated.network import FlowNetwork
from tests.models.objectives import best_assignment, best_matching, capacitated_median

KINDS = (CapacitatedPMedian, CapacitatedFixedCharge, CapacitatedCover)
LINE = np.abs(np.subtract.outer([0.0, 10, 30], [0.0, 10, 30]))


def scattered(places, seed=1):
    rng = np.random.default_rng(seed)
    points = rng.random((places, 2)) * 100
    travel = np.linalg.norm(points[:, None] - points, axis=2).round()
    return Problem.from_matrix(travel, demand=rng.integers(1, 9, places))


def test_a_plan_without_an_assignment_gets_the_least_travel_that_fits_or_else_the_nearest():
    model, plan, overloaded = CapacitatedPMedian(2), Plan.of([0, 2]), 0
    for seed in range(22):
        rng = np.random.default_rng(seed)
        travel = rng.random((6, 3)) * 60 if seed % 3 else rng.integers(0, 3, (6, 3)) * 20
        demand = rng.integers(0, 8, 6)
        capacity = np.ceil(rng.uniform(0.3, 0.75, 3) * demand.sum())
        problem = Problem.from_matrix(travel, demand=demand, capacity=capacity)
        over, travel = best_assignment(problem, capacity, [0, 2])
        assert model.allocation(problem, plan).without_room == pytest.approx(over)
        if over:
            travel = demand @ problem.travel[:, [0, 2]].min(axis=1)
        assert model.score(problem, plan) == pytest.approx(travel)
        assert any(model.warnings(problem, plan)) == bool(over)
        overloaded += bool(over)
    assert 0 < overloaded < 22


def test_an_assignment_is_kept_only_while_it_is_valid():
    problem, model = Problem.from_matrix(LINE, capacity=2), CapacitatedPMedian(2)

    def sites_used(*sites):
        plan = Plan.of([0, 2]).replace(assignment=tuple(zip("012", sites, strict=False)))
        return "".join(model.trips(problem, plan).site)

    assert sites_used("0", "2", "2") == "022"
    assert sites_used("2", "2", "2") == sites_used("0", "1", "2") == sites_used("2") == "002"


def test_divided_flows_are_best_however_often_the_clock_is_looked_at(monkeypatch):
    monkeypatch.setattr(transport, "WORK_BETWEEN_LOOKS", 1)
    problem, sites = scattered(40), list(range(12))
    problem = problem.replace(capacity=np.full(40, problem.total_demand // 12 + 1))
    score = CapacitatedFixedCharge(site_cost=0).score(problem, Plan.of(sites))
    assert score == pytest.approx(best_matching(problem, problem.capacity, sites)[1])


@pytest.mark.parametrize("tolerance", [0, 0.05])
def test_a_site_is_worth_its_best_load_of_whole_places_and_never_less(monkeypatch, tolerance):
    monkeypatch.setattr(knapsacks, "FIRST_TOLERANCE", float(tolerance))
    rng, loads = np.random.default_rng(0), np.array(list(itertools.product([0, 1], repeat=10)))
    travel, demand, price = rng.random((30, 10)), rng.random(10) ** 2, rng.random(10) * 2
    network = FlowNetwork.of_open_sites(travel, demand, rng.random(30) * 2)
    sites = knapsacks.Knapsacks(network, price)
    sites.whole = True
    worth, _ = sites.worth(np.arange(30), price, demand)
    fits = (loads @ demand)[:, None] <= network.capacity
    best = (loads @ ((price - travel) * demand).T * fits).max(axis=0)
    assert (worth >= best - 1e-12).all()
    assert worth == pytest.approx(best, abs=1e-9 + 10 * tolerance)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("many", [0, 100])
def test_dives_districts_and_the_tree_hold_the_optimum_between_plan_and_bound(
    monkeypatch, kind, many
):
    monkeypatch.setattr(solver, "MANY_SITES", many)
    monkeypatch.setattr("facloc.models.capacitated.districts.MANY_SITES", many)
    monkeypatch.setattr(solver, "SMALL", 0)
    monkeypatch.setattr(solver, "prove", lambda *args: None)
    fields = {CapacitatedCover: {"radius": 35}, CapacitatedFixedCharge: {"site_cost": 0}}
    for seed in range(4):
        problem = scattered(8, seed)
        room = problem.total_demand // 3 + 2
        model = kind(p=3, site_capacity=room, **fields.get(kind, {}))
        plans = map(Plan.of, itertools.combinations(range(8), 3))
        if kind is CapacitatedPMedian:
            values = [capacitated_median(problem, model, tuple(map(int, x.open))) for x in plans]
        else:
            values = [model.score(problem, plan) for plan in plans]
        best = (max if model.maximises else min)(x for x in values if x is not None)
        result = solve(problem, model)
        assert result.objective == pytest.approx(best)
        assert model.loss(result.bound, best) <= 1e-9 * best


def test_too_far_and_near_but_full_are_told_apart():
    problem = Problem.from_matrix(LINE, demand=[60, 30, 10], capacity=75)
    measure = Measure(problem, CapacitatedCover(1, 15), Plan.of([0]))
    assert [str(lack) for lack in measure.cover.lacks] == ["Too far", "Near, but full"]
    assert measure.cover.shortfall.tolist() == [0, 2, 1]
    assert measure.cover_shares() == pytest.approx([0.75, 0.10, 0.15])
    assert measure.load == pytest.approx({"0": 75})


def test_a_divided_place_has_each_of_its_trips():
    problem = Problem.from_matrix(LINE, demand=[100, 0, 0], capacity=75)
    trips = CapacitatedFixedCharge(site_cost=1).trips(problem, Plan.of([0, 2]))
    assert (trips.site[0], trips.travel[0]) == ("0", pytest.approx(7.5))
    assert np.array(trips.weighted(problem.demand, [0])) == pytest.approx(
        np.array([[30, 0], [25, 75]])
    )


@pytest.mark.parametrize(
    ("demand", "room", "cause"),
    [
        ([40, 40, 40], 50, "the demand is 120: 20 short"),
        ([70, 10, 10], 50, "room for 0: the largest has a demand of 70, which is 20 too much"),
        ([40, 40, 40], 65, "leaves 15 without room"),
    ],
)
def test_too_little_capacity_names_the_shortfall_and_a_capacity_that_works(demand, room, cause):
    problem = Problem.from_matrix(LINE, demand=demand)
    reason = str(solve(problem, CapacitatedPMedian(2, site_capacity=room)).reason)
    assert cause in reason
    enough = float(re.search(r"capacity of (\d+)", reason)[1])
    assert solve(problem, CapacitatedPMedian(2, site_capacity=enough)).status == "optimal"
    assert solve(problem, CapacitatedPMedian(2, site_capacity=enough - 1)).status == "infeasible"


def test_a_budget_that_buys_too_little_room_is_told_what_would():
    problem = Problem.from_matrix(LINE, demand=[40, 40, 40], capacity=50, fixed_cost=10)
    for budget in (5, 25):
        reason = solve(problem, CapacitatedFixedCharge(budget=budget)).reason
        assert "3 sites and a budget of 30 would work" in str(reason)


def test_capacity_must_be_given_and_an_assumed_one_is_labelled_and_binds():
    problem = load_case("espirito-santo")
    with pytest.raises(InputError, match="site_capacity"):
        solve(problem, CapacitatedPMedian(10))
    model = CapacitatedPMedian.parse(CapacitatedPMedian.usual(problem, 10))
    assert "Capacity is assumed: 530,000 per site." in map(str, model.cautions(problem))
    result, roomy = solve(problem, model), solve(problem, model.replace(site_capacity=4e6))
    assert result.status == "optimal"
    assert result.objective > roomy.objective
    assert "changes nothing" in str(*roomy.notes)
    assert not result.notes
    assert Plan.parse(result.plan.model_dump(mode="json")) == result.plan


@pytest.mark.parametrize("kind", KINDS)
def test_the_plan_does_not_depend_on_the_order_of_rows(kind):
    problem, order = scattered(14), np.random.default_rng(0).permutation(14)
    shuffled = Problem.from_matrix(
        problem.travel[np.ix_(order, order)],
        demand=problem.demand[order],
        place_ids=order,
        site_ids=order,
    )
    model = kind.parse(kind.usual(problem, 4) | {"site_capacity": 18})
    assert solve(problem, model).plan == solve(shuffled, model).plan is not None


@pytest.mark.parametrize("kind", KINDS)
def test_stop_returns_a_plan_and_a_bound(kind):
    problem, heard = scattered(150), []
    model = kind.parse(kind.usual(problem, 12) | {"site_capacity": 62})
    result = solve(
        problem,
        model,
        on_progress=heard.append,
        should_stop=lambda: any(one.plan for one in heard),
    )
    assert result.status == "feasible"
    assert result.gap > 0


@pytest.mark.parametrize("name", ["cap41", "cap93", "cap124", "pmedcap01", "pmedcap04"])
def test_published_optima_are_proven(test_data, name):
    single = name.startswith("pmed")
    folder = test_data / "benchmarks" / ("orlib_pmedcap" if single else "orlib_cap")
    read = orlib.read_capacitated_p_median if single else orlib.read_capacitated_fixed_charge
    published = orlib.published_optima(folder, capacity.SINGLE if single else capacity.DIVIDED)
    result = solve(*read(folder / f"{name}.txt"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(published[name]))


@pytest.mark.parametrize(
    ("travel", "demand", "capacity", "site_cost", "best"),
    [
        ([[83, 8, 61, 84]], [2714376], [2714375, 1, 2714375, 0], 1851560, 169_280_003),
        ([[58, 93], [19, 78]], [6862689, 9809329], [1, 16672017], 0, 1_403_357_680),
        ([[1] * 30], [4_000_001], [1_000_000] * 30, 1000, 4_005_001),
    ],
)
def test_room_that_is_short_by_one_in_millions_is_seen(travel, demand, capacity, site_cost, best):
    problem = Problem.from_matrix(travel, demand=demand, capacity=capacity, fixed_cost=site_cost)
    result = solve(problem, CapacitatedFixedCharge())
    assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-6))


def test_whole_places_that_overfill_a_site_by_one_in_millions_go_elsewhere():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        demand = rng.integers(1, 10**8, 4)
        capacity = [max(0, demand[rng.random(4) < 0.7].sum() + rng.integers(-1, 2)) for _ in "123"]
        problem = Problem.from_matrix(rng.integers(1, 99, (4, 3)), demand=demand, capacity=capacity)
        model, pairs = CapacitatedPMedian(2), itertools.combinations(range(3), 2)
        values = (capacitated_median(problem, model, pair) for pair in pairs)
        best = min((value for value in values if value is not None), default=None)
        result = solve(problem, model)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert result.objective == pytest.approx(best), seed
