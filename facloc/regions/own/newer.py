"""Tell newer figures for a region's places from the places of another region."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.intake.meanings import FileRole
from facloc.intake.schema import plain
from facloc.intake.source import Source
from facloc.regions.own.builder import RegionBuilder
from facloc.regions.own.reading import TableReader
from facloc.regions.own.recipe import Input
from facloc.regions.own.tables import Table, tables_in

LEAST_SHARE = 0.75  # of the places, and of the rows
SAME_SPOT_DEGREES = 0.05


def newer_tables(sources: Sequence[Source], region: Region) -> list[Table]:
    """Their tables with roles, if one has newer demand for the region's places; or else none.

    That one replaces only the demand, unless travel comes with it: then they are a whole region.
    """
    tables = tables_in(sources, region, {})
    by_role = {table.role: table for table in tables}
    newer = by_role.get(FileRole.PLACES) or by_role.get(FileRole.DEMAND)
    if newer is None or not _is_newer_demand(newer.given, region):
        return []
    if FileRole.TRAVEL in by_role:
        return tables
    # Beside a table of places, a table of demand is the one that has the figures.
    demand = by_role.get(FileRole.DEMAND, newer)
    return [
        replace(table, role=FileRole.DEMAND if table is demand else None)
        if table.role in (FileRole.PLACES, FileRole.DEMAND)
        else table
        for table in tables
    ]


def _is_newer_demand(given: Input, region: Region) -> bool:
    """Whether most of its rows are the region's places, and most of those have a row.

    Ids such as 1, 2, 3 are in any file, so coordinates or names must agree too.
    """
    with suppress(InputError):
        file = TableReader(FileRole.DEMAND, given, RegionBuilder.of(region).gazetteer())
        if file.names_places and (file.guess.columns.get("demand") or file.guess.undecided):
            places = file.joined.places
            rows = {row: place for row, place in enumerate(places) if place}
            return (
                len(rows) >= LEAST_SHARE * len(places)
                and len(set(rows.values())) >= LEAST_SHARE * len(region.places.id)
                and _agrees(TableReader(FileRole.PLACES, given), rows, region)
            )
    return False


def _agrees(file: TableReader, rows: dict[int, str], region: Region) -> bool:
    if max(rows) >= len(file.sheet):
        return True
    if file.has_coordinates and region.located:
        points = np.column_stack([file.located.lat, file.located.lon])[[*rows]]
        apart = np.abs(points - [region.positions[place] for place in rows.values()]).max(axis=1)
        return bool(np.mean(apart > SAME_SPOT_DEGREES) <= 1 - LEAST_SHARE)
    if not file.guess.header("name"):
        return True
    names = set(map(plain, region.places.name))
    return bool(np.mean([plain(file.names[row]) in names for row in rows]) >= LEAST_SHARE)
