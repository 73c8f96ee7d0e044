"""The SQLite file: where it is, its format version, and transactions that survive a kill."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from typing import Literal
from urllib.parse import quote

import platformdirs

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies.disk import publish, scratch_beside

FILE_NAME = "studies.sqlite"
SECONDS_TO_WAIT_FOR_A_WRITER = 20
SMALLEST_PAGE = 512

# Entry n takes a file from format n to format n + 1. Add entries; never change one.
MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE regions (key TEXT PRIMARY KEY, body TEXT NOT NULL)",
        "CREATE TABLE drafts (key TEXT PRIMARY KEY, body TEXT NOT NULL)",
        "CREATE TABLE answers (key TEXT PRIMARY KEY, body TEXT NOT NULL, made REAL NOT NULL)",
        """CREATE TABLE studies (
            id TEXT PRIMARY KEY, name TEXT NOT NULL, made REAL NOT NULL, deleted REAL)""",
        """CREATE TABLE scenarios (
            id INTEGER PRIMARY KEY, study TEXT NOT NULL REFERENCES studies,
            revision INTEGER NOT NULL DEFAULT 1, body TEXT NOT NULL, made REAL NOT NULL,
            deleted REAL)""",
        "CREATE INDEX scenarios_of_study ON scenarios (study)",
    ),
    (
        "ALTER TABLE studies ADD COLUMN owner TEXT",
        """CREATE TABLE shares (
            study TEXT NOT NULL REFERENCES studies, user TEXT NOT NULL, role INTEGER NOT NULL,
            PRIMARY KEY (study, user))""",
        """CREATE TABLE region_holders (
            region TEXT NOT NULL, user TEXT NOT NULL, PRIMARY KEY (region, user))""",
        "CREATE INDEX scenarios_on_region ON scenarios (json_extract(body, '$.setup.region'))",
        # Here '' stands for no user and for no study, since NULLs would repeat in the key.
        """CREATE TABLE draft_uses (
            draft TEXT NOT NULL, user TEXT NOT NULL, study TEXT NOT NULL, used REAL NOT NULL,
            PRIMARY KEY (draft, user, study))""",
        "CREATE INDEX draft_uses_by_age ON draft_uses (used)",
        "INSERT INTO draft_uses SELECT key, '', '', strftime('%s', 'now') FROM drafts",
    ),
    (),  # no table changes, but regions may hold fields that format 2 does not know
)


def home_folder() -> Path:
    chosen = os.environ.get("FACLOC_HOME")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("facloc", False)


def connect(path: PurePath, mode: Literal["ro", "rw"]) -> sqlite3.Connection:
    """Open a file that exists. SQLite would otherwise create an empty one."""
    # All of it is escaped: in a usual file URI, \\server\share is a host, which SQLite refuses.
    address = f"file:{quote(os.fsencode(path), safe='')}?mode={mode}"
    return sqlite3.connect(
        address, uri=True, timeout=SECONDS_TO_WAIT_FOR_A_WRITER, isolation_level=None
    )


def parts_of(path: Path) -> list[Path]:
    """The files that SQLite keeps for a database, itself last."""
    return [Path(f"{path}{end}") for end in ("-journal", "-shm", "-wal", "")]


def refuse_if_in_use(file: Path, folder: Path) -> None:
    """Refuse a file to write that is part of the database in `folder`, by any name or link."""
    target = Path(os.path.realpath(file))
    for part in parts_of(Path(os.path.realpath(folder / FILE_NAME))):
        # Windows ignores case, and dots and spaces at the end.
        same_name = target.name.rstrip(". ").casefold() == part.name.casefold()
        if _same(file, part) or (same_name and _same(target.parent, part.parent)):
            raise InputError(text("{path} is in use by facloc. Name another file.", path=str(file)))


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def is_emptied(path: Path) -> bool:
    """Whether the file was cut to nothing, or has gone from beside a log that holds saves.

    SQLite would take either for a new database, and delete the log.
    """
    logged = _size(Path(f"{path}-wal"))  # asked first, since a new file comes before its log
    return _size(path) < SMALLEST_PAGE if path.is_file() else logged > 0


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except (FileNotFoundError, NotADirectoryError):
        return 0


def is_damaged(path: Path) -> bool:
    """Reads the whole file."""
    try:
        if is_emptied(path):
            return True
        with closing(connect(path, "rw")) as connection:
            return bool(connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",))
    except (sqlite3.DatabaseError, OSError) as error:
        return _shows_damage(error)


def _shows_damage(error: Exception) -> bool:
    """A lock, a full disk or a missing permission is no damage."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def damage(path: Path) -> InputError:
    return InputError(
        text(
            "The studies in {path} are damaged; nothing was changed. Bring them back with `facloc "
            "restore FILE`, which keeps the damaged files. Without a backup, set FACLOC_HOME to "
            "another folder.",
            path=str(path),
        )
    )


class Database:
    """The SQLite file of the studies.

    Every use has its own connection, so threads and processes can share one file.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder.absolute() / FILE_NAME
        with self._worded():
            if not self.path.exists() and not is_emptied(self.path):
                _create(self.path)
        with self.reading() as connection:
            # A backup that was put in place by hand is current, but has no write-ahead log.
            mode = connection.execute("PRAGMA journal_mode").fetchone()[0]
            if self._version(connection) == len(MIGRATIONS) and mode == "wal":
                return
            _use_write_ahead_log(connection)
        with self.writing() as connection:
            for statements in MIGRATIONS[self._version(connection) :]:
                for statement in statements:
                    connection.execute(statement)
            connection.execute("DROP TABLE IF EXISTS seal")  # such a backup's checksum
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(MIGRATIONS):
            raise InputError(
                text(
                    "The studies in {path} were saved by a newer facloc. Update facloc to open "
                    "them; nothing was changed.",
                    path=str(self.path),
                )
            )
        return version

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._worded():
            if is_emptied(self.path) or not self.path.exists():
                raise damage(self.path)
            with closing(connect(self.path, "rw")) as connection:
                yield connection

    @contextmanager
    def _worded(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError) as error:
            if _shows_damage(error):
                raise damage(self.path) from error
            raise InputError(
                text(
                    "The studies in {path} cannot be read or written ({reason}). Check the disk's "
                    "free space and the folder's permissions, or set FACLOC_HOME to another "
                    "folder.",
                    path=str(self.path),
                    reason=str(error),
                )
            ) from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, one writer at a time, and on the disk before it returns."""
        with self.reading() as connection:
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")


def _create(path: Path) -> None:
    """The file has its first page before it has its name, so an empty one is always damage."""
    path = Path(os.path.realpath(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    with scratch_beside(path) as scratch:
        with closing(sqlite3.connect(scratch)) as connection:
            connection.execute("PRAGMA user_version = 0")
        with suppress(FileExistsError):  # another process was first
            publish(scratch, path)


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # SQLite does not wait for a lock here, and two processes may be creating the file at once.
    deadline = time.monotonic() + SECONDS_TO_WAIT_FOR_A_WRITER
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
