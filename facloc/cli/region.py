"""The options that say which region is meant: a case, a state, or the planner's own files."""

import inspect
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from facloc.cli.terminal import Terminal
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.intake.travel.options import FileUnit
from facloc.present.findings import in_short
from facloc.present.record import record_lines
from facloc.regions.own.request import Request, role_of

FINDINGS_OF_A_KIND = 200
BESIDE_A_FAULT = 10  # notes of a kind: more would bury it


def _file(description: str) -> Any:
    return typer.Option(metavar="FILE", help=description)


def _each(form: str, description: str) -> Any:
    return typer.Option(metavar=form, help=description)


def chosen_region(
    terminal: Terminal,
    usual_case: str,
    *,
    case: Annotated[str | None, typer.Option(help="A built-in case, or a folder.")] = None,
    state: Annotated[str | None, typer.Option(help="Such as BA; BR is all Brazil.")] = None,
    service: Annotated[
        str | None, typer.Option(help="Today's sites in a state, such as neonatal-icu.")
    ] = None,
    places: Annotated[Path | None, _file("Your own places, with their demand.")] = None,
    demand: Annotated[Path | None, _file("Demand by place, such as a SIDRA export.")] = None,
    sites: Annotated[Path | None, _file("Candidate sites. By default, every place.")] = None,
    existing: Annotated[Path | None, _file("Today's facilities.")] = None,
    outlines: Annotated[Path | None, _file("The places' areas, for the maps.")] = None,
    roads: Annotated[Path | None, _file("Links, road lines, OpenStreetMap or GraphML.")] = None,
    matrix: Annotated[Path | None, _file("Travel from places to sites, long or wide.")] = None,
    demand_column: Annotated[
        list[str] | None, typer.Option(help="Who counts. Repeat it to add up columns.")
    ] = None,
    column: Annotated[
        list[str] | None, _each("ROLE.MEANING=HEADER", "Correct a guess: sites.name=Nome.")
    ] = None,
    only: Annotated[
        list[str] | None, _each("ROLE.HEADER=VALUE", "Keep only these rows: existing.Tipo=APS.")
    ] = None,
    sheet: Annotated[list[str] | None, _each("ROLE=NAME", "The worksheet or layer.")] = None,
    crs: Annotated[list[str] | None, _each("[ROLE=]CRS", "Such as EPSG:31983.")] = None,
    encoding: Annotated[list[str] | None, _each("[ROLE=]NAME", "Of text, such as cp1256.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    unit: Annotated[Literal["km", "min"] | None, typer.Option(help="Of travel.")] = None,
    file_unit: Annotated[FileUnit | None, typer.Option(help="Of a matrix or links.")] = None,
    mode: Annotated[Literal["drive", "walk"], typer.Option(help="On a map of roads.")] = "drive",
    detour: Annotated[float | None, typer.Option(help="Travel is a straight line × this.")] = None,
    road_speed: Annotated[float | None, typer.Option(help="In km/h, where none is given.")] = None,
) -> tuple[Region, str | None]:
    """The region, and the name of the demand that counts."""
    paths = {"places": places, "demand": demand, "sites": sites, "existing": existing}
    paths |= {"outlines": outlines, "roads": roads, "matrix": matrix}
    files = {option: path for option, path in paths.items() if path is not None}
    roles = {*files, *map(role_of, files)}
    request = Request(
        spell=_as_flag,
        case=case,
        state=state,
        service=service,
        files=files,
        demand_columns=list(dict.fromkeys(filter(None, demand_column or ()))),
        column=list(map(_entry, column or ())),
        only=list(map(_entry, only or ())),
        sheet=list(map(_entry, sheet or ())),
        crs=[_entry(one) if _entry(one)[0] in roles else ("", one) for one in crs or ()],
        encoding=[_entry(one) if "=" in one else ("", one) for one in encoding or ()],
        decimal=decimal,
        unit=unit,
        file_unit=file_unit,
        mode=mode,
        detour=detour,
        road_speed=road_speed,
    )
    region = request.base(usual_case)
    with terminal.progress() as on_step:
        done = request.assembled(region, on_step)
    if done is not None:
        faults = [one for one in done.findings if one.blocks]
        notes = [one for one in done.findings if not one.blocks]
        terminal.complain(
            in_short(notes, of_a_kind=BESIDE_A_FAULT if faults else FINDINGS_OF_A_KIND)
        )
        terminal.complain(in_short(faults, of_a_kind=FINDINGS_OF_A_KIND))
        if (region := done.region) is None:
            raise InputError(*request.options_that_answer(done))
        terminal.complain(request.options_that_answer(done))
    assert region is not None
    terminal.remark(record_lines(region, terminal.tr))
    return region, request.counted_demand


REGION_OPTIONS = [
    one
    for one in inspect.signature(chosen_region).parameters.values()
    if one.kind == one.KEYWORD_ONLY
]


def _entry(typed: str) -> tuple[str, str]:
    target, equals, value = typed.partition("=")
    return (target, value) if equals else ("", typed)


def _as_flag(option: str, key: str = "", value: str | None = None) -> str:
    flag = f"--{option.replace('_', '-')}"
    return flag if value is None else f'{flag} "{key}{"=" * bool(key)}{value}"'
