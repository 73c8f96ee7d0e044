"""A region gives the same travel with its matrices as without, ties too."""

import pickle

import numpy as np
import pytest

from facloc import FixedCharge, InputError, MaxCover, PCenter, PMedian, solve
from facloc.core.assumptions import Assumptions, Link, Plot
from facloc.core.region import About, Demand, LinkKind, Links, Places, Region, Roads, Sites, Units
from facloc.network import nearby, road_travel, shortest
from facloc.regions import large_travel
from facloc.regions.build import problem_for
from facloc.regions.connect import attach
from facloc.regions.zoning import with_zones

SIDE = 7
PLACES = [f"p{number}" for number in range(SIDE * SIDE)]
PLOT = Plot(name="Farm", lat=0.013, lon=0.024)


def streets(one_way):
    """A grid of few lengths, so that many trips tie. The last place is an island."""
    rng, count = np.random.default_rng(1), len(PLACES) - 1
    ends = [(a, a + 1) for a in range(count - 1) if (a + 1) % SIDE]
    ends += [(a + SIDE, a) for a in range(count - SIDE)]
    links = Links(
        start=[PLACES[a] for a, _ in ends],
        end=[PLACES[b] for _, b in ends],
        km=rng.choice([0, 0.1, 0.2, 0.3, 1.1], len(ends)).tolist(),
        kind=["road"] * len(ends),
        one_way=(rng.random(len(ends)) < 0.3).tolist() if one_way else None,
    )
    return Roads(links=links, kinds={"road": LinkKind(label={})})


def town(roads, sites):
    lat, lon = (np.array(np.divmod(np.arange(len(PLACES)), SIDE)) / 100).tolist()
    rows = {"same": range(49), "shuffled": range(48, -1, -1), "some": range(0, 49, 4)}
    points = [(PLACES[row], lat[row], lon[row], None) for row in rows.get(sites, range(49))]
    apart = ["clinic", "post", "far"] if sites in ("more", "some") else []
    points += zip(apart, (0.011, 0.009, 0.055), (0.02, 0.021, 0.1), [None] * 3, strict=False)
    points += [("annex", lat[8], lon[8], "p8")] * bool(apart)
    ids, lats, lons, at = zip(*points, strict=True)
    region = Region(
        about=About(title={"en": "Town"}),
        places=Places(id=PLACES, name=PLACES, lat=lat, lon=lon, area_km2=[0.5] * len(PLACES)),
        sites=Sites(id=ids, name=ids, lat=lats, lon=lons, at=at if apart else None),
        units=Units(site=ids[:2], name=ids[:2]),
        demands={"people": Demand(label={}, unit={}, values=[1] * len(PLACES))},
        roads=roads,
    )
    return with_zones(attach(region, apart)[0], apart)


STRAIGHT = Roads(straight=LinkKind(label={}, detour=1.3))
CHANGED = Assumptions(plots=[PLOT], inner_trips=True)
CASES = {
    "straight": (town(STRAIGHT, "same"), Assumptions()),
    "straight, zones": (town(STRAIGHT, "more"), CHANGED),
    "two-way": (town(streets(False), "some"), Assumptions(inner_trips=True)),
    "one-way": (
        town(streets(True), "same"),
        Assumptions(closed_links=[Link(start="p0", end="p1")]),
    ),
    "one-way, shuffled": (town(streets(True), "shuffled"), Assumptions()),
    "one-way, zones": (town(streets(True), "more"), CHANGED),
}


@pytest.fixture(params=CASES)
def both_ways(request, monkeypatch):
    whole = problem_for.__wrapped__(*CASES[request.param])
    monkeypatch.setattr(large_travel, "MOST_PAIRS_AT_ONCE", 0)
    monkeypatch.setattr(nearby, "TRIPS_AT_ONCE", 100)
    monkeypatch.setattr(shortest, "FEWEST_SOURCES", 30)
    monkeypatch.setattr(road_travel, "CELLS_WORTH_A_SEARCH", 1000)
    parts = problem_for.__wrapped__(*CASES[request.param])
    assert isinstance(vars(parts)["site_travel"], large_travel.OnDemand)
    assert parts.cut_off == whole.cut_off
    return [
        (parts.routes, whole.travel),
        (parts.routes_back, whole.travel_back),
        (parts.site_routes, whole.site_travel),
    ]


def test_parts_are_those_of_the_matrix(both_ways):
    rng = np.random.default_rng(0)
    for travel, matrix in both_ways:
        rows, columns = (rng.integers(0, count, 200) for count in matrix.shape)
        for part, table in travel.blocks(rows[:40], columns[:30], cells=120):
            assert np.array_equal(table, matrix[np.ix_(rows[:40][part], columns[:30])])
        assert np.array_equal(travel.pairs(rows, columns), matrix[rows, columns])
        assert np.array_equal(travel.pairs(rows, columns % 3), matrix[rows, columns % 3])
        assert travel.longest() == matrix[np.isfinite(matrix)].max()
        radius, found = np.sort(matrix)[:, 1], np.full(matrix.shape, np.inf)
        for tile in travel.tiles(radius):
            found[np.ix_(tile.rows, tile.columns)] = tile.trips
        assert ((found == matrix) | ((matrix > radius[:, None]) & np.isinf(found))).all()
        assert np.array_equal(travel.transposed().block(), matrix.T)
        assert np.array_equal(travel.dense(), matrix)
        assert np.array_equal(pickle.loads(pickle.dumps(travel)).transposed().dense(), matrix.T)


def test_the_closest_are_those_of_the_sorted_matrix(both_ways):
    rng = np.random.default_rng(0)
    for travel, matrix in both_ways:
        for count in (3, 12, 99):
            columns = rng.permutation(matrix.shape[1])[:count]
            table = matrix[:, columns]
            for k in (None, 1, 3, 11, rng.integers(0, 12, len(table))):
                for radius in (np.full(len(table), np.inf), np.sort(table)[:, 2].clip(max=99)):
                    near = travel.closest(k, columns=columns, radius=radius)
                    wanted = [
                        (row, site, table[row, site])
                        for row, most in enumerate(np.broadcast_to(k, len(table)))
                        for site in table[row].argsort(kind="stable")[:most]
                        if table[row, site] <= radius[row] and table[row, site] < np.inf
                    ]
                    assert list(zip(near.row, near.site, near.travel, strict=True)) == wanted


@pytest.mark.parametrize(
    "model", [PMedian(p=4, max_moves=0), FixedCharge(site_cost=3), MaxCover(p=3, radius=0.5)]
)
def test_roads_give_the_same_optimum_with_no_matrix(model, monkeypatch):
    whole = solve(problem_for(*CASES["one-way, zones"]), model)
    monkeypatch.setattr(large_travel, "MOST_PAIRS_AT_ONCE", 0)
    monkeypatch.setattr("facloc.core.travel.SMALL_MATRIX", 100)
    monkeypatch.setattr("facloc.core.travel.LARGEST_MATRIX", 100)
    problem = problem_for.__wrapped__(*CASES["one-way, zones"])
    found = solve(problem, model)
    assert (found.status, found.objective) == ("optimal", pytest.approx(whole.objective))
    with pytest.raises(InputError, match="GB of memory"):
        solve(problem, PCenter(p=3))
