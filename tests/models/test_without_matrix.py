"""A problem too large for a matrix gets the answers that its matrix would give, or a refusal."""

import itertools

import numpy as np
import pandas as pd
import pytest

import facloc
from facloc.analysis import access
from facloc.analysis.robustness import Uncertainty, perturbed
from facloc.core import travel
from facloc.core.travel import Matrix, Travel
from facloc.models.registry import MODELS
from facloc.models.savings import greedy_savings
from tests.models.checks import check
from tests.models.questions import questions


class Unbuilt(Travel):
    """Any numbers, as a form that has only what every form must."""

    def __init__(self, values):
        self.values, self.shape = values, values.shape

    def _block(self, rows, columns):
        return self.values[np.ix_(rows, columns)]

    def transposed(self):
        return Unbuilt(self.values.T)

    def content(self):
        return Matrix(self.values).content()


def unbuilt(problem):
    held = {name: getattr(problem, name) for name in ("travel", "site_travel", "return_travel")}
    return problem.replace(**{name: Unbuilt(one) for name, one in held.items() if one is not None})


@pytest.fixture
def no_room(monkeypatch):
    monkeypatch.setattr(travel, "SMALL_MATRIX", 0)
    monkeypatch.setattr(travel, "LARGEST_MATRIX", 0)


def results(problem, model, plan):
    try:
        found = facloc.evaluate(problem, model, plan, within=5)
        frames = found.places, found.sites, found.flows, found.metrics
        return [frame.to_csv() for frame in frames], found.broken_rules
    except facloc.InputError as error:
        return str(error)


@pytest.mark.usefixtures("no_room")
@pytest.mark.parametrize("name", MODELS)
def test_any_plan_is_measured_as_with_the_matrix(name):
    drawn = list(itertools.islice(questions(name), 30))
    bordered = [one for one in drawn if one.model.trip_rules]
    for question in (*drawn[:2], *bordered[:2]):
        for sizes in list(question.values)[:1] or question.kind.plans()[-1:]:
            asked = question.model, question.kind.write(sizes)
            assert results(unbuilt(question.problem), *asked) == results(question.problem, *asked)


def is_refused(problem, model):
    try:
        facloc.solve(problem, model)
    except facloc.InputError as error:
        return "GB of memory" in str(error)
    return False


@pytest.mark.usefixtures("no_room")
@pytest.mark.parametrize("name", MODELS)
def test_a_model_is_solved_without_the_matrix_or_refused_before_it_starts(name, monkeypatch):
    plain = next(questions(name))
    if plain.model.needs_matrix(plain.model.method_name()):
        monkeypatch.setattr(MODELS[name], "warm_up", lambda _: pytest.fail("It started."))
        assert is_refused(unbuilt(plain.problem), plain.model)
        return
    for question in itertools.islice(questions(name), 24):
        model, lacks_routes = question.model, np.isinf(question.problem.travel).any()
        question.problem = unbuilt(question.problem)
        # Where a plan is hard to find at all, a solver may still turn to the matrix.
        is_hard = lacks_routes or model.rules or model.longest_trip or getattr(model, "budget", 0)
        if not (is_hard and is_refused(question.problem, model)):
            check(question)


@pytest.mark.usefixtures("no_room")
@pytest.mark.parametrize("within", [0, 1, 50])
def test_access_is_shared_out_in_batches_of_sites(within, monkeypatch):
    monkeypatch.setattr(access, "TRIPS_AT_ONCE", 100)
    rng = np.random.default_rng(0)
    points, people, beds = rng.integers(0, 20, (60, 2)), rng.integers(1, 9, 60), rng.random(60)
    reach = np.linalg.norm(points[:, None] - points, axis=2) <= within
    problem = facloc.Problem.from_points(points, demand=people)
    found = facloc.access(problem, pd.Series(beds), within=within)
    assert found.tolist() == pytest.approx(reach @ (beds / (people @ reach)))


@pytest.fixture(scope="module")
def city():
    return facloc.Problem.from_points(np.random.default_rng(0).random((30_000, 2)))


def test_the_refusal_names_the_memory_and_a_way_out(city):
    with pytest.raises(facloc.InputError, match=r"7\.2 GB of memory\. Keep at most [\d,]+ cand"):
        facloc.solve(city, facloc.PCenter(p=3))
    with pytest.raises(facloc.InputError, match=r"7\.2 GB"):
        city.travel  # noqa: B018


def test_a_city_varies_its_demand_but_not_its_trips(city):
    assert perturbed(city, Uncertainty(travel=0), 0).routes is city.routes
    with pytest.raises(facloc.InputError, match="vary only the demand"):
        perturbed(city, Uncertainty(), 0)


def test_a_citys_suggestions_come_from_a_sample(city):
    """In a unit square the centre is 0.3826 away on average, and 10.5% of pairs are within 0.2."""
    assert city.routes.quantile(0.105) == pytest.approx(0.2, rel=0.05)
    farthest, saved = 2**0.5, greedy_savings(city, 2)[0] / city.total_demand
    assert saved == pytest.approx(farthest - 0.3826, rel=0.05)
