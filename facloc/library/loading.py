"""`load_data`: files and frames to a problem, through the dashboard's intake."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.need import TypedNeed
from facloc.core.problem import Problem
from facloc.core.text import ENGLISH, text
from facloc.intake.meanings import COLUMNS, MEANINGS, FileRole
from facloc.intake.source import Source
from facloc.regions.cases import located_problem
from facloc.regions.own.request import Request
from facloc.regions.priority import priority_from

if TYPE_CHECKING:
    import pandas as pd


Data: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | pd.Series | None"
FINDINGS_OF_A_KIND = 10


class DataWarning(UserWarning):
    """What `load_data` left out, filled in or assumed. The problem's `notes` keep it too."""


def load_data(
    *,
    places: Data = None,
    state: str | None = None,
    case: str | Path | None = None,
    service: str | None = None,
    demand: Data = None,
    sites: Data = None,
    existing: Data = None,
    outlines: Data = None,
    roads: Data = None,
    matrix: Data = None,
    demand_column: str | Sequence[str] | None = None,
    column: Mapping[str, Any] | None = None,
    only: Mapping[str, Any] | None = None,
    sheet: Mapping[str, str] | None = None,
    crs: Any = None,
    encoding: str | Mapping[str, str] | None = None,
    decimal: Literal[".", ","] | None = None,
    unit: Literal["km", "min"] | None = None,
    travel_unit: Literal["km", "min"] | None = None,
    file_unit: Literal["km", "m", "mi", "ft", "min", "s", "h"] | None = None,
    mode: Literal["drive", "walk"] = "drive",
    detour: float | None = None,
    road_speed: float | None = None,
    priority: str | None = None,
    priority_strength: float | None = None,
    need: TypedNeed = None,
    default_capacity: float | None = None,
    default_cost: float | None = None,
) -> Problem:
    """A problem from your own data. The keywords are the command line's options.

    Each table is a path, a DataFrame or a GeoDataFrame of points or polygons, in any CRS. Ids may
    be in a column or in the index. `problem.notes` says how each table was read.

    Args:
        places: Places, with their demand. Give this, `state` or `case`.
        state: A Brazilian state's code, such as "BA"; "BR" is all Brazil.
        case: A built-in case, or a folder laid out like one.
        service: Brings a state's sites of today, such as "neonatal-icu"; see `load_case`.
        demand: Demand by place, joined by code or name.
        sites: Candidate sites. By default, every place.
        existing: Today's facilities.
        outlines: The places' areas, for maps.
        roads: Links, road lines, OpenStreetMap or GraphML.
        matrix: Travel from places to sites, long or wide. `inf` means no route.
        demand_column: Who counts. A list of your table's columns, such as age bands, is added up.
        column: Corrects what a column means: `{"sites.name": "Nome"}`.
        only: Keeps only these rows: `{"existing.Tipo": ["APS", "UPA"]}`.
        sheet: The worksheet or layer of a file: `{"existing": "2024"}`.
        crs: Such as "EPSG:31983", or `{"sites": "EPSG:31983"}` for one table. Only the latter
            outranks a GeoDataFrame's own.
        encoding: Of text that is not UTF-8, such as "cp1256", or `{"places": "cp1256"}`.
        decimal: The decimal mark of numbers that are written as text.
        unit: Of travel. By default that of the matrix or roads, or else km.
        travel_unit: The same as `unit`, under the name that `load_case` uses.
        file_unit: That of the numbers in a matrix or a list of links, whatever its headers say.
        mode: How people travel on a map of roads.
        detour: Without roads or a matrix, travel is the straight line × this; by default 1.3.
        road_speed: In km/h, where the data gives none.
        priority: A column of the places, such as "poverty" or "private_plan" (its lack), whose
            neediest count for more in the objective. "low:NAME" puts the lowest values first.
        priority_strength: A person in the neediest place counts 1 + this; by default 2.
        need: Makes the demand a need: "usual" for the service's, `{"births": 0.004}` for columns
            and their rates, or a `Need`, which can also take a share.
        default_capacity: For the sites that have none; by default the median of the others.
        default_cost: The same for the opening cost. Today's sites need none.

    Raises:
        InputError: Lists every fault, and the keyword that settles each open question.

    Warns:
        DataWarning: Rows were left out, or something was filled in or assumed.

    Example:
        >>> today = pd.DataFrame({"town": ["Aracaju", "Lagarto"]})
        >>> facloc.load_data(state="SE", existing=today)
        Problem(75 places, 75 sites, 2 existing)
    """
    from facloc.present.findings import in_short
    from facloc.present.record import record_lines
    from facloc.present.zones import rule_sentences
    from facloc.regions.need import typed_columns
    from facloc.studies.outcome import Dataset

    tables = {"places": places, "demand": demand, "sites": sites, "existing": existing}
    tables |= {"outlines": outlines, "roads": roads, "matrix": matrix}
    if decimal not in (None, ".", ","):
        raise InputError(text('decimal cannot be {value}. Give "." or ",".', value=repr(decimal)))
    if unit and travel_unit and unit != travel_unit:
        both = ["unit=", "travel_unit="]
        raise InputError(text("{options} exclude each other. Give one.", options=both))
    read = {name: _read(name, table) for name, table in tables.items() if table is not None}
    of_indexes = {key: header for _, meanings in read.values() for key, header in meanings.items()}
    chosen = list(_entries(column))
    if places is not None and demand is None:
        wanted = [("places.values", name) for name in typed_columns(need)]
        chosen = list(dict.fromkeys([*chosen, *wanted]))
    request = Request(
        spell=_as_keyword,
        case=None if case is None else str(case),
        state=None if state is None else str(state),
        service=None if service is None else str(service),
        files={name: file for name, (file, _) in read.items()},
        demand_columns=[header for _, header in _entries(demand_column)],
        column=[*(one for one in of_indexes.items() if one[0] not in dict(chosen)), *chosen],
        only=list(_entries(only)),
        sheet=list(_entries(sheet)),
        crs=list(_entries(crs)),
        encoding=list(_entries(encoding)),
        decimal=decimal,
        unit=unit or travel_unit,
        file_unit=file_unit,
        mode=mode,
        detour=detour,
        road_speed=road_speed,
    )
    defaults = {"default_capacity": default_capacity, "default_cost": default_cost}
    base, first = request.base(), priority_from(priority, priority_strength)
    if (done := request.assembled(base)) is None:
        assert base is not None
        return located_problem(base, request.counted_demand, (), first, need, **defaults)
    if done.region is None:
        blocking = [finding for finding in done.findings if finding.blocks]
        faults = in_short(blocking, of_a_kind=FINDINGS_OF_A_KIND)
        raise InputError(*faults, *request.options_that_answer(done))
    notes = [
        *record_lines(done.region, ENGLISH),
        *(str(finding.sentence) for finding in done.findings),
    ]
    if done.region.roads.zones:
        notes += rule_sentences(Dataset(done.region, Assumptions()), ENGLISH)
    problem = located_problem(done.region, request.counted_demand, notes, first, need, **defaults)
    doubts = [str(one) for one in in_short(done.findings, of_a_kind=FINDINGS_OF_A_KIND)]
    if done.travel and done.travel.kind == "straight" and detour is None:
        advice = "Give roads= or matrix=, or confirm it with detour=."
        doubts.append(f"{ENGLISH.pick(done.region.about.caution)} {advice}")
    if doubts:
        warnings.warn("\n".join(doubts), DataWarning, stacklevel=2)
    return problem


