import pytest

from facloc import Perinatal, PMedian
from facloc.studies.outcome import Outcome
from tests.towns import solved, write_levels


@pytest.fixture
def best(towns):
    outcome = solved(towns, PMedian(p=3))
    assert outcome.scenario.plan.open == ("01", "05", "07")
    return outcome


def test_a_second_click_takes_the_first_back(best):
    edited = best.scenario.toggled("03")
    assert edited.plan.open == ("01", "03", "05", "07")
    assert edited.toggled("03").edit is None


def test_optimising_the_rest_turns_the_clicks_into_rules(best):
    asked = best.scenario.toggled("05").toggled("06").optimising_the_rest()
    assert asked.model == PMedian(p=3, required=["06"], forbidden=["05"])
    assert asked.plan is None


def test_a_plan_made_by_hand_is_held_to_the_bound_only_if_it_keeps_the_rules(best):
    moved = Outcome(best.scenario.toggled("01").toggled("02"), best.dataset)
    by_hand, least = 100 * 10 + 20 * 15 + 10 * 25 + 40 * 30, 50 * 10 + 20 * 25 + 10 * 25 + 40 * 30
    assert moved.gap == pytest.approx(1 - least / by_hand)
    assert Outcome(best.scenario.toggled("02"), best.dataset).gap is None


def test_a_ban_closes_the_site_in_a_plan_made_by_hand(best):
    edited = best.scenario.toggled("03")
    assert edited.with_site_rules(edited.model.forbidding("07")).plan.open == ("01", "03", "05")


def test_clicks_change_levels_and_optimising_the_rest_holds_them(tmp_path):
    today = solved(write_levels(tmp_path), Perinatal(1, 1, 1, 0, 0, 1, max_moves=0)).scenario
    edited = today.toggled("01").toggled("07").toggled("04", 2).toggled("05", 3)
    assert edited.plan.levels == {"01": 2, "04": 1, "05": 3}
    model = edited.optimising_the_rest().model
    assert (dict(model.site_levels), model.forbidden) == (edited.plan.levels, ("07",))
    assert "05" not in dict(model.forbidding("05").site_levels)
