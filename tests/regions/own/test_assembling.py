"""A region from a planner's own places, sites and facilities."""

import pytest

import facloc
from facloc.core.text import ENGLISH, PORTUGUESE
from facloc.intake.meanings import FileRole
from facloc.models.registry import MODELS
from facloc.present.files.spreadsheets import as_csv
from facloc.present.files.templates import template
from facloc.regions.cases import load_region
from facloc.regions.connect import TravelOptions
from tests.regions.own.files import TOWNS, assembled, demand_by_name, given, problem_of, said

KM_PER_DEGREE = 111.195


def test_places_alone_are_sites_with_labelled_straight_lines():
    done = assembled(places=TOWNS, options=TravelOptions(detour=1.5))
    problem = problem_of(done)
    assert problem.site_ids == ("a", "b", "c")
    assert problem.travel[0, 2] == pytest.approx(0.3 * KM_PER_DEGREE * 1.5, rel=1e-4)
    assert "straight" in done.region.about.caution["en"].lower()


@pytest.mark.parametrize(
    "header",
    [
        "Código; Município ;LATITUDE;lng;População",
        "ID;Name;Lat;Long;Demand",
        "cod_bairro;nome_bairro;y;x;pop_2022",
        "tract;place;lat_dec;lon_dec;births",
    ],
)
def test_headers_in_either_language(header):
    done = assembled(places=f"{header}\n007;Alto;-20,31;-40,3;1.234,5\n08;Baixo;-20,4;-40,2;2\n")
    assert demand_by_name(done) == {"Alto": 1234.5, "Baixo": 2}
    assert (done.region.places.id, done.region.places.lat) == (("007", "08"), (-20.31, -20.4))


def test_with_several_candidates_it_asks():
    table = "name,lat,lon,pop_2010,pop_2022\nAlto,1,10,1,2\n"
    [question] = said(assembled(places=table))
    assert "pop_2010, pop_2022" in question
    chosen = given(table, columns={"demand": ("POP 2022",)})
    assert demand_by_name(assembled(places=chosen)) == {"Alto": 2}


def test_all_problems_come_at_once_with_their_rows():
    done = assembled(
        places="id,name,lat,lon,population\na,A,1,10,-5\na,B,1,10.1,7\nc,C,,10.2,many\n",
        sites="name,lat,lon,cost\nS,1,10,free\nT,1,10.1,5\n",
        existing="",
    )
    assert done.region is None
    assert sorted((one.file, one.line) for one in done.findings if one.blocks and one.line) == [
        ("places.csv", 2),
        ("places.csv", 3),
        ("places.csv", 4),
        ("places.csv", 4),
        ("sites.csv", 2),
    ]
    assert any("existing.csv" in one for one in said(done, blocks=True))


def test_sites_need_only_a_name_and_coordinates():
    problem = problem_of(assembled(places=TOWNS, sites="name,lat,lon\nX,0,10.05\nY,0,10.29\n"))
    assert facloc.solve(problem, facloc.PMedian(p=1)).plan.open == ("Y",)
    assert (problem.fixed_cost, problem.capacity) == (None, None)


def test_two_files_that_both_count_from_one_name_different_points():
    places = "id,lat,lon,population\n1,0,10,1\n2,0,11,9\n"
    problem = problem_of(assembled(places=places, sites="id,lat,lon\n1,0,10.9\n2,0,10.1\n"))
    assert facloc.solve(problem, facloc.PMedian(p=1)).plan.open == ("1",)
    assert problem.travel[1, 0] == pytest.approx(0.1 * KM_PER_DEGREE * 1.3, rel=1e-4)


def test_a_matrix_needs_no_coordinates_and_its_ids_may_overlap():
    done = assembled(
        places="id,name,population\n1,Alto,10\n2,Baixo,1\n3,Cerro,1\n",
        sites="id,name\n1,Norte\n2,Sul\n",
        travel="from,to,minutes\n1,1,9\n1,2,4\n2,1,1\n2,2,5\n3,1,2\n3,2,6\n",
    )
    problem = problem_of(done)
    assert (problem.travel.tolist(), problem.travel_unit) == ([[9, 4], [1, 5], [2, 6]], "min")
    assert (done.region.located, done.region.names["2"]) == (False, "Sul")


def test_a_matrix_names_its_own_sites():
    done = assembled(places=TOWNS, travel="km,X,Y\na,1,5\nb,2,6\nc,9,3\n")
    problem = problem_of(done)
    assert (problem.site_ids, problem.travel.tolist()) == (("X", "Y"), [[1, 5], [2, 6], [9, 3]])


def test_three_facilities_at_one_coordinate_are_three_rows_and_a_note():
    done = assembled(places=TOWNS, existing="name,lat,lon\nU,0,10.2\nV,0,10.2\nW,0,10.2\n")
    assert done.region.units.name == ("U", "V", "W")
    assert len(problem_of(done).existing) == 3
    assert any("U, V, and W have the same coordinates" in one for one in said(done))


def test_an_island_is_set_aside_and_the_run_goes_on():
    done = assembled(places=TOWNS + "d,Ilha,0,11,7\n", travel="from,to,km\na,b,5\nb,c,9\n")
    problem = problem_of(done)
    assert problem.cut_off == {"d": 7}
    assert facloc.solve(problem, facloc.PMedian(p=1)).objective == 10 * 14 + 20 * 9
    assert any("demand of 7, is cut off and set aside: Ilha" in one for one in said(done))


@pytest.mark.parametrize("kind", MODELS.values(), ids=MODELS)
def test_every_model_runs_on_uploaded_data(kind):
    table = (
        "nome;latitude;longitude;chamadas;t1;t2;distrito;nível;veículos;custo;capacidade\n"
        "A;0;10;0,2;1;2;N;3;2;5;9\nB;0;10,01;0,1;1;3;N;;0;4;9\nC;0;10,02;0,3;2;2;S;2;1;3;9\n"
        "D;0;10,03;0,1;2;2;S;1;1;3;9\n"
    )
    problem = problem_of(assembled(places=given(table, columns={"periods": ("t1", "t2")})))
    assert (problem.existing, problem.existing_levels) == (("A", "C", "D"), {"A": 3, "C": 2})
    assert (problem.groups, problem.existing_vehicles["A"]) == ({"distrito": tuple("NNSS")}, 2)
    assert (problem.fixed_cost.tolist(), problem.capacity.tolist()) == ([5, 4, 3, 3], [9] * 4)
    assert problem.period_demand.tolist() == [[1, 1, 2, 2], [2, 3, 2, 2]]
    assert facloc.solve(problem, kind.parse(kind.usual(problem, 3)), time_limit=20).plan.open


@pytest.mark.parametrize("tr", [ENGLISH, PORTUGUESE], ids=["en", "pt"])
def test_the_templates_read_back(tr):
    def filled(role, region):
        return as_csv(template(role, region, tr), tr).decode()

    rio = load_region("rio-perinatal")
    again = assembled(
        rio,
        **{
            role: filled(role, rio) for role in (FileRole.DEMAND, FileRole.SITES, FileRole.EXISTING)
        },
    )
    assert said(again, blocks=True) == []
    for name in ("site", "name", "level", "beds"):
        assert getattr(again.region.units, name) == getattr(rio.units, name)
    assert problem_of(again).demand.tolist() == list(rio.demands["births"].values)
    new = assembled(places=filled(FileRole.PLACES, rio), travel=filled(FileRole.TRAVEL, rio))
    assert problem_of(new).travel.tolist() == [[0, 10, 25], [10, 0, 35], [25, 35, 0]]
