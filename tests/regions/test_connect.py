import json
import math

import numpy as np
import pytest

from facloc import ExpectedCover, InputError, PMedian, Problem, solve
from facloc.core.assumptions import Assumptions, Link, NewLink
from facloc.core.packed import Packed
from facloc.core.region import Region, Units
from facloc.core.text import ENGLISH
from facloc.present import plan_tables, premises
from facloc.present.comparison import Comparison
from facloc.present.files import gis
from facloc.present.maps import lines
from facloc.regions import matrix_cache
from facloc.regions.build import network_for, prepare, problem_for
from facloc.regions.connect import attach
from facloc.studies.outcome import Dataset, Outcome
from facloc.studies.scenario import Scenario, Setup
from tests.travel import connected, extract, layer, lon_lat, problem_of, region_of, said, table

AT = {"A": (0, 0), "B": (3, 4), "C": (6, 0)}
BEND = [(0, 0), (0, 4), (3, 4), (6, 4), (6, 0)]
SOURCES = {
    "straight": None,
    "matrix": table("km,A,B,C\nA,0,7,14\nB,7,0,7\nC,14,7,0"),
    "links": table("from,to,km\nA,x,4\nx,B,3\nB,C,7"),
    "lines": layer(BEND),
    "osm": extract(dict(enumerate(BEND, 1)), ([1, 2, 3, 4, 5], {})),
}


def test_without_a_file_travel_is_the_straight_line_with_a_stated_detour():
    region = connected(region_of(AT), None, detour=1.2).region
    problem = problem_for(region, Assumptions())
    assert problem.travel[0] == pytest.approx([0, 6, 7.2], abs=1e-4)
    assert problem.site_travel is problem.travel
    assert "straight line × 1.2" in region.about.caution["en"]
    minutes = problem_of(region_of(AT), None, detour=1, unit="min", speed_kph=20)
    assert minutes.travel[0, 2] == pytest.approx(18)


@pytest.mark.parametrize("kind", ["straight", "lines", "osm"])
def test_without_coordinates_only_a_table_will_do(kind):
    assert "have no coordinates" in said(connected(region_of("ABC"), SOURCES[kind]))


@pytest.mark.parametrize(
    "content",
    [
        "from,to,km\nP,A,5\nA,P,20\nP,B,10\nB,P,8",
        "km,P,A,B\nP,0,5,10\nA,20,0,30\nB,8,13,0",
        "from,to,km,oneway\nP,A,5,1\nA,P,20,1\nP,B,10,1\nB,P,8,1",
    ],
)
def test_a_clinic_goes_by_the_trip_there_and_an_ambulance_by_the_trip_back(content):
    problem = problem_of(region_of(["P"], ["A", "B"]), table(content)).replace(demand=[0.1])
    assert (problem.travel.tolist(), problem.travel_back.tolist()) == ([[5, 10]], [[20, 8]])
    assert solve(problem, PMedian(p=1)).plan.open == ("A",)
    assert solve(problem, ExpectedCover(p=1, radius=9, busy=0.1)).plan.open == ("B",)


def test_a_bare_problem_takes_the_trip_back_too():
    assert Problem.from_matrix([[5, 10]], travel_back=[[20, 8]]).travel_back.tolist() == [[20, 8]]
    with pytest.raises(InputError, match="shape"):
        Problem.from_matrix([[5, 10]], travel_back=[[20], [8]])


def test_an_island_is_set_aside_unless_it_has_a_facility_today():
    source = table("from,to,km\nA,B,1\nB,C,1")
    problem = problem_of(region_of("ABCI"), source)
    assert problem.cut_off == {"I": 10}
    assert solve(problem, PMedian(p=1)).plan.open == ("B",)
    served = region_of("ABCI", units=Units(site=["I"], name=["Post"]))
    assert problem_of(served, source).cut_off == {}


