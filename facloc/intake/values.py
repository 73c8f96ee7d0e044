"""A sheet's column as numbers, with what is missing, wrong or in doubt."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.findings import Finding
from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.numbers import (
    ANY_NUMBER,
    ambiguous_cells,
    any_number,
    as_numbers,
    decimal_mark,
    has_footnote,
    is_missing,
    mostly_numbers,
)
from facloc.intake.sheet import Cell, Sheet, as_words

SAMPLE = 100
_COORDINATE = re.compile(r"(?<![a-z])(lat|latitude|lon|long|lng|longitude|x|y)(?![a-z])", re.I)
# A matrix has thousands of columns, and each may ask about all the others.
_FILE_MARKS: WeakKeyDictionary[Sheet, str | None] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column read as numbers.

    `values` is nan where there is no usable number.

    `missing` has the positions of the rows that are blank or marked as not available; they have
    no finding. An `ambiguous` column needs its decimal mark to be named.
    """

    values: Floats
    missing: list[int]
    findings: list[Finding]
    ambiguous: bool = False


def is_numeric(sheet: Sheet, header: str) -> bool:
    """Whether most filled cells are numbers, going by a sample."""
    cells = sheet.columns[header]
    sample = _sample(cells)
    if all(map(is_missing, sample)):
        sample = _sample(list(dict.fromkeys(cells)))
    return mostly_numbers(sample)


def read_numbers(
    sheet: Sheet,
    header: str,
    *,
    limits: tuple[float, float] = ANY_NUMBER,
    decimal: str | None = None,
) -> Numbers:
    """`decimal` settles cells such as 1.234; a column that has none is read by its own mark."""
    cells = sheet.columns[header]
    mark = decimal_mark(cells, limits)
    doubtful = next(iter(ambiguous_cells(cells)), None)
    if doubtful is not None:
        mark = decimal or mark or _mark_among_whole_numbers(cells) or _file_mark(sheet)
    values = as_numbers(cells, mark or decimal or ".")
    unread = np.flatnonzero(np.isnan(values)).tolist()
    absent = set(filter(is_missing, {cells[row] for row in unread}))
    findings = []
    if doubtful is not None and mark is None:
        doubt = sheet.finding(_which_mark(header, doubtful), cells.index(doubtful))
        findings.append(doubt.asking(Question(Setting.DECIMAL, (",", "."))))
        undecided = set(ambiguous_cells(set(cells)))
        values[[cell in undecided for cell in cells]] = np.nan
    ambiguous = bool(findings)
    outside = np.flatnonzero((values < limits[0]) | (values > limits[1])).tolist()
    values[outside] = np.nan
    findings += sheet.findings_at(
        [row for row in unread if cells[row] not in absent],
        lambda row: _not_a_number(header, cells[row], mark or decimal or "."),
    )
    findings += sheet.findings_at(outside, lambda row: _outside(header, cells[row], *limits))
    return Numbers(values, [row for row in unread if cells[row] in absent], findings, ambiguous)


def _sample(cells: Sequence[Cell]) -> Sequence[Cell]:
    return cells[:: len(cells) // SAMPLE + 1]


def _mark_among_whole_numbers(cells: Sequence[Cell]) -> str | None:
    """A count with a footnote, as 12.345(1), is typed as text among the column's plain counts."""
    if not all(map(has_footnote, ambiguous_cells(cells))):
        return None
    doubtful = list(ambiguous_cells(cells))
    groupings = {"." if "." in cell else "," for cell in doubtful}
    if len(groupings) > 1 or len(doubtful) == len(cells):
        return None
    mark = "," if groupings == {"."} else "."
    return None if (as_numbers(cells, mark) % 1 > 0).any() else mark


def _file_mark(sheet: Sheet) -> str | None:
    """The mark that the sheet's columns of numbers agree on."""
    if sheet not in _FILE_MARKS:
        marks = set()
        for header, cells in sheet.columns.items():
            is_coordinate = bool(_COORDINATE.search(header))
            mark = decimal_mark(_sample(cells), (-180, 180) if is_coordinate else ANY_NUMBER)
            # Coordinates are pasted from web maps, points and all, into sheets that use commas.
            pasted = is_coordinate and mark == "." and sheet.delimiter not in (",", "\t")
            if mark and mark not in marks and not pasted and is_numeric(sheet, header):
                marks.add(mark)
        _FILE_MARKS[sheet] = marks.pop() if len(marks) == 1 else None
    return _FILE_MARKS[sheet]


def _which_mark(header: str, cell: str) -> Text:
    return text(
        "{column} is “{cell}”, which could be a decimal or thousands. Say whether the "
        "file's decimal mark is the point or the comma.",
        column=header,
        cell=cell,
    )


def _not_a_number(header: str, cell: Cell, mark: str) -> Text:
    if any_number(cell) is not None:
        return text(
            "{column} is “{cell}”, but the column's decimal mark is “{mark}”. Write all its "
            "numbers in the same way.",
            column=header,
            cell=cell,
            mark=mark,
        )
    return text("{column} is “{cell}”, which is not a number. Give one.", column=header, cell=cell)


def _outside(header: str, cell: Cell, low: float, high: float) -> Text:
    found = text("{column} is “{cell}”", column=header, cell=as_words(cell))
    if high == math.inf:
        return text("{where}. Give {low} or more.", where=found, low=low)
    if low == -math.inf:
        return text("{where}. Give {high} or less.", where=found, high=high)
    return text("{where}. Give a value from {low} to {high}.", where=found, low=low, high=high)
