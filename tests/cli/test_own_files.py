import json
from pathlib import Path

import pytest

from tests.regions.own.files import TOWNS


@pytest.fixture
def files(facloc):
    for name, content in {
        "towns.csv": TOWNS,
        "sites.csv": "id,lat,lon\nX,0,10.05\nY,0,10.29\n",
        "matrix.csv": "place;X;Y\na;1;5\nb;2;6,5\nc;9;3\n",
        "links.csv": "from,to,km\na,b,5\nb,c,9\n",
        "today.csv": "town\nAlto\n",
        "two.csv": "município,casos,óbitos\nSerra,10,1\nColatina,2,3\n",
    }.items():
        Path(name).write_text(content, encoding="utf-8")


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("options", "site", "objective"),
    [
        ("--places towns.csv --roads links.csv", "c", 10 * 14 + 20 * 9),
        ("--places towns.csv --sites sites.csv --matrix matrix.csv", "Y", 50 + 130 + 120),
        ("--places towns.csv --detour 1", "c", 111.195 * (10 * 0.3 + 20 * 0.2)),
    ],
)
def test_own_places_with_each_kind_of_travel(facloc, options, site, objective):
    answer = json.loads(facloc(f"solve p-median {options} --p 1 --json").out)
    assert (answer["open"], answer["total_demand"]) == ([site], 70)
    assert answer["objective"] == pytest.approx(objective, rel=1e-4)


@pytest.mark.usefixtures("files")
def test_a_list_of_towns_is_today(facloc):
    done = facloc("solve p-median --places towns.csv --roads links.csv --existing today.csv --json")
    assert json.loads(done.out)["today"]["mean_travel"] == pytest.approx((20 * 5 + 40 * 14) / 70)


@pytest.mark.usefixtures("files")
def test_several_value_columns_need_a_choice(facloc):
    command = "solve p-median --state es --demand two.csv --p 1 --json"
    refused = facloc(command)
    assert (refused.code, refused.out) == (2, "")
    assert '--demand-column "casos"' in refused.err
    done = facloc(command, "--demand-column", "obitos")
    assert json.loads(done.out)["open_names"] == ["Colatina"]
    assert "Vitória has no row" in done.err


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--state XX", "no state called XX"),
        ("--state ES --places towns.csv", "exclude each other"),
        ("--sites sites.csv", "need places"),
        ("--places nowhere.csv", "nowhere.csv"),
        ("--places towns.csv --demand-column jobs", "no column called “jobs”"),
        ("--places towns.csv --column sites.name=x", "names none of the files"),
        ("--places towns.csv --column places.colour=name", "cannot mean colour"),
        ("--places towns.csv --only places.name=Z", "No row of towns.csv"),
        ("--places towns.csv --detour 0", "detour"),
    ],
)
def test_bad_options_exit_with_their_cause(facloc, options, cause):
    done = facloc(f"solve p-median {options} --p 1")
    assert done.code == 2
    assert cause in done.err


def test_a_state_with_a_sidra_export(facloc, test_data):
    sidra = test_data / "spreadsheets" / "sidra_4714_2022.xlsx"
    answer = json.loads(facloc("solve p-median --state ES --p 11 --json --demand", sidra).out)
    assert (answer["status"], answer["total_demand"]) == ("optimal", 3_833_712)


def test_a_number_that_may_mean_thousands_is_remarked_on(facloc, tmp_path):
    (tmp_path / "towns.csv").write_text("name,lat,lon,pop,owned\nA,0,10,90,no\nB,0,10.1,60,yes\n")
    run = facloc(
        "solve p-median --places towns.csv --p 1 --eligible pop>=50.000 --eligible owned=yes"
    )
    assert "The plan opens B." in run.out
    assert "“50.000” is read as 50" in run.err
