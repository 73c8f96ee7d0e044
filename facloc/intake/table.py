"""Read a table against a schema, and report all of its faults at once."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from facloc.core.errors import InputError
from facloc.core.findings import Finding, raise_if_blocked
from facloc.core.text import text
from facloc.intake.reading import read_sheet
from facloc.intake.schema import ColumnSpec
from facloc.intake.sheet import Sheet, column_letters
from facloc.intake.source import Source
from facloc.intake.values import read_numbers


def read_table(path: Path, schema: Sequence[ColumnSpec]) -> dict[str, tuple[Any, ...]]:
    """The schema's columns by name. Titles, totals, footnotes and other columns are left out."""
    sheet = read_sheet(Source.at(path))
    headers = {column: _headers(sheet, column) for column in schema}
    if missing := [one.name for one, found in headers.items() if one.required and not found]:
        raise InputError(
            text(
                "{file} has no column called {names}. Put a row of column names above the data.",
                file=path.name,
                names=missing,
            )
        )
    findings = list(sheet.findings)
    table: dict[str, tuple[Any, ...]] = {}
    for column, found in headers.items():
        if len(found) > 1:
            findings.append(
                sheet.finding(text("{names} mean the same column. Keep one.", names=found))
            )
        elif found and column.limits is None:
            table[column.name] = tuple(sheet.texts(found[0]))
            findings += _text_findings(sheet, column, table[column.name])
        elif found and column.limits is not None:
            numbers = read_numbers(sheet, found[0], limits=column.limits)
            table[column.name] = tuple(
                None if math.isnan(one) else one for one in numbers.values.tolist()
            )
            findings += numbers.findings
            findings += [] if column.may_be_blank else _blanks(sheet, column, numbers.missing)
    raise_if_blocked(findings)
    return table


def _headers(sheet: Sheet, column: ColumnSpec) -> list[str]:
    """A repeated header answers too, although the sheet has told it apart by its letter."""
    return [
        header
        for position, header in enumerate(sheet.columns)
        if column.answers_to(header.removesuffix(f" ({column_letters(position)})"))
    ]


def _blanks(sheet: Sheet, column: ColumnSpec, rows: Sequence[int]) -> list[Finding]:
    message = text("{column} has no value. Fill it in.", column=column.name)
    return sheet.findings_at(rows, lambda _: message)


def _text_findings(sheet: Sheet, column: ColumnSpec, cells: Sequence[str]) -> Iterator[Finding]:
    rows_of = defaultdict(list)
    for row, cell in enumerate(cells):
        rows_of[cell].append(row)
    yield from _blanks(sheet, column, rows_of.pop("", []))
    for cell, rows in rows_of.items():
        if column.unique and len(rows) > 1:
            yield sheet.finding(
                text(
                    "The id {cell} is on lines {lines}. Give each row its own.",
                    cell=cell,
                    lines=[str(sheet.lines[row]) for row in rows],
                )
            )
