"""Today's services in the states, and the choice of km or minutes."""

import numpy as np
import pandas as pd
import pytest

import facloc
from facloc.core.assumptions import Assumptions, UnitChange
from facloc.core.text import ENGLISH
from facloc.regions.cases import built_in_name, load_region
from facloc.regions.services import known_services
from facloc.regions.supply import supply_sentence
from facloc.regions.units import known_beds

# Bahia's rows of the sources, added up apart from facloc.
BAHIA = {
    "neonatal-icu": "(March 2025): 226 SUS beds in 9 municipalities",
    "neonatal-icu-all": "498 beds in 21 municipalities",
    "adult-icu": "1,189 SUS beds in 33 municipalities",
    "adult-icu-all": "2,421 beds in 39 municipalities",
    "hospital": "27,005 SUS beds in 523 units in 346 municipalities",
    "hospital-all": "34,086 beds in 627 units in 346 municipalities",
    "dialysis": "SUS procedures a year in",
    "oncology": "18 units in 8 municipalities",
    "radiotherapy": "(undated list): 4 municipalities",
    "inss": "(about 2013): 125 units in 116 municipalities",
    "perinatal": "226 SUS neonatal ICU beds in 9 municipalities",
}


@pytest.mark.parametrize("service", known_services())
def test_each_service_tells_its_supply_and_is_worded_in_both_languages(service):
    region = load_region("BA", service=service)
    assert BAHIA[service] in supply_sentence(region, Assumptions(), ENGLISH)
    one = known_services()[service]
    for words in (one.label, one.date, one.caution, *one.caveats, *one.sources, *one.levels):
        assert words.keys() == {"en", "pt"}


def test_dialysis_leaves_out_the_municipalities_with_few_procedures():
    assert len(load_region("BR", service="dialysis").units.site) == 464


def test_a_service_brings_its_demand_and_no_capacity():
    problem = facloc.load_case("SE", service="neonatal-icu")
    plain = facloc.load_case("SE", demand="births")
    assert np.array_equal(problem.demand, plain.demand)
    assert "2800308" in problem.existing
    assert problem.capacity is None
    assert not plain.existing


def test_a_state_without_the_service_says_so_and_can_be_planned():
    problem = facloc.load_case("RR", service="radiotherapy")
    assert "no municipality here has this service" in problem.notes[0]
    assert len(facloc.solve(problem, facloc.PMedian(p=2)).plan.open) == 2


def test_the_perinatal_levels_are_hospitals_and_neonatal_units():
    region = load_region("BA", service="perinatal")
    assert (region.units.level.count(2), region.units.level.count(3)) == (346 - 9, 9)
    assert sum(known_beds(region, Assumptions(), 3).values()) == 226
    assert "Obstetric beds are not known" in region.about.today_caution["en"]


def test_corrections_change_the_supply():
    region = load_region("BA", service="neonatal-icu")
    units, jacobina = region.units, "2917508"
    changes = [
        UnitChange(row=0, site=units.site[0], name="", level=0),
        UnitChange(row=1, site=units.site[1], name="", level=1, supply=0),
        UnitChange(site=jacobina, name="A", level=1, supply=7),
        UnitChange(site=jacobina, name="B", level=1),
    ]
    sentence = supply_sentence(region, Assumptions(units=changes), ENGLISH)
    beds = 226 - units.supply[0] - units.supply[1] + 7
    assert f"{beds:.0f} SUS beds in 10 units in 9 municipalities" in sentence
    assert sentence.endswith("The supply of 1 unit is not known.")


def test_a_correction_without_amounts_is_stored_as_released():
    stored = UnitChange(site="a", name="b", level=1).model_dump_json()
    assert stored == '{"site":"a","name":"b","level":1,"row":null}'


def test_a_state_is_recognised_with_a_service_and_in_minutes():
    region = load_region("SE", service="inss").in_unit("min")
    assert built_in_name(region) == "SE"
    assert built_in_name(region.replace(suggested_sites=3)) is None


@pytest.mark.filterwarnings("ignore::facloc.DataWarning")
def test_minutes_and_the_service_hold_with_the_planners_files():
    built_in = facloc.load_case("SE", service="inss", travel_unit="min")
    assert not np.array_equal(built_in.travel, facloc.load_case("SE").travel)
    demand = pd.DataFrame({"town": ["Aracaju", "Lagarto"], "cases": [5, 3]})
    own = facloc.load_data(state="SE", service="inss", demand=demand, travel_unit="min")
    assert (own.travel_unit, own.existing) == ("min", built_in.existing)
    assert np.array_equal(own.travel, built_in.travel)
    assert own.region.service.name == "inss"

    sites = pd.DataFrame({"name": ["Farm"], "lat": [-10.7], "lon": [-37.3]})
    in_km, in_minutes = (
        facloc.load_data(state="SE", sites=sites, unit=unit).region for unit in ("km", "min")
    )
    assert in_km.in_unit("min").roads == in_minutes.roads


def test_the_planners_own_facilities_do_not_claim_the_services_supply():
    today = pd.DataFrame({"town": ["Lagarto"]})
    problem = facloc.load_data(state="SE", service="neonatal-icu", existing=today)
    assert len(problem.existing) == 1
    assert not any("March 2025" in note for note in problem.notes)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"state": "SE", "service": "icu"}, "Choose from: neonatal-icu"),
        ({"case": "rio-perinatal", "service": "inss"}, "Choose a state"),
        ({"places": "towns.csv", "service": "inss"}, "exclude each other"),
        ({"state": "SE", "travel_unit": "miles"}, "no travel in miles"),
        ({"state": "SE", "travel_unit": "min", "unit": "km"}, "exclude each other"),
    ],
)
def test_what_cannot_be_had_is_refused(options, remedy):
    with pytest.raises(facloc.InputError, match=remedy):
        facloc.load_data(**options)


@pytest.mark.parametrize(
    ("state", "service", "rate"),
    [
        ("AM", "neonatal-icu", "0.9 per 1,000."),  # the fewest: 59 beds for 65,941 births
        ("DF", "neonatal-icu", "2.6 per 1,000."),
        ("DF", "adult-icu-all", " per 100,000."),  # the most
        ("AP", "adult-icu", " per 100,000."),
    ],
)
def test_the_states_quote_a_kind_of_bed_on_one_base(state, service, rate):
    region = load_region(state, service=service)
    assert supply_sentence(region, Assumptions(), ENGLISH).endswith(rate)
