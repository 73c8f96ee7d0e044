import pytest

from facloc.intake.weighing import HINT, PROOF, SIGN, weigh


@pytest.mark.parametrize(
    ("evidence", "close", "winner"),
    [
        ({"a": HINT}, ("a",), "a"),
        ({"a": HINT, "b": [HINT, SIGN]}, ("b",), "b"),
        ({"a": HINT, "b": [HINT, HINT]}, ("b", "a"), None),
        ({"a": SIGN, "b": PROOF}, ("b",), "b"),
        ({"a": [SIGN, -PROOF], "b": []}, (), None),
    ],
)
def test_a_reading_wins_only_by_a_clear_lead(evidence, close, winner):
    verdict = weigh(evidence)
    assert (verdict.close, verdict.winner) == (close, winner)
