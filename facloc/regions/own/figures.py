"""What a file says of its facilities: costs, capacities, levels and supply."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator

from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.meanings import MEANINGS
from facloc.regions.defaults import usual_figure
from facloc.regions.own.builder import RegionBuilder, UnitRow
from facloc.regions.own.reading import TableReader
from facloc.regions.own.site_rows import (
    Rows,
)

FIGURES = {"cost": "fixed_cost", "capacity": "capacity"}  # by meaning, the field of a site


def add_figures(builder: RegionBuilder, file: TableReader, rows: Rows) -> None:
    """Facilities that share a site add up."""
    for meaning, name in FIGURES.items():
        totals: dict[str, float] = defaultdict(float)
        for row, amount in known_amounts(file, meaning, rows).items():
            totals[rows[row]] += amount
        for site, total in totals.items():
            builder.sites[site] = builder.sites[site]._replace(**{name: total})  # type: ignore[arg-type]
        if totals:
            file.totals[str(file.header(meaning))] = sum(totals.values())


def incomplete_columns(builder: RegionBuilder) -> Iterator[Finding]:
    today = {unit.site for unit in builder.units}
    for meaning, name in FIGURES.items():
        cells = {key: getattr(site, name) for key, site in builder.sites.items()}
        spared = today if meaning == "cost" else ()
        blank = [
            builder.sites[key].name for key in cells if cells[key] is None and key not in spared
        ]
        if blank and any(cell is not None for cell in cells.values()):
            told = {"column": MEANINGS[meaning].label, "sites": blank}
            told |= {"amount": round(usual_figure(cells.values()), 2)}
            message = text(
                "“{column}” is missing for {sites}. The other sites keep their own. For these, "
                "give a default with {option}; without it, the median is assumed: {amount}.",
                option=f"--default-{meaning} (default_{meaning}=)",
                **told,
            ).on_page(
                text(
                    "“{column}” is missing for {sites}. The other sites keep their own, and their "
                    "median, {amount}, is assumed for these. Give your own figure beside the "
                    "plan.",
                    **told,
                )
            )
            yield Finding(message, blocks=False)


def units_in(builder: RegionBuilder, file: TableReader, rows: Rows) -> list[UnitRow]:
    levels, vehicles = _counts(file, "level", rows, 1), _counts(file, "vehicles", rows, 0)
    beds, supply = known_amounts(file, "beds", rows), known_amounts(file, "supply", rows)
    return [
        UnitRow(
            site,
            file.names[row] or builder.sites[site].name,
            levels.get(row),
            vehicles.get(row),
            beds.get(row),
            *file.points.get(row, ()),
        )._replace(supply=supply.get(row))
        for row, site in rows.items()
    ]


def known_amounts(file: TableReader, meaning: str, rows: Collection[int]) -> dict[int, float]:
    """By row, where the file gives an amount."""
    if (values := file.amounts(meaning, list(rows))) is None:
        return {}
    return {row: float(values[row]) for row in rows if not math.isnan(values[row])}


def _counts(file: TableReader, meaning: str, rows: Rows, usual: int) -> dict[int, int]:
    """By row; empty if the file has no such column."""
    header, values = file.header(meaning), file.amounts(meaning, list(rows))
    if header is None or values is None:
        return {}
    faulty = {finding.line for finding in file.findings}
    for row in rows:
        if math.isnan(values[row]) and file.sheet.lines[row] not in faulty:
            message = text(
                "{column} is blank, and counts as {usual}. Fill it in.", column=header, usual=usual
            )
            file.note(message, row)
    return {row: usual if math.isnan(values[row]) else int(values[row]) for row in rows}
