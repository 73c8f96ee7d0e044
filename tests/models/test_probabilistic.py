import itertools
import math

import numpy as np
import pytest

from facloc import (
    ExpectedCover,
    InputError,
    MaxAvailability,
    MaxCover,
    Plan,
    Problem,
    QueuedAvailability,
    QueuedCover,
    SitesPerGroup,
    WithinGroup,
    load_case,
    solve,
)
from facloc.analysis.batch import Batch
from facloc.analysis.fleet_size import fleet_curve
from facloc.analysis.simulation import simulate
from facloc.models.fleet import local_search
from facloc.models.presenter import presenter_of


@pytest.mark.parametrize(("busy", "reliability"), [(0.1, 0.99), (0.3, 0.91), (0.2, 0.96)])
def test_a_chance_that_is_exactly_the_reliability_counts(busy, reliability):
    assert (
        solve(Problem.from_matrix([[0]]), MaxAvailability(2, 1, busy, reliability)).objective == 1
    )


def test_an_ambulance_goes_where_the_way_to_the_caller_is_short():
    there_and_back = Problem.from_matrix([[0, 5, 10], [20, 0, 99], [8, 99, 0]], demand=[1, 0, 0])
    assert solve(there_and_back, ExpectedCover(1, 9, 0.2, forbidden=[0])).plan.open == ("2",)


@pytest.fixture(scope="module")
def town():
    rng = np.random.default_rng(1)
    points = rng.random((14, 2)) * 12
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    return Problem.from_matrix(travel, demand=rng.dirichlet(np.ones(14)) * 3.5, existing=range(5))


@pytest.mark.parametrize("model", [QueuedCover(6, 4), QueuedAvailability(6, 4, 0.6, max_moves=2)])
@pytest.mark.parametrize("method", ["vertex-substitution", "annealing"])
def test_a_search_by_the_queue_beats_its_start_claims_no_proof_and_repeats(town, model, method):
    start = solve(town, ExpectedCover(6, 4, max_moves=model.max_moves)).plan
    result = solve(town, model, method=method)
    assert result.status == "feasible"
    assert result.bound == pytest.approx(solve(town, MaxCover(6, 4)).objective)
    assert result.objective >= model.score(town, start)
    assert solve(town, model, method=method).plan == result.plan


def test_no_single_move_improves_on_vertex_substitution(town):
    model = QueuedCover(13, 3)  # large enough to be scored as it is searched
    result = solve(town, model, method="vertex-substitution")
    for site, home in itertools.product(result.plan.open, town.site_ids):
        moved = model.with_more(model.with_more(result.plan, site, -1), home, 1)
        assert model.score(town, moved) <= result.objective * (1 + 1e-4)


@pytest.mark.parametrize("method", ["vertex-substitution", "annealing"])
def test_no_single_move_improves_a_fleet_that_is_scored_exactly(method):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        points = rng.random((10, 2)) * 10
        travel = np.linalg.norm(points[:, None] - points, axis=2)
        problem = Problem.from_matrix(travel, demand=rng.dirichlet(np.ones(10)) * 2)
        for model in (
            QueuedCover(4, 4, count_queued=bool(seed % 2), speed=4),
            QueuedAvailability(4, 4, 0.6),
        ):
            result = solve(problem, model, method=method)
            for site, home in itertools.product(result.plan.open, problem.site_ids):
                moved = model.with_more(model.with_more(result.plan, site, -1), home, 1)
                assert model.score(problem, moved) <= result.objective * (1 + 1e-6)


def test_a_search_stops_in_the_exact_hypercube_when_it_is_told(town, monkeypatch):
    scored, rate = [], local_search._Search.rate_exactly
    monkeypatch.setattr(
        local_search._Search,
        "rate_exactly",
        lambda *given, **named: scored.append(1) or rate(*given, **named),
    )
    result = solve(town, QueuedCover(6, 4), should_stop=lambda: len(scored) >= 3)
    assert (result.status, len(scored)) == ("feasible", 3)


