"""Places, their demand and their outlines."""

from collections.abc import Mapping
from itertools import chain
from typing import TypeVar

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.problem import NO_GROUP
from facloc.core.region import Demand, Group, Outline, Places, PlaceValue
from facloc.core.text import counted, in_every_language, text
from facloc.intake.limits import check_size
from facloc.intake.meanings import MEANINGS
from facloc.intake.schema import plain
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.demands import demands_in
from facloc.regions.own.reading import TableReader
from facloc.regions.own.sums import (
    PlaceRows,
    rows_to_add,
    with_one_row_a_place,
)

Cell = TypeVar("Cell")


def draft_of_places(file: TableReader) -> RegionBuilder:
    """Rows with unusable coordinates stand with the others, so that the check can go on."""
    caveats = with_one_row_a_place(file)
    rows, ids = range(len(file.sheet)), file.ids
    check_size(len(rows), 1)
    lat = lon = np.zeros(len(rows))
    area, outlines = file.amounts("area", rows), {}
    if file.has_coordinates:
        located = file.located
        lat, lon = (_filled(degrees) for degrees in (located.lat, located.lon))
        area = located.area_km2 if area is None else area
        outlines = {key: shape for key, shape in zip(ids, located.outlines, strict=True) if shape}
    places = Places(
        id=tuple(ids),
        name=tuple(name or key for name, key in zip(file.names, ids, strict=True)),
        lat=tuple(lat.tolist()),
        lon=tuple(lon.tolist()),
        area_km2=None if area is None or np.isnan(area).any() else area.tolist(),
    )
    return RegionBuilder(
        places=places, located=file.has_coordinates, outlines=outlines, caveats=caveats
    )


def _filled(degrees: Floats) -> Floats:
    known = degrees[~np.isnan(degrees)]
    return np.nan_to_num(degrees, nan=float(np.median(known)) if known.size else 0.0)


def add_own_demand(builder: RegionBuilder, file: TableReader, counted_in: str) -> None:
    """From the file of places itself."""
    _add_columns(builder, file, [[row] for row in range(len(file.sheet))], counted_in)
    if not builder.demands:
        if "demand" not in file.guess.undecided:
            file.note(text("No column holds demand, so every place counts as one. Choose one."))
        builder.demands["places"] = Demand(
            label=in_every_language(text("Each place counts as one")),
            unit=in_every_language(text("places")),
            values=(1.0,) * len(file.sheet),
            caution=in_every_language(text("Every place counts as one.")),
        )


def add_joined_demand(builder: RegionBuilder, file: TableReader, counted_in: str) -> None:
    if not require_a_join(file):
        return
    # Groups or values alone will do, where the region has a demand already.
    amends = builder.demands and (file.headers("groups") or file.headers("values"))
    if not (file.headers("demand") or "demand" in file.guess.undecided or amends):
        file.refuse(text("No column of numbers holds demand. Choose one, or another file."))
    names = dict(zip(builder.places.id, builder.places.name, strict=True))
    if not (rows_of := rows_to_add(file, names)):
        return
    rows = [rows_of.get(place, []) for place in names]
    for name, its in zip(names.values(), rows, strict=True):
        if not its and file.headers("demand"):
            zero = text(
                "{place} has no row, so it counts as zero. Add one if it has demand.", place=name
            )
            file.note(zero)
    _note_values_left_as_they_are(builder, file)
    if (absent := rows.count([])) and not file.headers("demand") and amends:
        file.note(
            counted(
                "{count} place has no row, and so no {columns}. Add a row for it.",
                "{count} places have no row, and so no {columns}. Add a row for each.",
                absent,
                columns=", ".join(file.headers("groups") + file.headers("values")),
            )
        )
    _add_columns(builder, file, rows, counted_in)
    note_lost_rows(builder, file)


