"""The options that say which region is meant: a case, a state, or the planner's own files."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from facloc.cli.terminal import Terminal
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import text
from facloc.intake.meanings import FileRole
from facloc.regions.cases import load_region
from facloc.regions.states import load_state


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
    places: Annotated[Path | None, _file("Your own places, with their demand.")] = None,
    demand: Annotated[Path | None, _file("Demand by place, such as a SIDRA export.")] = None,
    sites: Annotated[Path | None, _file("Candidate sites. By default, every place.")] = None,
    existing: Annotated[Path | None, _file("Today's facilities.")] = None,
    outlines: Annotated[Path | None, _file("The places' areas, for the maps.")] = None,
    roads: Annotated[Path | None, _file("Links, road lines, OpenStreetMap or GraphML.")] = None,
    matrix: Annotated[Path | None, _file("Travel from places to sites, long or wide.")] = None,
    demand_column: Annotated[str | None, typer.Option(help="Who counts.")] = None,
    column: Annotated[
        list[str] | None, _each("ROLE.MEANING=HEADER", "Correct a guess: sites.name=Nome.")
    ] = None,
    only: Annotated[
        list[str] | None, _each("ROLE.HEADER=VALUE", "Keep only these rows: existing.Tipo=APS.")
    ] = None,
    sheet: Annotated[list[str] | None, _each("ROLE=NAME", "The worksheet or layer.")] = None,
    crs: Annotated[list[str] | None, _each("[ROLE=]CRS", "Such as EPSG:31983.")] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    unit: Annotated[Literal["km", "min"] | None, typer.Option(help="Of travel.")] = None,
    mode: Annotated[Literal["drive", "walk"], typer.Option(help="On a map of roads.")] = "drive",
    detour: Annotated[float | None, typer.Option(help="Travel is a straight line × this.")] = None,
    road_speed: Annotated[float | None, typer.Option(help="In km/h, where none is given.")] = None,
) -> tuple[Region, str | None]:
    """The region, and the name of the demand that counts."""
    _at_most_one({"--case": case, "--state": state, "--places": places})
    _at_most_one({"--roads": roads, "--matrix": matrix})
    paths = {
        FileRole.PLACES: places,
        FileRole.DEMAND: demand,
        FileRole.SITES: sites,
        FileRole.EXISTING: existing,
        FileRole.OUTLINES: outlines,
        FileRole.TRAVEL: roads or matrix,
    }
    files = {role: path for role, path in paths.items() if path is not None}
    if files and not (case or state or places):
        raise InputError(text("These files need places. Add --places, --state or --case."))
    base = load_state(state) if state else None if places else load_region(case or usual_case)
    corrections = {"--column": column, "--only": only, "--sheet": sheet, "--crs": crs}
    if base is not None and not files and detour is None:
        if any([*corrections.values(), decimal, unit, road_speed]):
            raise InputError(text("Those options describe files, but none is given. Add one."))
        return base, demand_column

    from facloc.cli import own_files  # late: a built-in region needs none of it

    columns = list(column or ())
    if demand_column and (demand or places):
        columns.append(f"{FileRole.DEMAND if demand else FileRole.PLACES}.demand={demand_column}")
    travel: dict[str, Any] = {
        "unit": unit,
        "mode": mode,
        "speed_kph": road_speed,
        "decimal": decimal,
    }
    travel |= {"kind": "matrix"} if matrix else {}
    if detour is not None:
        travel |= {"detour": detour} | ({} if roads or matrix else {"kind": "straight"})
    inputs = own_files.inputs(files, columns, only or [], sheet or [], crs or [], decimal)
    region = own_files.checked_region(terminal, base, inputs, travel)
    return region, None if demand or places else demand_column


def _at_most_one(options: dict[str, object]) -> None:
    if len(given := [name for name, value in options.items() if value]) > 1:
        raise InputError(text("{options} exclude each other. Give one.", options=given))
