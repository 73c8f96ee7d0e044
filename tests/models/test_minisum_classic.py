"""Each classic method has the property that defines it."""

import itertools
import math

import numpy as np
import pytest

from benchmarks import orlib
from facloc import FixedCharge, InputError, PMedian, Problem, solve
from facloc.models.minisum import subgradient
from facloc.models.minisum.classic import annealing, methods
from facloc.models.minisum.classic.dual import Ascent
from facloc.models.minisum.classic.reduction import Reduction
from facloc.models.minisum.classic.run import Run
from facloc.models.minisum.classic.starts import random_plan
from facloc.models.search import Search
from facloc.models.solving.median.dual_ascent import ascend_from_plan
from facloc.models.solving.median.options import sort_options
from tests import oracles

EXACT = ("galvao-raggi", "dual-ascent", "mip")
EVERY = [
    (model, method) for model in (PMedian(p=6), FixedCharge()) for method in [*model.methods()][1:]
]
EVERY_IDS = [f"{model.name} {method}" for model, method in EVERY]


def cases(seed, count, of=(PMedian, FixedCharge), places=12, sites=8):
    """Small questions with rules, each with its least cost by enumeration."""
    rng = np.random.default_rng(seed)
    while count:
        shape = rng.integers(1, places + 1), rng.integers(1, sites + 1)
        problem = oracles.random_problem(rng, rng.choice(oracles.KINDS), *shape)
        model = oracles.random_model(rng, problem)
        if isinstance(model, of) and (best := oracles.by_enumeration(problem, model)) is not None:
            count -= 1
            yield problem, model, best


def plane(seed, size=40):
    rng = np.random.default_rng(seed)
    points = rng.random((size, 2))
    travel = np.round(100 * np.linalg.norm(points[:, np.newaxis] - points, axis=2))
    return Problem.from_matrix(
        travel, demand=rng.integers(1, 4, size), fixed_cost=rng.integers(100, 200, size)
    )


def run_of(problem, model):
    return Run.of(model.instance(problem), Search(), "")


def best_neighbour(problem, model, plan, swaps):
    near = (s for s in oracles.allowed_plans(problem, model) if len(set(s) - set(plan)) <= swaps)
    return min(oracles.cost_of(problem, model, sites) for sites in near)


def test_the_dual_from_a_plan_is_feasible_and_no_multiplier_can_rise():
    for seed, model in itertools.product(range(4), (PMedian(p=4), FixedCharge())):
        problem, search = plane(seed, 20), Search()
        instance = model.instance(problem)
        sub = sort_options(instance, np.full(20, np.inf), search).subproblem
        cost = instance.cost(slice(None))[np.ix_(sub.places, sub.sites)]
        is_open = np.arange(len(sub.sites)) < 4
        multiplier, tight = ascend_from_plan(sub, is_open, search)
        paid = cost[:, is_open].min(axis=1)
        before, after = (
            np.maximum(0, one[:, np.newaxis] - cost).sum(axis=0) - sub.fixed
            for one in (paid, multiplier)
        )
        price = max(0, before.max())
        assert (multiplier >= paid).all()
        assert after.max() <= price + 1e-9
        assert (tight == np.isclose(after, price)).all()
        assert (cost[:, tight].min(axis=1) <= multiplier).all()


def test_galvao_raggi_iterates_from_the_greedy_plan_until_the_bounds_repeat(monkeypatch):
    rounds, longest = [], 0

    def watched(sub, is_open, search):
        multiplier, tight = ascend_from_plan(sub, is_open, search)
        rounds.append([{str(site) for site in sub.sites[one]} for one in (is_open, tight)])
        return multiplier, tight

    monkeypatch.setattr(subgradient, "ascend_from_plan", watched)
    for seed in range(6):
        problem, model = plane(seed), PMedian(p=8)
        rounds.clear()
        first = solve(problem, model, method="galvao-raggi").phases[0]
        best = oracles.by_highs(problem, model)
        assert first.bound <= best + 1e-6 <= first.objective + 2e-6
        if first.bound == first.objective:
            continue
        greedy = set()
        for _ in range(model.p):
            added = (greedy | {site} for site in problem.site_ids if site not in greedy)
            greedy = min(added, key=lambda sites: oracles.cost_of(problem, model, sites))
        assert rounds[0][0] == greedy
        for (plan, tight), (following, _) in itertools.pairwise(rounds):
            assert following <= plan | tight
        plan, tight = rounds[-1]
        assert oracles.cost_of(problem, model, plan) == first.objective
        for leaving, entering in itertools.product(plan, tight - plan):
            assert oracles.cost_of(problem, model, plan ^ {leaving, entering}) >= first.objective
        longest = max(longest, len(rounds))
    assert longest > 2


