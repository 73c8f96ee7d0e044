import numpy as np
import pytest

from benchmarks.flow_mip import flow_mip
from facloc import (
    HierarchicalCover,
    InputError,
    NarulaOgbu,
    Perinatal,
    Plan,
    PMedian,
    Problem,
    load_case,
    solve,
)
from facloc.core.assumptions import Assumptions
from facloc.models.hierarchical import dual, exact, shortlists
from facloc.network.sphere import great_circle_km
from facloc.regions.cases import load_region
from facloc.regions.units import known_beds
from tests import oracles as minisum_oracles
from tests.models import level_oracles as oracles
from tests.models.checks import check_default_method

SHARES = {"phi": 0.15, "theta": 0.1, "alpha": 0.5}


def town(seed, size=24):
    rng = np.random.default_rng(seed)
    points = rng.random((size, 2)) * 30
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    return Problem.from_matrix(travel, demand=rng.integers(1, 100, size))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_directed_rule_equals_the_paper_s_flow_mip_and_bounds_the_nearest(seed):
    problem, model = town(seed, 16), Perinatal(4, 3, 2, 0.2, 0.6, 1, "directed")
    result, (objective, bound) = solve(problem, model), flow_mip(problem, model, seconds=100)
    assert objective == pytest.approx(bound)
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective))
    assert solve(problem, model.replace(assignment="nearest")).objective >= bound * (1 - 1e-6)


def test_the_two_rules_differ_where_a_further_home_has_the_shorter_referral():
    km = np.array([0, -4, 5, 30])  # the mother, two homes and the clinic, along one road
    problem = Problem.from_matrix(abs(km[:, None] - km), demand=[1, 0, 0, 0])
    plan, model = Plan.with_levels({"1": 2, "2": 2, "3": 3}), Perinatal(0, 2, 1, 0, 0.5, 1)
    assert model.score(problem, plan) == 4 + 4 + 34 / 2
    assert model.replace(assignment="directed").score(problem, plan) == 4 + 5 + 25 / 2
    assert [one.load for one in model.services(problem, plan)] == [
        {"1": 1, "2": 0, "3": 0},
        {"1": 1, "2": 0, "3": 0},
        {"3": 0.5},
    ]


def test_three_p_medians_nests_three_optimal_p_medians():
    problem = town(5)
    result = solve(problem, Perinatal(4, 3, 2, **SHARES), method="three-p-medians")
    assert (result.status, result.bound) == ("feasible", None)
    above = []
    for level, count in ((3, 2), (2, 5), (1, 9)):
        sites = [site for site, own in result.plan.levels.items() if own >= level]
        median = PMedian(p=count, required=above)
        least = minisum_oracles.by_highs(problem, median)
        assert minisum_oracles.cost_of(problem, median, sites) == pytest.approx(least)
        above = sites


def test_the_lagrangean_heuristics_bound_closely_and_the_modified_one_starts_from_medians():
    problem, model = town(6), Perinatal(4, 3, 2, **SHARES, assignment="directed")
    plain, modified, medians = (
        solve(problem, model, method=name)
        for name in ("lagrangean", "modified-lagrangean", "three-p-medians")
    )
    assert max(plain.gap, modified.gap) < 0.02
    assert modified.phases[0].objective == pytest.approx(medians.objective)
    assert modified.objective <= medians.objective


@pytest.mark.slow
def test_the_genetic_algorithm_follows_its_seed_and_nears_the_optimum():
    problem, model = town(7, 12), Perinatal(2, 2, 1, **SHARES)
    first, again = (solve(problem, model, method="genetic", seed=3) for _ in range(2))
    assert (first.plan, first.bound) == (again.plan, None)
    assert first.objective <= 1.01 * oracles.by_enumeration(problem, model)


def test_the_surrogate_heuristic_bounds_closely():
    problem, model = town(8, 14), HierarchicalCover(2, 2, 4, 6, 12)
    result = solve(problem, model, method="lagrangean-surrogate")
    best = oracles.by_enumeration(problem, model)
    assert 0.97 * best <= result.objective <= best <= result.bound <= 1.1 * best


def test_cover_tells_what_each_place_lacks_and_a_site_may_hold_both():
    model = HierarchicalCover(1, 1, 2, 3, 10)
    problem = Problem.from_matrix([[2, 10], [3, 9], [1, 11], [9, 11], [9, 3]])
    cover = model.cover(problem, Plan.with_levels({"0": 1, "1": 2}))
    assert [str(cover.lacks[one - 1]) if one else "" for one in cover.shortfall] == [
        *("", "Lacks the clinic", "Lacks the hospital", "Lacks both", "")
    ]
    both = solve(Problem.from_matrix([[1]]), model).plan.facilities
    assert [(one.site, one.level) for one in both] == [("0", 1), ("0", 2)]


