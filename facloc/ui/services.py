"""What all sessions of one server share."""

import contextlib
import sqlite3
import threading
from functools import cache

from facloc.core.errors import InputError
from facloc.core.text import Text
from facloc.regions.matrix_cache import share_matrices
from facloc.studies.drives import drive_warning
from facloc.studies.jobs import Jobs
from facloc.studies.store import Store
from facloc.ui.streamlit_internals import is_connected

_starting = threading.Lock()


def services() -> tuple[Store, Jobs]:
    with _starting:
        return _start()


@cache
def network_drive_warning() -> Text | None:
    """For the page, since a planner may never look at the terminal."""
    return drive_warning(services()[0].database.path.parent)


@cache
def _start() -> tuple[Store, Jobs]:
    store = Store()
    share_matrices(store.database.path.parent)
    _hold_open(store)
    with contextlib.suppress(InputError):  # a full disk must not keep the dashboard from starting
        store.blobs.drop_old_answers()
    return store, Jobs(store, is_there=is_connected)


@cache
def _hold_open(store: Store) -> sqlite3.Connection:
    """SQLite deletes its log's index with the last connection, and cannot read without a new one.

    Holding one keeps the studies readable on a full disk, and spares each query that work.
    """
    connection = sqlite3.connect(store.database.path, check_same_thread=False)
    with contextlib.suppress(sqlite3.DatabaseError):  # the next query says what is wrong
        connection.execute("PRAGMA user_version").fetchall()
    return connection