def test_the_tree_closes_gaps_that_dual_ascent_leaves():
    rng, branched = np.random.default_rng(3), 0
    while branched < 8:
        problem = oracles.random_problem(rng, rng.choice(oracles.KINDS[:5]), 24, 14)
        model = oracles.random_model(rng, problem, most=5)
        if not list(model.contradictions(problem)):
            result = solve(problem, model, method="dual-ascent")
            if result.plan and result.phases[-1].name == "branch-and-bound":
                branched += 1
                assert result.status == "optimal"
                assert result.objective == pytest.approx(oracles.by_highs(problem, model))


@pytest.mark.parametrize("model", [PMedian(p=7), FixedCharge()], ids=lambda model: model.name)
def test_greedy_adds_the_site_that_saves_most(model):
    problem, chosen = oracles.random_problem(np.random.default_rng(0), "fractional", 40, 20), []
    while len(chosen) != model.p:
        plans = ([*chosen, site] for site in problem.site_ids if site not in chosen)
        grown = min(plans, key=lambda sites: oracles.cost_of(problem, model, sites))
        if chosen and oracles.cost_of(problem, model, grown) > oracles.cost_of(
            problem, model, chosen
        ):
            break
        chosen = grown
    assert set(solve(problem, model, method="greedy").plan.open) == set(chosen)


@pytest.mark.parametrize("seed", range(4))
def test_maranzana_ends_with_each_site_the_median_of_its_places(seed):
    problem = oracles.random_problem(np.random.default_rng(seed), "fractional", 60, 30)
    plan = solve(problem, PMedian(p=5), method="maranzana", seed=seed).plan
    sites = problem.site_positions(plan.open)
    nearest = sites[problem.travel[:, sites].argmin(axis=1)]
    for site in sites:
        total = problem.demand[nearest == site] @ problem.travel[nearest == site]
        assert total[site] == pytest.approx(total.min())


@pytest.mark.parametrize(
    ("method", "swaps"),
    [("teitz-bart", 1), ("1-substitution", 1), ("annealing", 1), ("2-substitution", 2)],
)
def test_no_swap_of_so_many_sites_improves_the_plan(method, swaps):
    for problem, model, best in cases(swaps, 30, of=PMedian, places=25, sites=10):
        if best < math.inf:
            result = solve(problem, model, method=method)
            neighbour = best_neighbour(problem, model, result.plan.open, swaps)
            assert result.objective <= neighbour * (1 + 1e-9)


@pytest.mark.parametrize("max_moves", [None, 1])
def test_double_swaps_gain_where_single_ones_are_stuck(max_moves):
    rng, gains = np.random.default_rng(5), 0
    model = PMedian(p=3, max_moves=max_moves)
    while gains < 3:
        problem = Problem.from_matrix(rng.integers(1, 99, (25, 12)), existing=[0, 1])
        one, two = (solve(problem, model, method=f"{beta}-substitution") for beta in (1, 2))
        stuck = best_neighbour(problem, model, one.plan.open, 2) < one.objective
        assert (two.objective < one.objective) == stuck
        gains += stuck


def test_annealing_goes_uphill_and_adjusts_its_temperature_both_ways():
    run = run_of(plane(0), PMedian(p=8))
    rounds = list(annealing.rounds(run, random_plan(run, run.instance.required)))
    warmed = [after.temperature > one.temperature for one, after in itertools.pairwise(rounds)]
    assert warmed == [one.worsened < one.wanted for one in rounds[:-1]]
    assert set(warmed) == {True, False}
    assert sum(one.worsened for one in rounds[:10]) > sum(one.worsened for one in rounds[-10:])


