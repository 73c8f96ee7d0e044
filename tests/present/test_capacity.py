import json

import pytest

from facloc import CapacitatedCover, CapacitatedFixedCharge, CapacitatedPMedian, Plan
from facloc.cli.answers import as_data
from facloc.core.text import ENGLISH
from facloc.present import wording
from facloc.present.comparison import Comparison
from facloc.present.families.cover import uncovered_table
from facloc.present.figures import key_figures
from facloc.present.files.exports import EXPORTS
from facloc.present.maps.scenes import SceneBuilder
from facloc.present.plan_tables import places_table, sites_table
from facloc.studies.outcome import Outcome
from facloc.studies.scenario import Scenario
from tests.present.test_zones import outcome_of, warned
from tests.regions.own.files import assembled
from tests.towns import solved


def column(table, label):
    return next(one.values for one in table.columns if one.label == label)


def answered(towns, kind, share, **fields):
    """With a capacity that is this share of the demand."""
    total = solved(towns, CapacitatedPMedian(1, site_capacity=1e9)).dataset.problem.total_demand
    return solved(towns, kind(site_capacity=share * total, **fields)), total


def test_an_overload_is_said_drawn_and_listed(towns):
    outcome, _ = answered(towns, CapacitatedPMedian, 0.8, p=2)
    assert Scenario.model_validate_json(outcome.scenario.model_dump_json()) == outcome.scenario
    alone = Outcome(outcome.scenario.with_plan(Plan.of(["01"])), outcome.dataset)
    assert any("1 site is over capacity" in one for one in wording.warnings(alone, ENGLISH))
    (mark,) = SceneBuilder(alone.dataset, [alone.measure], ENGLISH).plan(alone.measure).marks
    assert mark.shapes == ["open", "over"]
    assert [x for x in column(sites_table(alone, ENGLISH), "In use") if x] == pytest.approx([1.25])
    assert alone.gap is None


def test_unmet_demand_adds_up_and_reaches_the_report(towns):
    outcome, total = answered(towns, CapacitatedCover, 0.2, p=1, radius=20)
    table = uncovered_table(outcome, ENGLISH)
    assert sum(column(table, "Demand")) == pytest.approx(0.8 * total)
    assert set(column(table, "Why")) == {"Too far", "Near, but full"}
    files = {kind: one.write(Comparison([outcome], ENGLISH), "T") for kind, one in EXPORTS.items()}
    for words in (b"Near, but full", b"of its capacity", b"Capacity is assumed"):
        assert any(words in content for content in files.values())


def test_a_divided_place_lists_its_sites(towns):
    outcome, _ = answered(towns, CapacitatedFixedCharge, 0.5, p=2, site_cost=1)
    (divided,) = filter(None, column(places_table(outcome, ENGLISH), "Divided among"))
    assert divided.count("%") == 2
    served = column(sites_table(outcome, ENGLISH), "Places served")
    assert sum(filter(None, served)) == (outcome.measure.demand > 0).sum() + 1


def test_a_divided_place_has_a_route_to_each_of_its_sites(towns):
    outcome, _ = answered(towns, CapacitatedFixedCharge, 0.5, p=2, site_cost=1)
    comparison = Comparison([outcome], ENGLISH)
    features = json.loads(EXPORTS["geojson"].write(comparison, "T"))["features"]
    routes = {
        (found["code"], found["site_code"]): found["demand"]
        for found in (one["properties"] for one in features)
        if (found["layer"], found["scenario"]) == ("routes", comparison.entries[-1].name)
    }
    parts, places = outcome.measure.trips.parts, outcome.dataset.problem.place_ids
    flows = zip((places[row] for row in parts.row), parts.site, parts.amount, strict=True)
    assert routes == {(place, site): amount for place, site, amount in flows if place != site}
    main = set(zip(places, outcome.measure.trips.site, strict=True))
    assert set(routes) - main


def county(model, first, second):
    """Two clinics with these capacities, 60 minutes apart, and a plot between them."""
    region = assembled(
        places="id,name,population\na,Alto,500\nb,Baixo,400\nc,Cerro,100\n",
        sites=f"id,name,capacity,existing\nx,North,{first},1\ny,South,{second},1\nz,Plot,999,0\n",
        travel="minutes,x,y,z\na,10,70,40\nb,70,10,40\nc,20,50,30\n",
    ).region
    return outcome_of(region, model)


@pytest.mark.parametrize("model", [CapacitatedPMedian(3), CapacitatedFixedCharge(site_cost=1)])
def test_today_over_capacity_shows_the_nearest_trips_and_the_overload(model):
    outcome = county(model, 400, 590)  # sending Alto and Baixo to each other's leaves only 10 over
    assert outcome.today.trips.site == ("x", "y", "x")
    today = as_data(outcome)["today"]
    assert (today["mean_travel"], today["over_capacity"]) == (11, {"x": 200})
    assert "over capacity by 200 people; this plan has room" in wording.headline(outcome, ENGLISH)
    assert "still leaves 10 without room" in warned(outcome)
    assert key_figures(outcome, ENGLISH)[0].change == "-200 on today"
    summary = Comparison([outcome], ENGLISH).summary()
    assert column(summary, "Today")[column(summary, "Figure").index("Over capacity")] == 200

    by_hand = Outcome(outcome.scenario.with_plan(Plan.of(["x", "y"])), outcome.dataset)
    assert (by_hand.measure.mean_travel, by_hand.gap) == (11, None)
    assert "by 200 people today, and 200 in this plan" in wording.headline(by_hand, ENGLISH)


def test_today_that_fits_only_by_detours_also_gives_the_nearest_trips():
    outcome = county(CapacitatedPMedian(3), 400, 600)
    assert outcome.today.mean_travel == (900 * 70 + 100 * 50) / 1000
    assert "would be 11 min, with 200 over capacity at North" in warned(outcome)
    assert "Over capacity" not in column(Comparison([outcome], ENGLISH).summary(), "Figure")


def two_clinics_in_a_town(model, first, second):
    region = assembled(
        places="id,name,population\na,Alto,500\nb,Baixo,100\n",
        sites=f"id,name,capacity,existing\nx,East,{first},1\ny,West,{second},1\nz,Plot,999,0\n",
        travel="minutes,x,y,z\na,5,5,40\nb,30,30,5\n",
    ).region
    return outcome_of(region, model)


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [(CapacitatedPMedian(3), 100, 500), (CapacitatedFixedCharge(site_cost=1), 300, 300)],
)
def test_the_other_clinic_of_a_town_is_no_detour(model, first, second):
    assert "fits only" not in warned(two_clinics_in_a_town(model, first, second))


def test_an_overload_is_not_all_laid_on_the_first_clinic_of_a_town():
    assert two_clinics_in_a_town(CapacitatedPMedian(3), 100, 450).today.overload == {"y": 50}
