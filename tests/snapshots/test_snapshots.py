"""What users see and store is as it was recorded.

The recordings came from facloc itself. They show that output has not changed, not that it is right:
that is for the tests with an independent answer. See record.py for how to record again.
"""

import difflib
import math
import re

import pytest

from facloc.cli.terminal import Terminal
from facloc.models.registry import MODELS
from facloc.present.files.exports import EXPORTS
from tests.snapshots.contents import EXPORT_READERS
from tests.snapshots.record import RECORDED, record
from tests.snapshots.studies import STUDIES

FRACTION = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?|-?\d+e-\d+)")


def is_alike(recorded, found):
    """The same words, and fractions that differ by no more than a solver's tolerance."""
    ours, theirs = FRACTION.split(recorded), FRACTION.split(found)
    return ours[::2] == theirs[::2] and all(
        math.isclose(float(one), float(other), rel_tol=2e-6, abs_tol=1e-6)
        for one, other in zip(ours[1::2], theirs[1::2], strict=True)
    )


@pytest.mark.parametrize("study", STUDIES)
def test_output_is_as_recorded(study, tmp_path, monkeypatch):
    monkeypatch.setattr(Terminal, "_asked_for", None)
    recorded = (RECORDED / f"{study}.txt").read_text(encoding="utf-8").split("\n")
    found = record(study, tmp_path)
    for row, (before, now) in enumerate(zip(recorded, found, strict=False)):
        found[row] = before if is_alike(before, now) else now
    if found != recorded:
        changes = difflib.unified_diff(recorded, found, "recorded", "now", n=1, lineterm="")
        remedy = f"If this is meant, run: python -m tests.snapshots.record {study}"
        pytest.fail("\n".join([*changes, remedy]), pytrace=False)


def test_every_model_and_export_is_recorded():
    solved = {one.split()[0] for name in STUDIES.keys() - {"refused"} for one in STUDIES[name]}
    assert solved == set(MODELS), "Add a scenario to STUDIES, and record it."
    assert set(EXPORT_READERS) == set(EXPORTS), "Add a reader to EXPORT_READERS, and record again."
