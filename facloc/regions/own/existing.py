"""Today's facilities, from a file of their own."""

from facloc.core.text import counted, text
from facloc.intake.join import outside_the_region
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.figures import FIGURES, add_figures, known_amounts, units_in
from facloc.regions.own.open_today import open_rows
from facloc.regions.own.own_sites import (
    Placed,
    is_the_place,
    kept_apart,
    own_name,
    sharing_a_place,
)
from facloc.regions.own.places import note_lost_rows, require_a_join
from facloc.regions.own.positions import OUTSIDE, Positions, positions_in
from facloc.regions.own.reading import TableReader
from facloc.regions.own.site_columns import add_site_columns
from facloc.regions.own.site_rows import (
    Labels,
    Rows,
    as_travel_names_them,
    at_points,
    spot_of,
    states_towns,
    under_free_ids,
)
from facloc.regions.own.zones import zones_of


def add_existing(
    builder: RegionBuilder, file: TableReader, *, by_table: bool, on_base: bool, labels: Labels
) -> None:
    """Where travel is already fixed between given points, a facility counts at one of them."""
    counts = open_rows(file)
    named = as_travel_names_them(builder, file, labels()) if by_table else {}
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
    add_figures(builder, file, rows)
    add_site_columns(builder, file, rows)
    units = zip(rows, units_in(builder, file, rows), strict=True)
    builder.units = [unit._replace(count=counts[row]) for row, unit in units]
    if sharing := len(rows) - len(set(rows.values())):
        builder.caveats.append(
            counted(
                "{count} facility shares its place with another. A plan opens or closes those of "
                "one place together; with a capacity for each, they are separate sites.",
                "{count} facilities share their place with another. A plan opens or closes those "
                "of one place together; with a capacity for each, they are separate sites.",
                sharing,
            )
        )


def _today_placed(
    builder: RegionBuilder, file: TableReader, rows: list[int], *, fixed: bool
) -> Placed:
    points = builder.place_as_sites() | builder.sites
    by_name = file.names_places and (not file.has_coordinates or (fixed and not builder.outlines))
    has_points = file.has_coordinates and builder.located
    if not has_points or (by_name and not states_towns(file)):
        if not require_a_join(file):
            return {}
        note_lost_rows(builder, file)
        file.leave_out_unjoined(rows)
        return {row: (at, points[at]) for row in rows if (at := file.joined.places[row])}
    found = positions_in(builder, file, rows)
    own = at_points(file, found)
    if fixed:
        sites = _at_the_nearest(builder, file, found)
        return {row: (key, points[key]) for row, key in sites.items()}
    by_spot = {spot_of(site): key for key, site in reversed(builder.sites.items())}
    placed = {row: (town, points[town]) for row, town in found.towns.items()}
    for row, (key, site) in under_free_ids(own, points, "today ").items():
        key = by_spot.get(spot_of(site), key)
        placed[row] = key, points.get(key, site)
    return placed


def _distinct(builder: RegionBuilder, file: TableReader, placed: Placed) -> list[int]:
    """The rows whose cost or capacity would be mixed with another facility's, or a candidate's."""
    given = {name: known_amounts(file, meaning, placed) for meaning, name in FIGURES.items()}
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
