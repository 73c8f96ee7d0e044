"""The cells of a text table, whatever its delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, takewhile

from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.limits import LARGEST_FILE
from facloc.intake.numbers import any_number, is_word
from facloc.intake.sheet import Row
from facloc.intake.tidying.labels import is_column_name, is_note

SAMPLE_ROWS = 200
SAMPLE_LETTERS = 500_000
ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\r\n])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
# Exports write ="001" so that Excel keeps the zeros.
_GUARDED_CODE = re.compile(r'(?<![^,;\t|\n])=(?="\d+")')

csv.field_size_limit(LARGEST_FILE)  # a GIS export holds a whole outline in one cell


def find_delimiter(content: str) -> str:
    if declared := _DECLARED_DELIMITER.match(content):
        return declared[1]
    sample = content[:SAMPLE_LETTERS]
    widths = {delimiter: _widths(sample, delimiter) for delimiter in "\t;|,"}
    usual = {delimiter: _usual_width(found) for delimiter, found in widths.items()}
    rival = max("\t;|", key=lambda delimiter: usual[delimiter][1])
    rival_rows, (comma_width, comma_rows) = usual[rival][1], usual[","]
    if rival_rows and 2 * rival_rows >= comma_rows:
        # Commas are also decimals and punctuation: they win only if they split the header too.
        first = next(row for row, width in enumerate(widths[rival]) if width > 1)
        if comma_rows <= rival_rows or widths[","][first : first + 1] != [comma_width]:
            return rival
    lines = [line.strip() for line in sample.splitlines()[:SAMPLE_ROWS] if line.strip()]
    if not comma_rows:
        return " " if _is_spaced(lines) else ONE_COLUMN
    if widths[","][0] == 1 and is_column_name(lines[0]) and comma_width == 2:
        is_title = any(map(is_column_name, "".join(lines[1:2]).split(",")))
        return "," if is_title else ONE_COLUMN
    split = sum(width > 1 for width in widths[","])
    return "," if widths[","][0] > 1 or split > 2 or 2 * split >= len(widths[","]) else ONE_COLUMN


def _widths(sample: str, delimiter: str) -> list[int]:
    """The number of cells in each of the first rows, down to the footnotes."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = list(islice(filter(None, reader), SAMPLE_ROWS))
    titles = list(takewhile(lambda cells: len(cells) == 1 or is_note(cells[0]), rows))
    table = takewhile(lambda cells: not is_note(cells[0]), rows[len(titles) :])
    return [len(cells) for cells in (*titles, *table)]


def _usual_width(widths: list[int]) -> tuple[int, int]:
    """The commonest width above one, and the number of rows that have it."""
    common = Counter(width for width in widths if width > 1).most_common(1)
    return common[0] if common else (1, 0)


def _is_spaced(lines: list[str]) -> bool:
    """Whether blanks part the columns. Names have blanks too, so two columns must be numbers."""
    rows = [line.split() for line in lines]
    return len({len(row) for row in rows}) == 1 and sum(not is_word(one) for one in rows[-1]) > 1


def split(file: str, content: str, delimiter: str, findings: list[Finding]) -> Iterator[Row]:
    """The rows as a spreadsheet would number them. Broken quotes are added to `findings`."""
    lines: list[str] = []
    if '="' in content:
        content = _GUARDED_CODE.sub("", content)

    def remembered() -> Iterator[str]:
        # A StringIO would hold four bytes for each letter.
        for line in io.TextIOWrapper(io.BytesIO(content.encode()), "utf-8", newline=""):
            lines.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True)
    if _DECLARED_DELIMITER.match(content):
        next(reader)
        lines.clear()
    for number, cells in enumerate(reader, reader.line_num + 1):
        if len(lines) > 1 and (doubt := _stray_quote(lines, delimiter, len(cells))):
            findings.append(replace(doubt, file=file, line=number))
        lines.clear()
        yield number, tuple(map(str.strip, cells))


def _stray_quote(lines: list[str], delimiter: str, width: int) -> Finding | None:
    """A row over several lines may come from a stray quote, or from a line break in a cell."""
    unclosed = text(
        "A quotation mark is not closed, so the rows below run into this one. Close or remove it."
    )
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return Finding(unclosed)
    rows = [line.replace('"', "").split(delimiter) for line in lines]
    if width < 2 or any(len(row) != width for row in rows):
        return None
    # Each line would be a row of its own. With figures one under the other, it surely is.
    for column in zip(*rows, strict=True):
        if all(any_number(cell.strip()) is not None for cell in column):
            return Finding(unclosed)
    return Finding(
        text(
            "A cell in quotation marks runs over several lines, which were read as one row. If "
            "they are separate rows, remove the marks."
        ),
        blocks=False,
    )
