"""The demands that a file's columns give."""

import re
from collections.abc import Mapping
from itertools import chain

import numpy as np

from facloc.core.region import Demand, Words
from facloc.core.text import counted, in_every_language, text
from facloc.intake.adding.categories import is_all
from facloc.intake.meanings import counts_people
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.reading import TableReader
from facloc.regions.own.sums import (
    PlaceRows,
    columns_to_add,
    figures_of,
    listed,
    note_a_total_of_years,
    note_low_sums,
    rows_by_period,
)

_CODED = re.compile(r"[A-Za-z]\d+")  # as the census calls its variables


def demands_in(
    builder: RegionBuilder, file: TableReader, rows: PlaceRows, counted_in: str
) -> tuple[dict[str, Demand], tuple[str, ...]]:
    """By key; and the keys of those that are periods."""
    if by_period := rows_by_period(file, rows):
        demands, periods = {}, tuple(by_period)
        for period, its in by_period.items():
            demand = next(iter(_demands(builder, file, its, counted_in).values()))
            demands[period] = demand.replace(label={"en": f"{period}: {demand.label['en']}"})
    else:
        demands, periods = _demands(builder, file, rows, counted_in), file.headers("periods")
    note_a_total_of_years(file)
    file.totals |= {key: float(sum(demand.values)) for key, demand in demands.items()}
    return demands, periods


def _demands(
    builder: RegionBuilder, file: TableReader, rows: PlaceRows, counted_in: str
) -> dict[str, Demand]:
    """By header. The sum of several columns goes before them."""
    each = {one: _demand(builder, file, one, rows, counted_in) for one in figures_of(file)}
    if added := columns_to_add(file):
        return {" + ".join(added): _sum_of(file, {one: each[one] for one in added})} | each
    return each


def _demand(
    builder: RegionBuilder, file: TableReader, header: str, rows: PlaceRows, counted_in: str
) -> Demand:
    used = list(chain(*rows))
    numbers, cells = file.numbers(header, used), file.sheet.columns[header]
    missing = set(numbers.missing)
    unknown: list[str] = []
    partial: list[str] = []
    for name, its in zip(builder.places.name, rows, strict=True):
        if missing.isdisjoint(its) and its:
            continue
        (unknown if missing.issuperset(its) else partial).append(name)
        if its and missing.issuperset(its):
            message = text(
                "{column} of {place} is not available ({cell}), so it counts as zero. Give a "
                "number if you have one.",
                column=header,
                place=name,
                cell=f"“{cells[its[0]]}”" if cells[its[0]] else text("a blank cell"),
            )
            file.note(message, its[0])
    if partial:
        builder.caveats.append(note_low_sums(file, header, partial))
    owners = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    values = np.bincount(owners, np.nan_to_num(numbers.values[used]), len(rows))
    if not values.any() and not any(finding.blocks for finding in numbers.findings):
        file.refuse(text("{column} is zero or blank everywhere. Choose another.", column=header))
    caution: Words = {}
    if unknown:
        caution = in_every_language(
            counted(
                "{count} place has no figure, and counts as zero.",
                "{count} places have no figure, and count as zero.",
                len(unknown),
            )
        )
        builder.caveats.append(
            text(
                "{column} has no figure for {places}, counted as zero.",
                column=header,
                places=listed(unknown),
            )
        )
    label = header.replace("_", " ")
    if file.given.is_typed:  # still the region's own demand, with its unit and its caution
        return next(iter(builder.demands.values())).replace(
            label={"en": file.sheet.file},
            values=values.tolist(),
            **{"caution": caution} if caution else {},
        )
    return Demand(
        label={"en": f"{label} ({file.sheet.file})"},
        unit={"en": counted_in} if counted_in else _unit(file, label),
        values=values.tolist(),
        caution=caution,
    )


def _sum_of(file: TableReader, parts: Mapping[str, Demand]) -> Demand:
    file.note(text("The demand is the sum of {columns}.", columns=list(parts)))
    first, *others = parts.values()
    is_alike = all(one.unit == first.unit for one in others)
    return Demand(
        label={"en": f"{' + '.join(parts).replace('_', ' ')} ({file.sheet.file})"},
        unit=first.unit if is_alike else _unit(file, ""),
        values=np.sum([one.values for one in parts.values()], axis=0).tolist(),
        caution=next((one.caution for one in parts.values() if one.caution), {}),
    )


def _unit(file: TableReader, label: str) -> Words:
    is_a_noun = label[:1].isalpha() and label.lower() not in ("demand", "demanda", "weight", "peso")
    is_a_noun &= not is_all(label) and not _CODED.fullmatch(label)
    if counts_people(label if is_a_noun else " ".join(file.sheet.titles)):
        return in_every_language(text("people"))
    if is_a_noun:
        return {"en": label if label[1:2].isupper() else label[0].lower() + label[1:]}
    return in_every_language(text("units of demand"))
