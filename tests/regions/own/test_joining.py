"""Official exports and lists of towns, joined to a state."""

import csv

import pytest

from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.cases import load_region
from facloc.regions.connect import TravelOptions
from facloc.regions.own.roles import guess_role
from facloc.regions.states import load_state
from tests.regions.own.files import assembled, demand_by_name, given, problem_of, said

TABNET, INSS = "tabnet_sih_dec2019_latin1.csv", "inss_unidades_organicas.csv"


def rows_of(path, encoding="utf-8", **dialect):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.reader(file, **dialect))


@pytest.mark.parametrize(
    ("file", "header", "reference"),
    [
        ("sidra_4714_2022.xlsx", None, "pop_2022"),
        ("sidra_202_1991_2000_2010.xlsx", "2010", "pop_2010"),
        ("ibge_estimativa_dou_2024.xls", None, "pop_2024_est"),
    ],
)
def test_an_ibge_export_gives_each_municipality_its_people(test_data, file, header, reference):
    names, *rows = rows_of(test_data / "geo" / "br_population.csv")
    expected = {row[0]: float(row[names.index(reference)]) for row in rows if row[2] == "BA"}
    columns = {"demand": (header,)} if header else {}
    done = assembled(
        load_state("BA"), demand=given(test_data / "spreadsheets" / file, columns=columns)
    )
    problem = problem_of(done)
    assert dict(zip(problem.place_ids, problem.demand, strict=True)) == expected
    assert [one for one in said(done) if "No place matches" in one or "zero" in one] == []


def test_tabnet_asks_which_column_and_then_joins_by_its_six_digits(test_data):
    path = test_data / "spreadsheets" / TABNET
    [question] = said(assembled(load_state("BA"), demand=path), blocks=True)
    assert "Internações, AIH_aprovadas" in question
    done = assembled(load_state("BA"), demand=given(path, columns={"demand": ("internacoes",)}))
    rows = [row for row in rows_of(path, "latin1", delimiter=";") if row and row[0][:2] == "29"]
    problem = problem_of(done)
    assert {place[:6]: x for place, x in zip(problem.place_ids, problem.demand, strict=True)} == {
        row[0][:6]: float(row[1].replace("-", "0")) for row in rows
    }


def test_the_inss_list_joins_by_name_because_its_code_is_not_ibges(test_data):
    fixed = given(test_data / "spreadsheets" / INSS, only={"Descrição categ.": ("APS FIXA",)})
    done = assembled(load_state("ES"), existing=fixed)
    assert done.readings[FileRole.EXISTING].guess.columns["place_code"] == ()
    assert sorted(done.region.units.site) == sorted(load_region("espirito-santo").units.site)


def test_no_inss_agency_of_any_state_goes_missing_unsaid(test_data):
    path = test_data / "spreadsheets" / INSS
    names, *rows = rows_of(path, "cp1252")
    done = assembled(load_state("BA"), existing=path)
    in_bahia = [row for row in rows if row[names.index("UF")] == "BA"]
    assert len(done.region.units.site) + done.readings[FileRole.EXISTING].joined.lost == len(
        in_bahia
    )


def test_figures_that_are_not_available_are_reported(test_data):
    path = test_data / "spreadsheets" / "sidra_202_1991_2000_2010.xlsx"
    done = assembled(load_state("ES"), demand=given(path, columns={"demand": ("1991",)}))
    names, *rows = rows_of(test_data / "geo" / "br_population.csv")
    later = [row[1] for row in rows if row[2] == "ES" and not row[names.index("pop_1991")]]
    listed = [one for one in said(done) if "is not available" in one]
    assert len(listed) == len(later) == 11
    assert "11 places have no figure" in done.region.demands["1991"].caution["en"]


@pytest.mark.parametrize(
    "key",
    [
        "3205309",
        "320530",
        "3205309.0",
        "3.205.309",
        "320530 Vitória",
        "Vitória (3205309)",
        "VITORIA",
        "Vitória (ES)",
        "vitoria - es",
    ],
)
def test_every_way_to_name_a_municipality(key):
    done = assembled(load_state("ES"), demand=f"município;casos\n{key};7\n")
    assert demand_by_name(done) == {"Vitória": 7}


