"""Advice names a number that works, or says that it may not."""

import pytest

from facloc import CapacitatedPMedian, InputError, PMedian, Problem, solve

ROAD = [[abs(a - b) for b in (0, 1, 2, 50)] for a in (0, 1, 2, 50)]


def test_a_count_that_leaves_capacity_aside_says_so():
    model = CapacitatedPMedian(p=1, site_capacity=1, longest_trip=5)
    said = solve(Problem.from_matrix(ROAD), model).message
    assert "sites to 2. That is only to reach everyone" in said


def test_too_many_required_sites_do_not_hide_the_cap_on_moves():
    problem, model = Problem.from_matrix(ROAD, existing=[0]), PMedian(p=1, required=[1, 2])
    with pytest.raises(InputError, match="the number of sites to 3"):
        solve(problem, model.replace(max_moves=0))
