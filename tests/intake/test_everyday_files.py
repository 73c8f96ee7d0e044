"""Files as registers, spreadsheets and route planners write them, and the record of their rows."""

import json

import pytest

from tests.cli.conftest import facloc  # noqa: F401

PLACES = """id,name,lat,lon,population
N,Norte,-12,-38.5,100
M,Meio,-12.1,-38.5,200
S,Sul,-12.2,-38.5,400
"""
TRIPS = [("N", "M", 14), ("N", "S", 28), ("M", "S", 14)]
BEST = 100 * 28 + 200 * 14  # everyone goes to Sul
MATRIX = "--places places.csv --matrix"


def pairs(header, cell):
    rows = (f"{a};{b};{cell(trip)}\n{b};{a};{cell(trip)}\n" for a, b, trip in TRIPS)
    return f"{header}\n{''.join(rows)}"


@pytest.fixture
def solve(facloc, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.chdir(tmp_path)
    (tmp_path / "places.csv").write_text(PLACES, encoding="utf-8")

    def run(options, content):
        (tmp_path / "own.csv").write_text(content, encoding="utf-8")
        return facloc("", "solve", "p-median", "--p", "1", "--json", *options.split(), "own.csv")

    return run


def answer(run):
    assert run.code == 0, run.err
    return json.loads(run.out)


def record(run):
    return next(one for one in answer(run)["read"] if one["file"] == "own.csv")


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (pairs("origin;destination;distance", "{} km".format), "km"),
        ("de;N;M;S\nN;0 m;14,0 km;28 km\nM;14 km;0 m;14000 m\nS;28 km;14 km;0 m\n", "km"),
        (pairs("origem;destino;tempo", lambda trip: trip / 1440), "min"),
        (pairs("origem;destino;tempo", lambda trip: trip / 60), "min"),
        (pairs("origen;destino;tiempo", str), "min"),
    ],
    ids=["km", "km and m", "days", "hours", "Spanish"],
)
def test_travel_is_read_however_it_is_written(solve, content, unit):
    found = answer(solve(MATRIX, content))
    assert (found["objective"], found["travel_unit"]) == (pytest.approx(BEST), unit)


def test_of_two_columns_of_labels_the_one_that_fits_the_headers_is_read(solve):
    content = ",,Norte,Meio,Sul\n101,Norte,0,14,28\n102,Meio,15,0,14\n103,Sul,30,15,0\n"
    found = answer(solve(MATRIX, content))
    assert (found["objective"], found["open_names"]) == (BEST, ["Sul"])


def test_a_length_that_may_have_thousands_is_a_question(solve):
    content = pairs("origin;destination;distance", lambda km: "28 km" if km > 14 else "14.000 m")
    run = solve(MATRIX, content)
    assert run.code == 2
    assert "--decimal" in run.err
    assert answer(solve(f"--decimal , {MATRIX}", content))["objective"] == BEST


@pytest.mark.parametrize(
    ("options", "content", "used", "left_out"),
    [
        ("--state SE --existing", "nome,municipio\nA,Aracaju\nB,Salvador\nC,Xyzzy\n", 1, 2),
        ("--state SE --sites", "nome,municipio\nA,Aracaju\nB,Salvador\nC,Lagarto\n", 2, 1),
        (MATRIX, pairs("origin;destination;km", str) + "Z;N;5\n", 6, 1),
        (MATRIX, "km,N,M,S\nN,0,14,28\nM,14,0,14\nS,28,14,0\nZ,5,6,7\n", 3, 1),
    ],
    ids=["existing", "sites", "long", "wide"],
)
def test_rows_of_no_place_are_not_recorded_as_used(solve, options, content, used, left_out):
    read = record(solve(options, content))
    assert (read["rows"], sum(one["rows"] for one in read["left_out"])) == (used, left_out)


def test_a_closed_facility_is_not_one_of_today(solve):
    content = "nome;municipio;situacao\nA;Aracaju;Em funcionamento\nB;Lagarto;Desativada\n"
    assert answer(solve("--state SE --existing", content))["today"]["open_names"] == ["Aracaju"]
    run = solve("--state SE --existing", content + "C;Itabaiana;Em reforma\n")
    assert run.code == 2
    assert "Em reforma" in run.err


def test_a_date_of_closure_is_remarked_on(solve):
    content = "nome;municipio;dt_desativacao\nA;Aracaju;\nB;Lagarto;01/03/2021\n"
    assert "1 row has a value under “dt_desativacao”" in solve("--state SE --existing", content).err


def test_a_code_that_facilities_share_is_not_their_id(solve):
    rows = "".join(f"Hospital {n};Aracaju;200158{n};17.0{n % 2}\n" for n in range(4))
    run = solve("--state SE --existing", f"nome;municipio;cnes;codigo\n{rows}")
    assert record(run)["columns"]["id"] == ["cnes"]
