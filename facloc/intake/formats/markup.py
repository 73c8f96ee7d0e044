"""The tables of a web page or of Excel 2003's XML. Many systems export these as .xls."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

from facloc.intake.formats.archives import damaged
from facloc.intake.formats.parts import choose_part
from facloc.intake.limits import check_cells, check_rows
from facloc.intake.numbers import as_number
from facloc.intake.sheet import Cell, Sheet, distinct_headers
from facloc.intake.tidying.footnotes import FOOT_ROWS
from facloc.intake.tidying.layout import HEAD_ROWS, lay_out
from facloc.intake.tidying.merged import Merge

WIDEST_SPAN = 1000  # as in browsers
_CELLS, _ROWS = {"td", "th", "cell"}, {"tr", "row"}
_UNSEEN = {"script", "style", "comment"}
_BREAKS = {"br", "p", "div", "li"}

Attributes = Mapping[str, str | None]


@dataclass
class _Table:
    """`busy_until` has, by column, the last line that a cell from above covers."""

    name: str
    rows: list[tuple[int, list[Cell]]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    busy_until: dict[int, int] = field(default_factory=dict)
    words: list[str] | None = None  # of the cell that is open
    column: int = 0
    is_number: bool = False

    def start_row(self, attributes: Attributes) -> None:
        self.end_cell()
        line = self.rows[-1][0] + 1 if self.rows else 1
        self.rows.append((max(line, _whole(attributes, "index")), []))

    def start_cell(self, attributes: Attributes) -> int:
        """Gives the number of cells by which the row grew."""
        self.end_cell()
        if not self.rows:
            self.start_row({})
        line, cells = self.rows[-1]
        column = max(len(cells), _whole(attributes, "index") - 1)
        while self.busy_until.get(column, 0) >= line:
            column += 1
        across = max(_whole(attributes, "colspan"), _whole(attributes, "mergeacross") + 1)
        down = max(_whole(attributes, "rowspan") - 1, _whole(attributes, "mergedown"))
        end = column + min(across, WIDEST_SPAN)
        if down:
            self.merges.append(Merge(column, line, line + down))
            self.busy_until |= dict.fromkeys(range(column, end), line + down)
        added = end - len(cells)
        cells += [""] * added
        self.column, self.words, self.is_number = column, [], False
        return added

    def end_cell(self) -> None:
        if self.words is not None:
            words = unicodedata.normalize("NFC", " ".join("".join(self.words).split()))
            number = as_number(words, ".") if self.is_number else None
            self.rows[-1][1][self.column] = words if number is None else number
            self.words = None


class _Page(HTMLParser):
    """Closing tags are optional in HTML, and TabNet leaves them out."""

    def __init__(self, file: str, most_rows: int | None) -> None:
        super().__init__()
        self.file, self.most_rows = file, most_rows
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.worksheet = self.unseen = ""
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, attributes = _local(tag), {_local(key): value for key, value in attrs}
        table = self.open[-1] if self.open else None
        if tag in _UNSEEN:
            self.unseen = tag
        elif tag == "worksheet":
            self.worksheet = attributes.get("name") or ""
        elif tag == "table":
            self.open.append(_Table(self.worksheet or f"#{len(self.tables) + 1}"))
            self.tables.append(self.open[-1])
        elif table is None:
            return
        elif tag in _ROWS:
            table.start_row(attributes)
            check_rows(self.file, len(table.rows) - HEAD_ROWS - FOOT_ROWS, self.most_rows)
        elif tag in _CELLS or tag == "caption":
            self.cells += table.start_cell(attributes)
            check_cells(self.file, self.cells)
        elif tag == "data":
            table.is_number = attributes.get("type") == "Number"
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = _local(tag)
        if tag == self.unseen:
            self.unseen = ""
        elif self.open and tag == "table":
            self.open.pop().end_cell()
        elif self.open and (tag in _CELLS or tag in _ROWS):
            self.open[-1].end_cell()

    def handle_data(self, data: str) -> None:
        if self.open and not self.unseen and (words := self.open[-1].words) is not None:
            words.append(data)


def read_markup(file: str, content: str, part: str | None, most_rows: int | None) -> Sheet | None:
    """None if it has no table. Those of one row or column only lay out the page."""
    page = _Page(file, most_rows)
    page.feed(content)
    page.close()
    if page.open:
        raise damaged(file)  # a download that was cut short would lose rows unsaid
    filled = [one for one in page.tables if sum(map(_filled, one.rows))]
    grids = [one for one in filled if sum(_filled(row) > 1 for row in one.rows) > 1] or filled
    if not grids:
        return None
    tables = dict(zip(distinct_headers(one.name for one in grids), grids, strict=True))
    name = choose_part(
        file, {key: sum(map(_filled, one.rows)) for key, one in tables.items()}, part
    )
    sheet = lay_out(file, tables[name].rows, most_rows, tables[name].merges)
    return replace(sheet, part=name, parts=tuple(tables))


def _filled(row: tuple[int, list[Cell]]) -> int:
    return len(row[1]) - row[1].count("")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _whole(attributes: Attributes, key: str) -> int:
    written = (attributes.get(key) or "").strip()
    return int(written) if written.isdecimal() and len(written) < 8 else 0