def _note_values_left_as_they_are(builder: RegionBuilder, file: TableReader) -> None:
    """Values are never guessed: a column called "poverty" may as well count the poor."""
    only_values = builder.values.keys() - builder.demands.keys()
    replaced = {key_called(header, builder.values) for header in file.headers("values")}
    for header in file.sheet.columns:
        if key_called(header, builder.values) in only_values - replaced:
            message = text(
                "{column} does not replace the region's own value of that name. For that, choose "
                "it as “{meaning}” (demand.values).",
                column=header,
                meaning=MEANINGS["values"].label,
            )
            file.note(message)


def _add_columns(
    builder: RegionBuilder, file: TableReader, rows: PlaceRows, counted_in: str
) -> None:
    """The file's demands go first, as the ones in use."""
    new, periods = demands_in(builder, file, rows, counted_in)
    if new:
        builder.periods = periods
    builder.demands = new | {key: one for key, one in builder.demands.items() if key not in new}
    add_groups_and_values(builder, file, rows)


def add_groups_and_values(builder: RegionBuilder, file: TableReader, rows: PlaceRows) -> None:
    for header in file.headers("groups"):
        cells = file.sheet.texts(header)
        labels = [_agreed({cells[row] for row in its}) or NO_GROUP for its in rows]
        if header not in builder.groups and (key := key_called(header, builder.groups)) != header:
            message = text(
                "{column} is added beside the region's own group. To replace that, call the "
                "column {key}.",
                column=header,
                key=key,
            )
            file.note(message)
        builder.groups[header] = Group(label={"en": header}, values=tuple(labels))
    for header in file.headers("values"):
        _add_value(builder, file, header, rows)


def key_called(header: str, columns: Mapping[str, Group | PlaceValue]) -> str:
    """The key of the column with that key or label, however it is spelt; or else the header."""
    keys = {
        plain(name.partition(" (")[0]): key
        for key, column in columns.items()
        for name in (*column.label.values(), key)
    }
    return keys.get(plain(header), header)


def _add_value(builder: RegionBuilder, file: TableReader, header: str, rows: PlaceRows) -> None:
    """It replaces the value that has that key or that name, such as `income` or "Renda"."""
    numbers = file.numbers(header, list(chain(*rows)), (-np.inf, np.inf)).values
    found = [{numbers[row] for row in its if not np.isnan(numbers[row])} for its in rows]
    cells = list(map(_agreed, found))
    if any(len(its) > 1 for its in found):  # it may be a share or a mean
        message = text(
            "{column} differs between the rows of a place, and is unknown for such places. If it "
            "is a count, choose it as a demand.",
            column=header,
        )
        file.note(message)
    builder.values[key_called(header, builder.values)] = PlaceValue(
        label={"en": f"{header.replace('_', ' ')} ({file.sheet.file})"}, values=tuple(cells)
    )


def _agreed(cells: set[Cell]) -> Cell | None:
    return next(iter(cells)) if len(cells) == 1 else None


def add_outlines(builder: RegionBuilder, file: TableReader) -> None:
    if file.sheet.shapes is None or not any(file.located.outlines):
        if not any(finding.blocks for finding in file.findings):
            file.refuse(text("This file holds no areas. Give a map layer of polygons."))
    elif require_a_join(file):
        found: dict[str, Outline] = {}
        for place, outline in zip(file.joined.places, file.located.outlines, strict=True):
            if place and outline:
                found[place] = found.get(place, ()) + outline
        builder.outlines |= found
        names = zip(builder.places.id, builder.places.name, strict=True)
        if found and (bare := [name for place, name in names if place not in builder.outlines]):
            file.note(text("{places} got no outline, and are drawn as discs.", places=bare))


def require_a_join(file: TableReader) -> bool:
    if not file.names_places and "place_code" not in file.guess.undecided:
        file.refuse(
            text(
                "No column holds the codes or names of this region's places. Check the region, or "
                "choose the column."
            )
        )
    return file.names_places


def note_lost_rows(builder: RegionBuilder, file: TableReader) -> None:
    if file.joined.lost:
        builder.caveats.append(
            counted(
                "{count} row of {file} matched no place, and is left out.",
                "{count} rows of {file} matched no place, and are left out.",
                file.joined.lost,
                file=file.sheet.file,
            )
        )
