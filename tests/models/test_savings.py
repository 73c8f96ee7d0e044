import numpy as np
import pytest

from facloc import Problem
from facloc.models import savings


def test_a_citys_marginal_saving_is_near_that_of_adding_the_best_site_each_time(monkeypatch):
    problem = Problem.from_points(np.random.default_rng(0).random((900, 2)))
    trip, totals = np.full(900, 2.0), []
    for _ in range(41):
        trips = np.minimum(trip[:, None], problem.travel)
        trip = trips[:, trips.sum(axis=0).argmin()]
        totals.append(trip.sum())
    exact = (totals[-3] - totals[-1]) / 2
    assert savings.marginal_saving(problem, 40) == pytest.approx(exact)
    monkeypatch.setattr(savings, "LARGE_MATRIX", 0)
    assert savings.marginal_saving(problem, 40) == pytest.approx(exact, rel=0.2)
