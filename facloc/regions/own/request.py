"""A region from the files named on the command line."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from facloc.cli.terminal import Terminal
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import Text, text
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.present.findings import in_short
from facloc.regions.connect import TravelOptions
from facloc.regions.own.assemble import Assembly, assemble
from facloc.regions.own.recipe import Input, Recipe

FINDINGS_OF_A_KIND = 200

Settings = dict[str, dict[str, tuple[str, ...]]]  # by role and by key


def inputs(
    files: Mapping[FileRole, Path],
    columns: Sequence[str],
    only: Sequence[str],
    parts: Sequence[str],
    systems: Sequence[str],
    decimal: str | None,
) -> dict[FileRole, Input]:
    for_each = [
        f"{role}={entry}" if role else entry
        for entry in systems
        for role in ([""] if entry.partition("=")[0] in files else files)
    ]
    meanings, rows = _settings("--column", columns, files), _settings("--only", only, files)
    part, crs = _settings("--sheet", parts, files), _settings("--crs", for_each, files)
    return {
        role: Input(
            source=Source.at(path),
            part=part[role].get("", [None])[-1],
            columns={key: tuple(filter(None, headers)) for key, headers in meanings[role].items()},
            only=rows[role],
            decimal=decimal,
            crs=crs[role].get("", [None])[-1],
        )
        for role, path in files.items()
    }


def _settings(option: str, entries: Sequence[str], files: Mapping[FileRole, Path]) -> Settings:
    """From entries of the form ROLE=VALUE or ROLE.KEY=VALUE."""
    found: Settings = defaultdict(dict)
    for entry in entries:
        target, equals, value = entry.partition("=")
        role, _, key = target.partition(".")
        if not equals or role not in files:
            raise InputError(
                text(
                    "{option} {entry} names none of the files given. Start it with one of "
                    "{roles}, as --help shows.",
                    option=option,
                    entry=entry,
                    roles=", ".join(files),
                )
            )
        found[role][key] = (*found[role].get(key, ()), value)
    return found


def checked_region(
    terminal: Terminal, base: Region | None, given: dict[FileRole, Input], travel: dict[str, Any]
) -> Region:
    """Findings that do not block go to standard error."""
    if file := given.get(FileRole.TRAVEL):
        columns = {key: headers[-1] for key, headers in file.columns.items() if headers}
        travel = travel | {"part": file.part, "crs": file.crs, "columns": columns}
    with terminal.progress() as on_step:
        done = assemble(Recipe(base=base, inputs=given, travel=TravelOptions(**travel)), on_step)
    findings = sorted(done.findings, key=lambda finding: finding.blocks)
    terminal.complain(in_short(findings, of_a_kind=FINDINGS_OF_A_KIND))
    if done.region is None:
        raise InputError(*_options_that_answer(done))
    return done.region


def _options_that_answer(done: Assembly) -> Iterator[Text]:
    for role, file in done.readings.items():
        for meaning in sorted(file.asked):
            header = file.guess.undecided[meaning][0]
            option = f'--column "{role}.{meaning}={header}"'
            if meaning == "demand":
                option = f'--demand-column "{header}"'
            yield text("Choose it with {option}.", option=option)
