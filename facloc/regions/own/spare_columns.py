"""Columns with no meaning of their own, kept for rules of eligibility, priority and need.

Nobody asked for them, so they never raise a finding and never replace a built-in column.
One with a fault is left out; chosen as a value, it has its faults named.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from facloc.core.region import PlaceValue, Words
from facloc.intake.evidence import is_label, is_ratio
from facloc.intake.meanings import has_word
from facloc.intake.schema import NO, YES, plain
from facloc.intake.sheet import Sheet
from facloc.intake.values import is_numeric, read_numbers, sample_of
from facloc.regions.own.builder import RegionBuilder, SiteColumn
from facloc.regions.own.places import key_called
from facloc.regions.own.reading import TableReader

MOST_COLUMNS = 40
MOST_CELLS = 300_000  # so that a wide census table is read as quickly as a narrow one

_ANSWERS: dict[str, float | None] = {"": None, **dict.fromkeys(YES, 1.0), **dict.fromkeys(NO, 0.0)}


def keep_for_places(
    builder: RegionBuilder, file: TableReader, of_row: Sequence[str | None]
) -> None:
    """`of_row` gives each row's place. With several rows to a place, no one value stands for it."""
    for header in () if file.given.is_typed else file.guess.columns.get("demand", ()):
        if (demand := builder.demands.get(header)) and _is_free(builder, header):
            builder.values[header] = PlaceValue(label=demand.label, values=demand.values)
    counts = Counter(filter(None, of_row))
    row_of = {place: row for row, place in enumerate(of_row) if place and counts[place] == 1}
    if 2 * len(row_of) <= len(counts):
        return
    rows = [row_of.get(place) for place in builder.places.id]
    for header, cells in _values(file):
        if _is_free(builder, header) and header not in builder.demands:
            values = tuple(None if row is None else cells[row] for row in rows)
            if any(value is not None for value in values):
                builder.values[header] = PlaceValue(label=_label(file, header), values=values)
                file.spare.append(header)


def keep_for_sites(builder: RegionBuilder, file: TableReader, rows: Mapping[int, str]) -> None:
    """`rows` gives each row's site."""
    for header, cells in _values(file):
        key = key_called(header, builder.values)
        # Under the name of a column of the places, a site's own figure outranks its place's.
        if key not in builder.site_values:
            known = {site: cell for row, site in rows.items() if (cell := cells[row]) is not None}
            builder.site_values[key] = SiteColumn(_label(file, header), known)
            file.spare.append(header)


def _is_free(builder: RegionBuilder, header: str) -> bool:
    """Whether the places have no such value, or only that of an earlier file."""
    known = builder.values.get(key_called(header, builder.values))
    return known is None or (known.label.keys() == {"en"} and header in builder.values)


def _values(file: TableReader) -> Iterator[tuple[str, list[float | None]]]:
    """None, where the planner has said that no column is a value."""
    if file.given.is_typed or file.given.columns.get("values") == ():
        return
    sheet = file.sheet
    measures = (header for header in file.guess.unused(sheet) if _measures(sheet, header))
    for header in islice(measures, min(MOST_COLUMNS, MOST_CELLS // max(len(sheet), 1))):
        if (cells := _cells(file, header)) is not None:
            yield header, cells


def _measures(sheet: Sheet, header: str) -> bool:
    if len(set(sheet.columns[header])) < 2 or has_word(header, "lat latitude lon lng longitude"):
        return False
    if not is_numeric(sheet, header):
        return all(plain(str(cell)) in _ANSWERS for cell in sample_of(sheet.columns[header]))
    is_a_size = has_word(header, "area") and not has_word(header, "shape id code codigo cod")
    return is_a_size or not is_label(sheet, header)


def _cells(file: TableReader, header: str) -> list[float | None] | None:
    sheet = file.sheet
    if not is_numeric(sheet, header):
        answers = {cell: plain(str(cell)) for cell in set(sheet.columns[header])}
        if not _ANSWERS.keys() >= set(answers.values()):
            return None
        return [_ANSWERS[answers[cell]] for cell in sheet.columns[header]]
    numbers = read_numbers(sheet, header, decimal=file.given.decimal, whole=not is_ratio(header))
    if numbers.findings:
        return None
    return [None if math.isnan(one) else one for one in numbers.values.tolist()]


def _label(file: TableReader, header: str) -> Words:
    return {"en": f"{header.replace('_', ' ')} ({file.sheet.file})"}
