"""Labelled data is lined up by label, and sites are the places only where the ids say so."""

import numpy as np
import pandas as pd
import pytest

from facloc import InputError, NarulaOgbu, PDispersion, PMedian, Problem, solve

ABC = list("ABC")
KM = [[0, 1, 2], [10, 0, 3], [20, 30, 0]]
TRAVEL = pd.DataFrame(KM, index=ABC, columns=ABC)
PEOPLE = pd.Series({"C": 100, "B": 2, "A": 1})


@pytest.mark.parametrize("people", [PEOPLE, dict(PEOPLE)])
def test_demand_follows_the_labels_of_the_matrix_and_the_ids_stay_numbers(people):
    problem = Problem.from_matrix(TRAVEL, demand=people)
    assert (problem.place_ids, problem.demand.tolist()) == (("0", "1", "2"), [1, 2, 100])
    assert solve(problem, PMedian(p=1)).plan.open == ("2",)


def test_every_labelled_argument_is_lined_up():
    backwards = TRAVEL.iloc[::-1, ::-1]
    problem = Problem.from_matrix(
        TRAVEL,
        fixed_cost=PEOPLE,
        capacity=PEOPLE,
        period_demand=pd.DataFrame([PEOPLE, 2 * PEOPLE]),
        site_travel=backwards + 1,
        travel_back=backwards + 2,
        place_names=pd.Series({"B": "b", "C": "c", "A": "a"}),
        site_names=pd.Series({"B": "y", "C": "z", "A": "x"}),
        existing_levels=pd.Series({"C": 3.0, "A": 1.0}),
        existing_vehicles=pd.Series({"B": 4}),
    )
    assert problem.fixed_cost.tolist() == problem.capacity.tolist() == [1, 2, 100]
    assert problem.period_demand.tolist() == [[1, 2, 100], [2, 4, 200]]
    assert (problem.site_travel - 1).tolist() == (problem.travel_back - 2).tolist() == KM
    assert (problem.place_names, problem.site_names) == (tuple("abc"), tuple("xyz"))
    assert (problem.existing_levels, problem.existing_vehicles) == ({"2": 3, "0": 1}, {"1": 4})


@pytest.mark.parametrize(
    ("travel", "ids", "people"),
    [
        (KM, ABC, PEOPLE),
        (KM, [10, 20, 30], pd.Series({30.0: 100, 10.0: 1, 20.0: 2})),
        (KM, None, pd.Series({"2": 100, "0": 1, "1": 2})),
        (TRAVEL, list("xyz"), PEOPLE),
        (TRAVEL, list("xyz"), pd.Series({"z": 100, "x": 1, "y": 2})),
        (pd.DataFrame(KM), None, pd.Series([1, 2, 100]).sort_values(ascending=False)),
        # With nothing to match, or only row numbers, the order is all there is.
        (KM, None, pd.Series({"Q": 1, "P": 2, "R": 100})),
        (KM, None, pd.Series([1, 2, 100], index=[2, 0, 1])),
        (KM, [2, 0, 1], pd.Series([1, 2, 100])),
        (TRAVEL, None, pd.Series([1, 2, 100])),
        (KM, ABC, pd.Series([1, 2, 100], index=[4, 7, 9])),
        (KM, pd.Series([7, 9, 4], index=[4, 7, 9]), pd.Series([1, 2, 100], index=[4, 7, 9])),
    ],
)
def test_demand_is_matched_by_id_or_label_where_it_can_be(travel, ids, people):
    assert Problem.from_matrix(travel, place_ids=ids, demand=people).demand.tolist() == [1, 2, 100]


def test_a_labelled_matrix_follows_ids_that_are_its_labels():
    problem = Problem.from_matrix(TRAVEL, place_ids=list("CAB"), site_ids=list("BCA"))
    assert problem.travel.tolist() == TRAVEL.loc[list("CAB"), list("BCA")].to_numpy().tolist()


@pytest.mark.parametrize("given", [{"travel": TRAVEL}, {"travel": KM, "place_ids": ABC}])
@pytest.mark.parametrize(
    ("labels", "odd"), [("ABX", "C and X"), ("AB", "C"), ("ABCD", "D"), ("ABCC", "C")]
)
def test_labels_that_do_not_match_are_named(given, labels, odd):
    with pytest.raises(InputError, match=f"labels of demand do not match the matrix: {odd} must"):
        Problem.from_matrix(**given, demand=pd.Series(1, index=list(labels)))


