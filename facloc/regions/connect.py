"""Give a region its travel, from a planner's file or as the crow flies; see docs/travel.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from facloc.core.assumptions import Assumptions
from facloc.core.findings import Finding, OnStep, quietly
from facloc.core.record import FileRecord
from facloc.core.region import Points, Region
from facloc.core.text import counted, text
from facloc.intake.source import Source
from facloc.intake.travel.kinds import kind_by_content, table_in, travel_kind
from facloc.intake.travel.options import TravelOptions
from facloc.regions.connecting.built import Built
from facloc.regions.connecting.legs import with_legs
from facloc.regions.connecting.maps import drawn_in, from_map
from facloc.regions.connecting.straight import straight_lines
from facloc.regions.connecting.tables import from_table, with_unlinked_sites
from facloc.regions.travel import TravelInputs, cut_off_places

__all__ = ["Connection", "TravelOptions", "attach", "connect", "travel_kind"]


@dataclass(frozen=True)
class Connection:
    """A region with the travel that was given for it.

    There is no `region` if a finding blocks. `options` have their guesses filled in.
    """

    region: Region | None
    findings: list[Finding]
    options: TravelOptions
    record: FileRecord | None = None


def connect(
    region: Region, source: Source | None, options: TravelOptions, on_step: OnStep = quietly
) -> Connection:
    """Raises `InputError` only where the file cannot be read as travel at all."""
    built = _built(region, source, options, on_step)
    findings = sorted(built.findings, key=lambda finding: not finding.blocks)
    if built.is_blocked:
        return Connection(None, findings, built.options)
    connected = built.applied_to(region)
    findings += _cut_off(connected)
    blocked = any(finding.blocks for finding in findings)
    return Connection(None if blocked else connected, findings, built.options, built.record)


def attach(region: Region, points: Sequence[str]) -> tuple[Region, list[Finding]]:
    """Tie these sites, which have only their coordinates, into the region's links."""
    if not points or not region.roads.is_network:
        return region, []
    roads, caveat, findings = with_legs(region, region.roads, points)
    return Built(options=TravelOptions(), roads=roads, caveats=(caveat,)).applied_to(
        region
    ), findings


def _built(region: Region, source: Source | None, options: TravelOptions, on_step: OnStep) -> Built:
    if source is None and options.kind not in (None, "straight"):
        return _refused(options, Finding(text("There is no file of travel. Add one.")))
    if source is None or options.kind == "straight":
        return straight_lines(options) if region.located else _without_coordinates(options)
    on_step(text("Reading {file}", file=source.name), 0.0)
    kind = options.kind or kind_by_content(source)
    if kind is None and table_in(source, options.part).shapes is not None:
        kind = "lines"
    places, sites = _bare(region.places), _bare(region.sites)
    if kind in (None, "matrix", "links"):
        return with_unlinked_sites(from_table(source, options, places, sites), region)
    options = options.replace(kind=kind)
    if not region.located:
        return _without_coordinates(options)
    drawn_in(source, options)
    on_step(text("Tying the places to the roads"), 0.6)
    ids = tuple(dict.fromkeys(places.id + sites.id))
    lat, lon = zip(*(region.positions[point] for point in ids), strict=True)
    points = Points(id=ids, name=tuple(region.names[point] for point in ids), lat=lat, lon=lon)
    return from_map(source, options, points)


def _bare(table: Points) -> Points:
    """Without the columns on which travel does not depend, so that they do not spoil a cache."""
    return Points(id=table.id, name=table.name, lat=table.lat, lon=table.lon)


def _refused(options: TravelOptions, finding: Finding) -> Built:
    return Built(options=options, findings=(finding,))


def _without_coordinates(options: TravelOptions) -> Built:
    message = text(
        "The places or sites have no coordinates. Add them, or give a travel matrix or a list of "
        "links."
    )
    return _refused(options, Finding(message))


def _cut_off(region: Region) -> Iterator[Finding]:
    stranded = cut_off_places(TravelInputs.of(region, Assumptions()), set(region.units.site))
    if stranded.all():
        yield Finding(text("No route leads from any place to a site. Check the file of travel."))
    elif stranded.any():
        demand = np.array(next(iter(region.demands.values())).values)
        rows = sorted(np.flatnonzero(stranded).tolist(), key=lambda row: -demand[row])
        message = counted(
            "{count} place, with a demand of {demand}, is cut off and set aside: {names}. Add a "
            "road, or a facility of today there, to include it.",
            "{count} places, with a demand of {demand}, are cut off and set aside: {names}. Add "
            "roads, or facilities of today there, to include them.",
            len(rows),
            demand=round(float(demand[rows].sum()), 2),
            names=[region.places.name[row] for row in rows],
        )
        yield Finding(message, blocks=False)
