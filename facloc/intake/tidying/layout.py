"""Rows of cells to a sheet: titles, blank rows, repeated headers and footnotes are set aside."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.formats.parts import empty
from facloc.intake.limits import check_rows
from facloc.intake.sheet import Cell, Row, Sheet, distinct_headers
from facloc.intake.tidying.footnotes import FOOT_ROWS, without_footnotes
from facloc.intake.tidying.hashtags import named_by_hashtags, without_hashtags
from facloc.intake.tidying.header import find_header
from facloc.intake.tidying.merged import Merge, fill_merges, with_continued_rows
from facloc.intake.tidying.totals import without_totals

HEAD_ROWS = 120
CELLS_AT_ONCE = 5_000


def lay_out(
    file: str, rows: Iterable[Row], most_rows: int | None, merges: Iterable[Merge] = ()
) -> Sheet:
    filled = (row for row in rows if row[1].count("") < len(row[1]))
    head = list(islice(filled, HEAD_ROWS))
    if not head:
        raise empty(file)
    head, tags = without_hashtags(head)
    header = find_header(head)
    repeats = [cells for _, cells in head[: header.end]]
    body = (row for row in chain(head[header.end :], filled) if row[1] not in repeats)
    columns, lines, overlong = _by_column(file, body, len(header.names), most_rows)
    fill_merges(header.names, columns, lines, merges)
    names = named_by_hashtags(header.names, tags)
    named = zip(names, distinct_headers(names), columns, strict=True)
    sheet = Sheet(
        file=file,
        columns={key: cells for name, key, cells in named if name or cells.count("") < len(cells)},
        lines=lines,
        titles=header.titles,
        findings=(Finding(header.doubt, file, blocks=False),) if header.doubt else (),
    )
    sheet = with_continued_rows(without_totals(without_footnotes(sheet)))
    if not len(sheet):
        raise InputError(text("{file} has no rows under its header. Add some.", file=file))
    check_rows(file, len(sheet), most_rows)
    too_many = text(
        "There are more cells than the header has. Put quotes round cells that hold the "
        "delimiter, or name the extra column."
    )
    shifted = [row for row, line in enumerate(sheet.lines) if line in overlong] if overlong else []
    return replace(
        sheet, findings=(*sheet.findings, *sheet.findings_at(shifted, lambda _: too_many))
    )


def _by_column(
    file: str, rows: Iterator[Row], width: int, most_rows: int | None
) -> tuple[list[list[Cell]], list[int], set[int]]:
    """The columns, the rows' numbers, and the numbers of those with cells to spare."""
    # Held in tuples and an array, which the garbage collector need not walk again and again.
    pieces: list[list[tuple[Cell, ...]]] = [[] for _ in range(width)]
    lines = array("q")
    overlong = set()
    while batch := list(islice(rows, max(CELLS_AT_ONCE // width, 50))):
        even = []
        for line, cells in batch:
            if len(cells) != width:
                if any(cell != "" for cell in cells[width:]):
                    overlong.add(line)
                cells = [*cells[:width], *[""] * (width - len(cells))]
            even.append(cells)
            lines.append(line)
        seen: dict[Cell, Cell] = {}  # a long matrix repeats its ids: each is held once
        for column, part in zip(pieces, zip(*even, strict=True), strict=True):
            column.append(tuple(map(seen.setdefault, part, part)))
        check_rows(file, len(lines) - FOOT_ROWS, most_rows)
    return [list(chain.from_iterable(column)) for column in pieces], lines.tolist(), overlong
