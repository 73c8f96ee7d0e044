"""Every run says what it read, and the record stays with the region."""

import json
from pathlib import Path

import pytest

from facloc import load_data
from facloc.core.region import Region

TOWNS = """Towns of the county
name,lat,lon,kind,population,mayor
Alto,-20.0,-40.0,urban,100,Ana
Baixo,-20.1,-40.1,urban,250,Rui
Campo,-20.2,-40.0,rural,40,Eva
Total,,,,390,
"""
COMMAND = "solve p-median --places towns.csv --only places.kind=urban --p 1"


@pytest.fixture(autouse=True)
def towns(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS)


def test_json_gives_columns_rows_filters_and_totals(facloc):
    [read] = json.loads(facloc(COMMAND, "--json").out)["read"]
    assert (read["file"], read["role"], read["rows"]) == ("towns.csv", "places", 2)
    assert read["columns"]["demand"] == ["population"]
    assert read["filters"] == {"kind": ["urban"]}
    assert read["totals"] == {"population": 350}
    assert [one["rows"] for one in read["left_out"]] == [1, 1]  # the total, and Campo


def test_the_terminal_and_the_report_say_it_too(facloc):
    run = facloc(COMMAND, "--save", "County")
    assert facloc("report County --output report.html").code == 0
    for words in (run.err, Path("report.html").read_text(encoding="utf-8")):
        assert "2 rows used" in words
        assert "Only rows with urban under “kind”" in words
        assert "350 (population)" in words


def test_the_record_is_stored_with_the_region(tmp_path):
    region = load_data(places=tmp_path / "towns.csv", detour=1.3).region
    [read] = Region.model_validate_json(region.model_dump_json()).about.read
    assert (read.rows, read.totals) == (3, {"population": 390})
