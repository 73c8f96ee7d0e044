"""Beds and the what-if questions, for plans with levels."""

import itertools

import numpy as np
import pytest

from facloc import InputError, Perinatal, Plan, Problem, load_case, solve
from facloc.analysis.batch import Batch
from facloc.analysis.capacity import share_beds
from facloc.analysis.curves import moves_curve, sites_curve
from facloc.analysis.sensitivity import sensitivity
from facloc.analysis.site_prices import site_prices
from facloc.core.assumptions import Assumptions
from facloc.regions.cases import load_region
from facloc.regions.units import known_beds
from tests.models.level_oracles import by_enumeration, random_problem, value_of

ALL_DIRECT = Perinatal(0, 0, 2, phi=1, theta=0, alpha=1)
TWO_CLINICS = Plan.with_levels({"0": 3, "1": 3})


def on_a_road(km, demand):
    return Problem.from_matrix(abs(np.subtract.outer(km, km)), demand=demand)


def test_evening_out_the_load_costs_what_the_diverted_trips_add():
    found = share_beds(on_a_road([0, 10], [90, 10]), ALL_DIRECT, TWO_CLINICS, {"0": 100, "1": 100})
    assert found.suffices
    ends = found.allocations[0].imbalance, found.allocations[-1].imbalance
    assert ends == pytest.approx((0.8, 0), abs=1e-5)
    for one in found.allocations:  # each patient sent 10 km narrows the gap by 2 points
        assert one.travel == pytest.approx((0.8 - one.imbalance) / 0.02 * 10 / 100, abs=1e-4)


def test_referrals_leave_from_the_birth_site_and_count_alpha():
    problem, model = on_a_road([0, 4, 24], [100, 0, 0]), Perinatal(0, 1, 1, 0.2, 0.5, 0.5)
    found = share_beds(problem, model, Plan.with_levels({"1": 2, "2": 3}), {"2": 100})
    assert found.need[0] == pytest.approx(20 + 40)
    assert found.allocations[0].travel == pytest.approx((20 * 24 + 40 * 10) / 60, abs=1e-4)


def test_a_shortage_is_shared_evenly_as_far_as_reach_allows():
    problem, room = on_a_road([0, 100, 1, 500], [10, 10, 30, 5]), {"0": 20, "1": 8}
    assert share_beds(problem, ALL_DIRECT, TWO_CLINICS, room).met == pytest.approx([28 / 55] * 4)
    local = share_beds(problem, ALL_DIRECT, TWO_CLINICS, room, reach=10)
    assert local.met == pytest.approx([0.5, 0.8, 0.5, 0], abs=1e-5)
    assert local.unmet == pytest.approx([5, 2, 15, 5], abs=1e-3)
    assert not local.suffices


@pytest.mark.parametrize("seed", range(20))
def test_the_worst_served_place_gets_what_hall_s_theorem_allows(seed):
    rng = np.random.default_rng(seed)
    problem = on_a_road(rng.random(7) * 40, rng.integers(1, 50, 7))
    room = {site: float(rng.integers(0, 60)) for site in "012"}
    plan = Plan.with_levels(dict.fromkeys(room, 3))
    found = share_beds(problem, ALL_DIRECT.replace(p3=3), plan, room, reach=15)
    ratios = [
        (problem.travel[list(some), :3] <= 15).any(axis=0)
        @ [*room.values()]
        / problem.demand[list(some)].sum()
        for size in range(1, 8)
        for some in itertools.combinations(range(7), size)
    ]
    assert min(found.met) == pytest.approx(min(1, *ratios), abs=1e-5)
    assert all(found.allocations[0].load[site] <= room[site] + 1e-3 for site in room)


def test_a_unit_with_next_to_no_room_takes_nobody():
    found = share_beds(on_a_road([0, 9], [10, 10]), ALL_DIRECT, TWO_CLINICS, {"0": 1e-19, "1": 30})
    assert found.allocations[-1].load == pytest.approx({"0": 0, "1": 20}, abs=1e-4)


def test_a_plan_with_no_top_level_has_no_beds_to_share():
    with pytest.raises(InputError, match="Open a unit of that level"):
        share_beds(on_a_road([0, 1], [1, 1]), ALL_DIRECT, Plan.of(["0"]), {})


@pytest.mark.parametrize("seed", range(3))
def test_the_what_if_questions_equal_enumeration(seed):
    problem = random_problem(np.random.default_rng(seed), "plane", 7)
    problem = problem.replace(existing=("0", "1", "2"), existing_levels={"1": 2, "2": 3})
    model = Perinatal(1, 1, 1, 0.2, 0.3, 1)

    def best(**changes):
        return pytest.approx(by_enumeration(problem, model.replace(**changes)))

    for point in moves_curve(problem, model, Batch()).points:
        assert point.objective == best(max_moves=point.count)
    for point in sites_curve(problem, model, Batch()).points:
        assert point.objective == best(p1=point.count - 2)
    prices = site_prices(problem, model, Batch(), problem.site_ids)
    for site, result in prices.opposite.items():
        is_clinic = prices.best.plan.levels.get(site) == 3
        assert result.objective == (
            best(forbidden=site) if is_clinic else best(site_levels={site: 3})
        )
    for trial in sensitivity(problem, model, Batch(), prices.best.plan, "phi", [0, 0.9]).trials:
        today = value_of(problem, model.replace(phi=trial.value), ((0,), (1,), (2,)))
        assert (trial.today, trial.best.objective) == (pytest.approx(today), best(phi=trial.value))


@pytest.mark.slow
def test_rio_s_beds_are_shared_at_every_limit_on_transfers():
    problem = load_case("rio-perinatal")
    model = Perinatal.parse(Perinatal.usual(problem, 1))
    plan = solve(problem, model).plan
    known = known_beds(load_region("rio-perinatal"), Assumptions(), 3)
    room = {site: known.get(site, 15) * 365 / 10 for site in model.top_sites(plan)}
    unmet = []
    for reach in (5, 8, 10, 12, 15, 20, 30, None):
        found = share_beds(problem, model, plan, room, reach=reach)
        load = found.allocations[0].load
        assert all(load[site] <= room[site] + 0.01 for site in room)
        assert sum(load.values()) == pytest.approx(sum(found.need) - found.unmet.sum(), abs=0.1)
        unmet.append(found.unmet.sum())
    assert (np.diff(unmet) < 0.1).all()
    assert unmet[-1] == pytest.approx(sum(found.need) - sum(room.values()), abs=0.1)
