"""A model written for release 0.1 could say which way its trips run."""

import pytest

from facloc import ExpectedCover, Plan, PMedian, Problem


@pytest.mark.parametrize(
    ("kind", "fields", "trips"),
    [(PMedian, {}, [0, 40]), (ExpectedCover, {"radius": 9, "busy": 0.3}, [0, 10])],
)
def test_a_model_with_its_own_travel_is_measured_by_it(kind, fields, trips):
    class Doubled(kind):
        def travel(self, problem):
            return 2 * super().travel(problem)

    problem = Problem.from_matrix([[0, 5], [20, 0]])
    assert Doubled(p=1, **fields).top_trips(problem, Plan.of(["0"])).tolist() == trips
