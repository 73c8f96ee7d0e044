import subprocess
import sys

import numpy as np
import pytest
import shapely

from facloc import InputError
from facloc.core.findings import questions_in
from facloc.core.questions import Question, Setting
from facloc.intake.geography.coordinates import locate, shapes_in_wgs84
from tests.intake.files import geojson, said, sheet_of

TOWNS = ["-20.31;-40.31", "-20.13;-40.3", "-19.54;-40.63", "-20.85;-41.11"]
STATE = (-21.3, -41.9, -17.9, -39.6)
# On zone 24's central meridian, 39° W. The meridian's arc to 20° is 2,212,366 m, times 0.9996.
UTM = ["7788519;500000", "7788519;501000"]


def asks_crs(found):
    return questions_in(found.findings) == [Question(Setting.CRS)]


def located(rows, **options):
    table = "".join(f"P{number};{row}\n" for number, row in enumerate(rows))
    return locate(sheet_of("id;lat;lon\n" + table), lat="lat", lon="lon", **options)


@pytest.mark.parametrize(
    "row",
    [
        "-20.315;-40.125",
        "-20,315;-40,125",
        "−20,315°;-40.125",
        "20°18'54\"S;40°07'30\"W",
        "S 20º 18' 54,0'';O 40º 7,5'",
        "-20 18 54;-40:07:30",
    ],
)
@pytest.mark.parametrize("others", [[], TOWNS])
def test_degrees_as_people_write_them(row, others):
    found = located([row, *others])
    assert (found.lat[0], found.lon[0]) == pytest.approx((-20.315, -40.125))
    assert found.findings == []


@pytest.mark.parametrize("near", [None, STATE])
@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "-40.5;-20.5",
            "swapped: (-40.5, -20.5) is far from the other points. It is probably (-20.5, -40.5)",
        ),
        ("20.5;-40.5", "minus sign"),
        ("-20.5;40.5", "minus sign"),
        ("-205123;-40.5", "probably (-20.5123, -40.5)"),
        ("-20.512.345;-40.512.345", "probably (-20.512345, -40.512345)"),
        ("0;0", "0, 0"),
        (";-40.5", "blank"),
        ("-;-", "blank"),
        ("Centro;-40.5", "not a coordinate"),
        ("95;170", "not on Earth"),
    ],
)
def test_a_slip_is_named_by_row_with_its_fix(row, words, near):
    found = located([*TOWNS, row], near=near)
    [(line, blocks, message)] = said(found.findings)
    assert (line, blocks) == (6, True)
    assert words in message
    assert np.isnan(found.lat).tolist() == np.isnan(found.lon).tolist() == [False] * 4 + [True]


def test_one_of_two_rows_swapped():
    assert [one.line for one in located(["-40.5;-20.5", TOWNS[0]]).findings] == [2]


@pytest.mark.parametrize(
    "rows",
    [
        [*TOWNS, "-3.1;-60.0"],
        ["-3.1;-60.0", "-3.0;-60.1", "-3.2;-59.9", "2.82;-60.67"],  # Manaus, and Boa Vista
    ],
)
def test_a_far_point_that_may_be_right_does_not_block(rows):
    found = located(rows)
    assert [one[:2] for one in said(found.findings)] == [(len(rows) + 1, False)]
    assert np.isfinite(found.lat).all()


@pytest.mark.parametrize(
    ("rows", "near", "blocks", "words"),
    [
        (["-40.3;-20.3", "-41.1;-20.8"], STATE, True, "swapped"),
        (["-40.3;-20.3", "-41.1;-20.8"], None, False, "swapped"),
        (["-122.4;37.7", "-122.5;37.8"], None, True, "swapped"),
        (["20.3;40.3", "20.8;41.1"], STATE, True, "Minus signs"),
        (["-20.312.345;-40.312.345", "-20.812.345;-41.112.345"], None, True, "decimal marks"),
        (["-3.1;-60.0", "-3.0;-60.1"], STATE, False, "far from the region"),
    ],
)
def test_a_slip_of_the_whole_file_is_one_finding(rows, near, blocks, words):
    [(line, blocked, message)] = said(located(rows, near=near).findings)
    assert (line, blocked) == (None, blocks)
    assert words in message


