import numpy as np
import pytest

from facloc import DynamicPMedian, InputError, PhaseInOut, Plan, PMedian, Problem, load_case, solve
from facloc.analysis.robustness import Uncertainty, perturbed
from facloc.core.assumptions import Assumptions, Growth
from facloc.models.dynamic.cuts import close_gap
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.dynamic.lagrangean import relax
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.programme import nearest_allowed
from facloc.models.dynamic.two_phase import best_path
from facloc.models.search import Search
from facloc.regions.build import problem_for
from facloc.regions.cases import load_region
from tests.models.checks import check_default_method
from tests.models.enumeration import Schedules, allowed_plans, subsets
from tests.models.objectives import period_cost, schedule
from tests.models.questions import Question

LINE = np.abs(np.subtract.outer([0, 10, 20], [0, 10, 20]))
RULES = (
    *("required", "forbidden", "max_moves", "longest_trip"),
    *("open_from", "closed_from", "max_changes"),
)


def moving_east(**data):
    """The people move from one end of a road to the other."""
    return Problem.from_matrix(LINE, period_demand=[[3, 0, 2], [0, 0, 9]], **data)


def feasible_cases(seeds, shape="asymmetric"):
    """Of both models, each under three of its rules."""
    found = []
    for seed in seeds:
        rules = np.random.default_rng(seed).permutation(RULES)[:3].tolist()
        one = Question("dynamic-p-median" if seed % 3 else "phase-in-out", seed, shape, rules)
        if one.best is not None:
            found.append((one.problem, one.model, one.best))
    assert len(found) > 2
    return found


@pytest.mark.parametrize("kind", ["asymmetric", "unreachable", "tiny"])
def test_the_cuts_alone_get_from_any_schedule_to_the_optimum(kind):
    for problem, model, best in feasible_cases(range(100, 110), kind):
        horizon, search = Horizon.of(problem, model), Search()
        start, _ = nearest_allowed(horizon, np.zeros(horizon.wanted.shape), search)
        found = Incumbent(horizon, search, start)
        close_gap(found, Nearby.of(horizon, 1, search), horizon, np.zeros(horizon.demand.shape))
        assert (found.cost, found.bound) == pytest.approx((best, best), rel=1e-6, abs=0)


def test_any_multipliers_give_a_valid_bound():
    rng = np.random.default_rng(0)
    for problem, model, best in feasible_cases(range(12)):
        horizon = Horizon.of(problem, model)
        nearby = Nearby.of(horizon, 1, Search())
        for _ in range(20):
            reach = rng.uniform(10, 50, horizon.demand.shape)
            prices = rng.normal(0, 200, horizon.wanted.shape)
            assert relax(horizon, nearby, reach, prices).bound <= best + 1e-6


def test_the_dynamic_programme_is_exact_when_given_every_network():
    for seed in range(4):
        problem = Question("dynamic-p-median", seed, "asymmetric", []).problem
        model = DynamicPMedian(p=(2, 3, 2), closing_cost=40, max_changes=3)
        horizon, states = Horizon.of(problem, model), []
        for count, demand in zip(model.p, problem.period_demand, strict=True):
            order = np.argsort(problem.site_ids)  # that of the solver's columns
            flags = np.array([np.isin(order, sites) for sites in subsets(problem, [count])])
            travel = [demand @ problem.travel[:, order[sites]].min(axis=1) for sites in flags]
            states.append((flags, np.array(travel)))
        plans = allowed_plans(Schedules(problem, model))
        best = min(schedule(problem, model, plan) for plan in plans)
        assert horizon.cost(best_path(horizon, states)) == best


def test_period_by_period_takes_the_best_network_for_each_period_alone():
    for problem, model, _ in feasible_cases(range(20), "fractional"):
        model = model.replace(max_moves=None)
        result, kind = solve(problem, model, method="period-by-period"), Schedules(problem, model)
        plan, plans = kind.read(result.plan), list(allowed_plans(kind))
        for period in range(0 if result.notes else 3):
            before = [kind.columns(problem.existing), *plan][period]
            choices = {one[period] for one in plans if one[:period] == plan[:period]}
            costs = {sites: period_cost(problem, model, period, before, sites) for sites in choices}
            assert costs[plan[period]] == pytest.approx(min(costs.values()))


