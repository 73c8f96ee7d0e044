"""What a planner gives about her facilities is kept: figures, names and towns."""

import numpy as np
import pytest

import facloc
from facloc.core.assumptions import Assumptions
from facloc.core.region import Region
from facloc.core.text import ENGLISH
from facloc.intake.meanings import FileRole
from facloc.models.presenter import presenter_of
from facloc.present.files.spreadsheets import as_csv
from facloc.present.files.templates import template
from facloc.regions.build import problem_for
from facloc.regions.states import load_state
from facloc.regions.supply import supply_sentence
from tests.regions.own.files import TOWNS, assembled, given, problem_of, said

CLINICS = "Clinic,Town,Capacity\nCentral,Alto,90\nLake,Cerro,30\n"
TWO_IN_ALTO = "Clinic,Town,Capacity\nCentral,Alto,90\nHill,Alto,5\nLake,Cerro,30\n"
MATRIX = "Minutes,Alto,Baixo,Cerro\nAlto,2,10,30\nBaixo,11,3,20\nCerro,31,21,4\n"
LINKS = "from,to,km\na,b,10\nb,c,20\n"


def by_name(problem, values):
    return dict(zip(problem.site_names, values.tolist(), strict=True))


def today(done):
    return [done.region.names[site] for site in done.region.units.site]


def cautions(model, problem):
    return " ".join(map(str, presenter_of(model).cautions(problem)))


def test_her_capacities_stay_and_the_rest_are_said_to_be_assumed():
    done = assembled(places=TOWNS, existing=CLINICS)
    problem, model = problem_of(done), facloc.CapacitatedPMedian(p=2)
    assert by_name(problem, problem.capacity) == {"Alto": 90, "Baixo": 60, "Cerro": 30}
    assert any("Baixo" in one and "--default-capacity" in one for one in said(done))
    assert "60, assumed as the median" in cautions(model, problem)
    assert "assumed" not in cautions(facloc.PMedian(p=2), problem)
    chosen = problem_for(done.region, Assumptions(default_capacity=7))
    assert by_name(chosen, chosen.capacity) == {"Alto": 90, "Baixo": 7, "Cerro": 30}
    assert "1 site without one: 7, assumed." in cautions(model, chosen)


def test_todays_sites_need_no_opening_cost():
    done = assembled(places=TOWNS, sites="Town,Cost\nBaixo,500\n", existing=CLINICS)
    problem = problem_of(done)
    assert by_name(problem, problem.fixed_cost) == {"Baixo": 500, "Alto": 0, "Cerro": 0}
    assert not any("Opening cost" in one for one in said(done))


def test_gaps_and_sizing_count_the_same_capacity():
    done = assembled(places=TOWNS, existing=CLINICS + "Small,Baixo,\n")
    problem = problem_of(done)
    assert problem.supply.tolist() == [90, 0, 30]
    assert facloc.AddCapacity(units=1, radius=5, unit_capacity=1).capacity_today(
        problem
    ).tolist() == [90, 0, 30]
    line = supply_sentence(done.region, Assumptions(), ENGLISH)
    assert "120 units of capacity at 2 sites" in line
    assert "1 unit is not known" in line


@pytest.mark.parametrize("travel", [{}, {"travel": MATRIX}, {"travel": LINKS}])
def test_facilities_in_one_town_are_sites_with_its_travel(travel):
    towns = problem_of(assembled(places=TOWNS, **travel))
    done = assembled(places=TOWNS, existing=TWO_IN_ALTO, **travel)
    problem = problem_of(done)
    assert today(done) == ["Central", "Hill", "Cerro"]
    columns = problem.site_positions(["Central", "Hill"])
    assert problem.capacity[columns].tolist() == [90, 5]
    assert np.allclose(problem.travel[:, columns], towns.travel[:, [0, 0]])
    assert np.allclose(problem.travel_back[:, columns], towns.travel_back[:, [0, 0]])
    assert Region.model_validate_json(done.region.model_dump_json()) == done.region
    closing = facloc.CapacitatedPMedian(p=2, forbidden=["a", "b"], required=["c"])
    assert set(facloc.solve(problem, closing).plan.open) == {"Central", "c"}
    newer = assembled(done.region, existing=TWO_IN_ALTO.replace("Hill,Alto,5", "Vale,Alto,6"))
    assert problem_of(newer).site_names == ("Alto", "Baixo", "Cerro", "Central", "Vale")


def test_sites_in_one_town_read_back_from_their_template():
    region = assembled(places=TOWNS, existing=TWO_IN_ALTO, travel=MATRIX).region
    table = as_csv(template(FileRole.SITES, region, ENGLISH), ENGLISH).decode()
    done = assembled(region, sites=table.replace("90", "70"))
    problem = problem_of(done)
    assert done.region.sites.hosts == {"Central": "a", "Hill": "a"}
    assert by_name(problem, problem.capacity)["Central"] == 70
    assert by_name(problem, problem.travel[1])["Central"] == 11