def test_queued_calls_count_as_in_erlang_s_formula_and_only_when_asked():
    """M/M/2 with one erlang: a third wait, for an exponential hour. Here they have half of one."""
    problem, model = Problem.from_matrix([[15]], demand=[1]), QueuedCover(2, 30)
    assert solve(problem, model).objective == pytest.approx(2 / 3)
    counting = model.replace(count_queued=True)
    assert solve(problem, counting).objective == pytest.approx(1 - math.exp(-0.5) / 3)
    assert "count_queued" not in model.model_dump()
    assert QueuedCover.parse(counting.model_dump()) == counting


def test_a_large_fleet_is_searched_with_its_queued_calls(town):
    busy, model = town.replace(demand=town.demand * 3.3), QueuedCover(13, 4, speed=4)
    counting = model.replace(count_queued=True)
    plain, result = (solve(busy, one, method="vertex-substitution") for one in (model, counting))
    assert result.objective > counting.score(busy, plain.plan)
    for site, home in itertools.product(result.plan.open, busy.site_ids):
        moved = model.with_more(model.with_more(result.plan, site, -1), home, 1)
        assert counting.score(busy, moved) <= result.objective * (1 + 1e-4)


@pytest.mark.parametrize(
    ("unit", "minute", "given"),
    [
        ("km", 0.5, {}),
        ("mi", 0.25, {"speed": 15}),
        ("min", 1, {}),
        ("min", 1, {"speed": 60}),
        ("Minutes", 1, {"speed": 45}),
        ("h", 1 / 60, {}),
        ("s", 60, {}),
    ],
)
def test_a_trip_of_eight_minutes_takes_eight_in_any_unit(unit, minute, given):
    """M/M/2 with one erlang: a third wait, for an exponential hour."""
    problem = Problem.from_matrix([[8 * minute]], demand=[1], travel_unit=unit)
    model, plan = ExpectedCover(2, 38 * minute, **given), Plan.with_vehicles({"0": 2})
    computed, in_time = model.delivery(problem, plan), (1 - math.exp(-0.5)) / 3
    assert computed.response_minutes == pytest.approx([8 + 20])
    assert computed.after_waiting == pytest.approx([in_time])
    played = simulate(problem, model, plan, runs=4, calls_per_run=1500).plan
    assert played.after_waiting.mean == pytest.approx(in_time, abs=0.02)
    assert "38 min" in str(next(model.cautions(problem)))


@pytest.mark.parametrize("unit", ["km", "min"])
@pytest.mark.parametrize(("p", "today", "told"), [(12, 12, False), (13, 1, True), (2, 13, True)])
def test_an_approximate_queue_is_said_to_be_so(unit, p, today, told):
    problem = Problem.from_matrix([[1]], existing_vehicles={0: today}, travel_unit=unit)
    cautions = ExpectedCover(p, 10, speed=60).cautions(problem)
    assert any("approximate" in str(one) for one in cautions) == told


@pytest.mark.parametrize("queue", [None, 0, 2])
def test_the_simulation_and_the_exact_hypercube_agree(town, queue):
    model = ExpectedCover(6, 6, queue=queue, speed=8)
    plan = Plan.with_vehicles({"0": 2, "4": 1, "7": 3})
    computed, shares = model.delivery(town, plan), town.demand / town.total_demand
    played = simulate(town, model, plan, runs=10, calls_per_run=6000).plan
    for estimate, value in [
        (played.at_once, shares @ computed.at_once),
        (played.after_waiting, shares @ computed.after_waiting),
        (played.waiting, computed.cube.wait_probability),
        (played.lost, computed.cube.loss_probability),
        *zip(played.workloads, computed.cube.workloads, strict=True),
    ]:
        assert abs(estimate.mean - value) <= 2 * estimate.margin < 0.05


