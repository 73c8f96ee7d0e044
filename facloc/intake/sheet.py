"""A table as found in a file: the rows of data under their headers, and nothing interpreted."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Self

from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.text import Text, counted, text
from facloc.intake.schema import plain

Cell = str | float  # a float only where the file itself holds a number; "" is a blank
Row = tuple[int, Sequence[Cell]]  # the row's number, and its cells

MOST_FINDINGS = 200  # of one kind: more help nobody, and take long to word


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """A table of text, as read from any format.

    `part` is the worksheet or layer that was read, out of the file's `parts`. `whole` is the
    part, if any, that is all the others together, as with a KML file's folders.

    Headers are distinct and never blank. `lines` numbers each row as the planner's own program
    does. `titles` are the lines above the header. `shapes` is an array with a Shapely geometry,
    or None, for each row, in the file's own `crs`. `delimiter` is that of a text table.
    `left_out` counts the rows that were set aside, each time with the reason.
    """

    file: str
    columns: Mapping[str, Sequence[Cell]]
    lines: Sequence[int]
    part: str = ""
    parts: tuple[str, ...] = ()
    hidden_parts: frozenset[str] = frozenset()
    whole: str = ""
    titles: tuple[str, ...] = ()
    shapes: Any = None
    crs: str | None = None
    delimiter: str = ""
    findings: tuple[Finding, ...] = ()
    left_out: tuple[tuple[Text, int], ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, header: str) -> list[str]:
        """A column as words; a whole number has no decimals."""
        return [as_words(cell) for cell in self.columns[header]]

    def header_called(self, name: str) -> str:
        """The header that the planner means, however they typed its case and accents."""
        if name in self.columns:
            return name
        alike = [header for header in self.columns if plain(header) == plain(name)]
        if len(alike) != 1:
            raise InputError(
                text(
                    "{file} has no column called “{name}”. Choose from: {known}.",
                    file=self.file,
                    name=name,
                    known=", ".join(self.columns),
                )
            )
        return alike[0]

    def only(self, rows: Sequence[int]) -> Self:
        return replace(
            self,
            columns={name: [cells[row] for row in rows] for name, cells in self.columns.items()},
            lines=[self.lines[row] for row in rows],
            shapes=None if self.shapes is None else self.shapes[list(rows)],
        )

    def without(self, rows: Collection[int], why: Text) -> Self:
        """`why` is a short phrase for the record, such as "totals"."""
        if not (dropped := set(rows)):
            return self
        rest = self.only([row for row in range(len(self)) if row not in dropped])
        return replace(rest, left_out=(*self.left_out, (why, len(dropped))))

    @property
    def is_all_parts(self) -> bool:
        return bool(self.whole) and self.part == self.whole

    @property
    def other_parts(self) -> tuple[str, ...]:
        """Those that were not read."""
        read = (self.part, self.whole)
        return tuple(one for one in self.parts if self.named_part and one not in read)

    @property
    def named_part(self) -> str:
        """Blank unless the file has others."""
        return self.part if len(self.parts) > 1 and not self.is_all_parts else ""

    def finding(
        self, message: Text, row: int | None = None, *, blocks: bool = True, column: str = ""
    ) -> Finding:
        """About the row at that position, or about the whole file."""
        line = None if row is None else self.lines[row]
        return Finding(message, self.file, line, blocks, part=self.named_part, column=column)

    def findings_at(
        self,
        rows: Collection[int],
        word: Callable[[int], Text],
        *,
        blocks: bool = True,
        column: Callable[[int], str] = lambda _: "",
    ) -> list[Finding]:
        """One finding for each of the first rows, and one for all the rest."""
        found = [
            self.finding(word(row), row, blocks=blocks, column=column(row))
            for row in islice(rows, MOST_FINDINGS)
        ]
        if rest := len(rows) - len(found):
            more = counted(
                "{count} more row is like row {line}. Treat it in the same way.",
                "{count} more rows are like row {line}. Treat them in the same way.",
                rest,
                line=str(found[-1].line),
            )
            found.append(self.finding(more, blocks=blocks))
        return found


def as_words(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.0f}" if cell % 1 == 0 else repr(cell)


def column_letters(position: int) -> str:
    """A, B, … Z, AA, as spreadsheets name their columns."""
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def distinct_headers(names: Iterable[str]) -> list[str]:
    """A blank name becomes its column's letter, as "(C)"; a repeated one gets it appended."""
    headers: dict[str, None] = {}
    for position, name in enumerate(names):
        header = " ".join(name.split())
        while not header or header in headers:
            header = f"{header} ({column_letters(position)})".lstrip()
        headers[header] = None
    return list(headers)