def test_one_name_in_two_states():
    with_state = "município,UF,casos\nViana,MA,1\nViana,ES,2\nSerra,ES,3\n"
    assert demand_by_name(assembled(load_state("ES"), demand=with_state)) == {
        "Viana": 2,
        "Serra": 3,
    }
    national = "município,casos\nViana,1\nSalvador,2\nSerra,3\n"
    done = assembled(load_state("ES"), demand=national)
    assert demand_by_name(done) == {"Serra": 3}
    assert any("row 2: Several places are called “Viana”" in one for one in said(done))


def test_unmatched_and_doubtful_rows_are_all_listed():
    table = (
        "código,município,casos\n3205309,Vitória,1\n3205002,Serra,1\n3201308,Cariacica,1\n"
        "3205101,Viana,1\n3205200,Colatina,2\n,Guaraparí,3\n,Cachoeiro do Itapemirim,4\n,Xanadu,5\n"
    )
    done = assembled(load_state("ES"), demand=table)
    found = demand_by_name(done)
    assert (found["Vila Velha"], found["Guarapari"], found["Cachoeiro de Itapemirim"]) == (2, 3, 4)
    assert [one.line for one in done.findings if one.line] == [6, 8, 9]


def test_a_file_about_another_state_is_refused():
    done = assembled(load_state("ES"), demand="município,casos\nSalvador,1\nIlhéus,2\n")
    assert done.region is None
    assert "No row names a place of this region" in said(done)[0]


def test_a_facility_with_coordinates_counts_in_the_municipality_where_it_lies():
    points = "name,lat,lon\nPosto,-19.39,-40.06\nLonge,-12.97,-38.5\n"
    region = assembled(load_state("ES"), existing=points).region
    assert [region.names[site] for site in region.units.site] == ["Linhares"]


def test_the_official_outlines_turn_rios_discs_into_areas(test_data):
    import shapely

    rio = load_region("rio-perinatal")
    path = test_data / "geo" / "bairros_166_shapefile_epsg31983.zip"
    region = assembled(rio, outlines=path).region
    assert (region.outlines.keys(), region.units) == (set(rio.places.id), rio.units)
    for place, outline in region.outlines.items():
        area = shapely.MultiPolygon([(shell, holes) for shell, *holes in outline])
        assert area.distance(shapely.Point(rio.positions[place][::-1])) < 0.002


@pytest.mark.parametrize(
    ("path", "base", "role"),
    [
        (f"spreadsheets/{TABNET}", "BA", FileRole.DEMAND),
        (f"spreadsheets/{INSS}", "BA", FileRole.EXISTING),
        ("spreadsheets/sidra_4714_2022.xlsx", "BA", FileRole.DEMAND),
        ("geo/bairros_166_shapefile_epsg31983.zip", "rio-perinatal", FileRole.OUTLINES),
        ("geo/bairros_160_pop2010_shapefile.zip", "BA", FileRole.PLACES),
        ("geo/municipal_health_units_344.csv", "rio-perinatal", FileRole.EXISTING),
        ("osm/poa_hexgrid.csv", "BA", FileRole.PLACES),
        ("osm/poa.osm.pbf", "BA", FileRole.TRAVEL),
    ],
)
def test_what_a_file_is_for_is_guessed(test_data, path, base, role):
    assert guess_role(Source.at(test_data / path), load_region(base), ()) is role


def test_cases_with_a_repeated_town_are_still_demand():
    source = Source("dados.csv", b"municipio,casos\nSerra,5\nViana,3\nSerra,2\n")
    assert guess_role(source, load_state("ES"), ()) is FileRole.DEMAND


def test_a_blank_figure_is_called_blank():
    done = assembled(load_state("ES"), demand="municipio,casos\nSerra,5\nViana,\n")
    assert any("Viana is not available (a blank cell)" in one for one in said(done))