def three_areas(calls):
    return Problem.from_matrix(np.ones((3, 3)), demand=calls).replace(groups={"area": [*"NSW"]})


def test_each_area_has_its_own_queue_and_one_with_no_vehicle_loses_its_calls():
    """M/M/2 with one erlang, where a third wait, and M/M/1 with half of one, where half do."""
    problem, plan = three_areas([1, 0.5, 0.5]), Plan.with_vehicles({"0": 2, "1": 1})
    model = QueuedCover(3, 5, rules=[WithinGroup("area")])
    computed = model.delivery(problem, plan)
    played = simulate(problem, model, plan, runs=6, calls_per_run=3000).plan
    assert computed.at_once == pytest.approx([2 / 3, 1 / 2, 0])
    for estimate, found, value in [
        (played.at_once, model.score(problem, plan) / 2, (2 / 3 + 1 / 4) / 2),
        (played.waiting, computed.cube.wait_probability, (1 / 3 + 1 / 4) / 2),
        (played.lost, computed.cube.loss_probability, 1 / 4),
        *zip(played.workloads, computed.cube.workloads, [0.5] * 3, strict=True),
    ]:
        assert found == pytest.approx(value)
        assert estimate.mean == pytest.approx(value, abs=0.03)


def test_an_overloaded_area_answers_nothing_in_time_though_the_fleet_is_large_enough():
    problem, plan = three_areas([1.5, 0.5, 0]), Plan.with_vehicles({"0": 1, "1": 1, "2": 1})
    model = QueuedCover(3, 5, rules=[WithinGroup("area")])
    assert model.delivery(problem, plan).at_once[:2] == pytest.approx([0, 1 / 2])
    (warning,) = presenter_of(model).warnings(problem, plan)
    assert str(warning).startswith("In N the vehicles cannot keep up")
    # All three go north, where 9 in 38 then wait (Erlang C); two there and one south answer fewer.
    assert solve(problem, model).objective == pytest.approx(1.5 * 29 / 38)


def test_too_few_vehicles_for_a_base_in_each_area_is_told_with_the_number():
    model = ExpectedCover(2, 5, busy=0.3, rules=[SitesPerGroup("area", at_least=1)])
    assert "at least 3 vehicles in all, not 2" in solve(three_areas([1, 1, 1]), model).message


def test_rio_s_approximation_is_near_its_simulation():
    rio, model = load_case("rio-ambulance"), ExpectedCover(76, 5, max_moves=0)
    assert rio.total_demand == pytest.approx(216_000 / 366 / 24, abs=0.01)
    assert sum(rio.existing_vehicles.values()) == 71
    plan, today = solve(rio, model).plan, model.today(rio)
    played = simulate(rio, model, plan, baseline=today, runs=5)
    now, before = (
        rio.demand @ model.delivery(rio, one).at_once / rio.total_demand for one in (plan, today)
    )
    assert (played.plan.at_once.mean, played.gain.mean) == pytest.approx(
        (now, now - before), abs=0.025
    )


def test_the_fleet_for_a_target_is_erlang_s_at_a_single_base():
    def answered(fleet, load=4.0):
        full = load**fleet / math.factorial(fleet) / (1 - load / fleet)
        return 1 - full / (full + sum(load**n / math.factorial(n) for n in range(fleet)))

    curve = fleet_curve(
        Problem.from_matrix([[0]], demand=[4]), ExpectedCover(5, 1), Batch(), target=0.99
    )
    assert curve.enough == next(fleet for fleet in itertools.count(5) if answered(fleet) >= 0.99)


@pytest.mark.parametrize("model", [ExpectedCover(3, 4), QueuedCover(3, 4)])
def test_an_overloaded_fleet_is_told_the_size_that_would_do(town, model):
    with pytest.raises(InputError, match="Use 4 vehicles or more"):
        solve(town, model)
