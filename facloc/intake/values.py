"""A sheet's column as numbers, with what is missing, wrong or in doubt."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.findings import Finding
from facloc.core.questions import Question, Setting
from facloc.core.text import Text, text
from facloc.intake.meanings import counts_people
from facloc.intake.numbers import (
    ANY_NUMBER,
    ambiguous_cells,
    any_number,
    as_numbers,
    decimal_mark,
    first_ambiguous,
    has_footnote,
    is_missing,
    mostly_numbers,
)
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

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
    sample = sample_of(cells)
    if all(map(is_missing, sample)):
        sample = sample_of(list(dict.fromkeys(cells)))
    return mostly_numbers(sample)


def read_numbers(
    sheet: Sheet,
    header: str,
    *,
    limits: tuple[float, float] = ANY_NUMBER,
    decimal: str | None = None,
    whole: bool = False,
    column_of: Callable[[int], str] | None = None,
) -> Numbers:
    """`decimal` settles cells such as 1.234; a column that has none is read by its own mark.

    `whole` says that the numbers are likely to be whole, as counts are. `column_of` gives each
    row's own header, where several columns were joined into one.
    """
    cells, called = sheet.columns[header], column_of or (lambda _: header)
    mark = decimal_mark(cells, limits)
    doubtful = first_ambiguous(cells)
    if doubtful is not None:
        mark = decimal or mark or _weighed_mark(sheet, cells, whole=whole)
    values = as_numbers(cells, mark or decimal or ".")
    unread = np.flatnonzero(np.isnan(values)).tolist()
    absent = set(filter(is_missing, {cells[row] for row in unread}))
    findings = []
    if doubtful is not None and mark is None:
        row = cells.index(doubtful)
        doubt = sheet.finding(_which_mark(called(row), doubtful), row)
        findings.append(doubt.asking(Question(Setting.DECIMAL, (",", "."))))
        undecided = set(ambiguous_cells(set(cells)))
        values[[cell in undecided for cell in cells]] = np.nan
    ambiguous = bool(findings)
    if whole and not decimal and counts_people(header) and _lost_their_thousands(values):
        row = int(np.argmax(values % 1 > 0))
        findings.append(sheet.finding(_not_whole(header, cells[row]), row, blocks=False))
    outside = np.flatnonzero((values < limits[0]) | (values > limits[1])).tolist()
    values[outside] = np.nan
    findings += sheet.findings_at(
        [row for row in unread if cells[row] not in absent],
        lambda row: _not_a_number(called(row), cells[row], mark or decimal or "."),
        column=called,
    )
    findings += sheet.findings_at(
        outside, lambda row: _outside(called(row), cells[row], *limits), column=called
    )
    return Numbers(values, [row for row in unread if cells[row] in absent], findings, ambiguous)


def sample_of(cells: Sequence[Cell]) -> Sequence[Cell]:
    return cells[:: len(cells) // SAMPLE + 1]


def _weighed_mark(sheet: Sheet, cells: Sequence[Cell], *, whole: bool) -> str | None:
    """For a column whose own cells all read both ways."""
    evidence = {".": [HINT], ",": [HINT]}
    if usual := _file_mark(sheet):
        evidence[usual].append(SIGN)
    doubtful = list(ambiguous_cells(cells))
    groupings = {"." if "." in cell else "," for cell in doubtful}
    mark = "," if groupings == {"."} else "."  # under which they are thousands
    if len(groupings) == 1 and not (as_numbers(cells, mark) % 1 > 0).any():
        others = set(cells).difference(doubtful)
        among_plain = any(any_number(cell) for cell in others)
        # A count with a footnote, as 12.345(1), is typed as text among the plain counts.
        footnoted = bool(others) and all(map(has_footnote, doubtful))
        # Whatever writes 12.5 as 12.500 would write 920 as 920.000.
        padded = whole and among_plain and any(cell.endswith("0") for cell in doubtful)
        evidence[mark] += [HINT * whole, PROOF * (footnoted or padded)]
    return weigh(evidence).winner


def _lost_their_thousands(values: Floats) -> bool:
    """As where a spreadsheet took 12.500 for 12.5, and left 920 as it was."""
    known = values[values > 0]
    broken, intact = known[known % 1 > 0], known[known % 1 == 0]
    if not (broken.size and intact.size) or known.max() >= 1000 or broken.min() < 1:
        return False
    return bool(
        np.allclose(broken, broken.round(3), rtol=0) and np.median(intact) > 5 * np.median(broken)
    )


def _file_mark(sheet: Sheet) -> str | None:
    """The mark that the sheet's columns of numbers agree on."""
    if sheet not in _FILE_MARKS:
        marks = set()
        for header, cells in sheet.columns.items():
            is_coordinate = bool(_COORDINATE.search(header))
            mark = decimal_mark(sample_of(cells), (-180, 180) if is_coordinate else ANY_NUMBER)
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


def _not_whole(header: str, cell: Cell) -> Text:
    return text(
        "{column} is “{cell}”, but people are whole. If a spreadsheet took thousands for "
        "decimals, correct the column.",
        column=header,
        cell=as_words(cell),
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
