"""A trial of methods, and how it is put into words."""

import pytest

from facloc import MaxCover, PMedian, load_case, solve
from facloc.analysis.batch import Batch
from facloc.analysis.methods import try_methods
from facloc.core.text import ENGLISH
from facloc.models.minisum.classic import methods
from facloc.models.registry import MODELS
from facloc.present.methods import NAMES, MethodComparison


@pytest.fixture(scope="module")
def problem():
    return load_case("espirito-santo")


def contest(problem, model, *names, **batch):
    return MethodComparison(
        try_methods(problem, model, Batch(**batch), names), problem, model, ENGLISH
    )


def test_every_method_of_every_model_has_a_readable_name():
    assert {method for model in MODELS.values() for method in model.methods()} <= set(NAMES)


def test_each_course_closes_in_on_what_the_method_gives_alone(problem):
    model = PMedian(p=11)
    trials = contest(problem, model, "greedy", "dual-ascent").found.trials
    for trial in trials:
        alone = solve(problem, model, method=trial.result.method)
        assert (trial.course[-1].objective, trial.course[-1].bound) == (
            alone.objective,
            alone.bound,
        )
    first, *_, last = trials[1].course
    assert first.objective > last.objective
    assert first.bound is None
    assert last.gap < 1e-6


def test_only_a_bound_makes_the_best_value_an_optimum(problem):
    model = PMedian(p=11)
    assert "no bound confirms" in contest(problem, model, "greedy", "teitz-bart").sentence()
    proven = contest(problem, model, "greedy", "teitz-bart", "dual-ascent")
    assert proven.sentence().startswith("2 of 3 methods reach the proven optimum")
    assert [row[-1] for row in proven.table().rows(ENGLISH)] == [
        *("Not proven", "Not proven", "Proven best")
    ]


def test_where_more_is_better_the_largest_value_wins(problem):
    model = MaxCover(p=6, radius=40)
    found = contest(problem, model, *model.methods())
    assert found.best.objective == solve(problem, model).objective
    assert found.best.gap < 1e-6


def test_a_method_that_refuses_does_not_stop_the_others(problem, monkeypatch):
    monkeypatch.setattr(methods, "MOST_PAIRS", 10)
    found = contest(problem, PMedian(p=3), "mip", "greedy")
    assert [winner.method for winner in found.winners] == ["greedy"]
    assert [why.split(":")[0] for why in found.failures()] == ["Integer programme"]


def test_stop_keeps_the_methods_that_have_run(problem):
    steps = []
    found = contest(
        problem,
        PMedian(p=3),
        *("greedy", "annealing", "mip"),
        on_step=lambda done, total: steps.append(done),
        should_stop=lambda: 1 in steps,
    )
    assert [one.method for one in found.found.with_plans] == ["greedy", "annealing"]
