"""The cells of a text table, whatever its encoding and delimiter."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path

from facloc.core.errors import InputError
from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.limits import LARGEST_FILE
from facloc.intake.numbers import is_word
from facloc.intake.sheet import Row
from facloc.intake.source import Source
from facloc.intake.tidying.labels import is_column_name, is_note

SAMPLE_ROWS = 200
SAMPLE_LETTERS = 500_000
ONE_COLUMN = "\x1f"  # a delimiter that no text holds
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_DELIMITER = re.compile(r'"?sep=([^"\r\n])"?[ ,;\t]*(?=[\r\n])', re.IGNORECASE)
# Exports write ="001" so that Excel keeps the zeros.
_GUARDED_CODE = re.compile(r'(?<![^,;\t|\n])=(?="\d+")')
# Windows-1252 decodes nearly anything. These are the marks of another alphabet, or of broken UTF-8.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|\xc3[\xa1-\xbf]")
_ACCENTED = "áàâãçéêíóôõúüÁÀÂÃÇÉÊÍÓÔÕÚºª"
_USUAL_LETTERS = {
    "cp1252": _ACCENTED + "äëïöñèßÑÄÖÜ‘’“”–—…°²§€\xa0",  # noqa: RUF001
    "cp850": _ACCENTED,  # Excel's "CSV (MS-DOS)", and older DATASUS files
    "mac_roman": _ACCENTED,  # Excel's "CSV (Macintosh)"
}

csv.field_size_limit(LARGEST_FILE)  # a GIS export holds a whole outline in one cell


def read_text(path: Path) -> str:
    return decode(Source.at(path))


def decode(source: Source) -> str:
    """By the byte-order mark, else as UTF-8, else in a code page that Excel in Brazil saves."""
    raw = source.content
    marked = [encoding for mark, encoding in _MARKS if raw.startswith(mark)][:1]
    if not marked and b"\0" in raw[:2]:
        marked = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    decoded = _decoded(raw, marked[0] if marked else "utf-8")
    if decoded is None and not marked and not _NOT_WESTERN.search(raw):
        decoded = _decoded(raw, code_page(raw))
    if decoded is None or "\0" in decoded:
        raise InputError(text("{file} is not readable text. Save it as UTF-8.", file=source.name))
    return unicodedata.normalize("NFC", decoded.lstrip("\ufeff").rstrip("\x1a"))


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None


def code_page(raw: bytes) -> str:
    """The one that makes the most bytes into letters of Portuguese; Windows-1252 in a tie."""
    high = raw.translate(None, bytes(range(128)))[:SAMPLE_LETTERS]
    return max(
        _USUAL_LETTERS,
        key=lambda page: sum(map(high.decode(page, "replace").count, _USUAL_LETTERS[page])),
    )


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
        if len(lines) > 1 and _swallows_rows(lines, delimiter, len(cells)):
            message = text(
                "A quotation mark is not closed, so the rows below run into this one. Close or "
                "remove it."
            )
            findings.append(Finding(message, file, number))
        lines.clear()
        yield number, tuple(map(str.strip, cells))


def _swallows_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether a row over several lines comes from a stray quote, not a line break in a cell."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return width > 1 and all(line.count(delimiter) >= width - 1 for line in lines)
