"""Tables of travel that allow more than one reading."""

import datetime
import io
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import facloc
from facloc.core.assumptions import Assumptions
from facloc.core.findings import questions_in
from facloc.core.questions import Setting
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.build import problem_for
from facloc.regions.connect import TravelOptions, travel_kind
from facloc.regions.own.assemble import assemble
from facloc.regions.own.recipe import Input, Recipe
from tests.travel import connected, problem_of, region_of, said, table

AT = {"A": (0, 0), "B": (10, 0), "C": (30, 0), "D": (70, 0)}
TOWNS, UNPLACED = region_of(AT), region_of("ABCD")
ROAD = np.array([[1.2 * abs(one[0] - other[0]) for other in AT.values()] for one in AT.values()])
TWO_SITES, MINUTES = region_of("ABCD", ["S1", "S2"]), [[15, 22], [14, 9], [24, 30], [45, 40]]
PLACES = table("id,population\nA,1\nB,1\nC,1\nD,1", "places.csv")


def pairs(header, row):
    """`row` gives the further cells from the km by road."""
    lines = [
        ";".join(map(str, [start, end, *row(round(ROAD[i, j]))]))
        for i, start in enumerate(AT)
        for j, end in enumerate(AT)
    ]
    return table("\n".join([f"origin;destination;{header}", *lines]))


def wide(header, row):
    lines = (row(n, place, *MINUTES[n]) for n, place in enumerate("ABCD"))
    return table("\n".join([header, *(",".join(map(str, line)) for line in lines)]))


def assembled(travel, **options):
    inputs = {FileRole.PLACES: Input(source=PLACES), FileRole.TRAVEL: travel}
    return assemble(Recipe(inputs=inputs, travel=TravelOptions(**options)))


def asked(connection):
    return [(one.setting, set(one.options)) for one in questions_in(connection.findings)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("entry_cost;network_cost;total_cost", lambda km: (km / 4, 3 * km / 4, km)),
        ("Shape_Length;Total_Kilometers", lambda km: (km / 128, km)),
        ("dist_linha_reta_km;dist_km", lambda km: (km / 1.25, km)),
        ("euclidean_km;road_distance", lambda km: (km / 1.25, km)),
        ("distance_m;distance_km", lambda km: (km * 1000, km)),
        ("rank;fare;distance", lambda km: (1, 4, km)),
        ("min_distance", lambda km: (km,)),
        ("distance_ft", lambda km: (round(km / 0.0003048, 2),)),
        ("Distance", lambda km: (km * 1000,)),
    ],
)
def test_the_km_by_road_are_found(header, row):
    problem = problem_of(TOWNS, pairs(header, row))
    np.testing.assert_allclose(problem.travel, ROAD, rtol=1e-6)
    assert problem.travel_unit == "km"


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time_m", lambda n: (n,)),
        ("duration", lambda n: (n * 60,)),
        ("tempo", lambda n: (n / 60,)),
        ("wait_min;travel_time", lambda n: (5, n)),
        ("tempo", lambda n: (f"{n // 60:02}:{n % 60:02}:00",)),
        ("tempo", lambda n: (f"{n // 60}:{n % 60:02}",)),
        ("horas", lambda n: (f"{n // 60}h{n % 60:02}",)),
        ("duration", lambda n: (f"{n // 60} hours {n % 60} mins",)),
        ("duration", lambda n: (f"{n * 60}s",)),
        ("duration", lambda n: (pd.Timedelta(minutes=n),)),
        ("departure_time;time", lambda n: ("08:00:00", f"PT{n // 60}H{n % 60}M")),
    ],
)
def test_the_minutes_are_found(header, row):
    source = pairs(header, row)
    problem = problem_of(TOWNS, source)
    np.testing.assert_allclose(problem.travel, ROAD)
    assert (problem.travel_unit, travel_kind(source)) == ("min", "matrix")


