import random
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from facloc import InputError, PMedian
from facloc.studies import database
from facloc.studies.store import Store
from tests.towns import HOSTILE, solved


@pytest.fixture
def scenario(towns, store):
    return solved(towns, PMedian(p=2), store=store).scenario


@pytest.fixture
def study(store, scenario):
    return store.create_study("Study", [scenario]).id


def names(store, study, **options):
    return [saved.scenario.name for saved in store.scenarios(study, **options)]


def test_a_study_is_intact_when_opened_again(study, scenario):
    again = Store()
    assert [saved.scenario for saved in again.scenarios(study)] == [scenario]
    assert again.outcome(scenario).figures == scenario.figures


def test_duplicate_rename_delete_and_restore(store, study, scenario):
    copy = store.add(study, scenario)
    assert names(store, study) == ["Plan", "Plan (2)"]
    copy = store.update(copy, scenario.replace(name="Other"))
    store.delete(copy)
    assert (names(store, study), names(store, study, deleted=True)) == (["Plan"], ["Other"])
    store.add(study, scenario.replace(name="Other"))
    store.restore(copy)
    assert names(store, study) == ["Plan", "Other (2)", "Other"]


def test_names_are_stored_as_typed(store, study, scenario):
    typed = [*HOSTILE, "'); DROP TABLE scenarios; --"]
    for name in typed:
        store.add(study, scenario.replace(name=name))
    assert names(store, study)[1:] == typed


def test_two_people_replacing_one_scenario_both_keep_their_work(store, study, scenario):
    (seen_by_both,) = store.scenarios(study)
    Store().update(seen_by_both, scenario.replace(notes="first"))
    Store().update(seen_by_both, scenario.replace(notes="second"))
    assert [saved.scenario.notes for saved in store.scenarios(study)] == ["first", "second"]


def test_simultaneous_saves_are_all_kept(store, study, scenario):
    (saved,) = store.scenarios(study)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: Store().update(saved, scenario.replace(notes=str(n))), range(40)))
    assert sorted(int(one.scenario.notes) for one in store.scenarios(study)) == list(range(40))
    assert len(set(names(store, study))) == 40


WRITER = """
import sys, time
from facloc.studies.store import Store
store = Store()
big = store.scenarios(sys.argv[1])[0].scenario.replace(notes="x" * 300_000)

def ten(hang):
    yield from [big] * 9
    if hang:  # by now SQLite has spilled part of the transaction to the disk
        print("halfway", flush=True)
        time.sleep(60)
    yield big

for _ in range(50):
    print(store.create_study("Ten", ten(sys.argv[2] == "hang")).id, flush=True)
"""


@pytest.mark.slow
@pytest.mark.parametrize("moment", ["hang", "0", "1", "2"])
def test_a_kill_during_a_write_loses_nothing_acknowledged_and_leaves_no_half(study, moment):
    command = [sys.executable, "-c", WRITER, study, moment]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as writer:
        said = [writer.stdout.readline().strip()]
        time.sleep(random.Random(moment).random() / 10)
        writer.kill()
        said += writer.stdout.read().split()
    store = Store()
    written = {one.id for one in store.studies()} - {study}
    if moment == "hang":
        assert (said, written) == (["halfway"], set())
    else:
        assert set(said) <= written
    assert all(len(store.scenarios(key)) == 10 for key in written)
    with store.database.reading() as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    assert store.add(study, store.scenarios(study)[0].scenario).scenario.name == "Plan (2)"


def test_a_migration_keeps_the_studies_and_a_failed_one_changes_nothing(study, monkeypatch):
    step, current = "ALTER TABLE studies ADD COLUMN colour TEXT", database.MIGRATIONS
    monkeypatch.setattr(database, "MIGRATIONS", (*current, (step, "NOT SQL")))
    with pytest.raises(InputError):
        Store()
    monkeypatch.setattr(database, "MIGRATIONS", (*current, (step,)))
    assert names(Store(), study) == ["Plan"]


def test_a_newer_store_is_refused_untouched(store, study):
    with closing(sqlite3.connect(store.database.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = store.database.path.read_bytes()
    with pytest.raises(InputError, match="newer facloc"):
        Store()
    assert store.database.path.read_bytes() == before


def test_a_damaged_store_is_refused_untouched(tmp_path):
    (tmp_path / "studies.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="FACLOC_HOME"):
        Store(tmp_path)
    assert (tmp_path / "studies.sqlite").read_bytes() == b"not a database" * 100


def test_a_store_that_many_create_at_once_is_never_taken_for_damaged(tmp_path):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: Store(tmp_path / "new").create_study(str(n)), range(6)))
    assert len(Store(tmp_path / "new").studies()) == 6
    assert list(tmp_path.glob("new/.facloc*")) == []
