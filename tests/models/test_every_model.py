"""Every model, by each of its methods and under each rule, against enumeration."""

import itertools

import pytest

from facloc.models.registry import MODELS
from facloc.models.rules import RULES
from tests.models.checks import EXACT, HEURISTICS, check, check_measuring
from tests.models.enumeration import KEEPS
from tests.models.model_draws import ORACLES
from tests.models.questions import questions
from tests.models.rule_draws import DRAWS, conditions_of

# A round has each rule alone, and as many mixtures. So many are for the default method, and so many
# of them for every method.
ROUNDS = {"p-median": (16, 6), "fixed-charge": (16, 4), "perinatal": (8, 2), "narula-ogbu": (8, 2)}
ROUNDS |= dict.fromkeys(["dynamic-p-median", "phase-in-out"], (2, 1))
ROUNDS |= dict.fromkeys(["queued-cover", "queued-availability", "add-capacity"], (2, 1))
USUAL_ROUNDS = (7, 2)
# These make up the demand of each period, which test_dynamic.py works out by hand.
NOT_DRAWN = {"growth", "years", "first_year", "periods"}


@pytest.mark.parametrize("name", MODELS)
def test_every_method_under_every_rule_agrees_with_enumeration(name):
    assert name in ORACLES, (
        f"Add the objective of {name} to tests/models/objectives.py, and an entry to ORACLES in "
        "tests/models/questions.py."
    )
    methods = list(MODELS[name].methods())
    assert set(methods) <= EXACT | HEURISTICS, "Add it to EXACT or HEURISTICS in checks.py."
    rounds, shared_rounds = ROUNDS.get(name, USUAL_ROUNDS)
    per_round, seen, drawn = 2 * (1 + len(conditions_of(name))), set(), set()
    for number, question in enumerate(itertools.islice(questions(name), rounds * per_round)):
        seen.add(check(question))
        if number < shared_rounds * per_round:
            for method in methods[1:]:
                check(question, method)
            for plan in question.kind.plans()[number :: 1 + number * 7][:2]:
                check_measuring(question, plan)
        drawn |= question.model.model_dump(exclude_defaults=True).keys()
    seen -= set() if methods[0] in EXACT else {"optimal"}  # a heuristic may meet its bound
    assert seen == {"optimal" if methods[0] in EXACT else "feasible", "infeasible", "refused"}
    missing = MODELS[name].model_fields.keys() - drawn - NOT_DRAWN
    assert not missing, f"Draw {missing} in ORACLES or DRAWS, in tests/models/questions.py."


@pytest.mark.parametrize("name", RULES)
def test_every_rule_has_an_oracle(name):
    assert name in KEEPS, f"Say which plans keep {name}, in KEEPS in tests/models/enumeration.py."
    assert name in DRAWS, f"Say how to draw {name}, in DRAWS in tests/models/questions.py."
