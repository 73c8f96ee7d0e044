"""Every model answers extreme numbers and data, or refuses them in words."""

import numpy as np
import pytest

from facloc import InputError, PMedian, Problem, solve
from facloc.core.text import PORTUGUESE
from facloc.models.registry import MODELS

pytestmark = pytest.mark.filterwarnings("error")

KM = abs(np.subtract.outer(*[np.array([0.0, 3, 10, 24, 25])] * 2))
CALLS = np.array([0.1, 0.4, 0.2, 0.3, 0.1])


def line(travel=KM, demand=CALLS):
    return Problem.from_matrix(travel, demand=demand, period_demand=[demand] * 2, existing=[0, 1])


def outcome(problem, kind, fields, **options):
    try:
        model = kind.parse(fields)
        result = solve(problem, model, **options)
    except InputError as error:
        return " ".join(map(PORTUGUESE.say, error.faults))
    said = [*model.settings(), *model.cautions(problem), *filter(None, [result.reason])]
    return " ".join([result.status, *map(PORTUGUESE.say, said)])


@pytest.mark.parametrize("kind", MODELS.values())
def test_a_huge_number_in_any_field_is_answered_or_refused(kind):
    problem = line()
    for field in kind.model_fields:
        for value in (1e30, 1e308, 10**400, {"2": 1e30}):
            assert outcome(problem, kind, kind.usual(problem, 2) | {field: value}), field


@pytest.mark.parametrize("kind", MODELS.values())
def test_every_method_takes_a_huge_seed_no_demand_and_no_routes(kind):
    fields = kind.usual(line(), 2)
    for method in kind.methods():
        found = outcome(line(), kind, fields, method=method, seed=2**70)
        assert found.startswith(("optimal", "feasible")), method
        for problem in (line(demand=0 * CALLS), line(KM + np.inf), line(0 * KM)):
            assert outcome(problem, kind, fields, method=method), method


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((line(), PMedian), r"cannot be PMedian\. Give a model with its parameters"),
        ((line(), "p-median"), r"cannot be 'p-median'\. Give a model"),
        ((PMedian(p=1), line()), "swapped. Give the problem first"),
        ((KM, PMedian(p=1)), "cannot be a ndarray. Make one with"),
    ],
)
def test_solve_says_what_it_takes(arguments, words):
    with pytest.raises(InputError, match=words):
        solve(*arguments)
