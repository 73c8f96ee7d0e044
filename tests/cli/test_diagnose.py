import json
from pathlib import Path

import openpyxl
import pytest

OWN = "diagnose --places towns.csv --existing clinics.csv --radius 20"


@pytest.fixture
def towns(facloc):
    """Two towns a km apart with one clinic, and a third over 100 km away."""
    rows = "1,A,-20,-41,1000\n2,B,-20.01,-41,2000\n3,=Far,-21,-41,3000\n"
    Path("towns.csv").write_text("id,name,lat,lon,population\n" + rows)
    Path("clinics.csv").write_text("name,lat,lon,beds\nA,-20,-41,2\n")


def test_need_against_supply_by_hand(facloc, towns):
    found = json.loads(facloc(f"{OWN} --need population*0.001 --need-per-unit 1 --json").out)
    totals = [found["totals"][key] for key in ("need", "supply", "shortfall", "beyond")]
    assert totals == pytest.approx([6, 2, 4, 3000])
    assert [one["code"] for one in found["places"]] == ["3", "2", "1"]
    assert [one["shortfall"] for one in found["places"]] == pytest.approx([3, 2 / 3, 1 / 3])
    assert found["need"]["terms"] == [["population", 0.001]]


def test_files_keep_names_as_text(facloc, towns):
    for ending in ("xlsx", "csv", "geojson"):
        assert "against the average" in facloc(f"{OWN} -o gaps.{ending}").out
    first = openpyxl.load_workbook("gaps.xlsx")["Places"]["A2"]
    assert (first.value, first.data_type) == ("=Far", "s")
    assert "'=Far" in Path("gaps.csv").read_text(encoding="utf-8")
    far = json.loads(Path("gaps.geojson").read_bytes())["features"][0]
    assert (far["geometry"]["coordinates"], far["properties"]["shortfall"]) == ([-41, -21], 1)


def test_regions_and_bands_add_up_to_the_state(facloc):
    found = json.loads(facloc("diagnose --state SE --service neonatal-icu --json").out)
    for key in ("need", "supply", "shortfall", "beyond"):
        for rows in (found["groups"]["health_region"], found["places"]):
            assert sum(one[key] for one in rows) == pytest.approx(found["totals"][key])
    assert sum(one["need"] for one in found["income"]) == pytest.approx(found["totals"]["need"])


def test_a_capital_that_is_short_only_by_sharing_is_not_named(facloc):
    options = "--state SE --service neonatal-icu --radius 300 --need births*0.004 --json"
    found = json.loads(facloc(f"diagnose {options}").out)
    *others, last = found["groups"]["health_region"]
    assert last["shortfall"] > max(one["shortfall"] for one in others)
    assert (last["name"], last["supply"] > last["need"]) == ("Aracaju", True)
    assert "Aracaju" not in found["headline"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--state SE", "Add --service"),
        ("--by colour", "no group called colour"),
        ("--radius -1", "The reach"),
        ("-o gaps.pdf", ".xlsx"),
    ],
)
def test_refusals(facloc, options, said):
    ended = facloc(f"diagnose {options}")
    assert ended.code == 2
    assert said in ended.err


@pytest.mark.parametrize(
    ("header", "option"),
    [
        ("machines", ""),
        ("Nº de mamógrafos", ""),
        ("capacity", ""),
        ("capacity", "--column existing.supply=capacity"),
    ],
)
def test_a_file_gives_its_own_supply(facloc, towns, header, option):
    Path("clinics.csv").write_text(f"name,lat,lon,{header}\nA,-20,-41,2\n", encoding="utf-8")
    found = facloc(f"{OWN} {option} --need population*0.001 --need-per-unit 1 --json")
    totals = json.loads(found.out)["totals"]
    assert (totals["supply"], totals["shortfall"]) == pytest.approx((2, 4))


def test_a_small_shortfall_is_told_to_a_tenth_when_sizing(facloc, towns):
    options = OWN.removeprefix("diagnose") + " --need population*0.0011 --need-per-unit 1"
    said = facloc(f"solve add-capacity {options} --units 3").out
    assert "Shortfall (beds): 1.6 " in said  # a need of 6.6, less 2 and 3


def test_the_areas_named_come_in_the_order_of_their_shortfall(facloc):
    """West holds enough for itself, but shares 2 beds over a need of 2.5."""
    rows = "A,-20,-41,2000,West\nB,-20.01,-41,500,East\n"
    Path("towns.csv").write_text("name,lat,lon,population,region\n" + rows)
    Path("clinics.csv").write_text("name,lat,lon,beds\nA,-20,-41,2\n")
    said = facloc(f"{OWN} --need population*0.001 --need-per-unit 1").out
    assert "Most lacking: West (0.4) and East (0.1)." in said
