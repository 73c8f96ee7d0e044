"""A table of travel, long or wide, as a list of pairs with a number each."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.formats.cells import split
from facloc.intake.formats.encodings import decode
from facloc.intake.numbers import is_dash, is_word, mostly_numbers
from facloc.intake.reading import read_sheet
from facloc.intake.schema import NOT_NEGATIVE
from facloc.intake.sheet import Cell, Sheet, as_words, distinct_headers
from facloc.intake.source import Source
from facloc.intake.travel.headers import (
    Scale,
    chosen_headers,
    guess_headers,
    is_corner,
    is_time,
    scale_in,
)
from facloc.intake.travel.options import TravelOptions
from facloc.intake.values import SAMPLE, Numbers, read_numbers

_NO_ROUTE = {"inf", "Inf", "INF", "+inf", "Infinity", "infinity", "∞"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """Travel between labelled origins and destinations.

    `origin` and `destination` count `labels`. A value is inf for no route, and nan if unknown.

    `sheet` has a row for each pair, and `blank` lists those without a value. `scale` is None where
    the file does not say its unit.
    """

    sheet: Sheet
    labels: list[str]
    origin: Positions
    destination: Positions
    values: Floats
    blank: list[int]
    headers: dict[str, str]
    scale: Scale | None
    is_time: bool
    findings: list[Finding]


def read_table(source: Source, part: str | None) -> Sheet:
    """R's write.table leaves out the corner cell, so every row is longer than the header."""
    sheet = read_sheet(source, part=part)
    if sheet.delimiter and not sheet.parts and any(one.blocks for one in sheet.findings):
        try:
            content = decode(source)
        except InputError:  # compressed
            return sheet
        header, *rows = (cells for _, cells in islice(split("", content, sheet.delimiter, []), 20))
        if {len(cells) for cells in rows if any(cells)} == {len(header) + 1}:
            return read_sheet(Source(source.name, (sheet.delimiter + content).encode()))
    return sheet


def is_long(headers: Mapping[str, str]) -> bool:
    return "origin" in headers and "destination" in headers


def read_pairs(sheet: Sheet, options: TravelOptions) -> Pairs:
    chosen = chosen_headers(sheet, options.columns)
    headers = guess_headers(sheet, chosen, options.unit)
    hints = [*sheet.titles, sheet.part, sheet.file]
    if is_long(headers) and "value" in headers:
        value = headers["value"]
        label_of, (origin, destination) = _numbered(
            sheet.columns[headers["origin"]], sheet.columns[headers["destination"]]
        )
        scale = scale_in(value)
        hints.insert(0, value)
    elif is_long(headers) or options.kind == "links" or not (wide := as_wide(sheet, chosen)):
        raise InputError(
            text(
                "{file} has no clear columns for the origin, the destination and the travel. Call "
                "them “origin”, “destination” and “km” or “minutes”, or choose them.",
                file=sheet.file,
            )
        )
    else:
        corner, *ends = wide.columns
        label_of, (rows, columns) = _numbered(wide.columns[corner], ends)
        origin, destination = np.repeat(rows, len(ends)), np.tile(columns, len(rows))
        value, headers, scale = "(…)", {}, None
        hints.insert(0, corner)
        by_row = zip(*(wide.columns[end] for end in ends), strict=True)
        lines = [line for line in wide.lines for _ in ends]
        sheet = replace(wide, columns={value: list(chain.from_iterable(by_row))}, lines=lines)
    numbers = _numbers(sheet, value, options.decimal)
    return Pairs(
        sheet=sheet,
        labels=label_of,
        origin=origin,
        destination=destination,
        values=numbers.values,
        blank=[row for row in numbers.missing if np.isnan(numbers.values[row])],
        headers=headers,
        scale=scale or _scale_among(hints),
        is_time=any(map(is_time, hints)),
        findings=[*sheet.findings, *numbers.findings],
    )


def as_wide(sheet: Sheet, chosen: Mapping[str, str]) -> Sheet | None:
    """Its column of labels, then its columns of numbers; None if it has no such shape."""
    if [*sheet.columns] == distinct_headers([""] * len(sheet.columns)) and len(sheet) > 1:
        # Ids that are numbers were taken for a row of data.
        headers = distinct_headers(as_words(cells[0]) for cells in sheet.columns.values())
        sheet = sheet.only(range(1, len(sheet)))
        sheet = replace(sheet, columns=dict(zip(headers, sheet.columns.values(), strict=True)))
    first, worded = (
        next(iter(sheet.columns)),
        [one for one in sheet.columns if _has_words(sheet, one)],
    )
    corner = chosen.get("origin") or (first if is_corner(first) or not worded else worded[0])
    ends = [header for header in sheet.columns if header != corner and header not in worded]
    if not ends:
        return None
    return replace(sheet, columns={header: sheet.columns[header] for header in (corner, *ends)})


def _has_words(sheet: Sheet, header: str) -> bool:
    filled = [cell for cell in sheet.columns[header][:SAMPLE] if cell not in _NO_ROUTE]
    return any(map(is_word, filled)) and not mostly_numbers(filled)


def _numbered(*columns: Sequence[Cell]) -> tuple[list[str], list[Positions]]:
    """The distinct labels, and each column as positions among them."""
    labels: dict[str, int] = {}
    number = {
        cell: labels.setdefault(as_words(cell), len(labels))
        for cell in dict.fromkeys(chain(*columns))
    }
    return list(labels), [np.fromiter(map(number.get, cells), np.int64) for cells in columns]


def _numbers(sheet: Sheet, header: str, decimal: str | None) -> Numbers:
    """Here a dash is a blank: only in tables of counts does it mean zero."""
    cells = sheet.columns[header]
    marks = {cell for cell in set(cells) if cell in _NO_ROUTE or is_dash(cell)}
    if marks:
        cleared = ["" if cell in marks else cell for cell in cells]
        sheet = replace(sheet, columns={**sheet.columns, header: cleared})
    numbers = read_numbers(sheet, header, limits=NOT_NEGATIVE, decimal=decimal)
    numbers.values[[row for row in numbers.missing if cells[row] in _NO_ROUTE]] = np.inf
    return numbers


def _scale_among(hints: Iterable[str]) -> Scale | None:
    return next(filter(None, (scale_in(hint, spelt_out=True) for hint in hints)), None)
