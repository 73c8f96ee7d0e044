"""A measure that a presenter adds reaches every output, with no change to shared code."""

import io
import json

import openpyxl
import pytest

from facloc import PMedian
from facloc.analysis.evaluation import evaluate
from facloc.core.columns import Attribute
from facloc.core.text import ENGLISH, text
from facloc.models.measured import Metric
from facloc.models.presenter import Presenter
from facloc.present.comparison import Comparison
from facloc.present.figures import Figure, key_figures
from facloc.present.files.exports import EXPORTS
from facloc.present.maps.scenes import SceneBuilder
from facloc.present.plan_tables import places_table
from tests.towns import solved, write_towns

FARES = [0, 5, 12.5, 12.5, 0, 15, 32.5]  # half of each trip, with sites in the first and fifth town


class WithFares(PMedian):
    pass


class FaresPresenter(Presenter[WithFares]):
    def place_columns(self, measure, tr):
        fares = (measure.trips.travel / 2).tolist()
        yield Attribute("Fare", fares, 1, key="fare", today="Fare today")

    def site_columns(self, measure, sites, tr):
        shares = [measure.load.get(site, 0) / measure.demand.sum() for site in sites]
        yield Attribute("Part", shares, 1, percent=True, key="part")

    def metrics(self, problem, plan):
        total = self.model.total_travel(problem, plan) / 2
        yield Metric(text("Fares"), total, "money", more_is_better=False, key="fares")


@pytest.fixture
def outcome(tmp_path):
    return solved(write_towns(tmp_path), WithFares(p=2, required=["01", "05"]))


def test_it_is_in_the_frames_and_on_the_page(outcome):
    found = evaluate(outcome.dataset.problem, outcome.scenario.model, outcome.scenario.result)
    assert found.places.fare.tolist() == FARES
    assert found.places.fare_today["07"] == 62.5
    assert found.sites.part["05"] == 550 / 720
    assert found.metrics.loc["fares"].tolist() == ["Fares", 7725, 23625]
    assert places_table(outcome, ENGLISH).rows(ENGLISH)[-1][-2:] == ("62.5", "32.5")
    assert key_figures(outcome, ENGLISH)[0] == Figure(
        "Fares", "7,725", "-15,900 on today", True, False
    )
    scene = SceneBuilder(outcome.dataset, [found.measure], ENGLISH).plan(found.measure, found.today)
    assert scene.tips[-1][-1] == "Fare: 32.5"
    assert {mark.site: mark.tip[-1] for mark in scene.marks}["05"] == "Part: 76.4%"


def test_it_is_in_the_exports_with_its_format(outcome):
    def export(kind):
        return EXPORTS[kind].write(Comparison([outcome], ENGLISH), "")

    features = [one["properties"] for one in json.loads(export("geojson"))["features"]]
    assert [one["fare"] for one in features if one["layer"] == "places"][7:] == FARES
    book = openpyxl.load_workbook(io.BytesIO(export("xlsx")))
    assert ("Fares", 23625, 7725) in book["Summary"].values
    part = next(column for column in book["Sites"].columns if column[0].value == "Part")
    assert part[1].number_format == "#,##0.0%"
