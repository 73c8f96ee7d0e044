import io
import sys

import pytest

from facloc.cli import main
from facloc.core import compiled
from facloc.studies import drives

LINUX = "/dev/sda1 / ext4 rw 0 0\n//server/plans {} cifs rw 0 0\ntmpfs {}/local tmpfs rw 0 0\n"
MAC = "/dev/disk3s1 on / (apfs, local)\n//server/plans on {} (smbfs, nodev)\n"
MAC += "/dev/disk4 on {}/local (apfs, local)\n"


@pytest.mark.parametrize("table", [LINUX, MAC], ids=["linux", "mac"])
def test_studies_on_a_network_drive_get_a_warning(facloc, monkeypatch, tmp_path, table):
    (share := tmp_path / "our plans").mkdir()
    (tmp_path / "link").symlink_to(share)
    point = str(share).replace(" ", r"\040" if table is LINUX else " ")
    monkeypatch.setattr(drives, "_mount_table", lambda: table.format(point, point))
    homes = {"our plans/a": True, "link": True, "our plans/local/a": False, "our plans 2": False}
    for home, warned in homes.items():
        monkeypatch.setenv("FACLOC_HOME", str(tmp_path / home))
        ran = facloc("studies")
        assert (ran.code, "network drive" in ran.err) == (0, warned), home


def test_a_solver_that_cannot_be_kept_gets_a_warning(facloc, monkeypatch):
    monkeypatch.setattr(compiled, "uncached", ["swap"])
    assert "NUMBA_CACHE_DIR" in facloc("studies").err


def test_a_file_that_ends_early_is_not_taken_for_the_user_giving_up(facloc, monkeypatch):
    def fail():
        raise EOFError("Ran out of input")

    monkeypatch.setattr(main, "compile_kernels", fail)
    with pytest.raises(RuntimeError, match="ended early: Ran out of input"):
        facloc("compile")


def test_a_windows_pipe_gets_plain_signs_for_those_it_lacks(facloc, store, monkeypatch):
    store.create_study("Viana → Marataízes ≥ 東")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), "cp1252"))
    assert facloc("studies").code == 0
    assert "Viana -> Marataízes >= ?" in pipe.getvalue().decode("cp1252")