@pytest.mark.parametrize(("model", "price"), [(PMedian(p=5), 150.0), (FixedCharge(), 0.0)])
def test_the_ascent_ends_dual_feasible_with_every_multiplier_blocked(model, price):
    problem = plane(1)
    none = np.zeros(len(problem.site_ids), dtype=bool)
    dual = Ascent.of(run_of(problem, model)).solve(none, ~none, np.full(len(none), price))
    offers = dual.multiplier[:, np.newaxis] - problem.demand[:, np.newaxis] * problem.travel
    slack = model.fixed_costs(problem) + price - np.maximum(offers, 0).sum(axis=0)
    assert slack.min() >= -1e-9
    assert ((offers >= 0) & (slack < 1e-9)).any(axis=1).all()
    dual_objective = dual.multiplier.sum() - price * (model.p or 0)
    assert 0 < dual_objective <= dual.bound + 1e-9 <= oracles.by_highs(problem, model) + 1e-6


def test_reduction_tests_never_cut_off_the_optimum():
    opened = closed = 0
    for problem, model, best in cases(0, 200, of=FixedCharge):
        run = run_of(problem, model)
        tested = Reduction(run, run.instance.required, np.ones(run.sites, dtype=bool))
        tested.test()
        must, may = (
            {problem.site_ids[column] for column in run.instance.columns[sites]}
            for sites in (tested.opened, tested.left.is_open)
        )
        left = (s for s in oracles.allowed_plans(problem, model) if must <= set(s) <= may)
        assert min(oracles.cost_of(problem, model, s) for s in left) == pytest.approx(
            best, abs=0, rel=1e-9
        )
        opened += len(must) > len(model.required)
        closed += len(may) < run.sites
    assert min(opened, closed) > 50


@pytest.mark.parametrize(("model", "method"), EVERY, ids=EVERY_IDS)
def test_progress_stop_and_seed(model, method):
    problem, heard = plane(2, 25), []
    result = solve(problem, model, method=method, seed=4, on_progress=heard.append)
    assert heard[-1].plan == result.plan == solve(problem, model, method=method, seed=4).plan
    assert [one.objective for one in heard] == sorted((x.objective for x in heard), reverse=True)
    stopped = solve(problem, model, method=method, should_stop=lambda: True)
    assert stopped.objective >= result.objective


@pytest.mark.parametrize(("model", "method"), EVERY, ids=EVERY_IDS)
def test_ties_do_not_depend_on_the_order_of_the_rows(model, method):
    rng = np.random.default_rng(0)
    problem = oracles.random_problem(rng, "ties", 12, 12)
    rows, columns = rng.permutation(12), rng.permutation(12)
    shuffled = Problem.from_matrix(
        problem.travel[np.ix_(rows, columns)],
        fixed_cost=problem.fixed_cost[columns],
        existing=problem.existing,
        place_ids=rows,
        site_ids=columns,
    )
    assert solve(shuffled, model, method=method).plan == solve(problem, model, method=method).plan


def test_the_plain_programme_refuses_what_would_fill_the_memory(monkeypatch):
    monkeypatch.setattr(methods, "MOST_PAIRS", 1000)
    with pytest.raises(InputError, match=r"1,600 pairs.*default method"):
        solve(plane(0), PMedian(p=9), method="mip")
    assert solve(plane(0), PMedian(p=9, longest_trip=30), method="mip").status == "optimal"


def test_published_optima(test_data):
    folder = test_data / "benchmarks"
    for name, kind, read, path, tried in (
        ("pmed2", "p-median", orlib.read_p_median, "orlib_pmed", ("annealing", *EXACT)),
        ("cap131", "UFLP", orlib.read_fixed_charge, "orlib_uncap", ("add-drop", *EXACT)),
    ):
        published = orlib.published_optima(folder / path, kind)[name]
        for method in tried:
            result = solve(*read(folder / path / f"{name}.txt"), method=method)
            assert result.objective == pytest.approx(published, abs=0.01), method
