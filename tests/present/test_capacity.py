import json

import pytest

from facloc import CapacitatedCover, CapacitatedFixedCharge, CapacitatedPMedian, Plan
from facloc.core.text import ENGLISH
from facloc.present import wording
from facloc.present.comparison import Comparison
from facloc.present.families.cover import uncovered_table
from facloc.present.files.exports import EXPORTS
from facloc.present.maps.scenes import SceneBuilder
from facloc.present.plan_tables import places_table, sites_table
from facloc.studies.outcome import Outcome
from facloc.studies.scenario import Scenario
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
