import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path, PureWindowsPath

import pytest

from facloc import InputError
from facloc.studies import backup, database, restore
from facloc.studies.backup import back_up
from facloc.studies.restore import Restored, restore_from
from facloc.studies.store import Store
from tests.studies.test_access import everything, session_of


@pytest.fixture
def home(store):
    return store.database.path.parent


@pytest.fixture
def file(home, owner, guest, private, tmp_path):
    owner.share(private.study, guest.user)
    owner.blobs.put_draft(private.scenario)
    assert back_up(home, tmp_path / "copy #1%.backup") == 1
    return tmp_path / "copy #1%.backup"


@contextmanager
def others_saving(store, scenario):
    """Yields the studies of three scenarios that have been acknowledged so far."""
    acknowledged, begun, enough = [], threading.Event(), threading.Event()

    def save():
        while len(acknowledged) < 300 and not enough.wait(0.002):
            acknowledged.append(store.create_study("Three", [scenario] * 3).id)
            begun.set()

    with ThreadPoolExecutor(1) as pool:
        saving = pool.submit(save)
        try:
            assert begun.wait(60)
            yield acknowledged
        finally:
            enough.set()
        saving.result()


def test_a_restore_elsewhere_gives_the_same_store(file, store, tmp_path):
    assert restore_from(file, tmp_path / "new") == Restored(1, 1, None)
    assert everything(Store(tmp_path / "new")) == everything(store)


def test_a_backup_during_saves_holds_all_earlier_ones_intact(home, owner, private, tmp_path):
    with others_saving(owner, private.scenario) as acknowledged:
        earlier = set(acknowledged)
        back_up(home, tmp_path / "busy")
    restore_from(tmp_path / "busy", tmp_path / "new")
    new = Store(tmp_path / "new")
    copied = {study.id for study in new.studies()} - {private.study}
    assert earlier <= copied
    assert {len(new.scenarios(key)) for key in copied} == {3}


def test_a_restore_during_saves_loses_none_of_them(file, home, owner, private):
    owner.mark_study(private.study, deleted=True)
    with others_saving(owner, private.scenario) as acknowledged:
        assert restore_from(file, home) == Restored(1, 0, None)
    assert {one.id for one in owner.studies() if not one.deleted} == {private.study, *acknowledged}


def test_a_replaced_scenario_comes_back_beside_the_later_one_and_only_once(
    file, home, owner, private
):
    owner.update(private, private.scenario.replace(notes="later"))
    session = session_of(owner, study=private.study)
    assert [restore_from(file, home).scenarios for _ in range(2)] == [1, 0]
    session.save_over(session.opened, "Plan", "latest")
    found = [(one.scenario.name, one.scenario.notes) for one in session.saved()]
    assert (found, session.faults) == ([("Plan", "latest"), ("Plan (2)", "")], [])


def test_a_restore_undoes_a_deletion_but_gives_no_access_back(file, home, owner, guest, private):
    owner.unshare(private.study, guest.user)
    owner.delete(private)
    restore_from(file, home)
    assert (owner.scenarios(private.study), guest.studies()) == ([private], [])


def test_a_damaged_store_is_set_aside_and_open_desks_carry_on(file, home, owner, private):
    session = session_of(owner, study=private.study)
    owner.database.path.write_bytes(b"ruined" * 1000)
    kept = restore_from(file, home).set_aside
    assert (kept / "studies.sqlite").read_bytes() == b"ruined" * 1000
    session.attempt(session.save, "After", "")
    assert [one.scenario.name for one in session.saved()] == ["Plan", "After"]


def test_a_store_that_is_deleted_while_held_open_is_restored(file, home, owner, private):
    with owner.database.reading() as held:
        held.execute("SELECT * FROM studies").fetchall()
        owner.create_study("Only in the log")
        owner.database.path.unlink()
        assert (restore_from(file, home).set_aside / "studies.sqlite-wal").exists()
        later = owner.add(private.study, private.scenario)
    assert owner.scenarios(private.study) == [private, later]


@pytest.mark.parametrize("kept", [0, 1, 100, 4096, 20_000])
def test_a_store_that_was_cut_short_names_restore_and_spares_the_backup(file, home, store, kept):
    before, good, path = everything(store), file.read_bytes(), store.database.path
    path.write_bytes(cut := path.read_bytes()[:kept])
    for use in (Store, store.studies, lambda: back_up(home, file, replace=True)):
        with pytest.raises(InputError, match="facloc restore"):
            use()
    assert file.read_bytes() == good
    assert (restore_from(file, home).set_aside / path.name).read_bytes() == cut
    assert everything(store) == before


