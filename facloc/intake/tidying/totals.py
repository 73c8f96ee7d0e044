"""Rows that add up other rows. Left in, they would count everyone twice."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from facloc.core.brazil import STATE_CODES
from facloc.core.text import text
from facloc.intake.numbers import any_number, as_numbers, decimal_mark, is_word
from facloc.intake.schema import plain
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.tidying.labels import is_total, mentioning_total
from facloc.intake.values import SAMPLE, is_numeric

LABEL_COLUMNS = 5
COLUMNS_ADDED = 30
FIRST_ADDED = 30  # rows: enough to show that most figures are no sum
_STATES = {plain(name) for _, name in STATE_CODES.values()}
_COUNTRY = {"brasil", "brazil"}
_REGIONS = {
    prefix + name
    for prefix in ("", "regiao")
    for name in ("norte", "nordeste", "sudeste", "sul", "centrooeste")
}
_TERRITORIES = _COUNTRY | _REGIONS | _STATES
_BEFORE_A_NAME = re.compile(r"^\d{0,2}(estadod[aeo]|stateof)?")


def is_territory(name: str) -> bool:
    """Whether it is the name of Brazil, of one of its regions or of a state."""
    return _BEFORE_A_NAME.sub("", plain(name)) in _TERRITORIES


def without_totals(sheet: Sheet) -> Sheet:
    """A row called Total goes unsaid. Any other that goes, or perhaps should, has a finding."""
    if len(sheet) < 2:
        return sheet
    labels = list(islice(sheet.columns.values(), LABEL_COLUMNS))
    obvious, likely, possible = set(), set(_territories(labels)), set()
    for row, label in _called_total(labels):
        if is_total(label):
            obvious.add(row)
        elif _is_sparse(sheet, row) and not _has_its_own_code(labels[0], row):
            likely.add(row)
        else:
            possible.add(row)
    obvious |= {end for end in (0, len(sheet) - 1) if _is_a_bare_total(sheet, end)}
    gone = obvious | likely
    rest = sheet.without(gone, text("totals"))
    for end in {0, len(rest) - 1} if len(rest) > 2 else ():
        if total := _sum_of_the_others(rest, end):
            row = sheet.lines.index(rest.lines[end])
            name = plain(_label(labels, row))
            has_names = bool(_label(labels, len(sheet) // 2))
            is_named = row in possible or name in _COUNTRY | _STATES or (has_names and not name)
            # Among a few round figures, one may equal the others by chance.
            if is_named or (len(rest) > 10 and total > 1000 and total % 100):
                likely.add(row)
            elif len(rest) > 3 and total > 1000 and total % 100:
                possible.add(row)
    if likely - gone:
        rest = sheet.without(obvious | likely, text("totals"))
    left_out = sheet.findings_at(
        sorted(likely - obvious),
        lambda row: text(
            "“{name}” was left out as a total of other rows. If it is a place, give it a name "
            "and figures of its own.",
            name=_label(labels, row),
        ),
        blocks=False,
    )
    kept = sheet.findings_at(
        sorted(possible - likely),
        lambda row: text(
            "“{name}” may be a total of other rows. If it is, delete the row.",
            name=_label(labels, row),
        ),
        blocks=False,
    )
    return replace(rest, findings=(*sheet.findings, *left_out, *kept))


def _label(labels: Sequence[Sequence[Cell]], row: int) -> str:
    return max(
        (as_words(cells[row]) for cells in labels if is_word(cells[row])), key=len, default=""
    )


def _called_total(labels: Sequence[Sequence[Cell]]) -> Iterator[tuple[int, Cell]]:
    """Rows with Total where a name should be. Beside a name, Total is a category, such as a sex."""
    for position, cells in enumerate(labels):
        totals = mentioning_total(cells)
        if not totals:
            continue
        rows = [row for row, cell in enumerate(cells) if cell in totals]
        others = len(cells) - len(rows) - cells.count("")
        before = [one for one in labels[:position] if len(set(one)) == len(one)]
        has_names = 2 * len(set(cells) - totals - {""}) > others
        # Beside a column that names every row, as a clinic's cover may be "Total" or "Partial".
        is_attribute = any(all(map(is_word, one[:SAMPLE])) for one in before)
        for row in rows:
            opens_row = all(one[row] == "" for one in labels[:position])
            is_alone = not any(
                is_word(one[row]) and not is_total(one[row]) for one in labels if one is not cells
            )
            if (has_names and not is_attribute) or (opens_row and is_alone and others):
                yield row, cells[row]


def _is_a_bare_total(sheet: Sheet, row: int) -> bool:
    """Whether Total is the only word of a sparse row, in whichever column the names are."""
    words = [
        cells[row] for cells in islice(sheet.columns.values(), COLUMNS_ADDED) if is_word(cells[row])
    ]
    return len(words) == 1 and is_total(words[0]) and _is_sparse(sheet, row)


def _is_sparse(sheet: Sheet, row: int) -> bool:
    """Whether the row lacks what both of its neighbours have, such as a code or coordinates."""
    near = [other for other in (row - 1, row + 1) if 0 <= other < len(sheet)]
    first = next(iter(sheet.columns.values()))
    blank = [
        cells
        for cells in sheet.columns.values()
        if cells[row] == "" and all(cells[other] != "" for other in near)
    ]
    return len(blank) > 1 or first[row] == ""


def _has_its_own_code(cells: Sequence[Cell], row: int) -> bool:
    """As a hospital called Total Med has in a register. A total's code is all 0s or 9s."""
    code = as_words(cells[row])
    is_a_code = code.isdigit() and len(code) >= 6 and not code.endswith(("000", "999"))
    return is_a_code and cells.count(cells[row]) == 1


def _territories(labels: Sequence[Sequence[Cell]]) -> Iterator[int]:
    """IBGE lists the country, regions and states among the smaller units that make them up."""
    for codes, names in pairwise(labels[:3]):
        usual = as_words(codes[len(codes) * 3 // 4])
        if usual.isdigit() and len(usual) >= 6:
            for row, code in enumerate(codes):
                is_short = len(code) <= 2 if isinstance(code, str) else code < 100
                if is_short and is_territory(as_words(names[row])):
                    yield row
    for cells in labels[:2] if len(labels[0]) < 2 * len(_STATES) else ():
        words = [plain(as_words(cell)).lstrip("0123456789") for cell in cells]
        states = sum(word in _STATES for word in words)
        wholes = _COUNTRY | _REGIONS if states else _COUNTRY
        parts = states or sum(word in _REGIONS for word in words)
        if 2 * parts > len(words) and len(set(words)) == len(words):
            yield from (row for row, word in enumerate(words) if word in wholes)


def _sum_of_the_others(sheet: Sheet, row: int) -> float | None:
    """The largest figure of the row that is the sum of the rest of its column."""
    sums = []
    for header, cells in islice(sheet.columns.items(), COLUMNS_ADDED):
        if any_number(cells[row]) is None:
            continue
        sample = [cells[row], *cells[1 : min(FIRST_ADDED, len(cells) - 1)]]
        for mark in decimal_mark(sample) or ".,":
            own, *some = as_numbers(sample, mark)
            if own > 0 and np.nansum(some) <= own * (1 + 1e-9) and is_numeric(sheet, header):
                others = np.delete(as_numbers(cells, mark), row)
                if (others > 0).sum() > 1 and math.isclose(np.nansum(others), own):
                    sums.append(float(own))
    return max(sums, default=None)
