import runpy

import pytest
from numba.core import caching, config

from facloc.core import compiled


@pytest.fixture
def start(tmp_path, monkeypatch):
    """A kernel as a new process finds it."""
    monkeypatch.setattr(config, "CACHE_DIR", "")
    (source := tmp_path / "twice.py").write_text("def twice(x):\n    return 2 * x\n")
    return lambda: compiled.kernel(runpy.run_path(str(source), run_name=__name__)["twice"])


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_cache_is_rebuilt(start, tmp_path, ending, kept):
    start()(1)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:kept])
    assert start()(2) == 4
    again = start()
    assert (again(3), again.stats.cache_hits.total()) == (6, 1)


def test_a_full_disk_does_not_bring_back_an_older_kernel(start, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError

    start()(1)
    (tmp_path / "twice.py").write_text("def twice(x):\n    return 20 * x\n")
    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", fail)
    assert [start()(1), start()(1)] == [20, 20]


def test_a_kernel_runs_without_any_folder_for_its_cache(start, tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    monkeypatch.setattr(compiled, "uncached", [])
    assert (start()(2), compiled.uncached) == (4, ["twice"])