@pytest.mark.parametrize("unit", ["km", "min"])
@pytest.mark.parametrize("kind", SOURCES)
def test_every_kind_is_stored_exactly_and_can_be_shown(kind, unit):
    connection = connected(region_of(AT), SOURCES[kind], unit=unit)
    region = connection.region
    assert (connection.options.kind, connection.options.unit) == (kind, unit)
    assert Region.parse(json.loads(region.model_dump_json())) == region
    dataset, model = Dataset(region, Assumptions()), PMedian(p=1)
    result = solve(dataset.problem, model)
    assert (result.plan.open, dataset.problem.travel_unit) == (("B",), unit)
    setup = Setup(region=region.digest, assumptions=Assumptions(), model=model)
    outcome = Outcome.of(Scenario(setup=setup, result=result, name="Plan"), region)
    features = json.loads(gis.geojson(Comparison([outcome], ENGLISH)))["features"]
    assert sum(one["properties"]["layer"] == "routes" for one in features) == 2
    assert plan_tables.network_table(region, ENGLISH).columns
    assert premises.data_caution(dataset, ENGLISH)
    [course] = lines.routes("route", dataset, [("A", "B"), ("B", "B")]).paths
    corners = {(round(lon, 5), round(lat, 5)) for lat, lon in course}
    assert (tuple(np.round(lon_lat(0, 4), 5)) in corners) == (kind in ("lines", "osm"))


def test_roads_close_and_open_in_minutes_but_not_in_a_matrix():
    region = connected(region_of(AT), SOURCES["lines"], unit="min", speed_kph=60).region
    _, start, end, _ = network_for(region, Assumptions()).route("A", "B")
    closed, new = [Link(start=start, end=end)], [NewLink(start="A", end="C", minutes=2)]
    changed = problem_for(region, Assumptions(closed_links=closed, new_links=new))
    assert changed.travel[0] == pytest.approx([0, 9, 2], abs=1e-3)
    assert premises.link_phrase(region, new[0], ENGLISH) == "New link: A to C, 2 min."
    with pytest.raises(InputError, match="measures travel in min"):
        problem_for(region, Assumptions(new_links=[NewLink(start="A", end="C", km=2)]))
    with pytest.raises(InputError, match="no roads to close or add"):
        problem_for(connected(region_of(AT), SOURCES["matrix"]).region, Assumptions(new_links=new))


def test_an_attached_site_is_reached_from_both_sides_but_is_no_short_cut():
    places = {"A": (0, 0), "B": (10, 0)}
    base = connected(region_of(places), table("from,to,km\nA,B,40")).region
    sites = region_of(places, places | {"S": (4, 0)}).sites
    region, findings = attach(base.replace(sites=sites), ["S"])
    problem = problem_for(region, Assumptions())
    np.testing.assert_allclose(problem.travel, [[0, 40, 5.2], [40, 0, 7.8]])
    np.testing.assert_allclose(problem.site_travel[2], [5.2, 7.8, 0])
    assert "straight lines × 1.3" in region.about.caveats[-1]["en"]
    assert not findings


@pytest.mark.parametrize(
    "values", [[[0.1, math.inf], [12.345, 0]], [[1 / 3, 1e300], [-20.5, 5e-324]], np.empty((0, 2))]
)
def test_packed_numbers_come_back_bit_for_bit(values):
    assert Packed.of(values).unpack().tobytes() == np.array(values).tobytes()


def test_new_demand_on_the_same_roads_shares_the_matrix():
    steps = []
    region = connected(region_of(AT), None, detour=1.11).region
    first = prepare(region, Assumptions(), lambda step, done: steps.append(done))
    demand = region.demands["people"].replace(values=[1, 2, 3])
    assert (
        problem_for(region.replace(demands={"new": demand}), Assumptions()).travel is first.travel
    )
    assert steps == [1]


def test_kept_matrices_are_read_back_bounded_and_made_again_if_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(matrix_cache, "_folder", tmp_path)
    monkeypatch.setattr(matrix_cache, "SECONDS_WORTH_KEEPING", 0)
    monkeypatch.setattr(matrix_cache, "MOST_BYTES", 2000)
    (tmp_path / "a.npy").write_bytes(b"\x93NUMPY")
    assert matrix_cache.kept("a", lambda: np.ones((10, 10))).sum() == 100
    again = matrix_cache.kept("a", lambda: pytest.fail("worked out twice"))
    assert Problem.from_matrix(again).travel is again
    del again
    for key in "bcd":
        matrix_cache.kept(key, lambda: np.zeros((10, 10)))
    assert len(list(tmp_path.iterdir())) == 2


def test_a_fault_in_a_large_matrix_is_still_found():
    travel = np.ones((400, 400))
    travel[0, 1], travel[399, 2] = math.inf, math.nan
    with pytest.raises(InputError, match=r"missing \(NaN\) at \[399 → 2\]"):
        Problem.from_matrix(travel)
