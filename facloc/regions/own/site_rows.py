"""The sites that rows stand for, by their points or by their names in a table of travel."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping

from facloc.core.text import text
from facloc.intake.schema import plain
from facloc.regions.own.builder import RegionBuilder, Site, free_ids
from facloc.regions.own.own_sites import (
    Placed,
    named_in_travel,
)
from facloc.regions.own.positions import Positions, positions_in, stated_towns
from facloc.regions.own.reading import TableReader

DECIMALS_OF_ONE_SPOT = 5  # about a metre

Labels = Callable[[], Collection[str]]  # those in the table of travel, read only if needed
Rows = Mapping[int, str]  # the site of each row of a file that is used


def states_towns(file: TableReader) -> bool:
    """Whether one column names the facility, and another its place."""
    town = file.header("place_name") or file.header("place_code")
    return town is not None and town not in (file.header("id"), file.header("name"))


def as_travel_names_them(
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


def at_points(file: TableReader, found: Positions) -> Placed:
    """For the rows with usable coordinates."""
    together = defaultdict(list)
    points = {
        row: (file.ids[row], Site(file.names[row] or file.ids[row], *spot))
        for row, spot in found.points.items()
    }
    for row, (_, site) in points.items():
        together[spot_of(site)].append(row)
    for rows in together.values():
        if len(rows) > 1:
            message = text(
                "{names} have the same coordinates. Each is kept; check that none is a copy.",
                names=[points[row][1].name for row in rows],
            )
            file.note(message, rows[0])
    return points


def spot_of(site: Site) -> tuple[float, float]:
    return round(site.lat, DECIMALS_OF_ONE_SPOT), round(site.lon, DECIMALS_OF_ONE_SPOT)


def clashing(sites: Mapping[str, Site], others: Mapping[str, Site]) -> list[str]:
    """The ids that mean one point here and another there. Two files may both count from 1."""

    def differ(one: Site, other: Site) -> bool:
        return spot_of(one) != spot_of(other) or (spot_of(one) == (0, 0) and one.name != other.name)

    return [key for key, site in sites.items() if key in others and differ(site, others[key])]


def under_free_ids(points: Placed, taken: Mapping[str, Site], prefix: str) -> Placed:
    sites = dict(points.values())
    renamed = free_ids(clashing(sites, taken), [*taken, *sites], prefix)
    return {row: (renamed.get(key, key), site) for row, (key, site) in points.items()}