def test_candidates_in_one_town_stay_apart_from_each_other_and_from_its_clinic():
    sites = "Site,Town,Cost\nSchool,Baixo,5\nDepot,Baixo,7\nPlot,Alto,9\n"
    problem = problem_of(assembled(places=TOWNS, sites=sites, existing=CLINICS, travel=MATRIX))
    costs = {"School": 5, "Depot": 7, "Alto": 9, "Central": 0, "Cerro": 0}
    assert by_name(problem, problem.fixed_cost) == costs
    assert problem.travel[0].tolist() == [10, 10, 2, 2, 30]
    assert assembled(places=TOWNS, sites="Town,Cost\nBaixo,5\nBaixo,5\n").region is None


@pytest.mark.parametrize("header", ["Clinic", "Ponto de atendimento"])
@pytest.mark.parametrize("sites", [{}, {"sites": "Site,Town\nDepot,Baixo\n"}])
def test_clinics_are_found_in_a_matrix_under_their_own_names(header, sites):
    matrix = "Minutes,Depot,LAKE,Central\nAlto,9,30,5\nBaixo,1,20,12\nCerro,8,6,40\n"
    existing = CLINICS.replace("Clinic", header)
    problem = problem_of(assembled(places=TOWNS, existing=existing, travel=matrix, **sites))
    columns = problem.site_positions(problem.existing)
    assert problem.travel[:, columns].min(axis=1).tolist() == [5, 12, 6]
    assert sorted(problem.capacity[columns]) == [30, 90]


@pytest.mark.parametrize(
    "table",
    [
        "Town,Quantidade\nAlto,3\nBaixo,-\nCerro,1\n",
        "Town,2024/Dez\nAlto,3\nBaixo,0\nCerro,1\n",
        "Town,Tem UPA?\nAlto,Sim\nBaixo,Não\nCerro,sim\n",
        "Town,Geral,Dia,Total\nAlto,0,2,2\nBaixo,0,0,0\nCerro,1,0,1\n",
        "Town,Leitos\nAlto,30\nBaixo,0\nCerro,10\n",
        "Name,Town,Existing\nX,Alto,yes\nY,Baixo,no\nZ,Cerro,yes\n",
        "Name,Town,Ativo\nX,Alto,1\nY,Baixo,0\nZ,Cerro,1\n",
    ],
)
def test_a_row_that_says_none_is_no_facility(table):
    done = assembled(places=TOWNS, existing=table)
    assert problem_of(done).existing == ("a", "c")
    assert any("1 row has no facility today" in one for one in said(done))


def test_columns_that_disagree_are_asked_about_and_a_service_closes_nothing():
    table = "Town,Geral,Dia\nAlto,0,2\nBaixo,0,0\nCerro,1,0\n"
    (question,) = assembled(places=TOWNS, existing=table).questions
    assert question.options == ("Geral", "Dia")
    answered = assembled(places=TOWNS, existing=given(table, columns={"existing": ("Dia",)}))
    assert (today(answered), answered.region.units.count) == (["Alto"], (2,))
    listed = assembled(places=TOWNS, existing="Name,Town,X-ray\nX,Alto,yes\nY,Baixo,no\n")
    assert today(listed) == ["Alto", "Baixo"]


def test_a_municipality_outranks_a_stray_or_missing_point():
    table = (
        "nome,ibge,lat,lon\nUm,3205309,-20.29,-40.30\nDois,3203601,-20.29,-40.30\n"
        "Três,3205002,,\nQuatro,3203205,0,0\nFora,3304557,-20.29,-40.30\nLonge,3550308,,\n"
    )
    done = assembled(load_state("ES"), existing=table)
    assert today(done) == ["Vitória", "Mucurici", "Serra", "Linhares"]
    notes = " ".join(said(done))
    assert "row 3: The row says Mucurici" in notes
    assert "2 rows lie outside the region" in notes


def test_a_hospital_called_total_is_kept():
    table = (
        "cnes,name,town,admissions,chapter\n2516501,North,Alto,5,I\n"
        "9441081,Total Care,Baixo,,\n2679471,South,Cerro,7,X\n"
    )
    assert today(assembled(places=TOWNS, existing=table)) == ["Alto", "Baixo", "Cerro"]


def test_elsewhere_the_point_stands_and_the_clash_is_told():
    table = "name,town,lat,lon\nX,Alto,0,10.29\nY,Baixo,,\n"
    done = assembled(places=TOWNS, existing=table)
    assert [done.region.positions[site] for site in done.region.units.site] == [
        (0, 10.29),
        (0, 10.1),
    ]
    assert any("says Alto" in one and "Cerro" in one for one in said(done))
    assert assembled(places=TOWNS, existing="name,lat,lon\nX,0,10.2\nY,,\n").region is None


@pytest.mark.parametrize("role", ["existing", "sites"])
def test_a_facility_in_no_known_town_is_not_recorded_as_used(role):
    done = assembled(places=TOWNS, **{role: "clinic,town\nNorth,Alto\nSouth,Xique-Xique\n"})
    (record,) = (one for one in done.region.about.read if one.role == role)
    assert record.rows == 1
    assert "No place matches “Xique-Xique”" in " ".join(said(done))
