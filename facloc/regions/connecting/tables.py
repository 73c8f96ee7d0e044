"""Travel from a matrix or a list of links."""

from dataclasses import replace
from functools import lru_cache

from facloc.core.arrays import Flags
from facloc.core.findings import Finding
from facloc.core.record import FileRecord
from facloc.core.region import Points, Region, Roads
from facloc.core.text import text
from facloc.intake.meanings import FileRole
from facloc.intake.record import sheet_record
from facloc.intake.schema import plain
from facloc.intake.source import Source
from facloc.intake.travel.kinds import kind_of_pairs, table_in
from facloc.intake.travel.links import read_links
from facloc.intake.travel.matrix import MatrixReading
from facloc.intake.travel.options import TravelOptions
from facloc.intake.travel.pairs import Pairs, read_pairs
from facloc.intake.travel.units import Scale
from facloc.regions.connecting.built import Built
from facloc.regions.connecting.checks import Against, settle_scale
from facloc.regions.connecting.legs import with_legs
from facloc.regions.connecting.straight import at_speed


@lru_cache(maxsize=2)
def pairs_in(source: Source, options: TravelOptions) -> Pairs:
    return read_pairs(table_in(source, options.part), options)


@lru_cache(maxsize=4)
def from_table(source: Source, options: TravelOptions, places: Points, sites: Points) -> Built:
    pairs = pairs_in(source, options)
    if not pairs.headers and (pairs.table.findings or pairs.table.left_out):
        # What was taken for a summary may be a point of that name.
        known = set(map(plain, {*places.id, *places.name, *sites.id, *sites.name}))
        pairs = read_pairs(table_in(source, options.part), options, known)
    sheet, against = pairs.sheet, Against(pairs, places, sites)
    scale, about_unit = settle_scale(pairs, options, against)
    findings = [*pairs.findings, *(() if pairs.is_blocked else about_unit)]
    unit, caution = options.unit or scale.unit, []
    caveats = [one.message for one in findings if not one.blocks and one not in sheet.findings]
    values = pairs.values * scale.times / scale.over
    if (scale.unit, unit) == ("km", "min"):
        values = values * 60 / options.assumed_kph
        caution.append(at_speed(options.assumed_kph))
    elif scale.unit != unit:
        message = text("This file gives times, not distances. Measure travel in minutes.")
        findings.append(sheet.finding(message))

    kind = options.kind or (kind_of_pairs(sheet, pairs.headers) if pairs.headers else "matrix")
    roads: Roads | None
    unmatched = 0
    if kind == "links":
        roads, faults = read_links(pairs, values, unit, places, sites)
        how = text("Travel is the shortest route over the links in {file}.", file=source.name)
    else:
        reading = MatrixReading(pairs, values, places, sites, is_turned=against.is_turned)
        roads, faults = (
            Roads(unit=unit, matrix=reading.matrix, islands_aside=True),
            reading.findings,
        )
        how = text("Travel is as given in {file}.", file=source.name)
        caveats += reading.caveats
        unmatched = _rows_unmatched(pairs, reading.unknown)
    return Built(
        options=options.replace(kind=kind, unit=unit, columns=pairs.headers),
        roads=roads,
        findings=(*findings, *faults),
        caution=(how, *caution),
        caveats=tuple(caveats),
        record=_record(pairs, scale, unmatched),
    )


def _rows_unmatched(pairs: Pairs, unknown: Flags) -> int:
    """How many rows of the table have no pair of known points."""
    lost = unknown[pairs.origin] | unknown[pairs.destination]
    return int(lost.reshape(len(pairs.table), -1).all(axis=1).sum()) if lost.any() else 0


def _record(pairs: Pairs, scale: Scale, unmatched: int) -> FileRecord:
    headers = pairs.headers or {"origin": next(iter(pairs.table.columns))}
    unused = [one for one in pairs.table.columns if pairs.headers and one not in headers.values()]
    left_out = [text("matched no place")] * unmatched
    return sheet_record(FileRole.TRAVEL.value, pairs.table, left_out).replace(
        columns={role: (header,) for role, header in headers.items()},
        unused=tuple(unused),
        unit=scale.name,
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
    return frozenset(pairs_in(source, options).labels)
