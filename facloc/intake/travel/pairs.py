"""A table of travel, long or wide, as a list of pairs with a number each."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.findings import Finding, table_name
from facloc.core.questions import Question, Setting
from facloc.core.region import TravelUnit
from facloc.core.text import Text, counted, text
from facloc.intake.formats.cells import split
from facloc.intake.formats.encodings import decode
from facloc.intake.numbers import is_dash
from facloc.intake.reading import read_sheet
from facloc.intake.schema import NOT_NEGATIVE
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.source import Source
from facloc.intake.travel.clocks import Timed, with_durations
from facloc.intake.travel.headers import chosen_headers, guess_headers
from facloc.intake.travel.lengths import with_lengths
from facloc.intake.travel.no_route import NO_ROUTE, large_marker, negative_markers
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.units import SCALES, Scale, measured_in, scale_in
from facloc.intake.travel.wide import as_wide, without_summaries
from facloc.intake.values import Numbers, read_numbers

MOST_MARKERS = 3
_EVERY_COLUMN = "(…)"


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """Travel between labelled origins and destinations.

    `origin` and `destination` count `labels`. A value is inf for no route, and nan if unknown.

    `sheet` has a row for each pair, and `blank` lists those without a value. `scale` is None where
    the file does not say its unit, though it may say whether it `measures` lengths or times.
    `table` is the sheet as it was laid out, less what was set aside.
    """

    sheet: Sheet
    table: Sheet
    labels: list[str]
    origin: Positions
    destination: Positions
    values: Floats
    blank: list[int]
    headers: dict[str, str]
    scale: Scale | None
    measures: TravelUnit | None
    is_clocked: bool
    findings: list[Finding]

    @property
    def is_blocked(self) -> bool:
        return any(finding.blocks for finding in self.findings)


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


def read_pairs(sheet: Sheet, options: TravelOptions, known: Collection[str] = ()) -> Pairs:
    """`known` are the plain ids and names of the places and sites."""
    timed = with_durations(sheet)
    table, in_km = with_lengths(timed.sheet, options.decimal)
    sheet = table
    chosen = chosen_headers(sheet, options.columns)
    headers, rivals = guess_headers(sheet, chosen, options.unit)
    hints, doubts = [*sheet.titles, sheet.part, sheet.file], []
    if is_long(headers) and "value" in headers:
        value = headers["value"]
        label_of, (origin, destination) = _numbered(
            sheet.columns[headers["origin"]], sheet.columns[headers["destination"]]
        )
        ends, scale = [value], scale_in(value)
        hints.insert(0, value)
        doubts += [_which_travel(sheet, rivals)] if rivals else []
    elif is_long(headers) or options.kind == "links" or not (wide := as_wide(sheet, chosen)):
        raise InputError(
            text(
                "{file} has no clear columns for the origin, the destination and the travel. Call "
                "them “origin”, “destination” and “km” or “minutes”, or choose them.",
                file=table_name(sheet.file, sheet.named_part),
            )
        )
    else:
        table = without_summaries(wide, known)
        corner, *ends = table.columns
        label_of, (rows, columns) = _numbered(table.columns[corner], ends)
        origin, destination = np.repeat(rows, len(ends)), np.tile(columns, len(rows))
        value, headers, scale = _EVERY_COLUMN, {}, None
        hints.insert(0, corner)
        by_row = zip(*(table.columns[end] for end in ends), strict=True)
        lines = [line for line in table.lines for _ in ends]
        sheet = replace(table, columns={value: list(chain.from_iterable(by_row))}, lines=lines)
    numbers = _numbers(sheet, value, ends, options.decimal)
    measures = measured_in(value) or next(
        filter(None, (measured_in(hint, spelt_out=True) for hint in hints)), None
    )
    scale = scale or _scale_among(hints, measures)
    if not in_km.isdisjoint(ends):
        scale = SCALES["km"]
    if is_clocked := not timed.clocked.isdisjoint(ends):
        scale, measures = _clock_scale(timed, ends, hints), "min"
    return Pairs(
        sheet=sheet,
        table=table,
        labels=label_of,
        origin=origin,
        destination=destination,
        values=numbers.values,
        blank=[row for row in numbers.missing if np.isnan(numbers.values[row])],
        headers=headers,
        scale=scale,
        measures=scale.unit if scale else measures,
        is_clocked=is_clocked,
        findings=[*sheet.findings, *doubts, *numbers.findings],
    )


def _which_travel(sheet: Sheet, rivals: tuple[str, ...]) -> Finding:
    message = text(
        "Several columns could be the travel: {columns}. Choose one.",
        columns=[f"“{header}”" for header in rivals],
    )
    return sheet.finding(message).asking(Question(Setting.COLUMN, rivals, "value"))


def _numbered(*columns: Sequence[Cell]) -> tuple[list[str], list[Positions]]:
    """The distinct labels, and each column as positions among them."""
    labels: dict[str, int] = {}
    number = {
        cell: labels.setdefault(as_words(cell), len(labels))
        for cell in dict.fromkeys(chain(*columns))
    }
    return list(labels), [np.fromiter(map(number.get, cells), np.int64) for cells in columns]


def _numbers(sheet: Sheet, header: str, ends: Sequence[str], decimal: str | None) -> Numbers:
    """`ends` are the file's own headers of the cells, in turn.

    Here a dash is a blank: only in tables of counts does it mean zero.
    """
    cells = sheet.columns[header]

    def read_without(marks: Collection[Cell]) -> Numbers:
        cleared = ["" if cell in marks else cell for cell in cells] if marks else cells
        return read_numbers(
            replace(sheet, columns={**sheet.columns, header: cleared}) if marks else sheet,
            header,
            limits=NOT_NEGATIVE,
            decimal=decimal,
            column_of=lambda row: ends[row % len(ends)],
        )

    distinct = set(cells)
    dashes, no_route = set(filter(is_dash, distinct)), distinct & NO_ROUTE
    numbers, notes = read_without(dashes | no_route), []
    for mark in negative_markers(cells, distinct) if numbers.findings else ():
        no_route.add(mark)
        notes.append(_taken_as_no_route(as_words(mark), cells.count(mark)))
    if notes:
        numbers = read_without(dashes | no_route)
    values = numbers.values
    while (marker := large_marker(values)) and marker.is_certain and len(notes) < MOST_MARKERS:
        marked = values == marker.figure
        values[marked] = np.inf
        notes.append(_taken_as_no_route(as_words(marker.figure), int(marked.sum())))
    if marker:
        notes.append(
            text(
                "{figure} is far more than any other trip, and counts as travel. If it means "
                "“no route”, write inf instead.",
                figure=as_words(marker.figure),
            )
        )
    values[[row for row in numbers.missing if cells[row] in no_route]] = np.inf
    numbers.findings.extend(sheet.finding(note, blocks=False) for note in notes)
    return numbers


def _taken_as_no_route(figure: str, count: int) -> Text:
    return counted(
        "{count} pair has {figure}, which is taken to mean “no route”. If there is one, give its "
        "travel.",
        "{count} pairs have {figure}, which is taken to mean “no route”. Where there is one, give "
        "its travel.",
        count,
        figure=figure,
    )


def _scale_among(hints: Sequence[str], measures: TravelUnit | None) -> Scale | None:
    """A file called "within 60 min" does not make minutes of a column of distances."""
    scales = filter(None, (scale_in(hint, spelt_out=True) for hint in hints))
    return next((one for one in scales if one.unit == measures), None)


def _clock_scale(timed: Timed, ends: Sequence[str], hints: Sequence[str]) -> Scale | None:
    """1:05 was read as 65, which are seconds if it is minutes and seconds."""
    said = " ".join(hints).lower()
    if not timed.clocked & {*ends} <= timed.two_parts or re.search(r"h:mm|h:min|hora|hour", said):
        return SCALES["min"]
    return SCALES["s"] if re.search(r"m:ss|min:se", said) else None
