import os
import signal
from pathlib import Path

import pytest

from facloc.studies.store import Store
from tests.towns import write_towns


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the tests that are marked slow, or need a browser or third-party data",
    )


def is_quick(test):
    needs_more = {"browser", "test_data"} & set(getattr(test, "fixturenames", ()))
    return not needs_more and test.get_closest_marker("slow") is None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[test for test in items if not is_quick(test)])
        items[:] = filter(is_quick, items)


@pytest.fixture(scope="session")
def test_data():
    """The folder of third-party benchmarks, which is not part of the project."""
    folder = os.environ.get("FACLOC_TEST_DATA")
    if not folder:
        pytest.skip("set FACLOC_TEST_DATA to the benchmark data (see docs/development.md)")
    return Path(folder)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test touches the user's saved studies or depends on the user's language."""
    monkeypatch.setenv("FACLOC_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANGUAGE", "en")


@pytest.fixture
def usual_ctrl_c():
    """A test run started in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def towns(tmp_path):
    return write_towns(tmp_path / "towns")


@pytest.fixture
def store(own_home):
    return Store()


def pytest_make_parametrize_id(val, argname):
    """Packed files hold the time of day, and every worker must collect the same names."""
    return argname if isinstance(val, bytes) else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skipped test is a failure in CI: {report.longrepr}"
    return report
