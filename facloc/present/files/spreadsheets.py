"""A comparison as an Excel workbook or as CSV."""

import csv
import io
import re
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from typing import Any

from babel.numbers import get_decimal_symbol

from facloc.analysis.capacity import Capacity
from facloc.analysis.columns import statuses
from facloc.analysis.staff import Staff
from facloc.core.text import Language
from facloc.present import comparison_detail, premises, staff
from facloc.present.comparison import Comparison, Entry
from facloc.present.credits import credits_of
from facloc.present.escape import as_csv_text
from facloc.present.families import extra_beds, referrals, schedule, sizing
from facloc.present.gaps.tables import Remaining
from facloc.present.plan_tables import places_table, sites_table
from facloc.present.priority import Bands
from facloc.present.record import record_lines
from facloc.present.rule_prices import prices_note, prices_table
from facloc.present.table import Column, Form, Table
from facloc.studies.outcome import Outcome

LONGEST_SHEET_NAME = 31


def all_places(comparison: Comparison) -> Table:
    """One row per scenario and place."""
    return _stacked(comparison, places_table, lambda one: list(one.dataset.problem.place_ids))


def all_sites(comparison: Comparison) -> Table:
    return _stacked(comparison, _sites_with_beds, _site_ids)


def _site_ids(outcome: Outcome) -> list[str]:
    return list(statuses(outcome.measure, outcome.today))


def _sites_with_beds(outcome: Outcome, tr: Language) -> Table:
    table, sites = sites_table(outcome, tr), _site_ids(outcome)
    if not (beds := referrals.beds_of(outcome)):
        return table
    return Table(
        table.title,
        *table.columns,
        Column(tr("Beds"), [beds[site][0] if site in beds else None for site in sites], 0),
        Column(tr("Source of the beds"), [*map(referrals.bed_sources(outcome, tr).get, sites)]),
    )


def _beds(comparison: Comparison) -> list[Table]:
    shared = {one: found for one in comparison.outcomes if (found := referrals.shared_beds(one))}

    def stacked(build: Callable[[Capacity, Outcome, Language], Table]) -> Table:
        return _stacked(comparison, lambda one, tr: build(shared[one], one, tr), only=shared)

    def to_add(_: Capacity, outcome: Outcome, tr: Language) -> Table:
        found = extra_beds.added_beds(outcome)
        table = extra_beds.adding_table(found, outcome, tr)
        words = (extra_beds.adding_sentence, extra_beds.adding_note)
        detail = " ".join(say(found, outcome, tr) for say in words)
        return Table(table.title, *table.columns, Column(tr("Detail"), [detail] * len(table)))

    tables = map(stacked, (referrals.beds_table, referrals.unmet_table, to_add)) if shared else ()
    return [table for table in tables if len(table)]


def _staff(comparison: Comparison) -> list[Table]:
    sized = {one: found for one in comparison.outcomes if (found := staff.staff_of(one))}

    def stacked(build: Callable[[Staff, Language], Table]) -> Table:
        return _stacked(comparison, lambda one, tr: build(sized[one], tr), only=sized)

    return [*filter(len, map(stacked, (staff.staff_table, staff.transfers_table)))] if sized else []


def _sizing(comparison: Comparison) -> list[Table]:
    if not sizing.area_tables(comparison.basis, comparison.tr):
        return []
    return [_stacked(comparison, lambda one, tr: sizing.area_tables(one, tr)[0])]


def _rule_prices(comparison: Comparison) -> list[Table]:
    priced = {one: found for one in comparison.outcomes if (found := comparison.pricer(one))}

    def with_note(outcome: Outcome, tr: Language) -> Table:
        table = prices_table(priced[outcome], outcome, tr)
        note = Column(tr("Detail"), [prices_note(outcome, tr)] * len(table))
        return Table(table.title, *table.columns, note)

    return [_stacked(comparison, with_note, only=priced)] if priced else []


def all_events(comparison: Comparison) -> Table:
    """One row per scenario, period and site."""

    def ids(outcome: Outcome) -> list[str]:
        return [event.site for event in schedule.events_or_changes(outcome)]

    return _stacked(comparison, schedule.events_table, ids)


def _schedules(comparison: Comparison) -> list[Table]:
    if not comparison.basis.measure.periods:
        return []
    return [_stacked(comparison, schedule.periods_table), all_events(comparison)]


def _stacked(
    comparison: Comparison,
    build: Callable[[Outcome, Language], Table],
    ids: Callable[[Outcome], list[str]] | None = None,
    only: Container[Outcome] | None = None,
) -> Table:
    tr = comparison.tr
    parts = [
        {
            column.label: column
            for column in (
                Column(tr("Scenario"), [entry.name] * len(table)),
                *([Column(tr("Code"), ids(entry.outcome))] if ids else []),
                *table.columns,
                *_marks(comparison, entry, len(table)),
            )
        }
        for entry in comparison.entries
        if entry.outcome
        and (only is None or entry.outcome in only)
        and (table := build(entry.outcome, tr)) is not None
    ]

    def joined(model: Column) -> Column:
        values: list[object] = []
        for part in parts:
            blank = [None] * len(part[tr("Scenario")].values)
            values += part[model.label].values if model.label in part else blank
        return replace(model, values=values)

    every = {
        label: one for part in sorted(parts, key=len, reverse=True) for label, one in part.items()
    }
    return Table(table.title, *map(joined, every.values()))


