"""Candidate sites, some of which may be open today."""

from collections.abc import Mapping

import numpy as np

from facloc.core.text import text
from facloc.intake.schema import plain
from facloc.intake.source import Source
from facloc.intake.travel.labels import UNKNOWN, rows_named
from facloc.intake.travel.options import TravelOptions
from facloc.regions.connecting.tables import pairs_in
from facloc.regions.own.builder import RegionBuilder, Site
from facloc.regions.own.figures import add_figures, units_in
from facloc.regions.own.own_sites import (
    Placed,
    kept_apart,
    own_name,
    sharing_a_place,
)
from facloc.regions.own.places import note_lost_rows, require_a_join
from facloc.regions.own.positions import positions_in
from facloc.regions.own.reading import TableReader
from facloc.regions.own.site_columns import add_site_columns
from facloc.regions.own.site_rows import (
    Labels,
    Rows,
    as_travel_names_them,
    at_points,
    states_towns,
    under_free_ids,
)


def every_place_is_a_site(builder: RegionBuilder, file: TableReader) -> None:
    builder.sites = builder.place_as_sites()
    _describe_sites(builder, file, dict(enumerate(builder.places.id)))


def open_today_at_places(builder: RegionBuilder, file: TableReader) -> None:
    """From the file of places, where another file gives the candidate sites."""
    places = builder.place_as_sites()
    rows = {row: builder.places.id[row] for row in file.rows_open_today(range(len(file.sheet)))}
    at = under_free_ids(
        {row: (key, places[key]) for row, key in rows.items()}, builder.sites, "today "
    )
    builder.sites = dict(at.values()) | builder.sites
    builder.units = units_in(builder, file, {row: key for row, (key, _) in at.items()})


def add_sites(
    builder: RegionBuilder, file: TableReader, *, by_table: bool, on_base: bool, labels: Labels
) -> None:
    """With travel `by_table`, a site needs no position: the table has it among its `labels`."""
    places = builder.place_as_sites()
    kept = {unit.site: (places | builder.sites)[unit.site] for unit in builder.units}
    if file.has_coordinates:
        found = positions_in(builder, file, list(range(len(file.sheet))))
        new = at_points(file, found)
        if on_base:  # its places keep their ids, which its roads use
            new = under_free_ids(new, places | builder.sites, "site ")
        at_towns = {row: (at, places[at]) for row, at in found.towns.items() if row not in new}
        named = [row for row, (at, _) in at_towns.items() if file.ids[row] != at]
        new = dict(sorted(kept_apart(builder, file, new | at_towns, named).items()))
        if by_table and file.header("id"):  # the table may know them by their codes
            new |= {row: (file.ids[row], new[row][1]) for row in named}
    elif by_table and not states_towns(file) and not _all_at_places(file, places):
        names = zip(file.ids, file.names, strict=True)
        new = {row: (key, Site(name or key, 0, 0)) for row, (key, name) in enumerate(names)}
        builder.located = False
    else:
        new = as_travel_names_them(builder, file, labels()) if by_table else {}
        if len(new) < len(file.sheet):
            if not require_a_join(file):
                return
            new = _listed_at_places(builder, file, new)
    builder.sites = dict(new.values())
    rows = {row: key for row, (key, _) in new.items()}
    add_site_columns(builder, file, rows)
    if not _describe_sites(builder, file, rows):
        builder.sites = kept | builder.sites


def _listed_at_places(builder: RegionBuilder, file: TableReader, named: Placed) -> Placed:
    """Several candidates in one town need names of their own: or else one is likely a copy."""
    places = builder.place_as_sites()
    known = places | {
        key: Site(*one[:3], at=one.at) for key, one in builder.sites.items() if one.at
    }
    at = [None if row in named else place for row, place in enumerate(file.joined.places)]
    placed = {row: (place, known[place]) for row, place in enumerate(at) if place}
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
    file.leave_out_unjoined(row for row in range(len(at)) if row not in named)
    placed = kept_apart(builder, file, placed, sharing_a_place(placed, places))
    return dict(sorted((placed | named).items()))


def take_sites_from_matrix(builder: RegionBuilder, source: Source, options: TravelOptions) -> None:
    """With no file of sites, the matrix says which they are, if one side of it names no place."""
    pairs = pairs_in(source, options)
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
    add_figures(builder, file, rows)
    if today := file.rows_open_today(list(rows)):
        builder.units = units_in(builder, file, {row: rows[row] for row in today})
    return bool(today)
