"""Every form of travel answers as its matrix does, ties too."""

import pickle

import numpy as np
import pandas as pd
import pytest

from facloc.core import straight_travel
from facloc.core.bordered_travel import Bordered
from facloc.core.errors import InputError
from facloc.core.problem import Problem
from facloc.core.straight_travel import Plane, Sphere
from facloc.core.travel import Matrix, Travel

RNG = np.random.default_rng(0)
# Points of a small grid: many trips tie, and many points coincide.
PLACES, SITES = (RNG.integers(0, 14, (count, 2)).astype(float) for count in (60, 400))
GROUPS = RNG.integers(-1, 3, 60), RNG.integers(-1, 2, 400)
FORMS = {
    "plane": Plane(PLACES, SITES, 1.3),
    "sphere": Sphere.of_degrees(PLACES / 100, SITES / 100),
    "globe": Sphere.of_degrees((PLACES - 7) * (12, 25), (SITES - 7) * (12, 25), 1e-3),
    "bordered": Bordered(Plane(PLACES, SITES), *GROUPS),
    "matrix": Matrix(np.where(RNG.random((60, 400)) < 0.5, np.inf, RNG.integers(0, 9, (60, 400)))),
}
ROWS, COLUMNS = RNG.permutation(60)[:50], RNG.permutation(400)[:350]


@pytest.fixture(params=FORMS)
def form(request, monkeypatch):
    monkeypatch.setattr(straight_travel, "FEWEST_PAIRS_FOR_TREE", 0)
    monkeypatch.setattr(straight_travel, "SITES_PER_NEIGHBOUR", 3)
    return FORMS[request.param]


@pytest.mark.parametrize("k", [None, 0, 1, 2, 7, 40, 999, RNG.integers(0, 30, 50)])
@pytest.mark.parametrize("rank", [None, 0, 12, 150])
def test_the_closest_are_those_of_the_sorted_matrix(form, k, rank):
    table = form.dense()[np.ix_(ROWS, COLUMNS)]
    radius = np.full(50, np.inf) if rank is None else np.sort(table)[:, rank]  # met exactly
    near = form.closest(k, ROWS, COLUMNS, radius=radius)
    for row, most in enumerate(np.broadcast_to(k, 50)):
        trips = sorted(zip(table[row].tolist(), range(350), strict=True))
        wanted = [one for one in trips if one[0] <= radius[row] and one[0] < np.inf][:most]
        own = slice(*near.starts[row : row + 2])
        assert list(zip(near.travel[own], near.site[own], strict=True)) == wanted


@pytest.mark.parametrize("rank", [0, 12, 349])
@pytest.mark.parametrize("is_generic", [False, True])
def test_tiles_hold_every_trip_within_the_radius(form, rank, is_generic, monkeypatch):
    monkeypatch.setattr(straight_travel, "CELLS_IN_CACHE", 200)
    if is_generic:
        monkeypatch.setattr(type(form), "_tiles", Travel._tiles)
    table = form.dense()[np.ix_(ROWS, COLUMNS)]
    radius, found, seen = np.sort(table)[:, rank], np.full(table.shape, np.inf), []
    for rows, columns, trips in form.tiles(radius, ROWS, COLUMNS):
        found[np.ix_(rows, columns)] = trips
        seen += rows.tolist()
        assert (np.diff(columns) > 0).all()
    assert len(seen) == len(set(seen))
    assert ((found == table) | ((table > radius[:, None]) & np.isinf(found))).all()


def test_parts_are_those_of_the_matrix(form):
    matrix = form.dense()
    assert np.array_equal(form.block(ROWS, COLUMNS), matrix[np.ix_(ROWS, COLUMNS)])
    assert np.array_equal(form.block(slice(3, 9), COLUMNS), matrix[3:9, COLUMNS])
    assert np.array_equal(form.transposed().dense(), matrix.T)
    assert np.array_equal(form.shortest(COLUMNS[:2]), matrix[:, COLUMNS[:2]].min(axis=1))
    assert np.array_equal(pickle.loads(pickle.dumps(form)).dense(), matrix)
    assert form.longest() == matrix[np.isfinite(matrix)].max()
    for pairs in (form.pairs(ROWS, COLUMNS[:50]), Travel.pairs(form, ROWS, COLUMNS[:50])):
        assert np.array_equal(pairs, matrix[ROWS, COLUMNS[:50]])


def test_no_site_is_marked(form):
    site, travel = form.nearest(COLUMNS[:0], 2)
    assert (site == -1).all()
    assert np.isinf(travel).all()


def test_points_make_the_problem_that_their_matrix_would():
    places = pd.DataFrame([(0, 0), (3, 4), (6, 8)], index=[*"abc"])
    problem = Problem.from_points(places, demand=pd.Series({"c": 3, "a": 1, "b": 2}), existing="b")
    assert (problem.site_ids, problem.demand.tolist()) == ((*"abc",), [1, 2, 3])
    assert problem.travel.tolist() == [[0, 5, 10], [5, 0, 5], [10, 5, 0]]
    assert problem.site_travel.tolist() == problem.travel_back.tolist() == problem.travel.tolist()
    assert not problem.travel.flags.writeable


def test_a_sorted_column_stays_with_its_points():
    table = pd.DataFrame({"x": [5, 0, 9], "y": 0, "people": [50, 1, 90]}).sort_values("x")
    for points in (table[["x", "y"]], table[["x", "y"]].to_numpy()):
        problem = Problem.from_points(points, demand=table.people)
        assert problem.demand.tolist() == [1, 50, 90]
        assert problem.travel[0].tolist() == [0, 5, 9]


def test_sites_of_their_own_are_not_taken_for_the_places():
    problem = Problem.from_points([(0, 0), (0, 1)], sites=[(0, 2), (0, 5)])
    assert problem.travel.tolist() == problem.travel_back.tolist() == [[2, 5], [1, 4]]
    assert problem.site_travel.tolist() == [[0, 3], [3, 0]]


def test_degrees_give_kilometres_on_the_globe():
    problem = Problem.from_points([(0, 0), (90, 0)], degrees=True)
    assert problem.travel[0, 1] == pytest.approx(10_007.5, abs=0.1)  # a quarter of a meridian


def test_copies_and_keys_of_points_need_no_matrix():
    points = RNG.random((25_000, 2))
    problem = Problem.from_points(points)
    copy = pickle.loads(pickle.dumps(problem.replace(demand=problem.demand).set_aside_cut_off()))
    assert copy.digest == problem.digest != Problem.from_points(points[::-1]).digest


@pytest.mark.parametrize(
    ("points", "options", "fault"),
    [
        ([], {}, "two coordinates"),
        ([1, 2], {}, "two coordinates"),
        ([(0, 0), (1, np.nan)], {"place_ids": ["a", "b"]}, r"coordinate at \[b\]"),
        ([(0, 0)], {"sites": [(np.inf, 0)]}, "sites has a missing or impossible"),
        ([(120, 30)], {"degrees": True}, "the latitude and then"),
        ([("x", 0)], {}, "other than numbers"),
        ([(0, 0)], {"demand": [1, 2]}, "demand has shape"),
        ([(0, 0)], {"place_ids": ["a", "b"]}, "has shape"),
    ],
)
def test_bad_points_are_refused(points, options, fault):
    with pytest.raises(InputError, match=fault):
        Problem.from_points(points, **options)