def test_planning_ahead_builds_once_where_the_people_will_be():
    problem, model = moving_east(fixed_cost=50), DynamicPMedian(p=(1, 1))
    ahead, stepwise = solve(problem, model), solve(problem, model, method="period-by-period")
    assert (ahead.plan, ahead.objective) == (Plan.over_time([[2], [2]]), 50 + 3 * 20)
    assert (stepwise.plan, stepwise.objective) == (Plan.over_time([[0], [2]]), 100 + 2 * 20)


def test_a_site_is_paid_for_each_time_it_opens_but_not_for_being_there():
    model, back_again = DynamicPMedian(p=(1, 1)), Plan.over_time([[2], [0]])
    problem = moving_east(fixed_cost=[7, 0, 100], existing=[0])
    assert model.score(problem, Plan.of([0])) == 2 * 20 + 9 * 20
    assert model.score(problem, back_again) == 100 + 3 * 20 + 7 + 9 * 20
    assert model.score(moving_east(), back_again) == 3 * 20 + 9 * 20


def test_a_schedule_shows_generic_code_its_last_period():
    plan = Plan.over_time([["a", "b"], ["b", "c"]])
    assert (plan.open, plan.sizes, plan.always_open) == (("b", "c"), {"b": 1, "c": 1}, {"b"})
    assert plan.in_period(0) == Plan.of(["a", "b"])
    assert Plan.of(["a"]).in_period(5) == Plan.of(["a"])
    assert Plan.of("ab").replace(assignment=[("x", "ab")]).without("c").assignment == ()


def test_of_equal_schedules_one_without_needless_changes_is_taken_whatever_the_row_order():
    rng = np.random.default_rng(3)
    travel, demand, order = (
        rng.integers(0, 2, (9, 9)),
        rng.integers(1, 3, (3, 9)),
        rng.permutation(9),
    )
    model = DynamicPMedian(p=(4, 4, 5))
    plain = Problem.from_matrix(travel, period_demand=demand)
    shuffled = Problem.from_matrix(
        travel[np.ix_(order, order)],
        period_demand=demand[:, order],
        place_ids=order,
        site_ids=order,
    )
    plan = solve(plain, model).plan
    assert plan == solve(shuffled, model).plan
    assert len(plan.always_open) == 4


def test_an_impossible_schedule_says_what_would_work():
    problem = moving_east(existing=[0])
    with pytest.raises(InputError, match=r"from 1 to 3 sites in period 2 .* cap to 2"):
        solve(problem, DynamicPMedian(p=(1, 3), max_changes=1))
    banned = solve(problem, DynamicPMedian(p=(1, 1), max_changes=1, forbidden=[0]))
    assert banned.status == "infeasible"
    assert banned.message.endswith("cap on changes to 2.")
    far = solve(problem, DynamicPMedian(p=(1, 1), longest_trip=5))
    assert far.message.startswith("In period 1:")
    assert "number of sites to 2" in far.message
    assert far.unserved


@pytest.mark.parametrize(
    ("fields", "remedy"),
    [
        ({"p": 3}, "for each period"),
        ({"p": ()}, "from 1 to 24"),
        ({"p": (1, 0)}, "whole number"),
        ({"p": (1, 4)}, "from 1 to 3"),
        ({"p": (1, 1, 1)}, "Plan for 2"),
        ({"p": (1, 1), "growth": 2}, "0.02 for 2%"),
        ({"p": (1, 1), "closing_cost": -1}, "0 or more"),
        ({"p": (1, 1), "open_from": {0: 3}}, "from 1 to 2"),
        ({"p": (1, 1), "open_from": {0: 1}, "closed_from": {0: 2}}, "Remove one"),
    ],
)
def test_bad_input_names_its_remedy(fields, remedy):
    with pytest.raises(InputError, match=remedy):
        solve(moving_east(), DynamicPMedian(**fields))


