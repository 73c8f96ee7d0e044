import ast
import doctest
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import facloc
from facloc.models.registry import MODELS

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.filterwarnings("error::facloc.DataWarning")
@pytest.mark.parametrize("name", ["your-own-data", "rules-and-priority"])
def test_a_notebook_is_stored_without_outputs_and_runs_to_a_map(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = json.loads((DOCS / "notebooks" / f"{name}.ipynb").read_text("utf-8"))["cells"]
    names, shown = {}, []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        assert cell["outputs"] == []
        code = ast.parse("".join(cell["source"]))
        last = code.body.pop().value if isinstance(code.body[-1], ast.Expr) else ast.parse("0")
        exec(compile(code, name, "exec"), names)
        value = eval(ast.unparse(last), names)
        shown.append(getattr(value, "_repr_html_", value.__repr__)())
    assert any("<iframe" in html for html in shown)
    assert "kept" in set(names["found"].sites.status)
    metrics = names["found"].metrics
    assert metrics.value["mean_travel"] < metrics.today["mean_travel"]


def test_a_signature_has_the_positional_order_and_the_defaults():
    expected = "(radius, p=None, *, weight='people', required=(), forbidden=(), max_moves=None, "
    assert str(inspect.signature(facloc.BackupCover)).startswith(expected)
    facloc.BackupCover(10)  # pydantic builds a class at its first use
    assert str(inspect.signature(facloc.BackupCover)).startswith(expected)


@pytest.mark.parametrize("name", facloc.__all__)
def test_a_public_name_describes_each_parameter(name):
    public = getattr(facloc, name)
    assert public.__doc__
    if inspect.isfunction(public) or hasattr(public, "model_fields"):
        for parameter in inspect.signature(public).parameters:
            assert re.search(rf"^ +{parameter}: \S", public.__doc__, re.MULTILINE), parameter
    for example in doctest.DocTestFinder(recurse=False).find(public, name, module=False):
        example.globs |= {"facloc": facloc, "pd": pd}
        assert doctest.DocTestRunner().run(example).failed == 0


def test_every_model_is_public():
    assert {kind.__name__ for kind in MODELS.values()} <= set(facloc.__all__)


@pytest.mark.slow
def test_the_documented_command_writes_the_reference(tmp_path):
    command = re.search(
        r"^python (-m pdoc .*) \S+$", (DOCS / "library.md").read_text("utf-8"), re.M
    )
    ran = subprocess.run(
        [sys.executable, *command[1].split(), tmp_path], capture_output=True, cwd=DOCS.parent
    )
    assert (ran.returncode, ran.stderr) == (0, b"")
    page = (tmp_path / "facloc.html").read_text("utf-8")
    assert [name for name in facloc.__all__ if f'id="{name}"' not in page] == []
    assert "<strong>max_moves:</strong>" in page
