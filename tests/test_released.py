"""Programs written against release 0.1 keep working."""

import importlib
import math
from typing import ClassVar

import numpy as np
import pytest
from facloc.models.highs import Programme

from facloc import DynamicPMedian, FixedCharge, Perinatal, Plan, PMedian, Problem, released, solve
from facloc.analysis.evaluation import evaluate
from facloc.core.text import Text, text
from facloc.models import site_rules
from facloc.models.base import Reading
from facloc.models.counted import Counted
from facloc.models.presenter import presenter_of
from facloc.models.search import Answer, Search
from facloc.studies.outcome import Footing, Outcome
from tests.towns import solved

ROAD = Problem.from_matrix([[0, 3, 9], [3, 0, 6], [9, 6, 0]], demand=[3, 1, 1], existing=["2"])


class Squares(Counted):
    """It words itself, as models then did."""

    name: ClassVar[str] = "squares"
    title: ClassVar[Text] = text("Spare the furthest")
    lead_figure = "reading"

    @classmethod
    def methods(cls):
        def every_site(problem, model, search):
            plan = min(map(Plan.of, problem.site_ids), key=lambda one: model.score(problem, one))
            return Answer(plan=plan, objective=model.score(problem, plan))

        return {"every-site": every_site}

    @classmethod
    def usual(cls, problem, sites):
        return super().usual(problem, 1)

    def score(self, problem, plan):
        return float(problem.demand @ self.trips(problem, plan).travel ** 2)

    def yardstick(self, problem):
        return text("Mean square"), problem.total_demand

    def settings(self):
        yield from super().settings()
        yield text("Trips are squared.")

    def readings(self, problem, plan):
        yield Reading(text("Squares"), self.score(problem, plan), "count", False)


def test_a_model_that_words_itself_is_solved_and_shown():
    presenter = presenter_of(model := Squares(p=1))
    assert (str(presenter.title), presenter.lead_figure) == ("Spare the furthest", "reading")
    assert (presenter.usual(ROAD, 7), presenter.objective_scale(ROAD)[1]) == ({"p": 1}, 5)
    assert [*map(str, presenter.settings())] == ["Number of sites: 1.", "Trips are squared."]
    assert evaluate(ROAD, model, solve(ROAD, model)).metrics.value["squares"] == 27 + 36


def test_models_answer_to_their_old_names():
    model, plan = FixedCharge(site_cost=2, max_moves=0), Plan.of(["0"])
    assert (str(PMedian.title), PMedian.usual(ROAD, 2)) == ("Least travel (p-median)", {"p": 2})
    assert [value for _, value, _, _ in model.readings(ROAD, plan)] == [14, 2, 12]
    assert (model.site_range(ROAD), model.fewest_kept(ROAD)) == ((1, 3), 1)
    assert model.toggled(plan, "1").open == ("0", "1")
    assert DynamicPMedian(p=[1, 1]).outlook(ROAD).demand.tolist() == [[3, 1, 1]] * 2
    low, high = Perinatal(0, 0, 1, 0, 0, 0, required=["1"], forbidden=["0"]).level_range(ROAD)
    assert (low.tolist(), high.tolist()) == ([0, 1, 0], [0, 3, 3])


def test_a_method_can_use_the_rules_about_sites_as_it_did():
    rules, programme = PMedian(p=2, max_moves=0).instance(ROAD), Programme()
    assert site_rules.worthiest(rules, np.array([1, 5, 0]), 2, 2).tolist() == [0, 1, 1]
    site_rules.site_columns(programme, rules, np.array([1.0, 5, 7]), 2, math.inf)
    programme.columns([-1.0], upper=1.5, whole=True)
    assert programme.minimise(Search()).values.tolist() == [1, 0, 1, 1]


def test_studies_answer_to_their_old_names(towns, store):
    outcome = solved(towns, PMedian(p=2))
    footing = Footing(outcome.footing.region, outcome.footing.assumptions)
    assert Outcome(outcome.scenario, footing=footing).dataset is footing
    assert store.shelf is store.blobs


@pytest.mark.parametrize(("old", "new"), released.MODULES.items())
def test_a_moved_module_is_the_same_under_both_names(old, new):
    assert importlib.import_module(f"facloc.{old}") is importlib.import_module(f"facloc.{new}")


@pytest.mark.parametrize(("module", "names"), released.NAMES.items())
def test_a_renamed_class_or_function_is_still_found(module, names):
    module = importlib.import_module(f"facloc.{module}")
    assert [getattr(module, old).__name__ for old in names] == [
        new.rpartition(":")[2] for new in names.values()
    ]
    assert not hasattr(module, "never_there")
