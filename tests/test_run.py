import os
import sys

import pytest

import run


@pytest.fixture
def index(tmp_path, monkeypatch):
    """An index on disk, with pip, and a library that has no wheel for this system."""
    files = {
        "pip": ["pip-1-py3-none-any.whl"],
        "native": ["native-1.tar.gz", "native-1-cp27-cp27m-win32.whl"],
    }
    for name, builds in files.items():
        (folder := tmp_path / "index" / name).mkdir(parents=True)
        (folder / "index.html").write_text("".join(f'<a href="{one}">{one}</a>' for one in builds))
    (tmp_path / "requirements.txt").write_text("native==1\n")
    for variable in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(variable)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", (tmp_path / "index").as_uri())
    settings = {"ROOT": tmp_path, "VENV": tmp_path, "ENVIRONMENT": os.environ}
    settings |= {"PYTHON": sys.executable, "PIP": [sys.executable, *run.PIP[1:]]}
    for name, value in (settings | {"make_environment": lambda: None}).items():
        monkeypatch.setattr(run, name, value)
    return tmp_path / "index"


def test_a_library_with_no_wheel_is_named_with_the_python_that_lacks_it(index):
    with pytest.raises(SystemExit, match=r"no build of native==1 for CPython 3\.\d+") as ended:
        run.set_up(testing=False)
    assert "Check the internet" not in str(ended.value)


def test_an_index_that_does_not_answer_is_not_taken_for_a_missing_wheel(index):
    index.rename(index.with_name("gone"))
    assert "Check the internet" in run.why_not_installed("No matching distribution found for a==1")


def test_an_intel_mac_is_told_what_it_can_do(index, monkeypatch):
    monkeypatch.setattr(run, "DESCRIBE_PYTHON", "print('on macosx-10.9-universal2 (x86_64)')")
    assert "Intel Mac" in run.why_not_installed("No matching distribution found for llvmlite==1")
