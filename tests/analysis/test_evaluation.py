"""The frames of an evaluation, against values worked out by hand."""

import math

import numpy as np
import pytest

import facloc
from facloc import InputError, Plan, PMedian, Problem
from facloc.analysis.evaluation import compare, evaluate
from facloc.models.presenter import presenter_of

KM = np.array([0, 2, 5, 9])
ONE = PMedian(p=1)


def road(**more):
    """Four towns along a road, with a site in the first two today."""
    given = {"demand": [10, 20, 30, 40], "existing": ["a", "b"], "groups": {"side": list("wwee")}}
    return Problem.from_matrix(
        abs(KM[:, None] - KM),
        place_ids=list("abcd"),
        site_ids=list("abcd"),
        site_names=list("ABCD"),
        **given | more,
    )


@pytest.mark.parametrize(("priority", "objective"), [(None, 110), ([1, 1, 5, 1], 470)])
def test_the_frames_count_heads_and_only_the_objective_is_weighted(priority, objective):
    found = evaluate(road(priority=priority), PMedian(p=2), ["b", "d"], within=2)
    assert found.places.loc["c"].to_dict() == {
        **{"name": "c", "demand": 30, "site_today": "b", "travel_today": 3},
        **{"site": "b", "site_name": "B", "travel": 3, "travel_change": 0},
    }
    assert found.places.travel_change.tolist() == [2, 0, 0, -7]
    assert found.sites.status.to_dict() == {"a": "closed", "b": "kept", "d": "new"}
    assert found.sites.load.dropna().to_dict() == {"b": 60, "d": 40}
    kept = found.sites.loc["b", ["load_today", "places", "mean_travel", "longest_travel"]]
    assert kept.tolist() == pytest.approx([90, 3, 110 / 60, 3])
    assert found.flows.values.tolist() == [
        ["a", "b", 10, 2],
        ["b", "b", 20, 0],
        ["c", "b", 30, 3],
        ["d", "d", 40, 0],
    ]
    keys = ["objective", "mean_travel", "within", "better_off", "worse_off", "demand"]
    assert found.metrics.value[keys].tolist() == pytest.approx([objective, 1.1, 0.7, 40, 10, 100])
    assert found.metrics.today["mean_travel"] == pytest.approx(3.7)
    east = found.by_group("side").loc["e", ["demand", "mean_travel", "mean_travel_today"]]
    assert east.tolist() == pytest.approx([70, 90 / 70, 370 / 70])


def test_plans_are_compared_with_today_by_one_model():
    problem, model = road(), facloc.MaxCover(p=1, radius=4)
    table = compare(problem, model, {"best": facloc.solve(problem, model), "west": ["a"]})
    assert table.index.tolist() == ["today", "best", "west"]
    assert table.covered_share.tolist() == pytest.approx([0.6, 0.9, 0.3])
    assert table.covered_places.tolist() == [3, 3, 2]
    assert table.closed_sites.tolist() == [0, 2, 1]


def test_without_today_every_site_is_new_and_a_place_may_reach_none():
    found = evaluate(Problem.from_matrix([[1, 2], [math.inf, 3]]), ONE, [0])
    assert found.sites.status.to_dict() == {"0": "new"}
    assert found.places.site.isna().tolist() == [False, True]
    assert found.places.travel.tolist() == [1, math.inf]
    assert found.metrics.value[["mean_travel", "unserved"]].tolist() == [1, 1]
    assert "today" not in found.metrics
    nothing = evaluate(found.measure.problem, ONE, [])
    assert (len(nothing.sites), len(nothing.flows)) == (0, 0)


def test_divided_demand_has_a_flow_to_each_site():
    model = facloc.CapacitatedFixedCharge(site_cost=1, travel_cost=1, site_capacity=50)
    found = evaluate(road(), model, ["b", "d"])
    assert found.flows.query("place == 'c'").values.tolist() == [
        ["c", "b", 20, 3],
        ["c", "d", 10, 4],
    ]
    assert found.sites.loc["d", ["load", "capacity", "use", "mean_travel"]].tolist() == [
        50,
        50,
        1,
        0.8,
    ]
    assert found.metrics.value[["total_cost", "sent_further"]].tolist() == pytest.approx([122, 0.1])


def test_levels_and_vehicles_add_their_columns():
    model = facloc.NarulaOgbu(p1=1, p2=1, theta=0.1)
    found = evaluate(road(), model, Plan.with_levels({"b": 2, "d": 1}))
    assert found.sites.loc["b", ["status", "change", "level_today", "level"]].tolist() == [
        "kept",
        "raised",
        1,
        2,
    ]
    assert found.places.site_level_1.tolist() == list("bbbd")
    assert found.sites.load_level_2["b"] == pytest.approx(10)

    # One vehicle that is busy half the time, and reaches all but the last town.
    calls, model = road(demand=[0.05, 0.1, 0.15, 0.2]), facloc.ExpectedCover(p=1, radius=3)
    found = evaluate(calls, model, Plan.with_vehicles({"b": 1}))
    assert found.places.chance_in_time.tolist() == pytest.approx([0.5, 0.5, 0.5, 0])
    assert found.sites.vehicles.to_dict() == {"a": 0, "b": 1}
    assert found.metrics.value["delivered_share"] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: evaluate(road(), ONE, ["z"]), "no site with the id z"),
        (lambda: evaluate(road(), ONE, [1.5]), "not an id"),
        (lambda: evaluate(road(), ONE, None), "no plan"),
        (
            lambda: evaluate(road(), ONE, facloc.solve(road(), PMedian(p=1, longest_trip=1))),
            "no plan",
        ),
        (lambda: evaluate(road(), ONE, {"a": 2}), "with_levels"),
        (lambda: evaluate(road(), ONE, Plan.with_levels({"a": 2})), "plan.open"),
        (lambda: evaluate(road(), ONE, Plan.with_vehicles({"a": 2})), "plan.open"),
        (lambda: evaluate(road(), ONE, Plan.over_time([["a"], ["b"]])), "plan.open"),
        (lambda: evaluate(road(), PMedian, ["a"]), "then a model"),
        (lambda: evaluate(road(), facloc.CapacitatedPMedian(p=1), ["a"]), "capacity"),
        (lambda: evaluate(road(), ONE, ["a"], within=-1), "0 or more"),
        (lambda: evaluate(road(), ONE, ["a"]).by_group("zone"), "Choose from: side"),
        (lambda: evaluate(road(groups={}), ONE, ["a"]).by_group("zone"), "its groups first"),
        (lambda: compare(road(), ONE, [["a"]]), "by name"),
        (lambda: compare(road(), ONE, {"today": ["a"]}), "Choose another"),
    ],
)
def test_bad_input_is_refused(ask, message):
    with pytest.raises(InputError, match=message):
        ask()


@pytest.mark.parametrize(
    ("model", "expected"), [(ONE, 470 / 220), (facloc.MaxCover(p=1, radius=3), 100)]
)
def test_a_weighted_objective_is_shown_as_a_weighted_mean_and_says_so(model, expected):
    problem = road(priority=[1, 1, 5, 1])
    label, divisor = presenter_of(model).objective_scale(problem)
    assert model.score(problem, Plan.of(["b", "d"])) / divisor == pytest.approx(expected)
    assert str(label).endswith("weighted by priority")