def test_phasing_needs_a_cost_and_a_trend_needs_a_past():
    with pytest.raises(InputError, match="site_cost"):
        solve(moving_east(), PhaseInOut())
    with pytest.raises(InputError, match="yearly rate"):
        solve(Problem.from_matrix(LINE), DynamicPMedian(p=(1, 1), growth="trend"))


def test_growth_compounds_from_the_demand_in_use_and_is_called_assumed():
    past = {"period_demand": [[100, 0, 80], [400, 7, 20]], "period_names": [2000, 2020]}
    problem = Problem.from_matrix(LINE, demand=[400, 7, 20], **past)
    trend = DynamicPMedian(p=(1, 1), growth="trend", years=10)
    assert trend.forecast(problem).demand.tolist() == [[800, 7, 10], [1600, 7, 5]]
    assert trend.forecast(problem).names == ("2030", "2040")
    rate = trend.replace(growth=0.1, years=2)
    assert rate.forecast(problem).demand[:, 0] == pytest.approx([484, 585.64])
    assert [str(*model.cautions(problem))[:8] for model in (trend, rate)] == ["Assumed:"] * 2
    assert not any(trend.replace(growth="data").cautions(problem))


def test_espirito_santo_runs_on_its_four_censuses():
    problem = load_case("espirito-santo")
    assert problem.period_names == ("1991", "2000", "2010", "2022")
    assert problem.period_demand.sum(1).tolist() == [2_600_618, 3_097_232, 3_514_952, 3_833_712]
    counts = (11, 15, 20, 27)
    alone = [
        solve(problem.replace(demand=demand), PMedian(p=p)).objective
        for demand, p in zip(problem.period_demand, counts, strict=True)
    ]
    free = solve(problem, DynamicPMedian(p=counts))
    assert (free.status, free.objective) == ("optimal", pytest.approx(sum(alone)))


def test_the_periods_follow_who_counts_assumed_growth_doubt_and_cut_off_places():
    region, census = load_region("espirito-santo"), load_case("espirito-santo").period_demand
    elderly = problem_for(region, Assumptions(demand="aged_60", growth=[Growth(percent=50)]))
    assert elderly.period_demand == pytest.approx(census * elderly.demand / census[-1])
    draw = perturbed(elderly, Uncertainty(), 0)
    assert draw.period_demand[-1] == pytest.approx(draw.demand)
    island = Problem.from_matrix([[1], [np.inf]], demand=[1, 0], period_demand=[[1, 5]])
    assert solve(island.set_aside_cut_off(), DynamicPMedian(p=[1])).objective == 1


@pytest.mark.parametrize("method", DynamicPMedian.methods())
def test_a_stopped_search_keeps_its_schedule(method):
    heard, model = [], DynamicPMedian(p=(28, 29, 30), growth="trend", opening_cost=1e6)
    problem = load_case("espirito-santo")
    result = solve(
        problem, model, method=method, on_progress=heard.append, should_stop=lambda: bool(heard)
    )
    assert (result.status, result.plan) == ("feasible", heard[0].plan)


def test_the_bound_holds_where_each_place_lists_only_its_nearest_sites():
    rng = np.random.default_rng(1)
    points, demand = rng.random((130, 2)), rng.lognormal(0, 1, (2, 130))
    problem = Problem.from_matrix(np.linalg.norm(points[:, None] - points, axis=2))
    best = sum(solve(problem.replace(demand=row), PMedian(p=9)).objective for row in demand)
    result = solve(problem.replace(period_demand=demand), DynamicPMedian(p=(9, 9)))
    assert (result.objective, result.bound) == pytest.approx((best, best), rel=1e-6)


@pytest.mark.parametrize("name", ["dynamic-p-median", "phase-in-out"])
def test_the_static_bounds_of_a_large_region_hold(name, monkeypatch):
    monkeypatch.setattr("facloc.models.dynamic.exact._SMALL", 0)
    monkeypatch.setattr("facloc.models.dynamic.exact._MANY_STEPS", 20)
    check_default_method(name, 60, first_seed=700)
