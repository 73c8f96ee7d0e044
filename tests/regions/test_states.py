import csv

import numpy as np
import pytest
import shapely

from facloc import load_case
from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.network.sphere import great_circle_km
from facloc.regions.build import network_for
from facloc.regions.cases import case_names
from facloc.regions.states import BRAZIL, STATES, load_state, municipalities, state_title

NEWER = {"1504752", "2206720", "4212650", "4220000", "4314548", "5006275"}


def by_code(path):
    with path.open(encoding="utf-8", newline="") as file:
        return {row["ibge_code"]: row for row in csv.DictReader(file)}


def areas_of(region):
    shapes = ({"type": "MultiPolygon", "coordinates": one} for one in region.outlines.values())
    return np.array([shapely.geometry.shape(shape) for shape in shapes])


@pytest.mark.parametrize("spelling", ["PI", "pi", "Piauí", " piaui ", "22"])
def test_a_state_answers_to_its_abbreviation_name_and_number(spelling):
    assert load_state(spelling) is load_state("PI")


def test_an_unknown_state_gets_the_choices():
    with pytest.raises(InputError, match=r"no state called Guanabara.*AC, AL, .*, TO, or BR"):
        load_state("Guanabara")


def test_states_are_listed_by_name_and_are_not_among_the_cases():
    assert list(STATES)[13:16] == ["PA", "PB", "PR"]
    assert not [name for name in case_names() if "brazil" in name]
    assert len(load_case("se").place_ids) == 75


def test_the_states_make_up_brazil():
    whole, parts = load_state("Brasil"), {code: load_state(code) for code in STATES}
    names = {code: part.names[code] for part in parts.values() for code in part.places.id}
    assert names == municipalities()
    assert (len(names), len(parts["MG"].places.id), names["2927408"]) == (5570, 853, "Salvador")
    assert set(whole.groups["state"].values) == set(STATES.values())
    assert sum(whole.places.area_km2) == pytest.approx(8.51e6, rel=0.005)
    for code, region in (parts | {BRAZIL: whole}).items():
        assert region.about.title == state_title(code)
        assert min(region.demands["population"].values) > 0
        assert set(region.places.id) - set(region.outlines) == NEWER & set(region.places.id)
        assert not region.units.site
        assert all(outline[0] for outline in region.outlines.values())
        assert region.usual_site_count <= len(region.sites.id)


def test_people_and_births_are_the_official_figures():
    whole = load_state(BRAZIL)
    totals = {name: sum(demand.values) for name, demand in whole.demands.items()}
    assert next(iter(totals.items())) == ("population", 203_080_756)
    assert (totals["aged_60"], totals["children"]) == (32_113_490, 40_129_261)
    assert totals["births"] == 2_389_271
    people = dict(zip(whole.places.name, whole.demands["population"].values, strict=True))
    assert (people["Vitória da Conquista (BA)"], people["São Gonçalo (RJ)"]) == (370_879, 896_744)


def test_regions_have_names_and_namesakes_stay_apart():
    counts = {name: len(set(group.values)) for name, group in load_state(BRAZIL).groups.items()}
    assert counts == {
        "health_region": 439,
        "health_macroregion": 120,
        "immediate_region": 510,
        "intermediate_region": 133,
        "mesoregion": 137,
        "microregion": 558,
        "state": 27,
    }
    minas = load_state("MG").groups
    assert len(set(minas["health_region"].values)) == 89
    assert {"Vale do Aço", "Triângulo do Sul"} <= set(minas["health_macroregion"].values)


def test_sites_have_the_groups_and_values_of_their_places():
    problem = load_case("MS")
    assert problem.site_groups == problem.groups
    assert problem.site_values["population"] == tuple(problem.demand)
    unknown = np.flatnonzero(np.isnan(problem.site_values["poverty"]))
    assert [problem.site_names[site] for site in unknown] == ["Paraíso das Águas"]


def test_those_columns_follow_a_choice_of_sites():
    problem, kept = load_case("RR"), [4, 2]
    fewer = problem.replace(
        site_ids=tuple(problem.site_ids[site] for site in kept),
        site_names=tuple(problem.site_names[site] for site in kept),
        travel=problem.travel[:, kept],
        site_travel=None,
    )
    assert fewer.site_values["population"] == tuple(problem.demand[kept])


def test_a_state_switches_between_km_and_minutes():
    state = load_state("RR")
    assert (state.roads.unit, state.in_unit("min").roads.unit) == ("km", "min")
    assert state.in_unit("min").in_unit("km").digest == state.digest
    in_km = state.replace(roads=state.roads.replace(links=state.roads.links.replace(minutes=None)))
    with pytest.raises(InputError, match="no travel in min"):
        in_km.in_unit("min")


def test_outlines_meet_without_gaps_or_overlaps():
    areas = areas_of(load_state("SE"))
    land = shapely.union_all(areas)
    assert shapely.area(areas).sum() == pytest.approx(land.area)
    assert not shapely.get_num_interior_rings(shapely.get_parts(land)).any()


def test_a_state_keeps_the_ways_through_its_neighbours_and_to_its_islands():
    state = load_case("PE")
    everywhere = network_for(load_state(BRAZIL), Assumptions())
    assert np.isfinite(state.travel).all()
    ends = state.site_ids[::10]
    assert state.travel[:, ::10] == pytest.approx(everywhere.travel(state.place_ids, ends))
    noronha, recife = state.place_ids.index("2605459"), state.site_ids.index("2611606")
    assert 540 < state.travel[noronha, recife] < 1.5 * 540  # the straight line is 541 km


def test_seats_and_people_are_ibges(test_data):
    whole = load_state(BRAZIL)
    seats, people = (
        by_code(test_data / "geo" / f"br_{n}.csv") for n in ("seats_ibge", "population")
    )
    older = [code for code in whole.places.id if code not in NEWER]
    official = [[float(seats[code][axis]) for axis in ("lat", "lon")] for code in older]
    assert great_circle_km(official, [whole.positions[code] for code in older]).max() < 0.1
    census = [int(people[code]["pop_2022"]) for code in whole.places.id]
    assert census == list(whole.demands["population"].values)
