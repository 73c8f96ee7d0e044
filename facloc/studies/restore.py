"""Merge a backup into the store, in one transaction that removes and overwrites nothing."""

import hashlib
import json
import sqlite3
import tempfile
import time
from collections import defaultdict
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies import names
from facloc.studies.backup import snapshot, verify
from facloc.studies.database import FILE_NAME, MIGRATIONS, Database, is_damaged, parts_of
from facloc.studies.scenario import Scenario

_NEWER = text("This backup was made by a newer facloc. Update facloc; nothing was changed.")
_NOT_ITS_FAULT = (
    sqlite3.SQLITE_BUSY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR,
)  # fmt: skip


@dataclass(frozen=True)
class Restored:
    """What was missing or deleted, and is back. `set_aside` holds a store that was damaged."""

    studies: int
    scenarios: int
    set_aside: Path | None


def restore_from(file: Path, folder: Path) -> Restored:
    with tempfile.TemporaryDirectory(prefix="facloc-") as scratch:
        backup = _checked_copy(file, Path(scratch))
        set_aside = _set_aside_if_damaged(folder)
        with backup.reading() as old, Database(folder).writing() as live:
            for table in ("regions", "region_holders", "drafts", "draft_uses"):
                _copy_rows(old, live, table)
            studies = _merge_studies(old, live)
            scenarios = sum(
                _merge_scenarios(old, live, study)
                for (study,) in old.execute("SELECT id FROM studies ORDER BY rowid")
            )
    return Restored(studies, scenarios, set_aside)


def _checked_copy(file: Path, scratch: Path) -> Database:
    """In the current format. The backup itself is only read."""
    try:
        file.open("rb").close()
        snapshot(file, scratch / FILE_NAME)
        with closing(sqlite3.connect(scratch / FILE_NAME)) as connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] > len(MIGRATIONS):
                raise InputError(_NEWER)
            verify(connection)
            _read_through(connection)
        return Database(scratch)
    except OSError as error:
        fault = text(
            "{path} cannot be read ({reason}). Check the name.",
            path=str(file),
            reason=error.strerror or "",
        )
    except (sqlite3.Error, ValueError, TypeError, AttributeError) as error:
        if isinstance(error, InputError) and error.faults == (_NEWER,):
            raise
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _NOT_ITS_FAULT:
            raise InputError(
                text(
                    "{path} cannot be checked ({reason}); nothing was changed. Copy it to a "
                    "folder that you can write to, and check the temporary folder's free space.",
                    path=str(file),
                    reason=str(error),
                )
            ) from None
        fault = text(
            "{path} is not a facloc backup, or is damaged; nothing was changed. Use another "
            "backup, or `facloc import` for a study file.",
            path=str(file),
        )
    raise InputError(fault)


def _read_through(connection: sqlite3.Connection) -> None:
    regions = set()
    for key, body in connection.execute("SELECT key, body FROM regions"):
        if hashlib.sha256(body.encode()).hexdigest() != key:
            raise ValueError
        regions.add(key)
    for (body,) in connection.execute("SELECT body FROM scenarios"):
        if Scenario.parse(json.loads(body)).setup.region not in regions:
            raise ValueError


def _set_aside_if_damaged(folder: Path) -> Path | None:
    """Nothing can be merged into a damaged store, but someone may still get work out of it."""
    path = folder / FILE_NAME
    # A log can outlive its database, held open by the server. A new database must not adopt it.
    if not (is_damaged(path) if path.exists() else any(part.exists() for part in parts_of(path))):
        return None
    try:
        kept = Path(tempfile.mkdtemp(dir=folder, prefix=time.strftime("damaged-%Y-%m-%d-")))
        for part in parts_of(path):
            with suppress(FileNotFoundError):
                part.rename(kept / part.name)
    except OSError as error:
        raise InputError(
            text(
                "{path} is damaged, and cannot be moved aside ({reason}). Stop facloc, move it "
                "yourself, and restore again.",
                path=str(path),
                reason=error.strerror or "",
            )
        ) from None
    return kept


def _copy_rows(
    old: sqlite3.Connection, live: sqlite3.Connection, table: str, *, study: str | None = None
) -> None:
    clause, values = ("", ()) if study is None else ("WHERE study = ?", (study,))
    rows = old.execute(f"SELECT * FROM {table} {clause}", values)
    marks = ", ".join("?" * len(rows.description))
    live.executemany(f"INSERT OR IGNORE INTO {table} VALUES ({marks})", rows)


def _merge_studies(old: sqlite3.Connection, live: sqlite3.Connection) -> int:
    """A study that is still there keeps its name, owner and shares: lost access stays lost."""
    count = 0
    query = "SELECT id, name, made, deleted, owner FROM studies ORDER BY rowid"
    for key, name, made, deleted, owner in old.execute(query):
        back = live.execute(
            "INSERT OR IGNORE INTO studies (id, name, made, deleted, owner) VALUES (?, ?, ?, ?, ?)",
            (key, name, made, deleted, owner),
        ).rowcount
        if back:
            _copy_rows(old, live, "shares", study=key)
        if deleted is None:
            revive = "UPDATE studies SET deleted = NULL WHERE id = ? AND deleted IS NOT NULL"
            if back or live.execute(revive, (key,)).rowcount:
                names.settle_study_name(live, key)
                count += 1
    return count


def _merge_scenarios(old: sqlite3.Connection, live: sqlite3.Connection, study: str) -> int:
    """A scenario that was replaced since comes back beside its replacement.

    Ids and names can differ between the two, so a scenario is known by its birth and content.
    """
    query = (
        "SELECT id, made, json_remove(body, '$.name'), deleted, revision, body FROM scenarios "
        "WHERE study = ? ORDER BY id"
    )
    present, count = defaultdict(list), 0
    for key, made, content, deleted, *_ in live.execute(query, (study,)):
        present[made, content].append((key, deleted))
    for old_key, made, content, was_deleted, revision, body in old.execute(query, (study,)):
        if present[made, content]:
            key, deleted = present[made, content].pop(0)
        else:
            # Its id is kept where that is free, because pages' addresses hold it.
            taken = live.execute("SELECT 1 FROM scenarios WHERE id = ?", (old_key,)).fetchone()
            deleted = was_deleted or time.time()  # until it has a free name
            key = live.execute(
                "INSERT INTO scenarios (id, study, revision, body, made, deleted) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                (None if taken else old_key, study, revision, body, made, deleted),
            ).lastrowid
        if was_deleted is None and deleted is not None:
            names.revive_scenario(live, study, key)
            count += 1
    return count