def test_figures_that_seem_to_be_miles_stand_until_the_planner_says_so():
    source = pairs("distância", lambda km: (round(km / 1.609344, 8),))
    [(setting, options)] = asked(connected(TOWNS, source))
    assert (setting, "mi" in options) == (Setting.UNIT, True)
    np.testing.assert_allclose(problem_of(TOWNS, source).travel, ROAD / 1.609344, rtol=1e-6)
    np.testing.assert_allclose(problem_of(TOWNS, source, file_unit="mi").travel, ROAD, rtol=1e-6)


def test_minutes_and_seconds_are_told_from_hours_and_minutes():
    source = pairs("tempo", lambda n: (f"{n}:00",))
    np.testing.assert_allclose(problem_of(TOWNS, source).travel, ROAD)
    assert "hours and minutes" in said(connected(UNPLACED, source))
    np.testing.assert_allclose(problem_of(UNPLACED, source, file_unit="s").travel, ROAD)


def test_excels_time_cells_are_minutes():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "S1", "S2"])
    for place, (one, other) in zip("ABCD", MINUTES, strict=True):
        book.active.append([place, datetime.time(0, one), datetime.timedelta(1, minutes=other)])
    book.save(saved)
    problem = problem_of(TWO_SITES, Source("times.xlsx", saved.getvalue()))
    np.testing.assert_allclose(problem.travel, np.add(MINUTES, [0, 24 * 60]))


def test_a_close_second_column_is_a_question():
    connection = connected(TOWNS, pairs("carro_min;onibus_min", lambda n: (n, 2 * n)))
    assert connection.region is None
    assert asked(connection) == [("columns", {"carro_min", "onibus_min"})]


@pytest.mark.parametrize(
    ("header", "times", "units", "answer"),
    [("km", 1000, {"m", "km"}, "m"), ("minutes", 60, {"s", "min"}, "s")],
)
def test_a_stated_unit_that_the_coordinates_deny_is_a_question(header, times, units, answer):
    source = pairs(header, lambda km: (km * times,))
    connection = connected(TOWNS, source)
    assert (connection.region, asked(connection)) == (None, [("file_unit", units)])
    np.testing.assert_allclose(problem_of(TOWNS, source, file_unit=answer).travel, ROAD)
    assert connected(TOWNS, source, file_unit=answer).record.unit == answer


def test_a_clean_file_is_read_without_a_word_and_doubts_are_said():
    assert not connected(TOWNS, pairs("km;minutes", lambda km: (km, 2 * km))).findings
    assert "does not fit km" in said(connected(TOWNS, pairs("km", lambda km: (km / 128,))))
    in_metres = pairs("distance", lambda km: (km * 1000,))
    assert "metres or seconds" in said(connected(UNPLACED, in_metres, unit="km"))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (",from_id,S1,S2", lambda n, place, a, b: (n, place, a, b)),
        ("Unnamed: 0,origem,S1,S2", lambda n, place, a, b: (n + 7, place, a, b)),
        ("fid,town,S1,S2", lambda n, place, a, b: (n + 1, place, a, b)),
        ("level_0,index,from_id,S1,S2", lambda n, place, a, b: (n, n, place, a, b)),
        ("Nº,Município,S1,S2", lambda n, place, a, b: (n + 1, place, a, b)),
        ("id,x,y,S1,S2", lambda n, place, a, b: (place, 5 * n, 7, a, b)),
        ("id,S1,S2,min", lambda n, place, a, b: (place, a, b, min(a, b))),
        ("id,Tempo médio,S1,S2", lambda n, place, a, b: (place, (a + b) / 2, a, b)),
        ("id,S1,S2,min_today", lambda n, place, a, b: (place, a, b, min(a, b))),
        ("id,População 2022,S1,S2,Total", lambda n, place, a, b: (place, 7, a, b, a + b)),
    ],
)
def test_only_sites_become_sites(header, row):
    region = assembled(Input(source=wide(header, row)), kind="matrix").region
    assert problem_for(region, Assumptions()).travel.tolist() == MINUTES


