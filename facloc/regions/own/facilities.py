"""Candidate sites, and today's facilities."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np

from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.join import outside_the_region
from facloc.intake.meanings import MEANINGS
from facloc.intake.schema import plain
from facloc.intake.source import Source
from facloc.intake.travel.kinds import table_in
from facloc.intake.travel.labels import UNKNOWN, rows_named
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.pairs import read_pairs
from facloc.regions.defaults import usual_figure
from facloc.regions.own.builder import RegionBuilder, Site, UnitRow, free_ids
from facloc.regions.own.open_today import open_rows
from facloc.regions.own.own_sites import (
    Placed,
    is_the_place,
    kept_apart,
    named_in_travel,
    own_name,
    sharing_a_place,
)
from facloc.regions.own.places import note_lost_rows, require_a_join
from facloc.regions.own.positions import OUTSIDE, Positions, positions_in, stated_towns
from facloc.regions.own.reading import TableReader
from facloc.regions.own.site_columns import add_site_columns
from facloc.regions.own.zones import zones_of

DECIMALS_OF_ONE_SPOT = 5  # about a metre
_OF_A_SITE = {"cost": "fixed_cost", "capacity": "capacity"}

Labels = Callable[[], Collection[str]]  # those in the table of travel, read only if needed
Rows = Mapping[int, str]  # the site of each row of a file that is used


def every_place_is_a_site(builder: RegionBuilder, file: TableReader) -> None:
    builder.sites = builder.place_as_sites()
    _describe_sites(builder, file, dict(enumerate(builder.places.id)))


def open_today_at_places(builder: RegionBuilder, file: TableReader) -> None:
    """From the file of places, where another file gives the candidate sites."""
    places = builder.place_as_sites()
    rows = {row: builder.places.id[row] for row in file.rows_open_today(range(len(file.sheet)))}
    at = _under_free_ids(
        {row: (key, places[key]) for row, key in rows.items()}, builder.sites, "today "
    )
    builder.sites = dict(at.values()) | builder.sites
    builder.units = _units(builder, file, {row: key for row, (key, _) in at.items()})


def incomplete_columns(builder: RegionBuilder) -> Iterator[Finding]:
    today = {unit.site for unit in builder.units}
    for meaning, name in _OF_A_SITE.items():
        cells = {key: getattr(site, name) for key, site in builder.sites.items()}
        spared = today if meaning == "cost" else ()
        blank = [
            builder.sites[key].name for key in cells if cells[key] is None and key not in spared
        ]
        if blank and any(cell is not None for cell in cells.values()):
            told = {"column": MEANINGS[meaning].label, "sites": blank}
            told |= {"amount": round(usual_figure(cells.values()), 2)}
            message = text(
                "“{column}” is missing for {sites}. The other sites keep their own, and their "
                "median, {amount}, is assumed for these. Give your own figure with {option}.",
                option=f"--default-{meaning}",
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


def add_sites(
    builder: RegionBuilder, file: TableReader, *, by_table: bool, on_base: bool, labels: Labels
) -> None:
    """With travel `by_table`, a site needs no position: the table has it among its `labels`."""
    places = builder.place_as_sites()
    kept = {unit.site: (places | builder.sites)[unit.site] for unit in builder.units}
    if file.has_coordinates:
        found = positions_in(builder, file, list(range(len(file.sheet))))
        new = _points(file, found)
        if on_base:  # its places keep their ids, which its roads use
            new = _under_free_ids(new, places | builder.sites, "site ")
        at_towns = {row: (at, places[at]) for row, at in found.towns.items() if row not in new}
        named = [row for row, (at, _) in at_towns.items() if file.ids[row] != at]
        new = dict(sorted(kept_apart(builder, file, new | at_towns, named).items()))
        if by_table and file.header("id"):  # the table may know them by their codes
            new |= {row: (file.ids[row], new[row][1]) for row in named}
    elif by_table and not _states_towns(file) and not _all_at_places(file, places):
        names = zip(file.ids, file.names, strict=True)
        new = {row: (key, Site(name or key, 0, 0)) for row, (key, name) in enumerate(names)}
        builder.located = False
    else:
        new = _as_travel_names_them(builder, file, labels()) if by_table else {}
        if len(new) < len(file.sheet):
            if not require_a_join(file):
                return
            new = _listed_at_places(builder, file, new)
    builder.sites = dict(new.values())
    rows = {row: key for row, (key, _) in new.items()}
    add_site_columns(builder, file, rows)
    if not _describe_sites(builder, file, rows):
        builder.sites = kept | builder.sites


def _states_towns(file: TableReader) -> bool:
    """Whether one column names the facility, and another its place."""
    town = file.header("place_name") or file.header("place_code")
    return town is not None and town not in (file.header("id"), file.header("name"))


def _as_travel_names_them(
    builder: RegionBuilder, file: TableReader, labels: Collection[str]
) -> Placed:
    """The rows that the table of travel has under their own names or codes."""
    if not (named := named_in_travel(builder, file, labels)):
        return {}
    known = {plain(one): key for key, site in builder.sites.items() for one in (site.name, key)}
    towns, places, placed = stated_towns(builder, file)[0], builder.place_as_sites(), {}
    points = positions_in(builder, file, list(named)).points if file.has_coordinates else {}
    for row, label in named.items():
        name, town = file.names[row] or label, towns.get(row)
        if (key := known.get(plain(label))) is not None:
            placed[row] = key, builder.sites[key]
        elif row in points:
            placed[row] = label, Site(name, *points[row])
        elif town is not None:
            placed[row] = label, Site(name, places[town].lat, places[town].lon, at=town)
        else:
            placed[row], builder.located = (label, Site(name, 0, 0)), False
    return placed


def _listed_at_places(builder: RegionBuilder, file: TableReader, named: Placed) -> Placed:
    """Several candidates in one town need names of their own: or else one is likely a copy."""
    places = builder.place_as_sites()
    at = [None if row in named else place for row, place in enumerate(file.joined.places)]
    placed = {row: (place, places[place]) for row, place in enumerate(at) if place}
    keys = {row: own_name(file, row, site) for row, (_, site) in placed.items()}
    file.refuse_repeats(
        [place and f"{keys[row]} {place}".strip() for row, place in enumerate(at)],
        text("Keep one row for each site."),
        {
            f"{keys[row]} {key}".strip(): keys[row] or site.name
            for row, (key, site) in placed.items()
        },
    )
    note_lost_rows(builder, file)
    placed = kept_apart(builder, file, placed, sharing_a_place(placed, places))
    return dict(sorted((placed | named).items()))


def take_sites_from_matrix(builder: RegionBuilder, source: Source, options: TravelOptions) -> None:
    """With no file of sites, the matrix says which they are, if one side of it names no place."""
    pairs = read_pairs(table_in(source, options.part), options)
    unknown = rows_named(pairs.labels, builder.places) == UNKNOWN
    sides = [np.unique(side) for side in (pairs.destination, pairs.origin)]
    if len(own := [side for side in sides if unknown[side].all()]) == 1:
        builder.sites = {pairs.labels[at]: Site(pairs.labels[at], 0, 0) for at in own[0]}
        builder.units, builder.located = [], False


def _all_at_places(file: TableReader, places: Mapping[str, Site]) -> bool:
    if file.header("id") is None:
        return {plain(name) for name in file.names} <= {
            plain(one.name) for one in places.values()
        } | {""}
    return all(
        key in places and plain(name) in ("", plain(places[key].name))
        for key, name in zip(file.ids, file.names, strict=True)
    )


def _describe_sites(builder: RegionBuilder, file: TableReader, rows: Rows) -> bool:
    """Whether the file also says which are open today."""
    _add_costs(builder, file, rows)
    if today := file.rows_open_today(list(rows)):
        builder.units = _units(builder, file, {row: rows[row] for row in today})
    return bool(today)


def add_existing(
    builder: RegionBuilder, file: TableReader, *, by_table: bool, on_base: bool, labels: Labels
) -> None:
    """Where travel is already fixed between given points, a facility counts at one of them."""
    counts = open_rows(file)
    named = _as_travel_names_them(builder, file, labels()) if by_table else {}
    placed = {row: named[row] for row in counts if row in named}
    if rest := [row for row in counts if row not in named]:
        placed |= _today_placed(builder, file, rest, fixed=by_table or on_base)
    placed = kept_apart(
        builder, file, dict(sorted(placed.items())), _distinct(builder, file, placed)
    )
    rows = {row: key for row, (key, _) in placed.items()}
    for key in {unit.site for unit in builder.units} - set(rows.values()):
        if builder.sites[key].at in builder.sites:  # it was there only for a unit that is gone
            del builder.sites[key]
    for key, site in placed.values():
        builder.sites.setdefault(key, site)
    _add_costs(builder, file, rows)
    add_site_columns(builder, file, rows)
    units = zip(rows, _units(builder, file, rows), strict=True)
    builder.units = [unit._replace(count=counts[row]) for row, unit in units]


def _today_placed(
    builder: RegionBuilder, file: TableReader, rows: list[int], *, fixed: bool
) -> Placed:
    points = builder.place_as_sites() | builder.sites
    by_name = file.names_places and (not file.has_coordinates or (fixed and not builder.outlines))
    has_points = file.has_coordinates and builder.located
    if not has_points or (by_name and not _states_towns(file)):
        if not require_a_join(file):
            return {}
        note_lost_rows(builder, file)
        return {row: (at, points[at]) for row in rows if (at := file.joined.places[row])}
    found = positions_in(builder, file, rows)
    own = _points(file, found)
    if fixed:
        sites = _at_the_nearest(builder, file, found)
        return {row: (key, points[key]) for row, key in sites.items()}
    at = {_spot(site): key for key, site in reversed(builder.sites.items())}
    placed = {row: (town, points[town]) for row, town in found.towns.items()}
    for row, (key, site) in _under_free_ids(own, points, "today ").items():
        key = at.get(_spot(site), key)
        placed[row] = key, points.get(key, site)
    return placed


def _distinct(builder: RegionBuilder, file: TableReader, placed: Placed) -> list[int]:
    """The rows whose cost or capacity would be mixed with another facility's, or a candidate's."""
    given = {name: _known(file, meaning, placed) for meaning, name in _OF_A_SITE.items()}
    places, today = builder.place_as_sites(), {unit.site for unit in builder.units}
    with_figures = {placed[row][0] for known in given.values() for row in known}
    rows = {row for row in sharing_a_place(placed, places) if placed[row][0] in with_figures}
    for row, (key, site) in placed.items():
        if key in with_figures - today and is_the_place(site, key, places):
            figures = [(getattr(site, name), known.get(row)) for name, known in given.items()]
            differs = any(its is not None and its != own for its, own in figures)
            if differs and own_name(file, row, site):
                rows.add(row)
    return sorted(rows)


def _at_the_nearest(builder: RegionBuilder, file: TableReader, found: Positions) -> Rows:
    """Of the rows that state no town."""
    loose = [row for row in found.points if row not in found.towns]
    zones = zones_of(builder, [found.points[row] for row in loose]) if loose else []
    rows = found.towns | {row: zone for row, zone in zip(loose, zones, strict=True) if zone}
    outside = [row for row in loose if row not in rows]
    file.leave_out(outside, OUTSIDE)
    if not rows:
        file.refuse(text("No row lies in this region. Check the region and the coordinates."))
    elif outside:
        file.note(outside_the_region(len(outside)))
    builder.caveats.append(
        text("Today's facilities are measured at the place in which they lie, or the nearest site.")
    )
    return rows


def _points(file: TableReader, found: Positions) -> Placed:
    """For the rows with usable coordinates."""
    together = defaultdict(list)
    points = {
        row: (file.ids[row], Site(file.names[row] or file.ids[row], *spot))
        for row, spot in found.points.items()
    }
    for row, (_, site) in points.items():
        together[_spot(site)].append(row)
    for rows in together.values():
        if len(rows) > 1:
            message = text(
                "{names} have the same coordinates. Each is kept; check that none is a copy.",
                names=[points[row][1].name for row in rows],
            )
            file.note(message, rows[0])
    return points


def _spot(site: Site) -> tuple[float, float]:
    return round(site.lat, DECIMALS_OF_ONE_SPOT), round(site.lon, DECIMALS_OF_ONE_SPOT)


def clashing(sites: Mapping[str, Site], others: Mapping[str, Site]) -> list[str]:
    """The ids that mean one point here and another there. Two files may both count from 1."""

    def differ(one: Site, other: Site) -> bool:
        return _spot(one) != _spot(other) or (_spot(one) == (0, 0) and one.name != other.name)

    return [key for key, site in sites.items() if key in others and differ(site, others[key])]


def _under_free_ids(points: Placed, taken: Mapping[str, Site], prefix: str) -> Placed:
    sites = dict(points.values())
    renamed = free_ids(clashing(sites, taken), [*taken, *sites], prefix)
    return {row: (renamed.get(key, key), site) for row, (key, site) in points.items()}


def _add_costs(builder: RegionBuilder, file: TableReader, rows: Rows) -> None:
    """Facilities that share a site add up."""
    for meaning, name in _OF_A_SITE.items():
        totals: dict[str, float] = defaultdict(float)
        for row, amount in _known(file, meaning, rows).items():
            totals[rows[row]] += amount
        for site, total in totals.items():
            builder.sites[site] = builder.sites[site]._replace(**{name: total})  # type: ignore[arg-type]
        if totals:
            file.totals[str(file.header(meaning))] = sum(totals.values())


def _units(builder: RegionBuilder, file: TableReader, rows: Rows) -> list[UnitRow]:
    levels, vehicles = _counts(file, "level", rows, 1), _counts(file, "vehicles", rows, 0)
    beds, supply = _known(file, "beds", rows), _known(file, "supply", rows)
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


def _known(file: TableReader, meaning: str, rows: Collection[int]) -> dict[int, float]:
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
