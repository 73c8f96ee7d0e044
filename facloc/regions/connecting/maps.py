"""Travel over a road map: OpenStreetMap, GraphML or a layer of lines."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.region import Points, Roads
from facloc.core.road_map import RoadMap
from facloc.core.text import Text, counted, text
from facloc.intake.source import Source
from facloc.intake.travel.graphml import read_graphml
from facloc.intake.travel.headers import chosen_headers, one_way_header
from facloc.intake.travel.kinds import table_in
from facloc.intake.travel.lines import read_lines
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.osm import read_osm
from facloc.network.from_map import ACCESS, Speeds, roads_of
from facloc.network.noding import GAP_KM, streets_of
from facloc.network.snapping import snap
from facloc.network.streets import Streets
from facloc.regions.connecting.built import Built

LONG_SNAP_KM = 0.5
ELSEWHERE_KM = 25
ACCESS_KPH = 15


class Drawn(NamedTuple):
    road_map: RoadMap
    streets: Streets
    columns: dict[str, str]


def drawn_in(source: Source, options: TravelOptions) -> Drawn:
    return _drawn(source, options.replace(unit=None, speed_kph=None))


@lru_cache(maxsize=2)
def _drawn(source: Source, options: TravelOptions) -> Drawn:
    columns = {}
    if options.kind == "osm":
        road_map = read_osm(source, options.mode)
    elif options.kind == "graphml":
        road_map = read_graphml(source, options.mode, options.crs)
    else:
        sheet = table_in(source, options.part)
        one_way = chosen_headers(sheet, options.columns).get("one_way")
        if one_way := one_way or one_way_header(sheet.columns):
            columns["one_way"] = one_way
        road_map = read_lines(sheet, one_way, options.mode, options.crs)
    if not road_map.ways or not len((streets := streets_of(road_map)).way):
        raise InputError(_no_roads(source, road_map))
    return Drawn(road_map, streets, columns)


def _no_roads(source: Source, road_map: RoadMap) -> Text:
    if not road_map.left_out:
        return text("{file} holds no roads. Give one that does.", file=source.name)
    return text(
        "{file} holds no roads that this way of travelling may use, only {tags}. Give other roads, "
        "or switch between car and foot.",
        file=source.name,
        tags=_commonest_first(road_map.left_out),
    )


def _left_out(road_map: RoadMap, options: TravelOptions) -> Iterator[Text]:
    count, tags = sum(road_map.left_out.values()), _commonest_first(road_map.left_out)
    if count and options.mode == "walk":
        yield counted(
            "{count} line is left out because walkers cannot use it: {tags}.",
            "{count} lines are left out because walkers cannot use them: {tags}.",
            count,
            tags=tags,
        )
    elif count:
        yield counted(
            "{count} line is left out because cars cannot use it: {tags}.",
            "{count} lines are left out because cars cannot use them: {tags}.",
            count,
            tags=tags,
        )


def _commonest_first(counts: Mapping[str, int]) -> list[str]:
    return [f"{tag} ({counts[tag]})" for tag in sorted(counts, key=lambda one: (-counts[one], one))]


@lru_cache(maxsize=4)
def from_map(source: Source, options: TravelOptions, points: Points) -> Built:
    road_map, streets, columns = drawn_in(source, options)
    unit = options.unit or "km"
    options = options.replace(unit=unit, columns=columns)
    snapped = snap(road_map, streets, np.column_stack([points.lat, points.lon]))
    left_out = [Finding(one, source.name, blocks=False) for one in _left_out(road_map, options)]
    findings = (*road_map.findings, *_long_snaps(source, points, snapped.km), *left_out)
    if any(finding.blocks for finding in findings):
        return Built(options=options, findings=findings)
    roads = roads_of(road_map, snapped, points, unit, _speeds(road_map, options))
    on_foot = options.mode == "walk"
    caution = [
        text("Travel is on foot, over the roads in {file}.", file=source.name)
        if on_foot
        else text("Travel is by car, over the roads in {file}.", file=source.name)
    ]
    if unit == "min":
        caution.append(
            text("Minutes assume {speed} km/h.", speed=options.assumed_kph)
            if on_foot
            else text("Minutes rest on assumed speeds, without traffic.")
        )
    credit = text(
        "Roads © OpenStreetMap contributors, under the Open Database Licence: "
        "https://www.openstreetmap.org/copyright"
    )
    return Built(
        options=options,
        roads=roads,
        findings=findings,
        caution=tuple(caution),
        caveats=tuple(_caveats(road_map, roads, options, snapped.km)),
        sources=(credit,) if road_map.is_osm else (),
    )


def _speeds(road_map: RoadMap, options: TravelOptions) -> Speeds:
    kph, by_kind = options.assumed_kph, options.mode == "drive" and options.speed_kph is None
    return Speeds(
        {name: (kind.kph or kph) if by_kind else kph for name, kind in road_map.kinds.items()},
        min(kph, ACCESS_KPH) if by_kind else kph,
    )


def _long_snaps(source: Source, points: Points, km: Floats) -> Iterator[Finding]:
    if km.min() > ELSEWHERE_KM:
        message = text(
            "These roads lie {km:.0f} km from the nearest place. Give the roads of this region, or "
            "check the coordinates of both.",
            km=km.min(),
        )
        yield Finding(message, source.name)
    elif far := [row for row in np.argsort(-km).tolist() if km[row] > LONG_SNAP_KM]:
        message = counted(
            "{count} point lies {km:.1f} km from a road: {names}. That stretch counts as a "
            "straight line. Check its coordinates, or add the missing road.",
            "{count} points lie over {limit} m, and up to {km:.1f} km, from a road: {names}. Those "
            "stretches count as straight lines. Check the coordinates, or add the missing roads.",
            len(far),
            km=km.max(),
            limit=round(1000 * LONG_SNAP_KM),
            names=[points.name[row] for row in far],
        )
        yield Finding(message, source.name, blocks=False)


def _caveats(road_map: RoadMap, roads: Roads, options: TravelOptions, km: Floats) -> Iterator[Text]:
    yield text(
        "Each trip includes a straight leg between the point and its nearest road: typically "
        "{usual:.0f} m, at most {most:.0f} m.",
        usual=1000 * np.median(km),
        most=1000 * km.max(),
    )
    if options.kind == "lines":
        yield text(
            "Lines are joined where they cross or end within {gap:.0f} m of another, unless one is "
            "marked as a bridge or a tunnel.",
            gap=1000 * GAP_KM,
        )
    if road_map.is_osm:
        yield text("Ferries, private roads, turn restrictions and rules by the hour are left out.")
    if road_map.is_osm and options.kind != "osm":
        yield text(
            "Only the tags that this file kept apply. It may lack gates and bans that the "
            "OpenStreetMap extract has."
        )
    yield from _left_out(road_map, options)
    if options.mode == "drive" and (access := roads.kinds[ACCESS].speed_kph):
        unknown = [math.isnan(way.forward_kph + way.backward_kph) for way in road_map.ways]
        yield text(
            "Cars keep to the speed or speed limit in the file, and never stop. The {share:.0%} of "
            "roads that have none get an assumed speed by kind, and the leg to the road "
            "{speed} km/h.",
            share=np.mean(unknown),
            speed=access,
        )
