"""Give the places and sites of a planner's files their travel: her own, or that of the base."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from facloc.core.findings import Finding, OnStep
from facloc.core.region import Points, Region, Roads
from facloc.core.text import text
from facloc.intake.meanings import FileRole
from facloc.intake.source import Source
from facloc.regions.connect import Connection, TravelOptions, attach, connect
from facloc.regions.own import notes
from facloc.regions.own.builder import RegionBuilder, free_ids
from facloc.regions.own.same_place import folded, roads_for
from facloc.regions.own.site_rows import clashing


class OwnTravel(NamedTuple):
    """`labels` gives the points that the file names."""

    kind: str | None
    file: Source | None
    options: TravelOptions
    labels: Callable[[], frozenset[str]]


def with_own_travel(
    builder: RegionBuilder, fields: Mapping[str, Any], travel: OwnTravel, on_step: OnStep
) -> Connection:
    """`fields` are the region's others. A table of travel knows the places by their file's ids."""
    renamed, told = ({}, []) if travel.kind == "links" else _places_apart_from_sites(builder)
    hosted = any(site.at for site in builder.sites.values())
    joined = folded(builder, travel.labels() if hosted else frozenset())
    region = Region(**fields, **joined.tables() | ({} if travel.kind == "matrix" else renamed))
    connection = connect(region, travel.file, travel.options, on_step)
    told += [one.for_role(FileRole.TRAVEL) for one in connection.findings]
    if (connected := connection.region) is None:
        return replace(connection, findings=told)
    about = notes.with_new_notes(connected.about, FileRole.TRAVEL, since=region.about)
    connected = connected.replace(about=about)
    if hosted or renamed:
        tables = builder.tables()
        roads, sites = roads_for(tables["sites"], connected, connected.roads), tables["sites"]
        if renamed and hosted:
            new = dict(zip(builder.places.id, renamed["places"].id, strict=True))
            tables["sites"] = sites.replace(at=[*map(new.get, sites.at)])
        connected = connected.replace(**tables | renamed, roads=roads)
    return replace(connection, region=connected, findings=told)


def on_the_roads_of(
    base: Region, builder: RegionBuilder, fields: Mapping[str, Any]
) -> tuple[Region, list[Finding]]:
    tables = builder.tables()
    left = base.positions.keys() - builder.sites - {*builder.places.id, *base.sites.hosts}
    roads = roads_for(tables["sites"], base, _with_junctions_for(base, left))
    apart = [key for key, site in builder.sites.items() if not site.at]
    new = [site for site in apart if site not in base.positions]
    return attach(base.replace(roads=roads, **tables, **fields), new)


def _places_apart_from_sites(builder: RegionBuilder) -> tuple[dict[str, Any], list[Finding]]:
    """A site with a place's id stands at that place. Where it does not, the places give way."""
    if not clashing(builder.sites, builder.place_as_sites()):
        return {}, []
    new = free_ids(builder.places.id, builder.sites, "place ")
    message = text(
        "Places and sites use the same codes for different points. To tell them apart, the "
        "places' codes now read like “{example}”.",
        example=new[builder.places.id[0]],
    )
    renamed = {
        "places": builder.places.replace(id=tuple(new.values())),
        "outlines": {new[place]: outline for place, outline in builder.outlines.items()},
    }
    return renamed, [Finding(message, blocks=False)]


def _with_junctions_for(base: Region, points: Collection[str]) -> Roads:
    """Sites that are candidates no longer stay on the roads that lead to them."""
    roads = base.roads
    if not roads.is_network or len(points) == len(roads.junctions.id):
        return roads
    ids = tuple(point for point in base.positions if point in points)
    lat, lon = zip(*(base.positions[point] for point in ids), strict=True)
    names = tuple(base.names[point] for point in ids)
    return roads.replace(junctions=Points(id=ids, name=names, lat=lat, lon=lon))
