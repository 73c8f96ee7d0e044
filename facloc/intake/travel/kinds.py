"""Tell from a file what kind of travel data it holds."""

import re
from functools import lru_cache

from facloc.core.errors import InputError
from facloc.intake.meanings import words_of
from facloc.intake.sheet import Sheet
from facloc.intake.source import Source
from facloc.intake.travel.clocks import with_durations
from facloc.intake.travel.graphml import is_graphml
from facloc.intake.travel.headers import guess_headers
from facloc.intake.travel.lengths import with_lengths
from facloc.intake.travel.lines import is_of_lines
from facloc.intake.travel.options import Kind
from facloc.intake.travel.osm_file import osm_format
from facloc.intake.travel.pairs import is_long, read_table
from facloc.intake.travel.units import is_time, scale_in
from facloc.intake.travel.wide import as_wide
from facloc.intake.values import is_numeric

MOST_LINKS_A_POINT = 8  # on average; road networks have two or three
_MATRIX = {"matrix", "matriz", "od", "skim"}
_LINKS = {"links", "roads", "edges", "network", "estradas", "rodovias", "trechos", "ligacoes"}
_LINKS |= {"rede", "vias", "arcos", "arestas"}
_ORIGINS = {"from", "origin", "origem"}
_ABOUT_TRAVEL = _MATRIX | {"distance", "distances", "distancia", "distancias", "travel", "viagem"}

table_in = lru_cache(maxsize=2)(read_table)


def kind_by_content(source: Source) -> Kind | None:
    """The kinds that are not tables or layers."""
    return "osm" if osm_format(source) else "graphml" if is_graphml(source) else None


@lru_cache(maxsize=32)
def travel_kind(source: Source, part: str | None = None) -> Kind | None:
    """None unless the file, or that worksheet or layer of it, looks like travel data."""
    if kind := kind_by_content(source):
        return kind
    try:
        sheet = table_in(source, part)
    except InputError:
        return None
    if sheet.shapes is not None:
        return "lines" if is_of_lines(sheet) else None
    sheet = with_lengths(with_durations(sheet).sheet).sheet
    headers, _ = guess_headers(sheet, {}, None)
    if is_long(headers):
        return kind_of_pairs(sheet, headers) if "value" in headers else None
    return "matrix" if _is_wide_matrix(sheet) else None


def kind_of_pairs(sheet: Sheet, headers: dict[str, str]) -> Kind:
    """A matrix has nearly every pair of its origins and destinations, and a network has few."""
    if "one_way" in headers:
        return "links"
    starts, ends = sheet.columns[headers["origin"]], sheet.columns[headers["destination"]]
    origins, destinations, words = set(starts), set(ends), set(words_of(sheet.file))
    points = len(origins | destinations)
    if len(sheet) > MOST_LINKS_A_POINT * points or words & _MATRIX:
        return "matrix"
    pairs = set(zip(starts, ends, strict=True))
    both = origins & destinations
    if both and all((point, point) in pairs for point in both):
        return "matrix"
    if words & _LINKS or min(len(origins), len(destinations)) < 2:
        return "links"
    full = len(pairs) >= (0.9 if both else 0.6) * (len(origins) * len(destinations) - len(both))
    triangle = points > 3 and len(set(map(frozenset, pairs))) == points * (points - 1) // 2
    return "matrix" if full or triangle else "links"


def _is_wide_matrix(sheet: Sheet) -> bool:
    """Places with several columns of demand have the same shape, so it takes a further sign."""
    if (wide := as_wide(sheet, {})) is None:
        return False
    corner, *ends = wide.columns
    if len(ends) < 2 or sum(is_numeric(wide, end) for end in ends[:20]) < len(ends[:20]) - 1:
        return False
    if len({*ends} & {*wide.texts(corner)}) > len(ends) / 2:
        return True
    said = [corner, *sheet.titles, sheet.part, sheet.file]
    if any(
        _ABOUT_TRAVEL & {*words_of(one)} or is_time(one) or scale_in(one, spelt_out=True)
        for one in said
    ):
        return not any({"lat", "latitude"} & {*words_of(end)} for end in ends)
    no_corner = (
        corner == "(A)"
        or not _ORIGINS.isdisjoint(words_of(corner))
        or "\\" in corner
        or "/" in corner
    )
    described = {"lat", "latitude", "id", "population", "populacao", "pop", "demand", "demanda"}
    return no_corner and not any(
        described & {*words_of(end)} or re.fullmatch(r"(19|20)\d\d", end) for end in ends
    )
