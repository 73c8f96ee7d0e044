"""`facloc diagnose`: where today's supply falls short of the need."""

import inspect
from pathlib import Path
from typing import Annotated, Any

import typer

from facloc.analysis.access import Fading
from facloc.cli.files import write_file
from facloc.cli.need import take_need
from facloc.cli.region import REGION_OPTIONS, chosen_region
from facloc.cli.terminal import (
    JsonOption,
    LanguageOption,
    NeedOption,
    NeedPerUnitOption,
    NeedShareOption,
    Terminal,
)
from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.present.files.gaps import FILES, as_data
from facloc.present.gaps import tables
from facloc.present.gaps.diagnosis import Diagnosis
from facloc.present.table import Table
from facloc.regions.cases import DEFAULT_CASE
from facloc.studies.outcome import Dataset


def diagnose(
    *,
    radius: Annotated[
        float | None,
        typer.Option(help="The reach, in km or min. By default, that of nine people in ten."),
    ] = None,
    decay: Annotated[Fading, typer.Option(help="How far supply counts for less.")] = "none",
    by: Annotated[
        str | None, typer.Option(metavar="GROUP", help="By default, the health regions.")
    ] = None,
    need: NeedOption = None,
    need_share: NeedShareOption = None,
    need_per_unit: NeedPerUnitOption = None,
    top: Annotated[int, typer.Option(min=1, help="How many of the worst to print.")] = 10,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write .xlsx, .csv or .geojson.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: JsonOption = False,
    language: LanguageOption = None,
    **where: Any,
) -> None:
    """Show where today's supply falls short of the need. Nothing is solved."""
    terminal = Terminal.for_user(language)
    if output is not None and output.suffix[1:].lower() not in FILES:
        raise InputError(
            text(
                "A diagnosis cannot be written as {name}. End the name in one of: {known}.",
                name=output.name,
                known=", ".join(f".{ending}" for ending in FILES),
            )
        )
    with_need = take_need(where, need, need_share, need_per_unit)
    region, demand = chosen_region(terminal, DEFAULT_CASE, **where)
    dataset = Dataset(region, with_need(region, Assumptions(demand=demand)))
    diagnosis = Diagnosis(dataset, terminal.tr, within=radius, decay=decay, group=by)
    if output is not None:
        write_file(output, FILES[output.suffix[1:].lower()].write(diagnosis), replace=force)
    if as_json:
        terminal.json(as_data(diagnosis))
    else:
        _tell(terminal, diagnosis, top)


def _tell(terminal: Terminal, diagnosis: Diagnosis, top: int) -> None:
    terminal.say(" ".join(diagnosis.headline()).strip(), bold=True)
    figures = tables.whole(diagnosis, diagnosis.today).values()
    terminal.say(*(f"{one.label}: {one.shown(terminal.tr)[0]}" for one in figures))
    groups = [tables.by_group(diagnosis, diagnosis.group)] if diagnosis.group else []
    for table in (*groups, tables.by_place(diagnosis)):
        worst = range(min(len(table), top))
        terminal.table(Table(table.title, *(one.take(worst) for one in table.columns)))
    if (income := tables.by_income(diagnosis)) is not None:
        terminal.table(income[0])
    terminal.say(*diagnosis.premises(), diagnosis.caution())


diagnose.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
    [
        *REGION_OPTIONS,
        *list(inspect.signature(diagnose).parameters.values())[:-1],
    ]
)