@pytest.mark.parametrize(
    ("state", "rows", "expected"),
    [
        ("RJ", "Paraty (RJ),4\nNiterói (RJ),1", {"Paraty": 4, "Niterói": 1}),
        ("SP", "Embu,4\nMoji Mirim,1", {"Embu das Artes": 4, "Mogi Mirim": 1}),
        ("PB", "Santarém (PB),4\nSantarém (PA),1", {"Joca Claudino": 4}),
        ("PB", "Santarém,4\nCajazeiras,1", {"Joca Claudino": 4, "Cajazeiras": 1}),
        ("PA", "Santarém,4\nMojuí dos Campos,1", {"Santarém": 4, "Mojuí dos Campos": 1}),
        ("DF", "Ceilândia,7\nTaguatinga,3\nGama,2\nBrasília,9", {"Brasília": 21}),
        ("DF", "Brasília,9\nTaguatinga,3\nPalmas,2", {"Brasília": 9}),
        ("DF", "530010,700\n530020,100\n530040,200", {"Brasília": 1000}),
        ("DF", "530020 Brazlândia,5\n530070 Planaltina,6\n530040 Ceilândia,...", {"Brasília": 11}),
    ],
)
def test_current_and_former_names_and_districts_join(state, rows, expected):
    done = assembled(load_state(state), demand=f"municipio,casos\n{rows}\n")
    assert demand_by_name(done) == expected


def test_a_district_that_is_listed_twice_is_refused():
    done = assembled(load_state("DF"), demand="municipio,casos\n530020,1\n530020,2\n")
    assert "is on row 2 too" in said(done, blocks=True)[0]


@pytest.mark.parametrize("kind", [None, "straight"])
def test_a_table_replaces_a_group_and_a_value_and_the_rest_stays(kind):
    state = load_state("RR")
    table = "codigo,health_region,Renda\n1400100,Capital,-5\n1400027,Interior,\n"
    done = assembled(
        state, TravelOptions(kind=kind), demand=given(table, columns={"values": ("Renda",)})
    )
    region, problem = done.region, problem_of(done)
    capital = problem.site_ids.index("1400100")
    assert problem.site_groups["health_region"][capital] == "Capital"
    assert problem.site_values["income"][capital] == -5
    assert region.values["income"].values.count(None) == len(state.places.id) - 1
    assert region.demands == state.demands
    assert region.values | {"income": state.values["income"]} == state.values
    assert region.groups | {"health_region": state.groups["health_region"]} == state.groups


def test_a_table_replaces_the_demand_of_its_header():
    state = load_state("RR")
    region = assembled(state, demand="codigo,births\n1400100,7\n1400027,2\n").region
    assert sum(region.demands["births"].values) == 9
    assert region.demands | {"births": state.demands["births"]} == state.demands


def test_a_group_under_another_spelling_is_added_and_the_planner_is_told():
    state = load_state("RR")
    done = assembled(state, demand="codigo,Região de Saúde\n1400100,A\n1400027,B\n")
    assert list(done.region.groups) == [*state.groups, "Região de Saúde"]
    assert any("call the column health_region" in one for one in said(done))


@pytest.mark.parametrize(
    ("header", "columns", "is_told"),
    [
        ("income", {}, True),
        ("Renda", {"demand": ("casos",)}, True),
        ("income", {"values": ("income",)}, False),
        ("population", {"demand": ("population",)}, False),
    ],
)
def test_a_column_named_like_a_value_that_it_does_not_replace_is_told(header, columns, is_told):
    table = given(f"codigo,casos,{header}\n1400100,7,900\n1400027,2,800\n", columns=columns)
    done = assembled(load_state("RR"), demand=table)
    assert any(f"{header} does not replace" in one for one in said(done)) == is_told


def test_places_that_a_table_of_groups_leaves_out_are_counted():
    done = assembled(load_state("RR"), demand="codigo,health_region\n1400100,A\n1400027,B\n")
    assert any("13 places have no row, and so no health_region." in one for one in said(done))


@pytest.mark.parametrize(
    ("column", "cells", "role"),
    [
        ("existente", ("1", "0"), FileRole.SITES),
        ("existente", ("sim", "não"), FileRole.SITES),
        ("existente", ("sim", "sim"), FileRole.EXISTING),
        ("capacidade", ("1", "0"), FileRole.EXISTING),
    ],
)
def test_a_column_that_says_which_sites_exist_outranks_the_file_s_name(column, cells, role):
    rows = f"codigo,lat,lon,{column}\n71,-3.8,-38.5,{cells[0]}\n72,-3.9,-38.6,{cells[1]}\n"
    assert guess_role(Source("unidades.csv", rows.encode()), None, [FileRole.PLACES]) is role