def test_a_column_that_only_looks_like_a_summary_is_named():
    source = wide("min,S1,S2,today", lambda n, place, a, b: (place, a, b, min(a, b)))
    assert "“today” was read as a site" in said(assembled(Input(source=source)))


def test_a_sites_name_is_no_unit_and_no_column_of_labels():
    problem = problem_of(TWO_SITES, wide("from_id,S1,S2", lambda n, place, a, b: (place, a, "")))
    assert (problem.travel[0, 0], problem.travel_unit) == (15, "km")
    region = region_of("1234", ["Bairro Novo", "Centro"])
    source = wide(",Bairro Novo,Centro", lambda n, place, a, b: (n + 1, a, b))
    assert problem_of(region, source).travel.tolist() == MINUTES


def test_a_listed_site_is_never_a_summary():
    source = wide("min,S1,Max", lambda n, place, a, b: (place, a, b))
    assert problem_of(region_of("ABCD", ["S1", "Max"]), source).travel.tolist() == MINUTES


@pytest.mark.parametrize("mark", ["999", "9999", "99999.9", "-1", "-9999", "1000000", "65535"])
def test_a_code_for_no_route_is_no_trip(mark):
    source = table(f"min,S1,S2\nA,15,{mark}\nB,14,9\nC,{mark},30\nD,45,40")
    assert problem_of(TWO_SITES, source).travel[[0, 2], [1, 0]].tolist() == [math.inf] * 2
    assert f"2 pairs have {mark}," in said(connected(TWO_SITES, source))


def test_a_long_trip_stays_one_and_words_may_say_no_route():
    source = table("km,S1,S2\nA,999,sem rota\nB,950,9\nC,700,30\nD,45,40")
    assert problem_of(TWO_SITES, source).travel[0].tolist() == [999, math.inf]
    far = table("km,S1,S2\nA,5432,22\nB,14,9\nC,24,30\nD,45,40")
    assert problem_of(TWO_SITES, far).travel[0, 0] == 5432
    assert "5432 is far more" in said(connected(TWO_SITES, far))


def test_a_typo_is_named_by_row_and_column_and_can_be_mended():
    given = Input(source=table("minutes,S1,S2\nA,15,22\nB,14,9\nC,24,3O\nD,45,40"))

    [fault] = assembled(given).findings
    assert (fault.line, fault.column) == (4, "S2")
    assert "S2 is “3O”" in str(fault.sentence)
    mended = replace(given.sheet, columns={**given.sheet.columns, "S2": ["22", "9", "30", "40"]})
    assert assembled(replace(given, edited=mended)).region.about.read[-1].is_edited


def test_pairs_listed_for_each_mode_ask_which():
    rows = [
        (place, site, mode, MINUTES[i][j] * slower)
        for mode, slower in (("walk", 5), ("car", 1))
        for i, place in enumerate("ABCD")
        for j, site in enumerate(["S1", "S2"])
    ]
    matrix = pd.DataFrame(rows, columns=["from", "to", "mode", "minutes"])
    places = pd.DataFrame({"id": list("ABCD"), "population": 1})
    with pytest.raises(facloc.InputError, match=r"travel\.mode"):
        facloc.load_data(places=places, matrix=matrix)
    problem = facloc.load_data(places=places, matrix=matrix, only={"travel.mode": "car"})
    assert problem.travel.tolist() == MINUTES


def test_the_coordinates_tell_which_way_round_shared_codes_are():
    places = {"1": (0, 0), "2": (10, 0), "3": (30, 0)}
    region = region_of(places, {"1": (32, 0), "2": (3, 0), "3": (15, 0)})
    km = [[32, 3, 15], [22, 7, 5], [2, 27, 15]]
    for rows in (km, np.transpose(km)):
        lines = [",".join(map(str, [n, *row])) for n, row in enumerate(rows, 1)]
        source = table("\n".join(["km,1,2,3", *lines]))
        assert problem_of(region, source).travel.tolist() == km
    assert "origins are read as the sites" in said(connected(region, source))
