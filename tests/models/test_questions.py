"""What planners ask, sensible or not, and what comes back."""

import math

import numpy as np
import pytest

import facloc
from facloc import FixedCharge, InputError, PMedian, Problem, solve
from facloc.models.solving.median import lagrangean
from tests.oracles import by_highs
from tests.towns import MAZE_MODEL, write_maze


def line(count=14, **options):
    km = np.arange(count) ** 1.3
    names = [f"Town {number}" for number in range(count)]
    return Problem.from_matrix(abs(km[:, None] - km), site_names=names, **options)


def test_shuffling_the_rows_changes_neither_the_required_sites_nor_the_plan():
    rng = np.random.default_rng(1)
    travel = rng.integers(0, 4, (30, 30))  # many ties, so many best plans
    model = PMedian(p=6, required=[0, 1, 2])
    first = solve(Problem.from_matrix(travel), model).plan
    assert {"0", "1", "2"} <= set(first.open)
    for _ in range(5):
        order = rng.permutation(30)
        shuffled = Problem.from_matrix(
            travel[np.ix_(order, order)], place_ids=order, site_ids=order
        )
        assert solve(shuffled, model).plan == first


def test_travel_runs_from_the_place_to_the_site():
    there_and_back = np.array([[0, 5, 10], [20, 0, 99], [8, 99, 0]])
    home, model = [1, 0, 0], PMedian(p=1, forbidden=["0"])
    assert solve(Problem.from_matrix(there_and_back, demand=home), model).plan.open == ("1",)
    assert solve(Problem.from_matrix(there_and_back.T, demand=home), model).plan.open == ("2",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"p": 0}, "from 1 to the number of candidate sites"),
        ({"p": 2.5}, "whole number"),
        ({"p": True}, "whole number"),
        ({"p": 15}, "Choose from 1 to 14"),
        ({}, "p is missing"),
        ({"p": 2, "radius": 3}, "no option called radius"),
        ({"p": 2, "required": [3], "forbidden": [3]}, "Both required and forbidden: Town 3"),
        ({"p": 2, "required": ["x"]}, "no site with the id x"),
        ({"p": 8, "required": range(10)}, "needs 2 closures"),
        ({"p": 8, "max_moves": 0}, "needs 2 closures"),
        ({"p": 13, "forbidden": [0, 1]}, "bans leave only 12"),
        ({"p": 10, "forbidden": [0, 1], "max_moves": 1}, "Raise the cap on moves to 2"),
        ({"p": 2, "max_moves": -1}, "0 or more"),
        ({"p": 2, "longest_trip": math.nan}, "0 or more"),
    ],
)
def test_an_impossible_request_names_its_cause_and_remedy(options, words):
    with pytest.raises(InputError, match=words):
        solve(line(existing=range(10)), PMedian(**options))


@pytest.mark.parametrize(
    ("options", "words"),
    [({"method": "x"}, "three-phase"), ({"time_limit": -1}, "seconds"), ({"seed": 0.5}, "whole")],
)
def test_bad_solver_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        solve(line(), PMedian(p=2), **options)


def test_fixed_charge_asks_for_costs():
    with pytest.raises(InputError, match="Give fixed_cost with the sites, or one site_cost"):
        solve(line(), FixedCharge())


def test_a_place_beyond_the_longest_trip_is_named_with_the_limit_that_works():
    villages = Problem.from_matrix([[2], [4], [31]], demand=[5, 6, 70], place_names="ABC")
    result = solve(villages, PMedian(p=1, longest_trip=30))
    assert (result.status, result.plan, result.unserved) == ("infeasible", None, ("2",))
    assert "of C (demand 70). Allow trips of 31 km" in result.message


def test_two_islands_need_two_sites():
    result = solve(Problem.from_matrix([[0, math.inf], [math.inf, 0]]), PMedian(p=1))
    assert result.status == "infeasible"
    assert "Raise the number of sites to 2" in result.message


@pytest.fixture(scope="module")
def maze(tmp_path_factory):
    return facloc.load_case(write_maze(tmp_path_factory.mktemp("maze")))


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_hard_instance_out_of_time_gives_a_plan_and_a_gap_but_no_claim(maze, seconds):
    result = solve(maze, MAZE_MODEL, time_limit=seconds)
    assert result.status == "feasible"
    assert len(result.plan.open) == 45
    assert result.bound < result.objective
    assert result.gap == pytest.approx(1 - result.bound / result.objective)


def test_progress_only_improves_and_a_stop_keeps_the_best(maze):
    seen = []
    result = solve(
        maze,
        MAZE_MODEL,
        time_limit=None,
        on_progress=seen.append,
        should_stop=lambda: len(seen) >= 4,
    )
    objectives = [one.objective for one in seen if one.objective is not None]
    bounds = [one.bound for one in seen if one.bound is not None]
    assert objectives == sorted(objectives, reverse=True)
    assert bounds == sorted(bounds)
    assert result.status == "feasible"
    assert bounds[-1] <= result.bound < result.objective <= objectives[-1]


def test_the_inner_loops_run_compiled():
    PMedian.warm_up()
    assert any(getattr(one, "signatures", None) for one in vars(lagrangean).values())


@pytest.mark.parametrize(
    ("case", "model"),
    [
        ("espirito-santo", PMedian(p=11)),
        ("espirito-santo", PMedian(p=27)),
        ("espirito-santo", PMedian(p=27, max_moves=3)),
        ("espirito-santo", PMedian(p=20, longest_trip=55)),
        ("espirito-santo-1980", PMedian(p=11)),
    ],
)
def test_the_built_in_cases_agree_with_highs(case, model):
    problem = facloc.load_case(case)
    result = solve(problem, model)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(by_highs(problem, model), rel=1e-6)
