"""Where a table's header is, and what it calls the columns. Only the first rows are looked at."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from facloc.core.text import Text, text
from facloc.intake.numbers import any_number, is_missing, is_word, mostly_numbers
from facloc.intake.sheet import Cell, Row, as_words
from facloc.intake.tidying.labels import (
    has_column_word,
    is_column_name,
    is_note,
    is_total,
    is_year,
    names_period,
)

COLUMNS_JUDGED = 40
MOST_LEVELS = 6
LONGEST_NAME = 40

Cells = Sequence[Cell]


@dataclass(frozen=True)
class Header:
    """The header is `rows[start:end]`: titles lie above it and data below. It may be empty.

    `doubt` tells the planner of a choice that could be wrong.
    """

    start: int
    end: int
    names: list[str]
    titles: tuple[str, ...]
    doubt: Text | None = None


def find_header(head: Sequence[Row]) -> Header:
    """`head` is the first rows that are not blank."""
    top = _Top(head)
    start, end = top.header_rows()
    named, doubt = (True, None) if end > start + 1 else top.names_columns(start)
    titles = [" ".join(as_words(cell) for cell in cells if cell != "") for _, cells in head[:start]]
    if not named:
        return Header(start, start, [""] * top.width_from(start), tuple(titles), doubt)
    if top.has_groups_above(start):
        start -= 1
        titles.pop()
    levels = [[as_words(cell) for cell in cells] for _, cells in head[start:end]]
    names, shared = _names(levels)
    return Header(start, end, names, (*titles, *shared), doubt)


class _Top:
    """The top of a table. Its `core` is the columns that most rows fill."""

    def __init__(self, head: Sequence[Row]) -> None:
        self.head = head
        width = min(max(len(cells) for _, cells in head), COLUMNS_JUDGED)
        self.rows = [[*cells[:width], *[""] * (width - len(cells))] for _, cells in head]
        wide: list[Cells] = []
        for row in self.rows:
            if is_note(row[0]):
                if len(wide) > 1 and not all(is_word(wide[-1][at]) for at in _filled(wide[-1])):
                    break  # a legend may be longer than a short table
            elif len(_filled(row)) > 1:
                wide.append(row)
        if len(wide) == 1 and len(self.rows) > 3 and wide[0] is not self.rows[0]:
            wide = []  # a list with one remark beside it
        body = wide[len(wide) // 2 :] or self.rows
        self.is_list = not wide
        self.core = [
            at for at in range(width) if 2 * sum(row[at] != "" for row in body) >= len(body)
        ] or _filled(body[0])
        self.numeric = [at for at in self.core if mostly_numbers(row[at] for row in body)]

    def header_rows(self) -> tuple[int, int]:
        if self.is_list:
            named = [
                at for at, row in enumerate(self.rows[:4]) if is_column_name(row[self.core[0]])
            ]
            start = max(named, default=0)
            return start, start + 1
        for start in range(len(self.rows)):
            end = start + 1
            while end < min(start + MOST_LEVELS, len(self.rows)) and self._continues(start, end):
                end += 1
            if not self._is_title(start, end):
                return start, end
        return 0, 1

    def _covered(self, rows: Sequence[Cells]) -> int:
        return sum(any(row[at] != "" for row in rows) for at in self.core)

    def _is_title(self, start: int, end: int) -> bool:
        row, covered = self.rows[start], self._covered(self.rows[start:end])
        filled = _filled(row)
        if end == len(self.rows):
            return False
        if len(filled) == 1:
            is_corner = len(self.core) == 2 and filled == self.core[1:]
            return not is_corner or self._is_wordy(end)
        if 2 * covered <= len(self.core) and not all(is_column_name(row[at]) for at in filled):
            return len(filled) < len(self.core)
        first = as_words(row[filled[0]])
        is_caption = first.endswith(":") or is_note(first) or len(first) > LONGEST_NAME
        stands_apart = self.head[end][0] > self.head[end - 1][0] + 1
        # A title that holds the delimiter, or a label and its value, above the true header.
        for below in range(end, min(end + MOST_LEVELS, len(self.rows))):
            reach = self._covered([self.rows[below]])
            if reach >= covered and self._is_wordy(below):
                names = self._column_names(below) > sum(map(is_column_name, row))
                if names or (below == end and (reach > covered or is_caption or stands_apart)):
                    return not any(map(is_column_name, row)) or names
        return False

    def _column_names(self, position: int) -> int:
        """How many cells are usual names of columns, and not values such as the kind "Bairro"."""
        row, below = self.rows[position], self.rows[position + 1 :]
        return sum(
            is_column_name(cell) and all(other[at] != cell or other == row for other in below)
            for at, cell in enumerate(row)
        )

    def _is_wordy(self, position: int) -> bool:
        """Whether the row has words where the rows of data have numbers."""
        row = self.rows[position]
        if all(is_word(row[at]) or is_year(row[at]) or row[at] == "" for at in self.core) and any(
            map(is_column_name, row)
        ):
            return True
        return bool(self.numeric) and all(is_word(row[at]) for at in self.numeric)

    def _continues(self, start: int, position: int) -> bool:
        """Whether the row is a lower level of the header, under merged or repeated cells."""
        top, row, first = self.rows[start], self.rows[position], self.core[0]
        if top[first] == "" or row[first] not in ("", top[first]) or len(_filled(top)) < 2:
            return False
        if row[first] != "" and not any(map(has_column_word, top)):
            return False
        if not is_word(top[first]) or any(any_number(top[at]) is not None for at in self.numeric):
            return row[first] == "" and all(is_word(row[at]) for at in _filled(row))
        above = self.rows[start:position]
        has_gaps = self._covered(above) < len(self.core)
        is_dated = any(map(names_period, top))
        own = [at for at in _filled(row) if row[at] != top[at]]
        return bool(own) and all(
            (at in self.numeric or top[at] == "" or has_gaps)
            and (is_word(row[at]) or has_gaps or (is_dated and is_year(row[at])))
            for at in own
        )

    def names_columns(self, position: int) -> tuple[bool, Text | None]:
        """Whether the row is a header at all, rather than the first row of data."""
        row, below = self.rows[position], self.rows[position + 1 :]
        line = str(self.head[position][0])
        measures = any((any_number(row[at]) or 0) % 1 for at in self.numeric)
        if any(map(is_column_name, row)) and not measures and not self._recurs(row, below):
            return True, None
        if self.numeric:
            words = sum(is_word(row[at]) for at in self.numeric)
            if 2 * words >= len(self.numeric) or self._numbers_are_names(position):
                return True, None
            if words and any(map(has_column_word, row)):
                return True, None
        elif not self.is_list and not self._recurs(row, below):
            if sum(map(has_column_word, row)) > 1:
                return True, None
            return True, text(
                "Row {line} was taken as the names of the columns. If it is data, put a row of "
                "names above it.",
                line=line,
            )
        return False, text(
            "No row of column names was found, so row {line} was read as data. If it does name "
            "the columns, call the first one “name” or “id”.",
            line=line,
        )

    def _recurs(self, row: Cells, below: Sequence[Cells]) -> bool:
        """Whether a value of the row comes again in its column, as no column's name does."""
        others = [other for other in below if other != row]
        return any(
            is_word(row[at]) and 2 * sum(other[at] == row[at] for other in others) > len(others)
            for at in self.core
        )

    def _numbers_are_names(self, position: int) -> bool:
        """Years, or the ids of the sites along the top of a matrix."""
        row, below = self.rows[position], self.rows[position + 1 :]
        across = [at for at in self.numeric if at != self.core[0]]
        names = [as_words(row[at]) for at in across]
        if not names or len(set(names)) < len(names) or any(map(is_missing, names)):
            return False
        corner = row[self.core[0]]
        if all(row[at] == "" for at in self.core if at not in across):
            return all(name.isdigit() or is_word(name) for name in names)
        if not is_word(corner) or not all(name.isdigit() or is_total(name) for name in names):
            return False
        if all(is_year(name) or is_total(name) for name in names):
            return len(names) > 1 or position > 0 or has_column_word(corner)
        cells_below = [any_number(other[at]) or 0 for other in below for at in across]
        are_measures = len(names) > 1 and 2 * sum(cell % 1 > 0 for cell in cells_below) > len(
            cells_below
        )
        # Whole numbers over fractions, or words over a column of codes.
        if are_measures or self.core[0] in self.numeric:
            return True
        ids = {as_words(other[self.core[0]]) for other in below}
        counts_up = all(
            b.isdigit() and a.isdigit() and int(b) == int(a) + 1 for a, b in pairwise(names)
        )
        is_corner = bool(set("/\\") & set(as_words(corner))) and has_column_word(corner)
        return set(names) <= ids or (counts_up and len(names) > 3) or is_corner

    def has_groups_above(self, start: int) -> bool:
        """Whether the header repeats its names under a row of groups, such as years under sexes."""
        names = [cell for cell in self.rows[start] if cell != ""]
        if not start or len(set(names)) == len(names):
            return False
        above = self.rows[start - 1]
        return above[self.core[0]] == "" and len(_filled(above)) > 1

    def width_from(self, start: int) -> int:
        widths = [len(cells) for _, cells in self.head[start:]]
        return max(set(widths), key=widths.count)


def _filled(row: Cells) -> list[int]:
    return [at for at, cell in enumerate(row) if cell != ""]


def _names(levels: list[list[str]]) -> tuple[list[str], list[str]]:
    """A short name for each column, and the labels that all columns share."""
    width = max(map(len, levels))
    paths: list[list[str]] = []
    for labels in zip(*([*level, *[""] * (width - len(level))] for level in levels), strict=True):
        # A merged cell is blank except in its first column.
        first = next((at for at, label in enumerate(labels) if label), 0)
        paths.append([*(paths[-1][:first] if paths else [""] * first), *labels[first:]])
    stacked = [path for path in paths if len(set(path) - {""}) > 1]
    same = [at for at in range(len(levels)) if len({path[at] for path in stacked}) == 1]
    if len(same) == len(levels):
        labels_of = stacked[0]
        is_sidra = names_period(labels_of[0]) or " x " in labels_of[0]
        same = [at for at in same if is_sidra and (at == 0 or (at > 1 and is_total(labels_of[at])))]
    shared = [stacked[0][at] for at in same if stacked[0][at]]
    for path in stacked:
        for at in same:
            path[at] = ""
    return [" ".join(dict.fromkeys(filter(None, path))) for path in paths], shared
