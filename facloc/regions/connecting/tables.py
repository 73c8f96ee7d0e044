"""Travel from a matrix or a list of links."""

from dataclasses import replace
from functools import lru_cache

from facloc.core.findings import Finding
from facloc.core.region import Points, Region, Roads
from facloc.core.text import text
from facloc.intake.source import Source
from facloc.intake.travel.headers import Scale
from facloc.intake.travel.kinds import kind_of_pairs, table_in
from facloc.intake.travel.links import read_links
from facloc.intake.travel.matrix import MatrixReading
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.pairs import Pairs, read_pairs
from facloc.regions.connecting.built import Built
from facloc.regions.connecting.legs import with_legs
from facloc.regions.connecting.straight import at_speed


@lru_cache(maxsize=2)
def _pairs(source: Source, options: TravelOptions) -> Pairs:
    return read_pairs(table_in(source, options.part), options)


@lru_cache(maxsize=4)
def from_table(source: Source, options: TravelOptions, places: Points, sites: Points) -> Built:
    pairs = _pairs(source, options)
    sheet, findings = pairs.sheet, list(pairs.findings)
    scale = pairs.scale or Scale("min" if pairs.is_time else options.unit or "km")
    unit, caution, caveats = options.unit or scale.unit, [], []
    if pairs.scale is None and options.unit != scale.unit:
        assumed = text(
            "The travel has no stated unit, and is taken to be in {unit}. If it is not, choose the "
            "unit, or put km, m, min, s or h in its header.",
            unit=scale.unit,
        )
        findings.append(sheet.finding(assumed, blocks=False))
        caveats.append(assumed)
    values = pairs.values * scale.times / scale.over
    if (scale.unit, unit) == ("km", "min"):
        values = values * 60 / options.assumed_kph
        caution.append(at_speed(options.assumed_kph))
    elif scale.unit != unit:
        message = text("This file gives times, not distances. Measure travel in minutes.")
        findings.append(sheet.finding(message))

    kind = options.kind or (kind_of_pairs(sheet, pairs.headers) if pairs.headers else "matrix")
    roads: Roads | None
    if kind == "links":
        roads, faults = read_links(pairs, values, unit, places, sites)
        how = text("Travel is the shortest route over the links in {file}.", file=source.name)
    else:
        reading = MatrixReading(pairs, values, places, sites)
        roads, faults = (
            Roads(unit=unit, matrix=reading.matrix, islands_aside=True),
            reading.findings,
        )
        how = text("Travel is as given in {file}.", file=source.name)
        caveats += reading.caveats
    return Built(
        options=options.replace(kind=kind, unit=unit, columns=pairs.headers),
        roads=roads,
        findings=(*findings, *faults),
        caution=(how, *caution),
        caveats=tuple(caveats),
    )


def with_unlinked_sites(built: Built, region: Region) -> Built:
    """A site with coordinates of its own that no link names is tied in by straight legs."""
    if built.roads is None or not built.roads.is_network or built.is_blocked:
        return built
    named = {*built.roads.links.start, *built.roads.links.end, *region.places.id}
    if not (apart := [site for site in region.sites.id if site not in named]):
        return built
    names = [region.names[site] for site in apart]
    if not region.located:
        message = text("No link names {sites}, so nobody can go there. Add a link.", sites=names)
        return replace(built, findings=(*built.findings, Finding(message, blocks=False)))
    roads, caveat, findings = with_legs(region, built.roads, apart, built.options.assumed_kph)
    message = text(
        "No link names {sites}. Straight lines to the nearest places stand in; add links for real "
        "routes.",
        sites=names,
    )
    return replace(
        built,
        roads=roads,
        findings=(*built.findings, Finding(message, blocks=False), *findings),
        caveats=(*built.caveats, caveat),
    )


def labels_in(source: Source, options: TravelOptions) -> frozenset[str]:
    return frozenset(_pairs(source, options).labels)
