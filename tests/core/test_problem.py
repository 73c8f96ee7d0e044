import itertools
import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from facloc import InputError, Problem

SQUARE = [[0, 1], [1, 0]]


@pytest.mark.parametrize(
    ("travel", "options", "words"),
    [
        ([[0, math.nan], [1, 0]], {}, r"travel is missing \(NaN\) at \[0 → 1\]\. Give a number"),
        ([[0, 1], [-1, 0]], {}, r"travel is negative at \[1 → 0\]\. Give zero or more"),
        ([[0, 1], [1]], {}, "rows of unequal length"),
        ([["near", "far"]], {}, "other than numbers"),
        ([], {}, "one row per place"),
        (SQUARE, {"demand": [1, 2, 3]}, "demand has shape .* 2 places"),
        (SQUARE, {"demand": [1, math.inf]}, "demand is infinite"),
        (SQUARE, {"fixed_cost": [1, -2]}, "fixed_cost is negative"),
        (SQUARE, {"existing": ["9"]}, "existing names 9"),
        (SQUARE, {"site_ids": ["a", "a"]}, "site_ids repeats a"),
    ],
)
def test_bad_data_is_refused_with_cause_and_remedy(travel, options, words):
    with pytest.raises(InputError, match=words):
        Problem.from_matrix(travel, **options)


def test_all_faults_are_reported_at_once():
    with pytest.raises(ValueError, match=r"(?s)travel is negative.*demand is negative"):
        Problem.from_matrix([[-1]], demand=[-1])


def test_a_problem_keeps_its_own_read_only_copy():
    travel = np.array(SQUARE, dtype=float)
    problem = Problem.from_matrix(travel)
    travel[0, 1] = 99
    assert problem.travel[0, 1] == 1
    assert not problem.travel.flags.writeable


def test_the_digest_sees_any_one_entry_of_a_large_matrix():
    rng = np.random.default_rng(0)
    travel = rng.random((1200, 600))
    digests = {Problem.from_matrix(travel).digest}
    for _ in range(20):
        travel[rng.integers(1200), rng.integers(600)] += 1
        digests.add(Problem.from_matrix(travel).digest)
    assert len(digests) == 21


def test_importing_facloc_loads_no_heavy_library():
    code = "import sys, facloc; print({'streamlit', 'geopandas', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_groups_values_and_priority_are_lined_up_by_label():
    travel = pd.DataFrame([[1, 2], [3, 4], [5, 6]], index=["a", "b", "c"], columns=["x", "y"])
    problem = Problem.from_matrix(
        travel,
        demand=[10, 20, 30],
        groups=pd.DataFrame({"zone": [3, 1, 2]}, index=["c", "a", "b"]),
        site_groups={"zone": {"y": "east", "x": "west"}},
        site_values={"people": pd.Series({"y": 7, "x": 5}), "height": [-1, 2.5]},
        priority=pd.Series({"b": 2, "c": 0.5, "a": 1}),
    )
    assert problem.groups == {"zone": ("1", "2", "3")}
    assert problem.site_groups == {"zone": ("west", "east")}
    assert problem.site_values == {"people": (5, 7), "height": (-1, 2.5)}
    assert (problem.weight.tolist(), problem.total_demand) == ([10, 40, 15], 60)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"groups": ["a", "b"]}, r"Give \{name: values\}"),
        ({"groups": {"zone": ["a"]}}, r"groups\[zone\] has shape .* Give it shape \(2,\)"),
        ({"groups": {"zone": ["a", None]}}, r"zone has no label at \[1\]"),
        ({"site_groups": {"zone": pd.Series(["a", math.nan, "b"])}}, r"no label at \[1\]"),
        ({"site_groups": {"zone": ["a", "b"]}}, r"site_groups\[zone\] has shape .* shape \(3,\)"),
        ({"site_values": {"people": [1, 2]}}, r"site_values\[people\] has shape"),
        ({"site_values": {"people": [1, 2, "many"]}}, "people holds something other than numbers"),
        ({"priority": [1, 2, 3]}, "priority has shape"),
        ({"priority": [1, 0]}, r"priority is 0 at \[1\]"),
        ({"priority": [1, -1]}, "priority is negative"),
        ({"priority": [1, math.nan]}, "priority is missing"),
        ({"priority": [1, math.inf]}, "priority is infinite"),
    ],
)
def test_bad_groups_values_and_priority_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        Problem.from_matrix(np.ones((2, 3)), **options)


def test_the_digest_sees_groups_values_and_priority():
    given = [{}, *({"priority": [1, x]} for x in (2, 3))]
    for name, x in itertools.product(("groups", "site_groups", "site_values"), (2, 3)):
        given.append({name: {"column": [1, x]}})
    assert len({Problem.from_matrix(SQUARE, **one).digest for one in given}) == len(given)
