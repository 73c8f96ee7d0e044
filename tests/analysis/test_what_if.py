"""Each what-if answer, against enumeration."""

import itertools

import numpy as np
import pytest

from facloc import PMedian
from facloc.analysis.alternatives import alternatives
from facloc.analysis.batch import Batch
from facloc.analysis.curves import moves_curve, sites_curve
from facloc.analysis.robustness import Uncertainty, perturbed, robustness
from facloc.analysis.site_prices import site_prices
from tests.oracles import allowed_plans, by_enumeration, cost_of, random_problem

MODEL = PMedian(p=4)


@pytest.fixture(params=range(5))
def problem(request):
    made = random_problem(np.random.default_rng(request.param), "fractional", 25, 10)
    return made.replace(existing=("0", "1", "2", "3"))


def test_the_moves_curve_runs_from_today_to_the_best(problem):
    points = moves_curve(problem, MODEL, Batch()).points
    assert [point.count for point in points] == list(range(len(points)))
    assert points[0].plan == problem.today
    assert points[-1].objective == pytest.approx(by_enumeration(problem, MODEL))
    for point in points:
        best = by_enumeration(problem, MODEL.replace(max_moves=point.count))
        assert point.objective == pytest.approx(best)


@pytest.mark.parametrize("price", [0, 0.5, 3, 1e6])
def test_a_cost_per_move_picks_the_cheapest_of_all_plans(problem, price):
    chosen = moves_curve(problem, MODEL, Batch()).best_at_price(MODEL, price)
    cheapest = min(
        cost_of(problem, MODEL, sites) + price * len(set(problem.existing) - set(sites))
        for sites in allowed_plans(problem, MODEL)
    )
    assert chosen.objective + price * chosen.count == pytest.approx(cheapest)


@pytest.mark.parametrize("counts", [None, [1, 10]])
def test_the_sites_curve_finds_the_fewest_that_match_today(problem, counts):
    curve = sites_curve(problem, MODEL, Batch(), counts=counts)
    best = {p: by_enumeration(problem, PMedian(p=p)) for p in range(1, 11)}
    for point in curve.points:
        assert point.objective == pytest.approx(best[point.count])
    today = cost_of(problem, MODEL, problem.existing)
    assert curve.first_reaching(MODEL, today).count == min(p for p in best if best[p] <= today)


def test_each_site_s_price_is_the_best_plan_that_decides_the_other_way(problem):
    prices = site_prices(problem, MODEL, Batch(), problem.site_ids)
    for site in problem.site_ids:
        rule = "forbidden" if site in prices.best.plan.open else "required"
        best = by_enumeration(problem, PMedian(p=4, **{rule: [site]}))
        assert prices.opposite[site].objective == pytest.approx(best)


def test_alternatives_are_near_the_best_distinct_and_keep_the_rules(problem):
    model = PMedian(p=5, required=["9"])
    found = alternatives(problem, model, Batch(), within=0.5)
    assert found.plans
    for plan in found.plans:
        assert "9" in plan.open
        assert cost_of(problem, model, plan.open) <= 1.5 * by_enumeration(problem, model)
    for one, other in itertools.combinations([found.best.plan, *found.plans], 2):
        assert len(set(one.open) - set(other.open)) >= 2


def test_regret_and_choices_are_those_of_each_draw_s_best_plan(problem):
    uncertainty = Uncertainty(demand=0.5, travel=0.3, draws=5, seed=3)
    found = robustness(problem, MODEL, Batch(), problem.today, uncertainty)
    chosen, regrets = [], []
    for draw in range(5):
        variant = perturbed(problem, uncertainty, draw)
        costs = {sites: cost_of(variant, MODEL, sites) for sites in allowed_plans(variant, MODEL)}
        chosen += min(costs, key=costs.get)
        regrets.append(costs[problem.existing] / min(costs.values()) - 1)
    assert found.chosen == {site: chosen.count(site) for site in chosen}
    assert found.regrets == pytest.approx(regrets)


def test_draws_have_the_stated_spread_and_follow_the_seed():
    problem = random_problem(np.random.default_rng(0), "fractional", 20_000, 2)
    factors = perturbed(problem, Uncertainty(demand=0.3), 0).demand / problem.demand
    assert (factors.mean(), factors.std()) == pytest.approx((1, 0.3), abs=0.01)
    digests = [perturbed(problem, Uncertainty(seed=seed), 0).digest for seed in (0, 0, 1)]
    assert digests[0] == digests[1] != digests[2]


def test_a_stop_keeps_the_points_so_far(problem):
    steps = []
    batch = Batch(on_step=lambda done, _: steps.append(done), should_stop=lambda: len(steps) >= 3)
    assert [point.count for point in sites_curve(problem, MODEL, batch).points] == [1, 2, 3]
