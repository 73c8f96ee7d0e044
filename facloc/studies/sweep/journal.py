"""The results file: JSON, a record a line, only ever added to.

The first line holds the settings. A region's record comes before its rows, and says on what data
and model they rest. A line that a crash cut short is skipped, so that its job is done again.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.work import GridPoint, Row, Subject

FORMAT = "facloc-sweep-1"


class Journal:
    def __init__(self, path: Path, sweep: Sweep) -> None:
        """Reads what is there, and refuses it if it is another sweep's. Writes nothing yet."""
        self.path = path
        self.rows: dict[GridPoint, Row] = {}
        self._tables: set[str] = set()
        header = {"format": FORMAT, "settings": sweep.settings.model_dump(mode="json")}
        regions = {code: _basis(subject) for code, subject in sweep.subjects.items()}
        with self._worded():
            content = path.read_bytes() if path.exists() else b""
        records = list(_records(content))
        # Without a record, the file is ours only if all it holds is a header that was cut short.
        begun = all(json.dumps(header).encode().startswith(line) for line in content.splitlines())
        if records[0].get("format") != FORMAT if records else not begun:
            raise InputError(
                text("{path} is not a sweep's results. Choose another --output.", path=str(path))
            )
        known = set()
        for record in records:
            with contextlib.suppress(InputError, KeyError, TypeError):
                self._take(record)
            if "settings" in record:
                self._insist_on(header["settings"], record["settings"])
            elif (code := str(record.get("region"))) in regions:
                self._insist_on(regions[code], record.get("basis"), f" ({code})")
                known.add(code)
        self.rows = {job: row for job, row in self.rows.items() if job.region in known}
        self._unwritten: list[Mapping[str, Any]] = [] if records else [header]
        self._unwritten += [
            {"region": code, "basis": basis} for code, basis in regions.items() if code not in known
        ]

    def begin(self) -> None:
        """Claim the file for this sweep, so that a bad path shows before any work is done."""
        self._append(*self._unwritten)
        self._unwritten = []

    def add(self, row: Row) -> None:
        """On disk when this returns. A failed job is not kept, so that a resume tries it again."""
        if row.status != "failed":
            self._append({"row": row.model_dump(mode="json")})
        self.rows[row.job] = row

    def note_table(self, content: bytes) -> None:
        self._append(record := {"table": hashlib.sha256(content).hexdigest()})
        self._take(record)

    def made_table(self, path: Path) -> bool:
        """Whether the file is a table of these results, unedited, which is then safe to replace."""
        with contextlib.suppress(OSError), path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() in self._tables
        return False

    def _take(self, record: Mapping[str, Any]) -> None:
        if "row" in record:
            row = Row.parse(record["row"])
            self.rows[row.job] = row
        elif "table" in record:
            self._tables.add(record["table"])

    def _insist_on(self, wanted: Any, saved: Any, where: str = "") -> None:
        saved = saved if isinstance(saved, dict) else {}
        if differing := [key for key in wanted | saved if wanted.get(key) != saved.get(key)]:
            raise InputError(
                text(
                    "{path} holds results for other data or settings. What differs: {names}. "
                    "Choose another --output, or delete that file to start again.",
                    path=str(self.path),
                    names=[key.replace("_", "-") + where for key in differing],
                )
            )

    def _append(self, *records: Mapping[str, Any]) -> None:
        lines = "".join(json.dumps(record) + "\n" for record in records).encode()
        with self._worded(), self.path.open("a+b") as file:
            if file.seek(0, os.SEEK_END):
                file.seek(-1, os.SEEK_END)
                if file.read(1) != b"\n":
                    lines = b"\n" + lines
            file.write(lines)
            file.flush()
            os.fsync(file.fileno())

    @contextlib.contextmanager
    def _worded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                text(
                    "Results cannot be kept in {path} ({reason}). Free some space, or choose "
                    "another --output.",
                    path=str(self.path),
                    reason=error.strerror or "",
                )
            ) from None


def _basis(subject: Subject) -> dict[str, Any]:
    model = subject.model
    return {"data": subject.problem.digest, "model": model.name, **model.model_dump(mode="json")}


def _records(content: bytes) -> Iterator[dict[str, Any]]:
    for line in content.splitlines():
        with contextlib.suppress(ValueError, RecursionError):
            if isinstance(record := json.loads(line), dict):
                yield record