@pytest.mark.parametrize("rows", [["51.5;-0.1", "51.4;0.1", "51.6;0"], ["-1.3;36.8", "0.5;35.3"]])
def test_other_countries_are_no_fault(rows):
    assert located(rows).findings == []


@pytest.mark.parametrize("crs", ["EPSG:31984", "31984", " epsg:32724"])
def test_metres_with_their_reference_system(crs):
    found = located(UTM, crs=crs, near=STATE)
    assert (found.lat[0], found.lon[0]) == pytest.approx((-20, -39), abs=1e-5)
    assert found.findings == []


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        (UTM, {}, "seem to be metres"),
        (UTM, {"near": STATE}, "EPSG:31984"),
        (UTM, {"crs": "EPSG:4674"}, "does not fit"),
        (UTM, {"crs": "EPSG:31982", "near": STATE}, "EPSG:31984"),
        (["500000;7788519"], {"crs": "EPSG:31984"}, "swapped"),
        (TOWNS, {"crs": "EPSG:31984"}, "seem to be degrees"),
        (UTM, {"crs": "EPSG:999999"}, "not known"),
        (["12;250", "300;40", "500;90"], {}, "not degrees"),
    ],
)
def test_distances_are_never_taken_in_the_wrong_unit(rows, options, words):
    found = located(rows, **options)
    [(_, blocks, message)] = said(found.findings)
    assert (blocks, asks_crs(found), np.isnan(found.lat).all()) == (True, True, True)
    assert words in message


def test_areas_have_a_point_inside_an_area_and_a_valid_outline():
    square = shapely.box(-50, -1, -49, 0)
    horseshoe = square - shapely.box(-49.9, -0.9, -49.1, 0)
    bow_tie = shapely.Polygon([(-50, -1), (-49, 0), (-49, -1), (-50, 0)])
    line = shapely.LineString([(-50, -1), (-49.5, -0.5), (-49, 0)])
    found = locate(sheet_of(geojson([square, horseshoe, bow_tie, line, None])))
    # At the equator a degree is 111.32 km by 110.57 km.
    assert found.area_km2[:3] == pytest.approx(np.array([1, 0.28, 0.5]) * 111.32 * 110.57, rel=1e-3)
    assert shapely.contains_xy(horseshoe, found.lon[1], found.lat[1])
    assert (found.lat[3], found.outlines[3:]) == (-0.5, [None, None])
    assert [len(outline) for outline in found.outlines[:3]] == [1, 1, 2]
    assert [one[:2] for one in said(found.findings)] == [(5, True)]


def test_detailed_neighbours_are_simplified_without_a_gap():
    lat = np.linspace(-21, -20, 15_000)
    border = np.column_stack([-40.5 + 0.02 * np.sin(lat * 90), lat])
    halves = [shapely.Polygon([*border, (side, -20), (side, -21)]) for side in (-41, -40)]
    west, east = (shapely.Polygon(one[0][0]) for one in locate(sheet_of(geojson(halves))).outlines)
    assert shapely.get_num_coordinates([west, east]).sum() < 20_000
    assert ((west | east).area, (west & east).area) == pytest.approx((1, 0))


def test_a_given_reference_system_outranks_the_files():
    sheet = sheet_of(geojson([shapely.LineString([(500000, 7788519), (501000, 7788519)])]))
    assert asks_crs(locate(sheet))
    with pytest.raises(
        InputError, match=r"places\.csv: The reference system EPSG:4326 does not fit"
    ):
        shapes_in_wgs84(sheet)
    [line] = shapes_in_wgs84(sheet, crs="EPSG:31984")
    assert line.coords[0] == pytest.approx((-39, -20), abs=1e-5)


def test_the_reference_system_that_a_geojson_declares():
    declared = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::31984"}}
    sheet = sheet_of(geojson([shapely.Point(500000, 7788519)], crs=declared))
    assert locate(sheet).lat == pytest.approx([-20], abs=1e-5)


def test_plain_degrees_load_no_heavy_library():
    program = """
import sys
from facloc.intake.geography.coordinates import locate
from facloc.intake.reading import read_sheet
from facloc.intake.source import Source
locate(read_sheet(Source("a.csv", b"lat,lon\\n-20.3,-40.3")), lat="lat", lon="lon")
assert not {"geopandas", "pandas", "pyproj", "pyogrio", "shapely"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", program], check=True)