def _marks(comparison: Comparison, entry: Entry, rows: int) -> Iterator[Column]:
    """On every row, since rows get sorted and copied; and only where some plan needs them."""
    tr, entries = comparison.tr, comparison.entries
    if any(one.rescored_on is not None for one in entries):
        yield Column(tr("Re-scored on the assumptions of"), [entry.rescored_on] * rows)
    if any(one.broken_rules for one in entries):
        yield Column(tr("Broken rules"), [entry.broken_rules] * rows)


def _premises(comparison: Comparison) -> Table:
    tr, about = comparison.tr, comparison.dataset.region.about
    rows = [(tr("Region"), tr.pick(about.title))]
    rows += [(tr("Assumptions"), line) for line in premises.assumptions(comparison.dataset, tr)]
    if bands := Bands.of(comparison.dataset, tr):
        rows.append((bands.title, bands.note))
    if gaps := Remaining.for_files(comparison):
        rows += [(tr("Gaps"), line) for line in gaps.notes()]
    rows += [(tr("Warning"), line) for line in comparison.warnings()]
    for outcome in comparison.outcomes:
        lines = [*premises.rules(outcome, tr), outcome.scenario.notes]
        if referrals.beds_of(outcome):
            lines.append(referrals.beds_premise(outcome, tr))
        if found := staff.staff_of(outcome):
            lines += [staff.staff_sentence(found, tr), staff.staff_premise(found, outcome, tr)]
        rows += [(outcome.scenario.name, line) for line in lines if line]
    rows += [(tr("What was read"), line) for line in record_lines(comparison.dataset.region, tr)]
    rows += [(tr("Data caveats"), tr.pick(caveat)) for caveat in about.caveats]
    rows += [(tr("Sources"), line) for line in credits_of(comparison.dataset.region, tr)]
    topics, lines = map(list, zip(*rows, strict=True))
    return Table(tr("Assumptions"), Column(tr("Topic"), topics), Column(tr("Detail"), lines))


def workbook(comparison: Comparison) -> bytes:
    tables = [
        comparison.summary(),
        *_schedules(comparison),
        all_sites(comparison),
        *_beds(comparison),
        *_sizing(comparison),
        *_staff(comparison),
        *_rule_prices(comparison),
        all_places(comparison),
        comparison_detail.loads(comparison),
        *comparison_detail.by_income(comparison),
        *(gaps.tables() if (gaps := Remaining.for_files(comparison)) else ()),
        *(
            comparison_detail.by_group(comparison, group, equity=True)
            for group in comparison.dataset.region.groups
        ),
        _premises(comparison),
    ]
    return as_workbook(tables)


def as_workbook(tables: list[Table]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for table in tables:
            taken = {sheet.name.casefold() for sheet in book.worksheets()}
            fill_sheet(book, book.add_worksheet(_sheet_name(table.title, taken)), table)
    return content.getvalue()


def fill_sheet(book: Any, sheet: Any, table: Table) -> None:
    bold = book.add_format({"bold": True, "bottom": 1})
    formats: dict[Form, Any] = {}
    for across, column in enumerate(table.columns):
        sheet.write_string(0, across, column.label, bold)
        for down, (value, form) in enumerate(column.cells(), start=1):
            if form is None:
                sheet.write_string(down, across, value)  # `write` would guess formulas and links
            elif value is not None:
                if form not in formats:
                    pattern = "#,##0" + ("." + "0" * form.decimals).rstrip(".") + "%" * form.percent
                    formats[form] = book.add_format({"num_format": pattern})
                sheet.write_number(down, across, value, formats[form])
    sheet.freeze_panes(1, 0)
    sheet.autofit(500)


def _sheet_name(title: str, taken: set[str]) -> str:
    """Excel limits a name's length and characters, and wants each to be distinct."""
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[: LONGEST_SHEET_NAME - 3].strip() or "-"
    names = (stem, *(f"{stem} {number}" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name.casefold() not in taken)


def as_csv(table: Table, tr: Language) -> bytes:
    """In the dialect that Excel opens unaided in that language."""
    point = get_decimal_symbol(tr.code)

    def written(value: Any, form: Form | None) -> str:
        if form is None:
            return as_csv_text(value)
        return "" if value is None else f"{value:.12g}".replace(".", point)

    content = io.StringIO()
    writer = csv.writer(content, delimiter=";" if point == "," else ",")
    writer.writerow(as_csv_text(column.label) for column in table.columns)
    for row in zip(*(column.cells() for column in table.columns), strict=True):
        writer.writerow(written(*cell) for cell in row)
    return content.getvalue().encode("utf-8-sig")
