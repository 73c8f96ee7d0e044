"""Positions written in one cell."""

import pytest
import shapely

from facloc.core.questions import Setting
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.own.reading import TableReader
from facloc.regions.own.recipe import Input
from tests.intake.files import said


def reader(header, *cells, **choices):
    rows = "".join(f'Town {at}\t100\t"{cell}"\n' for at, cell in enumerate(cells))
    source = Source("a.csv", f"name\tpeople\t{header}\n{rows}".encode())
    return TableReader(FileRole.PLACES, Input(source=source, **choices))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("coordenadas", "-20.5, -40.25"),
        ("onde", "-20.5,-40.25"),
        ("Lat/Long", "(-20,5; -40,25)"),
        ("localização", "-20,5, -40,25"),
        ("gps", "-20.5 -40.25 12.0 4.5"),
        ("lon_lat", "-40.25 -20.5"),
        ("coordinates", "[-40.25, -20.5]"),
        ("geometry", "c(-40.25, -20.5)"),
        ("posição", "20°30'S 40°15'O"),
        ("WKT", "POINT (-40.25 -20.5)"),
        ("the_geom", "SRID=4674;Point Z(-40.25 -20.5 3)"),
        ("geom", shapely.Point(-40.25, -20.5).wkb_hex),
        ("shape", shapely.box(-40.5, -21, -40, -20).wkt),
    ],
)
def test_every_way_to_write_a_position_reads_the_same(header, cell):
    file = reader(header, cell, cell)
    assert (file.located.lat[0], file.located.lon[0]) == pytest.approx((-20.5, -40.25))
    assert (file.header("demand"), file.header("name")) == ("people", "name")
    assert not any(one.blocks or header in str(one.message) for one in file.findings)


@pytest.mark.parametrize(
    ("cell", "lat"), [("-1.3, 36.8", -1.3), ("-47.9, -5.5", -5.5), ("106.8, -6.2", -6.2)]
)
def test_an_order_that_is_unusual_or_unchecked_is_said(cell, lat):
    file = reader("coords", cell, cell)
    assert file.located.lat[0] == lat
    assert f"{lat} was taken as the latitude" in said(file.findings)[0][2]


@pytest.mark.parametrize("cell", ["POINT (364000 7753000)", "364000, 7753000"])
def test_metres_need_their_system(cell):
    [finding] = reader("coords", cell, cell).located.findings
    assert finding.question.setting is Setting.CRS
    located = reader("coords", cell, cell, crs="EPSG:31984").located
    assert located.lat[0] == pytest.approx(-20.3, abs=0.05)


@pytest.mark.parametrize("good", ["-20.5, -40.25", "POINT (-40.25 -20.5)"])
def test_a_typo_is_named_by_its_row(good):
    findings = reader("coords", good, "POINT (-40.2", good).located.findings
    assert {one.line for one in findings if one.blocks} == {3}


@pytest.mark.parametrize(("header", "cell"), [("codes", "17.15, 17.16"), ("location", "12,5")])
def test_other_numbers_are_no_position(header, cell):
    assert not reader(header, cell, cell).has_coordinates
