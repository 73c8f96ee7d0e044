"""Where each facility of a file stands: its point, checked against the town that its row states."""

from dataclasses import dataclass, field

import numpy as np

from facloc.core.text import counted, text
from facloc.intake.join import clues_in, join, outside_the_region
from facloc.intake.meanings import JOIN
from facloc.intake.numbers import is_missing
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.reading import TableReader
from facloc.regions.own.zones import Spot, strayed_to

OUTSIDE = text("outside the region")


@dataclass
class Positions:
    """By row. A row that is used has a point or a town, and is measured at the town if no point."""

    points: dict[int, Spot] = field(default_factory=dict)
    towns: dict[int, str] = field(default_factory=dict)


def positions_in(builder: RegionBuilder, file: TableReader, rows: list[int]) -> Positions:
    """Of these rows, in a file with coordinates."""
    towns, elsewhere = stated_towns(builder, file)
    if outside := elsewhere.intersection(rows):
        file.leave_out(outside, OUTSIDE)
        if not (rows := [row for row in rows if row not in outside]):
            file.refuse(text("No row lies in this region. Check the region and the coordinates."))
            return Positions()
        file.note(outside_the_region(len(outside)))
    towns = {row: towns[row] for row in rows if row in towns}
    found = Positions(_points(file, rows, towns), towns)
    _tell_of_blanks(builder, file, found)
    if builder.located:
        _check_against_towns(builder, file, found)
    file.points |= found.points
    return found


def stated_towns(builder: RegionBuilder, file: TableReader) -> tuple[dict[int, str], set[int]]:
    """Each row's town, and the rows about a municipality of another state."""
    gazetteer = file.gazetteer
    if gazetteer is None or gazetteer.places != builder.place_names:
        gazetteer = builder.gazetteer()
    code, name, state = map(file.guess.header, JOIN)
    if not gazetteer.in_brazil:  # the facility's own code or name may match a place's by chance
        own = (file.guess.header("id"), file.guess.header("name"))
        code, name = (None if header in own else header for header in (code, name))
    if not (code or name):
        return {}, set()
    clues = list(clues_in(file.sheet, gazetteer, code, name, state))
    places = join(file.sheet, gazetteer, clues).places
    elsewhere = {
        row
        for row, clue in enumerate(clues)
        if not places[row] and (gazetteer.by_code(clue) or gazetteer.is_elsewhere(clue))
    }
    return {row: place for row, place in enumerate(places) if place}, elsewhere


def _points(file: TableReader, rows: list[int], towns: dict[int, str]) -> dict[int, Spot]:
    """An unusable point is no fault where the town can stand in, unless all the points are so."""
    located = file.locate(rows)
    spots = zip(rows, located.lat.tolist(), located.lon.tolist(), strict=True)
    points = {row: (lat, lon) for row, lat, lon in spots if not np.isnan(lat + lon)}
    rest = [row for row in rows if row in points or row not in towns]
    if len(rest) == len(rows) or not (points or _are_blank(file, rows)):
        file.findings += located.findings
    elif rest:
        file.findings += file.locate(rest).findings
    return points


def _are_blank(file: TableReader, rows: list[int]) -> bool:
    header = file.header("lat")
    return header is not None and all(is_missing(file.sheet.columns[header][row]) for row in rows)


def _tell_of_blanks(builder: RegionBuilder, file: TableReader, found: Positions) -> None:
    if not (blank := [row for row in found.towns if row not in found.points]):
        return
    names = builder.place_names
    file.findings += file.sheet.findings_at(
        blank,
        lambda row: text(
            "The coordinates are blank or unusable, so the facility is measured at {town}.",
            town=names[found.towns[row]],
        ),
        blocks=False,
    )
    builder.caveats.append(
        counted(
            "{count} row of {file} has no usable coordinates, and is measured at its town.",
            "{count} rows of {file} have no usable coordinates, and are measured at their towns.",
            len(blank),
            file=file.sheet.file,
        )
    )


def _check_against_towns(builder: RegionBuilder, file: TableReader, found: Positions) -> None:
    """A register's municipality is surer than its geocoding. A neighbourhood's name is not."""
    both = [row for row in found.towns if row in found.points]
    lies_in = strayed_to(builder, [(found.points[row], found.towns[row]) for row in both])
    if not (strays := {both[at]: place for at, place in lies_in.items()}):
        return
    names, town_stands = builder.place_names, builder.gazetteer().in_brazil
    used = text("The municipality was used") if town_stands else text("The point was used")
    file.findings += file.sheet.findings_at(
        list(strays),
        lambda row: text(
            "The row says {town}, but its point lies outside it, towards {other}. {used}; correct "
            "whichever is wrong.",
            town=names[found.towns[row]],
            other=names[strays[row]],
            used=used,
        ),
        blocks=False,
    )
    builder.caveats.append(
        counted(
            "{count} point of {file} lies outside the place that its row states. {used}.",
            "{count} points of {file} lie outside the places that their rows state. {used}.",
            len(strays),
            file=file.sheet.file,
            used=used,
        )
    )
    for row in strays:
        del (found.points if town_stands else found.towns)[row]
