"""Who may do what with a study. The user None has not signed in, and acts as every owner."""

import re
import sqlite3
from enum import IntEnum

from facloc.core.errors import InputError
from facloc.core.text import text


class AccessLevel(IntEnum):
    """Each may do all that the lower ones may. The numbers are stored."""

    VIEWER = 1
    EDITOR = 2
    OWNER = 3


# Opens a query that has a :user. The role is NULL in a study that is hidden from that user.
WITH_ROLES = f"""
    WITH roles AS (
        SELECT rowid AS position, *, CASE
            WHEN :user IS NULL OR owner = :user THEN {AccessLevel.OWNER}
            WHEN deleted IS NULL
            THEN (SELECT role FROM shares WHERE study = studies.id AND user = :user)
        END AS role FROM studies)
"""

# The same words whether or not the study exists, so that they give nothing away.
_HIDDEN = text("This study is not shared with you, or is not stored here. Ask its owner.")
_NEEDS = {
    AccessLevel.EDITOR: text("You can only view this study. Duplicate it, or ask its owner."),
    AccessLevel.OWNER: text("Only the study's owner can do that. Ask the owner."),
}


def require(
    connection: sqlite3.Connection, user: str | None, study: str, least: AccessLevel
) -> AccessLevel:
    query = WITH_ROLES + "SELECT role FROM roles WHERE id = :study AND role"
    row = connection.execute(query, {"user": user, "study": study}).fetchone()
    if row is None:
        raise InputError(_HIDDEN)
    if row[0] < least:
        raise InputError(_NEEDS[least])
    return AccessLevel(row[0])


def may_use_region(connection: sqlite3.Connection, user: str | None, region: str) -> bool:
    """Data is open to those who brought it, and to those who can see a scenario on it."""
    query = f"""{WITH_ROLES}
        SELECT :user IS NULL
        OR EXISTS (SELECT 1 FROM region_holders WHERE region = :region AND user = :user)
        OR EXISTS (
            SELECT 1 FROM scenarios JOIN roles ON roles.id = scenarios.study
            WHERE json_extract(body, '$.setup.region') = :region
            AND role AND (scenarios.deleted IS NULL OR role >= {AccessLevel.EDITOR}))
    """
    return bool(connection.execute(query, {"user": user, "region": region}).fetchone()[0])


def require_region(connection: sqlite3.Connection, user: str | None, region: str) -> None:
    if not may_use_region(connection, user, region):
        raise InputError(text("This scenario's data is not shared with you. Ask its owner."))


def as_user(typed: str) -> str:
    """An e-mail address, in the form in which sign-in gives it."""
    address = typed.strip().lower()
    if not (address.isprintable() and re.fullmatch(r"[^@\s,;<>]+@[^@\s,;<>]+", address)):
        raise InputError(
            text(
                "“{typed}” is not an e-mail address. Type one, such as name@example.org.",
                typed=typed,
            )
        )
    return address
