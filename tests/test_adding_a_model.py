"""The guide, followed word for word on a copy of the package."""

import itertools
import json
import re
import shutil
import subprocess
import sys

import pytest

from facloc import load_case
from facloc.core.resources import GEO_DATA, PACKAGE


def test_the_example_model_solves_saves_and_reports(tmp_path):
    guide = (PACKAGE.parent / "docs/adding-a-model.md").read_text(encoding="utf-8")
    source, diff = re.findall(r"```(?:python|diff)\n(.*?)```", guide, re.DOTALL)
    package = tmp_path / "facloc"
    shutil.copytree(PACKAGE, package)  # with its compiled kernels and their dates
    shutil.copytree(GEO_DATA / "espirito-santo", tmp_path / "geo_data/espirito-santo")
    (package / "models/minisum/squared.py").write_text(source, encoding="utf-8")
    registry = (package / "models/registry.py").read_text(encoding="utf-8")
    for old, new in re.findall(r"^-(.*\n)((?:\+.*\n)+)", diff, re.MULTILINE):
        added = re.sub(r"(?m)^\+", "", new)
        if added not in registry:  # it is there in the checkout of someone who follows the guide
            assert old in registry
            registry = registry.replace(old, added)
    (package / "models/registry.py").write_text(registry, encoding="utf-8")

    def facloc(words):
        command = [sys.executable, "-m", "facloc", *words.split()]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout

    answer = json.loads(facloc("solve squared-travel --p 2 --json --save Squares"))
    problem = load_case("espirito-santo")
    pairs = itertools.combinations(range(len(problem.site_ids)), 2)
    best = min(problem.demand @ problem.travel[:, pair].min(axis=1) ** 2 for pair in pairs)
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(best))
    facloc("report Squares -o report.html")
    assert "Spare the furthest" in (tmp_path / "report.html").read_text(encoding="utf-8")
