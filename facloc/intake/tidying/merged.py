"""Cells that stand for several rows: merged ones, and the blanks that they leave in a CSV."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple

from facloc.core.text import counted
from facloc.intake.meanings import MEANINGS, is_no_amount
from facloc.intake.numbers import is_word
from facloc.intake.schema import plain
from facloc.intake.sheet import Cell, Sheet
from facloc.intake.tidying.labels import names_period

_WHERE = ("place_name", "state", "groups")


class Merge(NamedTuple):
    """A cell that reaches down from one line to another. Columns count from 0."""

    column: int
    first: int
    last: int


def fill_merges(
    names: Sequence[str], columns: list[list[Cell]], lines: list[int], merges: Iterable[Merge]
) -> None:
    """A label holds for every row that it spans. An amount does not: it would count many times."""
    for column, first, last in merges:
        start, end = bisect_left(lines, first), bisect_right(lines, last)
        if column < len(columns) and start < end and lines[start] == first:
            cells = columns[column]
            if is_word(cells[start]) or _holds_labels(names[column]):
                cells[start:end] = [cells[start]] * (end - start)


def _holds_labels(header: str) -> bool:
    is_where = any(MEANINGS[meaning].fit(header) for meaning in ("lat", "lon"))
    return (
        is_where or names_period(header) or (is_no_amount(header) and "area" not in header.lower())
    )


def with_continued_rows(sheet: Sheet) -> Sheet:
    """Rows that leave the first columns blank, where those name a place, go on the row above."""
    headers = list(takewhile(_says_where, list(sheet.columns)[:-1]))
    first = sheet.columns[headers[0]] if headers else ()
    if "" not in first or first[0] == "" or any(map(MEANINGS["lat"].fit, sheet.columns)):
        return sheet
    leading = [list(sheet.columns[header]) for header in headers]
    others = list(sheet.columns.values())[len(headers) :]
    # A row of figures alone may be a subtotal.
    rows = [
        row
        for row, cell in enumerate(first)
        if cell == "" and any(is_word(cells[row]) for cells in (*leading, *others))
    ]
    if not _is_a_habit(leading, rows):
        return sheet
    for row in rows:
        for cells in takewhile(lambda cells: cells[row] == "", leading):  # noqa: B023
            cells[row] = cells[row - 1]
    message = counted(
        "{count} row has no {column} and was taken to go on the row above, as under a merged "
        "cell: row {line}. If it does not, fill it in.",
        "{count} rows have no {column} and were taken to go on the row above, as under merged "
        "cells; the first is row {line}. If they do not, fill them in.",
        len(rows),
        column=headers[0],
        line=str(sheet.lines[rows[0]]),
    )
    return replace(
        sheet,
        columns={**sheet.columns, **dict(zip(headers, leading, strict=True))},
        findings=(*sheet.findings, sheet.finding(message, blocks=False)),
    )


def _says_where(header: str) -> bool:
    return any(MEANINGS[meaning].fit(header) for meaning in _WHERE) or "regiao" in plain(header)


def _is_a_habit(leading: Sequence[Sequence[Cell]], rows: Sequence[int]) -> bool:
    """One forgotten name is no merged cell: several columns go blank together, or many rows do."""
    together = len(leading) > 1 and sum(leading[1][row] == "" for row in rows) > 1
    written = [cell for cell in leading[0] if cell != ""]
    never_again = all(above != below for above, below in pairwise(written))
    return together or (never_again and len(rows) > 1 and 4 * len(rows) >= len(leading[0]))
