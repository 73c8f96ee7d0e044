import csv
import math

import numpy as np
import pytest

from facloc import InputError, MaxCover, SetCover, solve
from facloc.core.assumptions import Assumptions
from facloc.intake.source import Source
from facloc.regions.build import problem_for
from facloc.regions.connect import travel_kind
from tests.travel import connected, problem_of, region_of, said, table

NAMES = {"01": "Água Doce", "02": "Barra", "03": "Cedro", "A": "Posto A", "B": "Posto B"}
REGION = region_of(["01", "02", "03"], ["A", "B"], names=NAMES)
KM = [[1.5, 4], [2, 5], [3, 6]]
PAIRS = [(place, site) for place in ("01", "02", "03") for site in "AB"]


def long(header, values=("1.5", 4, 2, 5, 3, 6), row="{0},{1},{2}"):
    rows = (row.format(*pair, value) for pair, value in zip(PAIRS, values, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "content",
    [
        long("origin,destination,km"),
        long("from_id,to_id,distance_km"),
        long("Origem;Destino;Distância (km)", ("1,5", 4, 2, 5, 3, 6), "{0};{1};{2}"),
        long("place,site,km"),
        long("InputID,TargetID,metros", (1500, 4000, 2000, 5000, 3000, 6000)),
        long("origin,destination,km", row="{1},{0},{2}"),
        "km,A,B\n01,1.5,4\n02,2,5\n03,3,6",
        ",A,B\n1,1.5,4\n2,2,5\n3,3,6",
        '"","A","B"\n"01",1.5,4\n"02",2,5\n"03",3,6',
        '"A","B"\n"01",1.5,4\n"02",2,5\n"03",3,6',
        "id,nome,B,A\n03,Cedro,6,3\n01,Água Doce,4,1.5\n02,Barra,5,2",
        "km,posto a,POSTO B\nAgua Doce,1.5,4\nBarra,2,5\nCedro,3,6",
        "A,B,km,remarks\n1.5,4,Água Doce,ok\n2,5,Barra,ok\n3,6,Cedro,new",
        "km,01,02,03\nA,1.5,2,3\nB,4,5,6",
        ",1,2,3\nA,1.5,2,3\nB,4,5,6",
    ],
)
def test_every_layout_gives_the_same_travel(content):
    assert travel_kind(table(content, "matrix.csv")) == "matrix"
    problem = problem_of(REGION, table(content))
    np.testing.assert_array_equal(problem.travel, KM)
    assert (problem.travel_unit, problem.site_travel) == ("km", None)


@pytest.mark.parametrize(
    ("header", "minutes"), [("tempo_s", 2), ("horas", 7200), ("time (min)", 120), ("km", 240)]
)
def test_times_become_minutes_and_km_do_at_a_stated_speed(header, minutes):
    source = table(long(f"origin,destination,{header}", [120] * 6))
    region = connected(REGION, source, unit="min").region
    problem = problem_for(region, Assumptions())
    assert (problem.travel_unit, problem.travel[0, 0]) == ("min", minutes)
    assert ("30 km/h" in region.about.caution["en"]) == (header == "km")


def test_an_unstated_unit_is_assumed_aloud_and_times_never_become_km():
    unstated = table(long("origin,destination,value"))
    assert "taken to be in km" in said(connected(REGION, unstated))
    assert problem_of(REGION, unstated, unit="min").travel[0, 0] == 1.5
    assert connected(REGION, table(long("origin,destination,minutes")), unit="km").region is None


def test_the_wanted_unit_or_the_planner_chooses_among_columns():
    source = table(long("from,to,km,car_min,bus_min", row="{0},{1},{2},7,9"))
    assert connected(REGION, source).options.columns["value"] == "km"
    assert "“car_min” and “bus_min”. Choose one" in said(connected(REGION, source, unit="min"))
    assert problem_of(REGION, source, columns={"value": "BUS min"}).travel[0, 0] == 9
    with pytest.raises(InputError, match="no column called “boat”"):
        connected(REGION, source, columns={"value": "boat"})


def test_a_name_that_fits_two_columns_is_refused_unless_it_is_exact():
    source = table(long("from,to,min_1.5,min_15", row="{0},{1},7,9"))
    assert problem_of(REGION, source, columns={"value": "min_1.5"}).travel[0, 0] == 7
    with pytest.raises(InputError, match=r"Choose from: from, to, min_1\.5, min_15"):
        connected(REGION, source, columns={"value": "MIN 1.5"})


@pytest.mark.parametrize("gap", ["", "-", "NA", "..."])
def test_a_blank_is_reported_and_is_never_zero(gap):
    source = table(f"km,A,B,Z\n01,1.5,{gap},1\n02,2,5,1\n03,3,6,1")
    assert problem_of(REGION, source).travel[0].tolist() == [1.5, math.inf]
    words = said(connected(REGION, source))
    assert "Água Doce → Posto B" in words
    assert "“Z”" in words


def test_a_place_that_the_matrix_lacks_is_cut_off():
    source = table("km,A,B\n01,1.5,inf\n02,2,5")
    assert problem_of(REGION, source).cut_off == {"03": 10}
    assert "cut off and set aside: Cedro" in said(connected(REGION, source))


def test_all_faults_come_at_once_with_their_rows():
    content = long("origin,destination,km", (-1, "far", 2, 5, 3, 6)) + "\n03,B,7"
    connection = connected(REGION, table(content))
    assert connection.region is None
    assert sorted(one.line for one in connection.findings if one.blocks) == [2, 3, 8]


def test_a_matrix_of_other_ids_is_refused():
    assert "No pair in this file" in said(connected(REGION, table("km,X,Y\nP,1,2\nQ,3,4")))


def test_a_triangle_serves_both_ways_but_a_gap_in_a_full_matrix_does_not():
    towns = region_of("ABC")
    triangle = problem_of(towns, table("km,A,B,C\nA,,,\nB,1,,\nC,2,3,"))
    assert triangle.travel.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    full = problem_of(towns, table("km,A,B,C\nA,0,4,\nB,1,0,5\nC,2,3,0"))
    assert full.travel.tolist() == [[0, 4, math.inf], [1, 0, 5], [2, 3, 0]]
    assert full.site_travel is full.travel


def test_places_and_sites_that_both_count_from_one_are_not_confused():
    region = region_of(["1", "2"], ["site 1", "site 2"])
    problem = problem_of(region, table("origin,destination,km\n1,1,5\n1,2,6\n2,1,7\n2,2,8"))
    assert problem.travel.tolist() == problem.travel_back.tolist() == [[5, 6], [7, 8]]


def test_municipalities_are_found_by_six_digits():
    region = region_of(["3205309", "3205200"])
    assert problem_of(region, table("km,320530,320520\n320530,0,9\n320520,8,0")).travel[0, 1] == 9


@pytest.mark.parametrize(
    "content",
    [
        "id,name,lat,lon,population\n1,A,-20.1,-40.2,5\n2,B,-20.3,-40.4,6",
        "município,2020,2021,2022\nA,1,2,3\nB,4,5,6",
        ",lat,lon,pop\n0,-20.1,-40.2,5\n1,-20.3,-40.4,6",
        "município,unidade,leitos\nA,Posto,3\nA,Casa,4\nB,Posto,5",
        "",
    ],
)
def test_other_tables_are_not_taken_for_travel(content):
    assert travel_kind(table(content, "data.csv")) is None


def test_san_francisco_gives_the_published_optima(test_data):
    folder = test_data / "benchmarks" / "spopt_sf"
    path = next(folder.glob("SF_network_distance*"))
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    people = {row["DestinationName"]: float(row["demand"]) for row in rows}
    region = region_of(list(people), sorted({row["name"] for row in rows}))
    assert travel_kind(Source.at(path)) == "matrix"
    assert "no stated unit" in said(connected(region, Source.at(path)))
    in_metres = Source(path.name, path.read_bytes().replace(b"distance", b"distance_m", 1))
    problem = problem_of(region, in_metres).replace(demand=list(people.values()))
    assert solve(problem, SetCover(radius=5)).objective == 8
    assert solve(problem, MaxCover(p=4, radius=5)).objective == 875_247
