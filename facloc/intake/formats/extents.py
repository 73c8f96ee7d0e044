"""A look at a workbook's worksheets before they are loaded.

Calamine makes a full grid out to the farthest cell, gives error cells as blanks, and misses the
merged cells of ODS files.
"""

import html
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from facloc.intake.limits import MEGABYTE
from facloc.intake.tidying.merged import Merge

_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>(?!</)""")
_XLSX_ERROR = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\bt=["']e["'][^>]*(?<!/)>""")
_XLSX_UNCALCULATED = re.compile(
    rb'<c\s(?![^>]*t="str")[^>]*(?<!/)>(?=<f\b[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)
_XLSX_ERROR_VALUE = re.compile(rb"v>(#[^<]*)<")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([\s/][^>]*)?>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d+)"')
_ODS_SPAN = re.compile(rb'number-rows-spanned="(\d+)"')
_ODS_NAME = re.compile(rb'table:name="([^"]*)"')
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(..\0\0..[\0\1]\0.\0.[\0\1])\0\0", re.DOTALL)
UNKNOWN_ERROR = "#ERROR"


@dataclass
class Extent:
    """The size of a worksheet, and its faulty cells.

    `errors` has what a spreadsheet shows in each faulty cell, by row and column from 0.
    """

    rows: int = 0
    columns: int = 0
    cells: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)


def xlsx_extents(archive: zipfile.ZipFile) -> dict[str, Extent]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    extents = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:].lower()
        if path in paths:
            extents[sheet.get("name", "")] = _xlsx_extent(_pieces(archive, paths[path], b"row>"))
    return extents


def _xlsx_extent(pieces: Iterator[bytes]) -> Extent:
    extent = Extent()
    for piece in pieces:
        cells = _XLSX_CELL.findall(piece)
        if not cells:
            # A cell may leave out its address, and then follows the one before it.
            extent.cells += piece.count(b"v>") // 2 + piece.count(b"is>") // 2
            continue
        letters, rows = zip(*cells, strict=True)
        extent.cells += len(cells)
        extent.rows = max(extent.rows, *map(int, set(rows)))
        extent.columns = max(extent.columns, *map(_column_number, set(letters)))
        faulty = list(_XLSX_ERROR.finditer(piece)) if b'"e"' in piece else []
        faulty += _XLSX_UNCALCULATED.finditer(piece) if b"<f" in piece else []
        for tag in faulty:
            if address := _XLSX_CELL.match(tag[0]):
                shown = _XLSX_ERROR_VALUE.search(piece, tag.end(), piece.find(b"c>", tag.end()))
                at = int(address[2]) - 1, _column_number(address[1]) - 1
                extent.errors[at] = shown[1].decode(errors="replace") if shown else UNKNOWN_ERROR
    return extent


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))


def ods_extents(archive: zipfile.ZipFile) -> dict[str, Extent]:
    extents, extent = {}, Extent()
    row = height = column = 0
    for piece in _pieces(archive, "content.xml", b">"):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeated = _ODS_REPEATS.search(attributes)
            count = int(repeated[1]) if repeated else 1
            if tag == b"table":
                name = _ODS_NAME.search(attributes)
                extent = extents[html.unescape(name[1].decode()) if name else ""] = Extent()
                row = 0
            elif tag == b"table-row":
                row, height, column = row + count, count, 0
            else:
                if span := _ODS_SPAN.search(attributes):
                    extent.merges.append(Merge(column, row, row + int(span[1]) - 1))
                column += count
                if b"value" in attributes:
                    extent.rows, extent.columns = row, max(extent.columns, column)
                    extent.cells += count * height
                    if b'value-type="error"' in attributes:
                        extent.errors[row - 1, column - 1] = UNKNOWN_ERROR
    return extents


def xls_extents(content: bytes) -> Iterator[Extent]:
    """As the worksheets declare them. No cell takes fewer than six bytes."""
    for record in _XLS_DIMENSIONS.findall(content):
        first_row, rows, first_column, columns = struct.unpack("<IIHH", record)
        if first_row < rows <= 2**16 and first_column < columns <= 2**8:
            yield Extent(rows, columns, len(content) // 6)


def _pieces(archive: zipfile.ZipFile, name: str, boundary: bytes) -> Iterator[bytes]:
    """The member in pieces that end at a boundary, so that no cell is cut in two."""
    rest = b""
    with archive.open(name) as stream:
        while block := stream.read(MEGABYTE):
            piece, found, rest = (rest[-MEGABYTE:] + block).rpartition(boundary)
            yield piece + found
    yield rest