def test_a_log_without_its_database_is_kept(tmp_path):
    (log := tmp_path / "studies.sqlite-wal").write_bytes(b"the latest saves")
    with pytest.raises(InputError, match="facloc restore"):
        Store(tmp_path)
    assert (list(tmp_path.iterdir()), log.read_bytes()) == ([log], b"the latest saves")


def test_a_store_begun_anew_does_not_replace_the_backup_of_the_lost_one(file, home, store):
    good = file.read_bytes()
    store.database.path.unlink()
    Store()
    with pytest.raises(InputError, match="facloc restore"):
        back_up(home, file, replace=True)
    assert file.read_bytes() == good
    assert [back_up(home, file.with_name("other"), replace=True) for _ in range(2)] == [0, 0]


def test_a_path_on_a_windows_share_reaches_sqlite_as_it_is(file, monkeypatch):
    """Here the whole of it is one file's name."""
    shared = PureWindowsPath(r"\\server\share\cópia #1%20.backup")
    monkeypatch.chdir(file.parent)
    file.rename(str(shared))
    with closing(database.connect(shared, "ro")) as connection:
        assert connection.execute("SELECT name FROM studies").fetchall() == [("Study",)]


def test_a_database_of_format_1_is_restored_and_left_as_it_was(home, store, tmp_path):
    old = Path(shutil.copy(Path(__file__).with_name("formats") / "1.sqlite", tmp_path))
    before = old.read_bytes()
    assert restore_from(old, home) == Restored(1, 2, None)
    assert len(store.scenarios(store.find_study("Study").id, deleted=True)) == 1
    assert old.read_bytes() == before


def test_a_stored_backup_of_format_2_keeps_its_checksum_owner_and_shares(home, owner, guest):
    restore_from(Path(__file__).with_name("formats") / "2.backup", home)
    (study,) = guest.studies()
    assert (study.owner, len(guest.scenarios(study.id))) == (owner.user, 3)


def test_a_stored_backup_of_format_3_keeps_values_service_and_supply(home, store):
    restore_from(Path(__file__).with_name("formats") / "3.backup", home)
    (saved,) = store.scenarios(store.find_study("Study").id)
    region = store.blobs.region(saved.scenario.setup.region)
    assert region.digest == saved.scenario.setup.region
    assert region.values["population"].values == (2_817_381,)
    assert (region.service.name, region.units.count, region.units.supply) == ("sample", (2,), (10,))


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda good: b"", "damaged"),
        (lambda good: b"name,people\n" * 500, "damaged"),
        (lambda good: good[: len(good) // 2], "damaged"),
        (lambda good: good.replace(b"12350.0", b"12351.0"), "damaged"),
        (lambda good: good.replace(b"guest@", b"quest@"), "damaged"),
        (lambda good: good[:63] + b"\x63" + good[64:], "newer facloc"),  # the format's number
    ],
)
def test_a_damaged_or_newer_backup_changes_nothing(file, home, owner, private, spoil, words):
    owner.delete(private)
    before = everything(owner)
    file.write_bytes(spoil(file.read_bytes()))
    with pytest.raises(InputError, match=words):
        restore_from(file, home)
    assert everything(owner) == before


def fail(*_):
    raise sqlite3.OperationalError("database or disk is full")


def test_a_restore_that_fails_halfway_changes_nothing(file, tmp_path, monkeypatch):
    monkeypatch.setattr(restore, "_merge_scenarios", fail)
    with pytest.raises(InputError, match="disk is full"):
        restore_from(file, tmp_path / "new")
    assert everything(Store(tmp_path / "new")) == everything(Store(tmp_path / "empty"))


def test_a_backup_that_fails_leaves_the_one_before(file, home, monkeypatch):
    before, beside = file.read_bytes(), set(file.parent.iterdir())
    monkeypatch.setattr(backup, "verify", fail)
    with pytest.raises(InputError, match="disk is full"):
        back_up(home, file, replace=True)
    assert (file.read_bytes(), set(file.parent.iterdir())) == (before, beside)


def test_a_backup_put_in_place_by_hand_can_be_used_and_backed_up(file, private, tmp_path):
    (tmp_path / "new").mkdir()
    shutil.copy(file, tmp_path / "new/studies.sqlite")
    Store(tmp_path / "new").add(private.study, private.scenario)
    back_up(tmp_path / "new", file, replace=True)
    assert restore_from(file, tmp_path / "newer").scenarios == 2