@pytest.mark.parametrize("model", [Perinatal(3, 2, 2, **SHARES), HierarchicalCover(3, 2, 0, 0, 1)])
def test_the_plan_does_not_depend_on_the_order_of_the_rows(model):
    rng = np.random.default_rng(0)
    travel, order = rng.integers(0, 4, (12, 12)), rng.permutation(12)
    shuffled = Problem.from_matrix(travel[np.ix_(order, order)], place_ids=order, site_ids=order)
    assert solve(shuffled, model).plan == solve(Problem.from_matrix(travel), model).plan


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: Perinatal(20, 3, 2, **SHARES), r"p1 \+ p2 \+ p3 is 25, but only 24 .* Lower it"),
        (lambda: Perinatal(2, 3, 0, **SHARES), "no unit of level 3.* Set p3 to 1 or more"),
        (lambda: Perinatal(-1, 3, 1, **SHARES), "p1 cannot be -1"),
        (lambda: Perinatal(1, 1, 1, 15, 0.1, 1), "phi cannot be 15. Give a number from 0 to 1"),
        (lambda: Perinatal(1, 1, 1, 0.1, -0.1, 1), "theta cannot be -0.1"),
        (lambda: Perinatal(1, 1, 1, **SHARES, assignment="far"), "nearest.* or .*directed"),
        (lambda: Perinatal(1, 1, 1, **SHARES, site_levels={0: 3, 1: 3}), "Raise it to 2"),
        (lambda: Perinatal(1, 1, 1, **SHARES, site_levels={0: 4}), "Choose from 1 to 3"),
        (lambda: Perinatal(1, 1, 1, **SHARES, site_levels={0: 3}, forbidden=0), "disagree about 0"),
        (lambda: HierarchicalCover(1, 1, 5, 4, 9), "r1 ≤ t1 ≤ r2"),
        (lambda: HierarchicalCover(1, 25, 1, 2, 3), "q is 25, but only 24"),
    ],
)
def test_an_impossible_request_gets_its_remedy(ask, words):
    with pytest.raises(InputError, match=words):
        solve(town(0), ask())


def test_referrals_ask_for_the_travel_between_sites():
    with pytest.raises(InputError, match="Give site_travel"):
        solve(Problem.from_matrix([[1, 2, 3]]), Perinatal(1, 1, 1, **SHARES))


def test_rio_today():
    problem = load_case("rio-perinatal")
    assert (len(problem.place_ids), problem.total_demand) == (166, 57_443 - 47)
    levels = list(Perinatal(1, 1, 1, **SHARES).today(problem).levels.values())
    assert [levels.count(level) for level in (1, 2, 3)] == [97, 1, 16]
    # CNES's SUS beds, less five hospitals that are no maternities, plus two that show no SUS beds.
    beds = known_beds(load_region("rio-perinatal"), Assumptions(), 3)
    assert sum(beds.values()) == 215 - (10 + 8 + 6 + 4 + 3) + (20 + 2)


def test_rio_s_two_cases_share_links_that_a_car_could_drive():
    rio = load_region("rio-perinatal")
    links = rio.roads.links
    assert (rio.roads.unit, links) == ("km", load_region("rio-ambulance").roads.links)
    ends = (np.array([rio.positions[one] for one in end]) for end in (links.start, links.end))
    assert (np.array(links.km) > great_circle_km(*ends) - 0.001).all()
    assert all(15 < 60 * km / time < 90 for km, time in zip(links.km, links.minutes, strict=True))


@pytest.mark.parametrize("assignment", ["nearest", "directed"])
def test_rio_s_free_redesign_is_proven_and_no_time_gives_no_claim(assignment):
    problem, model = load_case("rio-perinatal"), Perinatal(97, 7, 10, 0.15, 0.1, 0.5, assignment)
    proven, hurried = solve(problem, model), solve(problem, model, time_limit=0)
    assert (proven.status, hurried.status) == ("optimal", "feasible")
    assert hurried.bound <= proven.objective < hurried.objective


@pytest.fixture
def as_if_large(monkeypatch):
    """Lists end at a horizon or run out of room, and three p-medians go first."""
    monkeypatch.setattr(shortlists, "ALL_LISTED", 0)
    monkeypatch.setattr(shortlists, "MOST_LISTED", 30)
    monkeypatch.setattr(exact, "LARGE", 0)


@pytest.mark.parametrize("name", ["perinatal", "narula-ogbu"])
@pytest.mark.usefixtures("as_if_large")
def test_short_lists_lose_no_plan_under_any_rule(name):
    check_default_method(name, 30, first_seed=5000)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("as_if_large")
def test_the_bound_holds_where_the_paths_are_too_many_to_branch_on(seed, monkeypatch):
    monkeypatch.setattr(shortlists, "MOST_LISTED", 1000)
    monkeypatch.setattr(dual, "PATHS_PER_LOOK", 1)
    rule = ("nearest", "directed")[seed % 2]
    problem, model = town(seed, 9), NarulaOgbu(2, 3, theta=0.5, assignment=rule)
    result, best = solve(problem, model), oracles.by_enumeration(problem, model)
    assert "branch-and-bound" not in [one.name for one in result.phases]
    assert 0.9 * best <= result.bound <= best * (1 + 1e-9) <= result.objective * (1 + 2e-9)


@pytest.mark.parametrize(
    "model", [Perinatal(20, 12, 8, **SHARES), NarulaOgbu(32, 8, theta=0.1)], ids=lambda m: m.name
)
def test_a_state_is_within_one_percent_before_any_branching(model):
    seen = []
    result = solve(
        load_case("MG"),
        model,
        time_limit=None,
        on_progress=seen.append,
        should_stop=lambda: any(
            (one.gap or 1) < 0.01 or "branch" in one.phase for one in seen[-1:]
        ),
    )
    assert result.gap < 0.01
    assert [one.name for one in result.phases] == ["swaps", "lagrangean"]
