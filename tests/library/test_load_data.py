import json
import subprocess
import sys
from decimal import Decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from facloc import DataWarning, InputError, PMedian, load_data, solve
from tests.cli.conftest import facloc  # noqa: F401

pytestmark = pytest.mark.filterwarnings("error::facloc.DataWarning")
STEP_KM = 11.12  # a tenth of a degree on a sphere of 6,371 km
STEPS = np.abs(np.subtract.outer(range(4), range(4)))


def as_table(towns):
    return pd.DataFrame(towns.drop(columns="geometry")).assign(
        lat=towns.geometry.y, lon=towns.geometry.x
    )


FORMS = {
    "points": lambda towns: towns,
    "projected": lambda towns: towns.to_crs(31984),
    "custom crs": lambda towns: towns.to_crs("+proj=laea +lat_0=-15 +lon_0=-45 +ellps=GRS80"),
    "polygons": lambda towns: towns.set_geometry(towns.to_crs(31984).buffer(900, cap_style=3)),
    "two geometries": lambda towns: towns.assign(a=towns.translate(1, 1))[["a", *towns.columns]],
    "heights": lambda towns: towns.set_geometry(towns.force_3d(5)),
    "named index": lambda towns: towns.set_index("code").rename_axis("cell"),
    "index and column": lambda towns: towns.set_index("code", drop=False),
    "text index": lambda towns: towns.set_index("code").rename_axis(None),
    "two levels": lambda towns: towns.set_index(["district", "code"]),
    "filtered": lambda towns: towns.set_axis([7, 3, 9, 9]),
    "table": as_table,
    "nullable": lambda towns: as_table(towns).convert_dtypes().astype({"district": "category"}),
    "decimals": lambda towns: towns.assign(population=towns.population.map(Decimal)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_frame_gives_the_same_problem(towns, form):
    problem = load_data(places=FORMS[form](towns), detour=1)
    assert problem.place_ids == ("a", "b", "c", "d")
    assert problem.place_names == ("Alto", "Baixo", "Campo", "Dunas")
    assert problem.demand.tolist() == [100, 20, 30, 400]
    assert problem.groups == {"district": ("north", "north", "south", "south")}
    assert problem.travel == pytest.approx(STEPS * STEP_KM, abs=0.02)


def test_frames_and_files_mix_and_agree_with_the_command_line(towns, tmp_path, facloc):  # noqa: F811
    clinics = pd.DataFrame({"Unidade": ["UBS", "UPA"], "Town": ["Baixo", "Campo"], "T": [1, 2]})
    clinics.to_excel(tmp_path / "clinics.xlsx", index=False)
    towns.to_file(tmp_path / "towns.gpkg")
    options = {"existing": tmp_path / "clinics.xlsx", "only": {"existing.T": 1}, "detour": 1}
    problem = load_data(places=towns, **options)
    assert problem.existing == ("b",)
    assert problem.digest == load_data(places=str(tmp_path / "towns.gpkg"), **options).digest
    words = "solve p-median --places towns.gpkg --existing clinics.xlsx --only existing.T=1"
    ran = facloc(f"{words} --detour 1 --json").out
    assert json.loads(ran)["objective"] == solve(problem, PMedian(1)).objective


def test_a_state_takes_demand_from_a_series_and_says_what_is_missing():
    births = pd.Series({2800308: 90, 2803500: 10, 2927408: 5}, name="births").rename_axis("where")
    with pytest.warns(DataWarning, match="has no row, so it counts as zero"):
        problem = load_data(state="SE", demand=births)
    assert dict(zip(problem.place_names, problem.demand, strict=True))["Aracaju"] == 90
    assert problem.total_demand == 100
    assert "73 places have no figure, and count as zero." in problem.notes


@pytest.mark.parametrize("ids", [list("abcd"), [0, 1, 2, 3], [14, 13, 12, 11]])
@pytest.mark.parametrize("long", [False, True])
def test_a_matrix_is_matched_by_label_and_infinity_is_no_route(towns, ids, long):
    minutes = STEPS * 5.0
    minutes[0, 3] = np.inf
    matrix = pd.DataFrame(minutes, ids, ids).iloc[::-1]
    if long:
        matrix = matrix.stack().rename_axis(["origin", "destination"]).rename("minutes")
    problem = load_data(places=towns.assign(code=ids), matrix=matrix, unit="min")
    assert (problem.travel.tolist(), problem.travel_unit) == (minutes.tolist(), "min")


def test_roads_may_be_lines_or_links(towns):
    line = shapely.LineString(towns.geometry.tolist())
    lines = gpd.GeoDataFrame(geometry=[line], crs=4326).to_crs(31984)
    assert load_data(places=towns, roads=lines).travel == pytest.approx(STEPS * STEP_KM, abs=0.02)
    links = pd.DataFrame({"from": list("abc"), "to": list("bcd"), "km": 12})
    assert load_data(places=towns, roads=links).travel.tolist() == (STEPS * 12).tolist()


def test_shapes_without_a_crs_are_taken_as_degrees_with_a_warning(towns):
    with pytest.warns(DataWarning, match="taken as WGS 84"):
        problem = load_data(places=pd.DataFrame(towns).astype({"geometry": object}), detour=1)
    assert problem.travel == pytest.approx(STEPS * STEP_KM, abs=0.02)


def test_a_row_of_totals_is_no_place(towns):
    total = pd.DataFrame({"name": ["Total"], "population": [550]})
    problem = load_data(places=pd.concat([as_table(towns), total]), detour=1)
    assert problem.total_demand == 550


def test_unnamed_integers_are_ids_only_where_no_column_is(towns):
    places = towns.drop(columns="code").set_axis([101, 102, 103, 104])
    births = pd.Series([1, 2, 3, 4], [104, 103, 102, 101])
    existing = pd.DataFrame({"town": ["Alto", "Alto"]}, [103, 104])
    problem = load_data(places=places, demand=births, existing=existing, detour=1)
    assert problem.place_ids == ("101", "102", "103", "104")
    assert (problem.demand.tolist(), problem.existing) == ([4, 3, 2, 1], ("101",))


def test_a_column_of_groups_is_not_taken_for_the_names(towns):
    problem = load_data(places=towns.drop(columns="name"), detour=1)
    assert (problem.place_names, list(problem.groups)) == (("a", "b", "c", "d"), ["district"])


def test_a_changed_frame_is_read_again(towns):
    load_data(places=towns, detour=1)
    towns.loc[0, "population"] = 7
    assert load_data(places=towns, detour=1).demand[0] == 7


def test_a_crs_for_all_tables_leaves_a_frame_its_own(towns):
    clinic = towns.iloc[[1]].to_crs(31984).geometry
    existing = pd.DataFrame({"x": clinic.x, "y": clinic.y})
    with pytest.raises(InputError, match=r'crs=\{"existing": "EPSG:…"\}'):
        load_data(places=towns, existing=existing, detour=1)
    assert load_data(places=towns, existing=existing, crs=31984, detour=1).existing == ("b",)


def test_what_was_read_and_assumed_is_said(towns):
    towns = towns.assign(population=pd.array([100, None, 30, 400], "Int64"), mayor="x")
    with pytest.warns(DataWarning) as caught:
        problem = load_data(places=towns.set_axis([10, 20, 30, 40]))
    assert caught[0].filename == __file__
    assert "places, row 20: population of Baixo is not available" in str(caught[0].message)
    assert "straight line × 1.3" in str(caught[0].message)
    assert "demand from “population”" in problem.notes[0]
    assert "Not used: mayor." in problem.notes[0]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (lambda t: {}, "Add places=, state= or case="),
        (lambda t: {"case": t}, "There is no case called"),
        (lambda t: {"sites": t}, "need places. Add places="),
        (lambda t: {"places": t, "state": "SE"}, "state= and places= exclude each other"),
        (lambda t: {"places": t.assign(births=1)}, 'demand_column="population"'),
        (lambda t: {"places": t, "demand_column": "pop"}, "no column called “pop”"),
        (lambda t: {"places": t, "column": {"sites.name": "x"}}, 'column={"sites.name": "x"}'),
        (lambda t: {"places": t, "column": "name"}, "names none of the files"),
        (lambda t: {"places": t, "matrix": STEPS}, "matrix cannot be of the type ndarray"),
        (lambda t: {"places": t, "decimal": ";"}, "decimal cannot be"),
        (lambda t: {"places": t, "unit": "miles"}, "unit cannot be"),
        (lambda t: {"places": t.iloc[:0]}, "places"),
        (lambda t: {"places": t.set_index("district")}, "“north” is on row 0 too"),
        (lambda t: {"places": t.assign(population=[1, np.inf, 1, 1])}, "row 1"),
        (lambda t: {"places": t.set_geometry([None, *t.geometry[1:]])}, "row 0"),
        (lambda t: {"places": t.set_geometry([shapely.Point(), *t.geometry[1:]])}, "row 0"),
        (lambda t: {"places": "nowhere.csv"}, "nowhere.csv cannot be read"),
    ],
)
def test_a_fault_is_told_in_keywords(towns, options, said):
    with pytest.raises(InputError) as caught:
        load_data(**options(towns))
    assert said in str(caught.value)
    assert "--" not in str(caught.value)


def test_importing_loads_no_heavy_library():
    heavy = "{'streamlit', 'geopandas', 'pandas', 'folium', 'numba'}"
    code = f"import sys, facloc; sys.exit(', '.join({heavy} & set(sys.modules)) or 0)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")


@pytest.mark.parametrize("has_sites", [False, True])
def test_pairs_under_unclear_headers_are_told_what_to_call_them(towns, has_sites):
    pairs = pd.DataFrame(STEPS, list(towns.code), list(towns.code)).stack()
    with pytest.raises(InputError, match="If each row is one pair, call the columns “origin”"):
        load_data(places=towns, sites=towns if has_sites else None, matrix=pairs)


@pytest.mark.parametrize("first", [0, 101])
def test_priority_follows_the_ids_of_loaded_places(towns, first):
    places = towns.drop(columns="code").set_axis(pd.RangeIndex(first, first + 4, name="tract"))
    problem = load_data(places=places, detour=1).replace(priority=places.population.iloc[::-1])
    assert problem.priority.tolist() == towns.population.tolist()
