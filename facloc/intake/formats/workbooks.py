"""Excel and OpenDocument workbooks."""

import datetime
import io
import unicodedata
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.intake.formats.archives import damaged
from facloc.intake.formats.extents import Extent, ods_extents, xls_extents, xlsx_extents
from facloc.intake.formats.parts import choose_part
from facloc.intake.limits import MOST_CELLS, check_rows
from facloc.intake.sheet import Cell, Row, Sheet, column_letters
from facloc.intake.source import Source
from facloc.intake.tidying.footnotes import FOOT_ROWS
from facloc.intake.tidying.layout import HEAD_ROWS, lay_out
from facloc.intake.tidying.merged import Merge

SMALL_GRID = 2_000_000  # cells: cheap to load, however few are filled
SPARSEST = 20  # cells of a larger grid for each filled one


def read_workbook(
    source: Source, archive: zipfile.ZipFile | None, part: str | None, most_rows: int | None
) -> Sheet:
    """`archive` is the source itself, opened, unless it is in Excel's older format."""
    try:
        extents = _extents(source, archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
        if archive is None:
            extents = {name: _loaded(book.get_sheet_by_name(name)) for name in book.sheet_names}
        hidden = {
            one.name for one in book.sheets_metadata if one.visible != SheetVisibleEnum.Visible
        }
        sizes = {
            name: -1 / extent.cells if name in hidden else extent.cells
            for name, extent in extents.items()
            if extent.cells
        }
        name = choose_part(source.name, sizes, part)
        extent = extents[name]
        _check_grid(source.name, extent)
        check_rows(
            source.name,
            extent.cells // max(extent.columns, 1) - HEAD_ROWS - FOOT_ROWS if extent.columns else 0,
            most_rows,
        )
        worksheet = book.get_sheet_by_name(name)
        grid = worksheet.to_python(skip_empty_area=False)
        merges = [
            Merge(column, top + 1, bottom + 1)
            for (top, column), (bottom, _) in worksheet.merged_cell_ranges or ()
        ]
    except (CalamineError, ElementTree.ParseError, KeyError, UnicodeDecodeError):
        raise damaged(source.name) from None
    sheet = lay_out(source.name, _rows(grid, extent.errors), most_rows, merges or extent.merges)
    sheet = replace(sheet, part=name, parts=tuple(sizes), hidden_parts=frozenset(hidden))
    return _with_errors(sheet, extent.errors)


def _extents(source: Source, archive: zipfile.ZipFile | None) -> dict[str, Extent]:
    """Calamine loads one worksheet of an XLSX file at a time, but all of the other formats'."""
    if archive is not None and "xl/workbook.xml" in archive.namelist():
        return xlsx_extents(archive)
    extents = {} if archive is None else ods_extents(archive)
    for extent in xls_extents(source.content) if archive is None else extents.values():
        _check_grid(source.name, extent)
    return extents


def _loaded(worksheet: CalamineSheet) -> Extent:
    rows, columns = worksheet.end or (-1, -1)
    return Extent(rows + 1, columns + 1, worksheet.height * worksheet.width)


def _check_grid(file: str, extent: Extent) -> None:
    if extent.rows * extent.columns > min(MOST_CELLS, max(SMALL_GRID, SPARSEST * extent.cells)):
        raise InputError(
            text(
                "A worksheet of {file} reaches row {row} and column {column}, which is too large "
                "to load. Delete stray cells far from the table, or save it as CSV.",
                file=file,
                row=str(extent.rows),
                column=column_letters(extent.columns - 1),
            )
        )


def _rows(grid: list[list[Any]], errors: Mapping[tuple[int, int], str]) -> Iterator[Row]:
    for (row, column), shown in errors.items():
        grid.extend([] for _ in range(row + 1 - len(grid)))
        grid[row].extend([""] * (column + 1 - len(grid[row])))
        grid[row][column] = shown
    for line, values in enumerate(grid, 1):
        yield line, [value if type(value) is float else _cell(value) for value in values]


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value.strip())
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)


def _with_errors(sheet: Sheet, errors: Mapping[tuple[int, int], str]) -> Sheet:
    by_line = {row + 1: (column, shown) for (row, column), shown in errors.items()}
    findings = sheet.findings_at(
        [row for row, line in enumerate(sheet.lines) if line in by_line],
        lambda row: text(
            "The formula in column {column} has no result ({error}). Correct it or type the "
            "value, and save the workbook again.",
            column=column_letters(by_line[sheet.lines[row]][0]),
            error=by_line[sheet.lines[row]][1],
        ),
    )
    # The column may not be used. If it is, reading its numbers refuses the cell.
    return replace(
        sheet, findings=(*sheet.findings, *(replace(one, blocks=False) for one in findings))
    )
