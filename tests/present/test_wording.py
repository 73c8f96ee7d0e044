import pytest

from facloc import InputError, Perinatal, Plan, PMedian, Problem, SetCover, load_case
from facloc.analysis.batch import Batch
from facloc.analysis.change import Change
from facloc.analysis.curves import moves_curve
from facloc.analysis.measure import Measure
from facloc.analysis.site_prices import SitePrices
from facloc.core.assumptions import Growth
from facloc.core.text import ENGLISH, PORTUGUESE
from facloc.models.attendance.dispersion import PDispersion
from facloc.models.registry import FAMILIES
from facloc.present import wording
from facloc.present.averages import TODAY, change_sentence
from facloc.present.comparison import Comparison
from facloc.present.families import fleet
from facloc.present.figures import key_figures
from facloc.present.what_if import WhatIf
from facloc.studies.outcome import Outcome
from tests.towns import solved, write_levels, write_towns


def test_the_headline_says_who_the_unit_and_the_baseline(towns):
    outcome = solved(towns, PMedian(p=2, max_moves=1))  # 47,250 person-km fall to 15,450
    assert wording.headline(outcome, ENGLISH).endswith(
        "With the same 2 sites, the average trip for 720 people falls from 65.6 km today to "
        "21.5 km; 1 site moves."
    )
    assert "cai de 65,6 km hoje para 21,5 km" in wording.headline(outcome, PORTUGUESE)


def test_added_sites_are_told_apart_from_kept_ones():
    outcome = solved("espirito-santo", PMedian(p=29, max_moves=0))
    assert key_figures(outcome, ENGLISH)[-1].change == "27 kept + 2 new"


@pytest.mark.parametrize(
    ("gap", "label"),
    [(0, "Proven best"), (2e-6, "Within 0.01%"), (0.01231, "Within 1.24%"), (None, "Not proven")],
)
def test_a_badge_never_claims_more_than_the_bound(gap, label):
    assert wording.gap_label(gap, ENGLISH).startswith(label)


def test_a_plan_made_by_hand_does_not_inherit_the_proof(towns):
    best = solved(towns, PMedian(p=2))
    edited = Outcome(best.scenario.toggled("03"), best.dataset)
    assert wording.badge(edited, ENGLISH).label == "Chosen by hand"


def test_cut_off_people_are_named_beside_the_average(tmp_path):
    outcome = solved(write_towns(tmp_path, island=True), PMedian(p=2))
    assert "for 720 people" in wording.headline(outcome, ENGLISH)
    assert "77 people in Ilha reach no open site" in wording.warnings(outcome, ENGLISH)[-1]


def test_scenarios_on_other_assumptions_are_scored_on_one_footing(towns):
    west_only = [Growth(percent=-100, group="side", label="east")]
    outcomes = [
        solved(towns, PMedian(p=2), "A"),
        solved(towns, PMedian(p=1), "B", growth=west_only),
    ]
    comparison = Comparison(outcomes, ENGLISH)
    rows = {first: rest for first, *rest in comparison.summary().rows(ENGLISH)}
    assert rows["Average trip (km)"] == ["65.6", "17.2", "74.2"]  # towns 1+2, 5+7 and 1
    assert rows["Proof"] == ["", "Proven best", "Re-scored"]
    assert "“B”. No longer assumed — Demand -100% in east (Side)." in comparison.warnings()[0]


def test_scenarios_with_no_common_footing_say_why(towns):
    outcomes = [solved("espirito-santo", PMedian(p=2), "A"), solved(towns, PMedian(p=2), "B")]
    with pytest.raises(InputError, match=r"“B” cannot be measured .* no site at </script>"):
        Comparison(outcomes, ENGLISH)


def test_plans_with_other_shares_are_scored_on_the_same_ones_but_other_names_do_not_matter(
    tmp_path,
):
    folder, today = write_levels(tmp_path), Perinatal(1, 1, 1, 0, 0, 1, max_moves=0)
    outcomes = [
        solved(folder, today, "A"),
        solved(folder, today.replace(phi=0.5), "B"),
        solved(folder, today, "C", level_names=("x", "y", "z")),
    ]
    rows = {first: rest for first, *rest in Comparison(outcomes, ENGLISH).summary().rows(ENGLISH)}
    assert rows["Average trip (km)"] == [f"{(9800 + 15_550) / 720:.1f}"] * 4
    assert rows["Proof"][2:] == ["Re-scored", "Proven best under its rules"]


def test_the_gain_of_moves_is_counted_beyond_those_that_the_rules_force(towns):
    problem, model = load_case(towns), PMedian(p=2, forbidden=["01"])
    sentence = WhatIf(problem, model, ENGLISH).moves_sentence(moves_curve(problem, model, Batch()))
    assert sentence == "The rules force 1 move. The whole gain takes 2 moves."


def test_a_network_that_leaves_people_uncovered_is_no_mark_on_set_cover_s_curve(towns):
    assert WhatIf(load_case(towns), SetCover(30), ENGLISH).today is None
    assert WhatIf(load_case(towns), SetCover(125), ENGLISH).today == 2


def test_a_plan_without_its_top_level_says_so(tmp_path):
    today = solved(write_levels(tmp_path), Perinatal(1, 1, 1, 0.1, 0.1, 1, max_moves=0))
    edited = Outcome(today.scenario.toggled("07", 3), today.dataset)
    assert "no unit of the top level (Level 3)" in wording.headline(edited, ENGLISH)


def test_the_distance_between_sites_is_not_said_to_be_for_people(towns):
    outcome = solved(towns, PDispersion(p=2))
    assert "the least distance between the sites rises from" in wording.headline(outcome, ENGLISH)
    assert "entre duas unidades sobe de" in wording.headline(outcome, PORTUGUESE)


def test_a_comparison_leads_with_the_aim_s_own_figure(towns):
    outcomes = [solved(towns, PDispersion(p=p), name) for p, name in ((3, "A"), (2, "B"))]
    headline = Comparison(outcomes, ENGLISH).headline()
    assert headline.startswith(
        f"Nearest two sites: greatest in “B”, at {outcomes[1].measure.objective:.1f} km."
    )


def test_a_price_that_rests_on_an_unproven_plan_says_so(towns):
    best, other = (
        solved(towns, PMedian(p=2, required=sites)).scenario.result for sites in ([], ["01"])
    )
    words = WhatIf(load_case(towns), PMedian(p=2), ENGLISH)

    def sentence(other):
        return words.price_sentence(SitePrices(best=best, opposite={"01": other}), "01")

    assert "not proven" not in sentence(other)
    assert "not proven" in sentence(other.replace(status="feasible", bound=0))
    assert "costs less than 0.01 " in sentence(other.replace(objective=best.objective + 0.001))


def test_every_aim_for_vehicles_is_explained():
    assert set(fleet.AIMS) == {kind.name for kind in FAMILIES["ambulances"]}


def test_a_gain_that_rounding_would_hide_gets_another_decimal():
    travel = [[0, 20, 0], [0.84, 20, 0.76]]
    problem = Problem.from_matrix(travel, demand=[0, 100], existing=["0"])
    today, plan = (Measure(problem, PMedian(p=1), Plan.of([site])) for site in "02")
    words = change_sentence(Change(today, plan), "people", TODAY, ENGLISH)
    assert "falls from 0.84 km today to 0.76 km" in words
