"""Numbers as people write them. A column's own cells say which mark is the decimal one."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain, filterfalse, islice

import numpy as np

from facloc.core.arrays import Floats
from facloc.intake.sheet import Cell

ANY_NUMBER = (-math.inf, math.inf)
ENOUGH_VOTES = 50

_SPACING = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
_GROUP_MARK = {".": ",", ",": "."}
_FORMS = {
    point: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}(\{group}\d{{3}})+)(\{point}\d*)?|\{point}\d+)(e[+-]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for point, group in _GROUP_MARK.items()
}
_ZEROS = {"-", "–", "—"}  # IBGE's and TabNet's mark, and what word processors make of it
_NOT_AVAILABLE = {
    *("", ".", "..", "...", "…", "x", "?", "na", "n/a", "n.a.", "nan", "null", "none", "<na>"),
    *("nd", "n/d", "n.d.", "s/d", "s/i", "ni", "sem dados", "sem informação", "não informado"),
}
_FOOTNOTE = r"\((?:\d{1,2}|\*{1,4})\)|\*{1,4}|⁽?[¹²³⁴⁵⁶⁷⁸⁹]{1,2}⁾"
_FOOTNOTES = re.compile(rf"^(?:{_FOOTNOTE})\s*(?=\d)|(?<=\d)\s*(?:{_FOOTNOTE})$")
_CURRENCY = re.compile(r"^([-−]?)(?:R\$|US\$|[$€£])\s*|(?<=\d)\s*(?:R\$|[$€£])$")
_WORD = re.compile(r"[A-DF-QTV-Za-df-z]")  # a letter of no exponent or currency
_EITHER = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_THREE_DECIMALS = re.compile(r"[.,]\d{3}(?!\d)")
_NOT_PLAIN = {point: re.compile(rf"[^0-9\-\{point}]") for point in _GROUP_MARK}


def as_number(cell: Cell, decimal: str) -> float | None:
    """The cell's value with `decimal` as the decimal mark; None if it is no such number."""
    if not isinstance(cell, str):
        return cell
    if not _FORMS[decimal].fullmatch(cell):
        if _WORD.search(cell):
            return None
        cell = _CURRENCY.sub(r"\1", _FOOTNOTES.sub("", cell))
        if cell in _ZEROS:
            return 0.0
        cell = _SPACING.sub("", cell).replace("−", "-").replace("–", "-")
        if not _FORMS[decimal].fullmatch(cell):
            return None
    value = float(cell.replace(_GROUP_MARK[decimal], "").replace(decimal, "."))
    return value if math.isfinite(value) else None


def as_numbers(cells: Sequence[Cell], decimal: str) -> Floats:
    """`as_number` for a whole column, with nan for None."""
    words = [cell for cell in cells if isinstance(cell, str)]
    if not _NOT_PLAIN[decimal].search("".join(words)):
        plain = [
            cell.replace(",", ".") or "nan" if isinstance(cell, str) else cell for cell in cells
        ]
        try:
            values = np.fromiter(map(float, plain), float, len(cells))
        except ValueError:
            pass  # a dash or a date among them
        else:
            return np.where(np.isfinite(values), values, np.nan)
    known = {cell: as_number(cell, decimal) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], dtype=float)


def any_number(cell: Cell) -> float | None:
    """The cell's value under whichever mark reads it. For telling numbers from words only."""
    value = as_number(cell, ".")
    return as_number(cell, ",") if value is None else value


def is_missing(cell: Cell) -> bool:
    """Whether the cell is blank, or marked as not available."""
    return isinstance(cell, str) and (
        cell.lower() in _NOT_AVAILABLE or set(cell) - set("()") == {"*"}
    )


def is_dash(cell: Cell) -> bool:
    return cell in _ZEROS


def is_word(cell: Cell) -> bool:
    return any_number(cell) is None and not is_missing(cell)


def has_footnote(cell: str) -> bool:
    return bool(_FOOTNOTES.search(cell))


def mostly_numbers(cells: Iterable[Cell]) -> bool:
    words = [is_word(cell) for cell in cells if not is_missing(cell)]
    return 2 * sum(words) < len(words)


def decimal_mark(cells: Iterable[Cell], limits: tuple[float, float] = ANY_NUMBER) -> str | None:
    """The mark under which more cells are numbers within the limits; None if they do not tell."""

    def fits(cell: str, mark: str) -> bool:
        value = as_number(cell, mark)
        return value is not None and limits[0] <= value <= limits[1]

    marked = _with_marks(cells)
    # Further down a long column, cells such as 1.234 have nothing new to tell.
    telling = chain(islice(marked, 10 * ENOUGH_VOTES), filterfalse(_EITHER.fullmatch, marked))
    votes = filter(None, (fits(cell, ".") - fits(cell, ",") for cell in telling))
    lead = sum(islice(votes, ENOUGH_VOTES))
    return None if lead == 0 else "." if lead > 0 else ","


def ambiguous_cells(cells: Iterable[Cell]) -> Iterable[str]:
    """Those that are, like 1.234, one number in English and another in Portuguese."""
    for cell in _with_marks(cells):
        if _EITHER.fullmatch(cell):
            yield cell
        elif _THREE_DECIMALS.search(cell):
            readings = {as_number(cell, "."), as_number(cell, ",")}
            if len(readings - {None}) == 2:
                yield cell


def first_ambiguous(cells: Sequence[Cell]) -> str | None:
    """One search of the whole column clears most, far sooner than a look at each cell."""
    if not _THREE_DECIMALS.search("\n".join([cell for cell in cells if isinstance(cell, str)])):
        return None
    return next(iter(ambiguous_cells(cells)), None)


def _with_marks(cells: Iterable[Cell]) -> Iterable[str]:
    return (cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))


def like_thousands(typed: str) -> list[str]:
    """The numbers in an option, such as 50.000, that a Brazilian would read as thousands."""
    return re.findall(r"(?:^|[=<>*×,\s])([1-9]\d{0,2}\.\d{3})(?=$|[,\s])", typed)


def typed_number(typed: str) -> int | float | str:
    """From a command line. A comma is a decimal mark too, unless it could mark thousands."""
    for number in (int, float):
        try:
            return number(typed.replace(",", ".") if as_number(typed, ".") is None else typed)
        except ValueError:
            continue
    return typed