@pytest.mark.parametrize(
    "given",
    [
        {"travel": KM, "place_ids": ABC, "site_ids": list("XYZ")},
        {"travel": TRAVEL.set_axis(list("XYZ"), axis=1)},
    ],
)
def test_a_square_matrix_to_other_sites_says_nothing_of_travel_between_them(given):
    problem = Problem.from_matrix(**given)
    assert problem.site_travel is None
    assert problem.travel_back.tolist() == KM
    for model in (PDispersion(p=2), NarulaOgbu(1, 1, 0.1)):
        with pytest.raises(InputError, match="site_travel"):
            solve(problem, model)


@pytest.mark.parametrize("by_id", [False, True])
def test_the_places_as_sites_in_another_order_give_the_true_travel_between_and_back(by_id):
    sites = list("CAB")
    given = {"place_ids": ABC, "site_ids": sites} if by_id else {}
    problem = Problem.from_matrix(np.array(TRAVEL[sites]) if by_id else TRAVEL[sites], **given)
    assert problem.site_travel.tolist() == TRAVEL.loc[sites, sites].to_numpy().tolist()
    assert problem.travel_back.tolist() == TRAVEL.T[sites].to_numpy().tolist()


def test_levels_that_are_not_by_site_are_refused():
    with pytest.raises(InputError, match="existing_levels must give each site a number"):
        Problem.from_matrix(KM, existing_levels=[1, 2, 3])


def test_row_numbers_of_a_sorted_table_are_not_taken_for_numeric_ids():
    table = pd.DataFrame({"code": [330, 110, 220], "people": [100, 1, 2]}).sort_values("code")
    by_ids = Problem.from_matrix(KM, place_ids=table.code.tolist(), demand=table.people)
    by_labels = Problem.from_matrix(pd.DataFrame(KM, index=table.code), demand=table.people)
    assert by_ids.demand.tolist() == by_labels.demand.tolist() == [1, 2, 100]
    with pytest.raises(InputError, match="do not match"):
        Problem.from_matrix(KM, place_ids=[11, 22, 33], demand=table.set_index("code").people)


def test_each_series_in_a_list_of_periods_is_lined_up():
    problem = Problem.from_matrix(TRAVEL, period_demand=[PEOPLE, [4, 5, 6]])
    assert problem.period_demand.tolist() == [[1, 2, 100], [4, 5, 6]]


@pytest.mark.parametrize("side", ["place_ids", "site_ids"])
def test_with_ids_on_one_side_a_zero_diagonal_makes_the_sites_the_places(side):
    assert Problem.from_matrix(KM, **{side: ABC}).site_travel.tolist() == KM
    assert Problem.from_matrix(np.add(KM, 1), **{side: ABC}).site_travel is None


def test_empty_arguments_are_none_and_a_lone_name_is_refused():
    assert not Problem.from_matrix(KM, existing_levels=[], period_names=None).existing
    with pytest.raises(InputError, match="place_names"):
        Problem.from_matrix(KM, place_names=5)


@pytest.mark.parametrize("ids", [{"place_ids": ABC}, {"place_names": ABC}])
@pytest.mark.parametrize("people", [PEOPLE, dict(PEOPLE)])
def test_replace_lines_up_by_id_or_name(ids, people):
    zones = pd.Series({"C": "east", "B": "west", "A": "west"})
    problem = Problem.from_matrix(KM, **ids)
    changed = problem.replace(demand=people, priority=people, groups={"zone": zones})
    assert changed.demand.tolist() == changed.priority.tolist() == [1, 2, 100]
    assert changed.groups == {"zone": ("west", "west", "east")}


def test_replace_lines_up_sites_and_matrices_and_refuses_other_labels():
    problem = Problem.from_matrix(np.zeros((3, 3)), place_ids=ABC, site_ids=ABC).replace(
        travel=TRAVEL.iloc[::-1, ::-1], fixed_cost=PEOPLE, capacity=7, site_values={"n": PEOPLE}
    )
    assert (problem.travel.tolist(), problem.capacity.tolist()) == (KM, [7, 7, 7])
    assert tuple(problem.fixed_cost) == problem.site_values["n"] == (1, 2, 100)
    with pytest.raises(InputError, match="labels of priority do not match"):
        problem.replace(priority=PEOPLE.rename({"C": "D"}))


def test_replace_takes_row_numbers_in_order_as_from_matrix_does():
    people = pd.Series([5, 6, 7], index=[2, 0, 1])
    problem = Problem.from_matrix(KM, demand=people).replace(priority=people)
    assert problem.demand.tolist() == problem.priority.tolist() == [5, 6, 7]