def _read(name: str, table: Any) -> tuple[Path | Source, dict[str, str]]:
    """A table for the intake, and what its index means."""
    if isinstance(table, str | os.PathLike):
        return Path(table).expanduser(), {}
    import pandas as pd

    from facloc.intake.formats.frames import frame_sheet, has_labels

    if isinstance(table, pd.Series):
        table = table.to_frame(name if table.name is None else table.name)
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            text(
                "{option} cannot be of the type {kind}. Give a path, DataFrame or GeoDataFrame.",
                option=name,
                kind=type(table).__name__,
            )
        )
    if name in ("roads", "matrix"):
        return Source(name, b"", frame_sheet(name, table, is_matrix=name == "matrix")), {}
    index, has_codes = table.index, any(MEANINGS["id"].fit(str(key)) for key in table.columns)
    # Unnamed integers may be left over from a filter, so they serve only as a last resort.
    needs_codes = not has_codes and (name == "places" or (name, table.shape[1]) == ("demand", 1))
    is_renumbered = index.is_unique and not index.equals(pd.RangeIndex(len(index)))
    if index.names == [None] and (has_labels(table) or (needs_codes and is_renumbered)):
        table = table.rename_axis("index")
    sheet, meanings = frame_sheet(name, table), []
    first = next(iter(sheet.columns), "")
    if has_labels(table) and index.nlevels == 1:
        if "id" not in COLUMNS[FileRole(name)]:
            meanings = ["place_code"] * (pd.api.types.is_integer_dtype(index) and not has_codes)
        elif index.is_unique or name != "existing":
            meanings = ["id", "name"] if MEANINGS["name"].fit(first) > 1 else ["id"]
    return Source(name, b"", sheet), {f"{name}.{meaning}": first for meaning in meanings}


def _entries(given: Any, target: str = "") -> Iterator[tuple[str, str]]:
    """`{"a": {"b": [1, 2]}}` and `{"a.b": [1, 2]}` both give ("a.b", "1") and ("a.b", "2")."""
    if isinstance(given, Mapping):
        for key, value in given.items():
            yield from _entries("" if value is None else value, f"{target}.{key}".lstrip("."))
    elif isinstance(given, Iterable) and not isinstance(given, str):
        yield from ((target, str(value)) for value in given)
    elif given is not None:
        yield target, str(given)


def _as_keyword(option: str, key: str = "", value: str | None = None) -> str:
    if value is None:
        return f"{option}="
    return f'{option}={{"{key}": "{value}"}}' if key else f'{option}="{value}"'
