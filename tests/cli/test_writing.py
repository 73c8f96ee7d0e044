import os
import resource
import stat
from pathlib import Path

import pytest

from facloc import PMedian
from facloc.studies.archive import read_archive
from facloc.studies.store import Store
from tests.towns import solved

WRITERS = ["export Study --force -o", "report Study --format csv --force -o", "backup --force"]


@pytest.fixture(autouse=True)
def study(store, towns):
    return store.create_study("Study", [solved(towns, PMedian(p=2), store=store).scenario])


@pytest.mark.parametrize("command", WRITERS[:2])
@pytest.mark.parametrize("name", ["old", "new"])
def test_a_write_that_fails_changes_nothing(facloc, store, tmp_path, command, name):
    (tmp_path / "old").write_text("last week's")
    before, limits = set(tmp_path.iterdir()), resource.getrlimit(resource.RLIMIT_FSIZE)
    with store.database.reading() as held:  # so that reading needs no new file
        held.execute("SELECT * FROM studies").fetchall()
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
        try:
            ran = facloc(command, name)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (ran.code, f"{name} cannot be written" in ran.err) == (2, True)
    assert (set(tmp_path.iterdir()), (tmp_path / "old").read_text()) == (before, "last week's")


@pytest.mark.slow
def test_no_command_writes_over_the_database(facloc, store, study, towns):
    Path("folder").symlink_to("home")
    Path("soft.csv").symlink_to("home/studies.sqlite")
    Path("log.csv").symlink_to("home/studies.sqlite-wal")
    Path("hard.csv").hardlink_to("home/studies.sqlite")
    Path("journal.sweep.jsonl").symlink_to("home/studies.sqlite-wal")
    links = ["soft.csv", "log.csv", "hard.csv"]
    names = [f"folder/studies.sqlite{end}" for end in ("", "-wal", "-shm", "-journal", "-WAL.")]
    runs = [facloc(command, name) for command in WRITERS for name in names + links]
    runs += [
        facloc("sweep --p 2 --force --case", towns, "-o", name) for name in [*links, "journal.csv"]
    ]
    runs.append(facloc(WRITERS[0], "studies.sqlite"))  # another FACLOC_HOME's
    assert {(ran.code, "is in use by facloc" in ran.err) for ran in runs} == {(2, True)}
    assert store.studies() == [study]


def test_a_backup_replaces_a_backup_but_not_another_homes_studies(facloc, tmp_path):
    other = Store(tmp_path / "other")
    theirs = other.create_study("Theirs", [])
    assert "is in use by facloc" in facloc("backup --force other/studies.sqlite").err
    assert other.studies() == [theirs]
    assert [facloc("backup --force studies.sqlite").code for _ in range(2)] == [0, 0]


def test_a_geopackage_without_disk_space_to_be_made_is_refused(facloc):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
    try:
        ran = facloc("report Study -o plans.gpkg")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (ran.code, "GeoPackage cannot be made" in ran.err) == (2, True)
    assert not Path("plans.gpkg").exists()


def test_a_replaced_file_keeps_its_link_and_permissions(facloc):
    Path("private").touch(0o600)
    Path("link").symlink_to("private")
    assert facloc(WRITERS[0], "link").code == 0
    assert read_archive(Path("private").read_bytes()).name == "Study"
    assert stat.S_IMODE(Path("private").stat().st_mode) == 0o600


def test_a_pipe_is_written_to(facloc, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        assert facloc(WRITERS[0], "pipe").code == 0
        assert read_archive(pipe.read()).name == "Study"


def test_a_drive_without_hard_links_takes_new_files(facloc, monkeypatch, tmp_path):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    assert facloc("export Study -o new.facloc").code == 0
    monkeypatch.setenv("FACLOC_HOME", str(tmp_path / "stick"))
    assert "Imported" in facloc("import new.facloc").out
