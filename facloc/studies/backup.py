"""A backup: the whole database at one moment, with a checksum of its content."""

import hashlib
import json
import os
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies.database import (
    FILE_NAME,
    connect,
    damage,
    is_damaged,
    is_emptied,
    refuse_if_in_use,
)
from facloc.studies.disk import flush_folder


def back_up(folder: Path, file: Path, *, replace: bool = False) -> int:
    """Write `file` whole or not at all, and return how many studies it holds."""
    source = folder / FILE_NAME
    try:
        _check_paths(source, file, replace=replace)
        with tempfile.TemporaryDirectory(dir=file.parent, prefix=".facloc-") as scratch:
            copy = Path(scratch, FILE_NAME)
            snapshot(source, copy)
            with closing(sqlite3.connect(copy, isolation_level=None)) as connection:
                _seal(connection)
            with closing(sqlite3.connect(copy)) as connection:
                verify(connection)
                query = "SELECT count(*) FROM studies WHERE deleted IS NULL"
                count: int = connection.execute(query).fetchone()[0]
            _refuse_nothing_for_something(copy, file)
            copy.chmod(0o600)  # it holds everyone's data
            copy.replace(file)
        flush_folder(file.parent)
    except (sqlite3.Error, OSError) as error:
        if is_damaged(source):
            raise damage(source) from None
        raise InputError(
            text(
                "The studies in {source} cannot be copied to {path} ({reason}). Check the folder, "
                "its permissions and the disk's free space.",
                source=str(source),
                path=str(file),
                reason=getattr(error, "strerror", None) or str(error),
            )
        ) from None
    return count


def _check_paths(source: Path, file: Path, *, replace: bool) -> None:
    if is_emptied(source):
        raise damage(source)
    if not source.is_file():
        raise InputError(
            text(
                "There are no studies in {path}. Set FACLOC_HOME to the dashboard's folder.",
                path=str(source.parent),
            )
        )
    refuse_if_in_use(file, source.parent)
    if _is_a_home(folder := Path(os.path.realpath(file)).parent):
        refuse_if_in_use(file, folder)
    if file.exists() and not (replace and file.is_file()):
        raise InputError(text("{path} exists. Name another file, or add --force.", path=str(file)))


def _is_a_home(folder: Path) -> bool:
    """A backup may have the database's name too, but it keeps no write-ahead log."""
    with suppress(sqlite3.Error), closing(connect(folder / FILE_NAME, "rw")) as connection:
        return bool(connection.execute("PRAGMA journal_mode").fetchone() == ("wal",))
    return False


def _refuse_nothing_for_something(copy: Path, file: Path) -> None:
    """Deleted studies keep their rows, so a store without any is new: the old one may be lost."""
    if not _has_studies(copy) and _has_studies(file):
        raise InputError(
            text(
                "There are no studies to copy, and {path} holds some, so it was left as it is. "
                "Bring them back with `facloc restore`, check FACLOC_HOME, or name another file.",
                path=str(file),
            )
        )


def _has_studies(path: Path) -> bool:
    with suppress(sqlite3.Error), closing(connect(path, "ro")) as connection:
        return connection.execute("SELECT 1 FROM studies").fetchone() is not None
    return False


def snapshot(source: Path, target: Path) -> None:
    """Copy in one step, which sees one moment and does not hold up those who write."""
    with closing(connect(source, "ro")) as old, closing(sqlite3.connect(target)) as new:
        old.execute("SELECT count(*) FROM sqlite_master")  # a lock would stall the copy for ever
        old.backup(new)
        new.execute("PRAGMA journal_mode = DELETE")  # one file, with no log beside it


def verify(connection: sqlite3.Connection) -> None:
    """Raises `sqlite3.DatabaseError`. A plain copy of the database has no checksum to check."""
    if (found := connection.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise sqlite3.DatabaseError(found)
    if connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'seal'").fetchone():
        sealed = connection.execute("SELECT checksum FROM seal").fetchall()
        if sealed != [(_checksum(connection),)]:
            raise sqlite3.DatabaseError("checksum")


def _seal(connection: sqlite3.Connection) -> None:
    """SQLite's own check covers the structure, and would miss a changed digit."""
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("DROP TABLE IF EXISTS seal")  # a backup can be put in place by hand
    connection.execute("CREATE TABLE seal (checksum TEXT NOT NULL)")
    connection.execute("INSERT INTO seal VALUES (?)", (_checksum(connection),))


def _checksum(connection: sqlite3.Connection) -> str:
    """Stored backups depend on this never changing."""
    digest = hashlib.sha256()
    query = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND name != 'seal' ORDER BY 1"
    for table, definition in connection.execute(query).fetchall():
        digest.update(definition.encode())
        quoted = table.replace('"', '""')
        for row in connection.execute(f'SELECT * FROM "{quoted}" ORDER BY rowid'):
            digest.update(json.dumps(row, default=repr).encode())
    return digest.hexdigest()
