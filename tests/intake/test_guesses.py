"""Small files that invite a misreading. Each is read rightly, asked about, or remarked on."""

import json
from pathlib import Path

import pytest

from tests.cli.conftest import facloc  # noqa: F401

GUESSES = Path(__file__).with_name("guesses")
CASES = json.loads((GUESSES / "cases.json").read_text(encoding="utf-8"))


def figures(answer):
    today = answer.get("today", {})
    return answer | {
        "existing": len(today.get("open", ())),
        "today_mean_travel": today.get("mean_travel"),
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_no_guess_is_silent(case, facloc, monkeypatch):  # noqa: F811
    monkeypatch.chdir(GUESSES)
    run = facloc("", *case["args"], "--json")
    if "note_names" in case and case["note_names"] in run.err:
        return
    if run.code == 2 and "question_names" in case:
        assert case["question_names"] in run.err
        return
    assert run.code == 0, run.err
    found = figures(json.loads(run.out))
    assert "values" in case, run.err
    assert {key: found[key] for key in case["values"]} == pytest.approx(case["values"])
