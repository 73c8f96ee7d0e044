import itertools

import numpy as np
import pytest

from facloc import (
    InputError,
    MarketShare,
    MaxAttendance,
    PDispersion,
    Plan,
    Problem,
    TargetShare,
    load_case,
    solve,
)
from facloc.analysis.measure import Measure
from facloc.core.text import ENGLISH
from facloc.models.attendance import proof, spreading
from facloc.models.attendance.market import Market
from facloc.present.families.attendance import decay_points
from facloc.present.families.levels import cover_labels
from tests.models.checks import check_default_method

AIMS = (MaxAttendance, MarketShare, TargetShare, PDispersion)


@pytest.mark.parametrize("nodes", [0, 10_000], ids=["outer approximation", "branch and bound"])
@pytest.mark.parametrize("aim", [MarketShare, TargetShare])
def test_each_exact_phase_finds_the_best_share_without_help_from_swaps(monkeypatch, nodes, aim):
    monkeypatch.setattr(proof, "NODES_BEFORE_HIGHS", nodes)
    monkeypatch.setattr(proof, "ROOT_STEPS", 1)
    monkeypatch.setattr(proof, "swapped", lambda market, rules, sites, on_gain: sites)
    check_default_method(aim.name, 70, first_seed=1000)


def test_highs_finds_the_widest_spread_without_help_from_local_search(monkeypatch):
    monkeypatch.setattr(spreading, "parted", lambda siting, graph, start, *_: start)
    check_default_method("p-dispersion", 50, first_seed=1000)


def test_a_cut_is_above_every_plan_and_touches_the_one_it_was_made_at():
    rng = np.random.default_rng(0)
    odds = rng.lognormal(0, 3, (6, 9)) * (rng.random((6, 9)) < 0.7)
    market = Market(odds, rng.random(9), np.arange(6), np.zeros(6, dtype=bool))
    plans = np.array(list(itertools.product([False, True], repeat=6)))
    values = np.array([market.demand @ (1 - 1 / (1 + plan @ odds)) for plan in plans])
    for opening in rng.random((20, 6)) ** 2:
        base, gain = market.whole_cut(opening)
        assert (base + plans @ gain >= values - 1e-12).all()
    for plan, value in zip(plans, values, strict=True):
        base, gain = market.whole_cut(1.0 * plan)
        assert base + plan @ gain == pytest.approx(value)


def test_shares_and_loads_match_a_worked_example():
    problem = Problem.from_matrix([[0, 10, 10], [20, 10, 0]], demand=[700, 1700])
    huff = MarketShare(2, 10, decay="power", competitors=[2])
    measure = Measure(problem, huff, Plan.of(["0", "1"]))
    # The pulls are 1, 1/2 and 1/2 at the first place, and 1/5, 1/2 and 1 at the second.
    assert measure.cover.chance == pytest.approx([3 / 4, 7 / 17])
    assert measure.load == pytest.approx({"0": 350 + 200, "1": 175 + 500})
    assert cover_labels(measure, ENGLISH) == ["Our share"]
    nearest = Measure(problem, MaxAttendance(2, 10, decay="linear"), measure.plan)
    assert nearest.load == pytest.approx({"0": 700, "1": 850})
    assert nearest.metrics[0].value == pytest.approx(1550)


def test_a_competitor_is_assumed_only_where_none_is_known_and_is_called_that():
    problem = Problem.from_matrix([[0, 10]], site_names=["Ours", "Theirs"])

    def said(**options):
        return " ".join(map(str, MarketShare(1, 10, **options).cautions(problem)))

    assert "Assumed, not data: everyone has a competitor 10 km away." in said()
    assert "Competitors: Theirs." in said(competitors=[1])
    assert "Theirs at Theirs: 2.5." in said(competitors=[1], competitor_attractiveness={1: 2.5})
    assert "everyone has" not in said(competitors=[1])
    assert "a competitor 25 km away" in said(competitors=[1], rival_at=25)


def test_a_target_out_of_reach_names_one_that_works():
    problem = Problem.from_matrix([[0, 10]])  # pulls of 1 and 1/2, against 1/2
    assert "only 75.0%" in solve(problem, TargetShare(0.9, 10)).message
    assert solve(problem, TargetShare(0.75, 10)).objective == 2


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: MaxAttendance(1, 0), "above 0"),
        (lambda: MaxAttendance(1, 5, decay="steep"), "exponential"),
        (lambda: TargetShare(60, 5), "from 0 to 1"),
        (lambda: MarketShare(1, 5, site_attractiveness={0: -1}), "above 0"),
        (lambda: MarketShare(1, 5, competitors=["x"]), "no site with the id x"),
        (lambda: MarketShare(1, 5, competitor_attractiveness={0: 2}), "No competitor stands"),
        (lambda: PDispersion(2), "site_travel"),
    ],
)
def test_bad_input_gets_a_cause_and_a_remedy(make, words):
    with pytest.raises(InputError, match=words):
        solve(Problem.from_matrix([[0, 10]]), make())


def test_one_site_cannot_be_dispersed():
    with pytest.raises(InputError, match="Choose 2 sites or more"):
        solve(Problem.from_matrix([[0, 1], [1, 0]]), PDispersion(1))


@pytest.mark.parametrize("aim", AIMS)
def test_ties_do_not_depend_on_the_order_of_the_rows(aim):
    ring = np.abs((np.arange(9)[:, np.newaxis] - np.arange(9) + 4) % 9 - 4)
    plans = set()
    for order in (np.random.default_rng(seed).permutation(9) for seed in range(4)):
        problem = Problem.from_matrix(ring[np.ix_(order, order)], place_ids=order, site_ids=order)
        plans.add(solve(problem, aim.parse(aim.usual(problem, 4))).plan.open)
    assert len(plans) == 1


@pytest.mark.parametrize("aim", AIMS)
def test_the_worked_example_is_proven_and_every_bound_on_the_way_holds(aim):
    problem, told = load_case("espirito-santo"), []
    model = aim.parse(aim.usual(problem, 27))
    best = solve(problem, model, on_progress=told.append)
    assert best.status == "optimal"
    assert told
    for looks in (0, 3, 40, 120):
        clock = itertools.count()
        told.append(solve(problem, model, should_stop=lambda: next(clock) >= looks))  # noqa: B023
    for one in (one for one in told if one.plan):
        assert model.loss(one.bound, best.objective) <= 1e-9 * best.objective
        assert model.loss(one.objective, best.objective) >= -1e-9 * best.objective


def test_the_decay_chart_halves_where_it_says_and_drops_at_the_cutoff():
    points = dict(decay_points(MaxAttendance(1, 20, cutoff=40)))
    assert (points[0], points[20], points[40]) == (100, 50, 25)
    assert {pull for travel, pull in points.items() if travel > 40} == {0}


def test_a_target_share_counts_heads_and_priority_chooses_among_the_plans_that_reach_it():
    """Each site wins two thirds of its own place alone: 40, 30 and 10 of 120 people."""
    problem = Problem.from_matrix(np.where(np.eye(3), 0, np.inf), demand=[60, 45, 15])
    model = TargetShare(0.2, 10)
    assert solve(problem, model).plan.open == ("0",)
    assert solve(problem.replace(priority=[1, 2, 100]), model).plan.open == ("1",)
