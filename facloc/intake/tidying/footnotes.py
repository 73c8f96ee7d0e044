"""What stands below a table: sources, notes, legends, and sometimes another table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from facloc.core.text import text
from facloc.intake.numbers import any_number, is_word
from facloc.intake.sheet import Cell, Sheet, as_words
from facloc.intake.tidying.labels import is_note

FOOT_ROWS = 200
COLUMNS_JUDGED = 40
WORDS_OF_A_SENTENCE = 7


def without_footnotes(sheet: Sheet) -> Sheet:
    """Marked notes go with all that follows them; unmarked sentences go too, but not unsaid."""
    if not len(sheet):
        return sheet
    if (marked := _first_note(sheet)) is not None:
        notes = range(marked, len(sheet))
        sheet = _cut(sheet, marked, [row for row in notes if _may_be_a_name(_cells(sheet, row))])
    sheet = _first_table(sheet)
    end = len(sheet)
    while end and len(sheet.columns) > 1 and _is_remark(_cells(sheet, end - 1), _cells(sheet, 0)):
        end -= 1
    return sheet if end == len(sheet) else _cut(sheet, end, range(end, len(sheet)))


def _cut(sheet: Sheet, end: int, doubtful: Sequence[int]) -> Sheet:
    findings = sheet.findings_at(
        doubtful,
        lambda row: text(
            "“{words}” was taken as a footnote and left out. If it is data, fill in its row.",
            words=as_words(_cells(sheet, row)[0]),
        ),
        blocks=False,
    )
    return replace(
        sheet.without(range(end, len(sheet)), text("footnotes")),
        findings=(*sheet.findings, *findings),
    )


def _cells(sheet: Sheet, row: int) -> list[Cell]:
    return [cells[row] for cells in islice(sheet.columns.values(), COLUMNS_JUDGED)]


def _is_note(cells: Sequence[Cell]) -> bool:
    """A row with figures is data whatever it is called, but a source may end in its year."""
    first, *others = [cell for cell in cells if cell != ""] or [""]
    return is_note(first) and (":" in as_words(first) or all(map(is_word, others)))


def _first_note(sheet: Sheet) -> int | None:
    """The first of the marked notes that no row of figures follows."""
    first = None
    for row in reversed(range(max(len(sheet) - FOOT_ROWS, 0), len(sheet))):
        cells = _cells(sheet, row)
        filled = [cell for cell in cells if cell != ""]
        figures = sum(any_number(cell) is not None for cell in filled[1:])
        if _is_note(cells):
            first = row
        elif len(filled) > 3 or figures > 1 or (figures and not _is_sentence(as_words(filled[0]))):
            break
    return first


def _first_table(sheet: Sheet) -> Sheet:
    """SIDRA writes a table for each variable, one below the other, over the same places."""
    keys, *_ = columns = list(sheet.columns.values())
    lonely = [row for row, cell in enumerate(columns[-1]) if cell == "" and is_note(keys[row])]
    notes = [row for row in lonely if _is_note(_cells(sheet, row))]
    if not notes:
        return sheet
    above = set(keys[: notes[0]])
    if 2 * len(above.intersection(keys[notes[0] :])) <= len(above):
        return sheet.without(notes, text("footnotes"))
    message = text(
        "Below this footnote is another table, which was left out. To use that one, save it in a "
        "file of its own."
    )
    finding = sheet.finding(message, notes[0], blocks=False)
    first = sheet.without(range(notes[0], len(sheet)), text("another table"))
    return replace(first, findings=(*sheet.findings, finding))


def _may_be_a_name(cells: Sequence[Cell]) -> bool:
    words = as_words(cells[0]).split()
    is_alone = cells.count("") == len(cells) - 1 and not is_note(cells[0])
    return is_alone and 0 < len(words) < 4 and all(word[-1].isalpha() for word in words)


def _is_remark(cells: Sequence[Cell], first_row: Sequence[Cell]) -> bool:
    """A sentence alone in the first column, or any words alone where codes should be."""
    words = as_words(cells[0])
    if " " not in words or cells.count("") < len(cells) - 1:
        return False
    return _is_sentence(words) or any_number(first_row[0]) is not None


def _is_sentence(words: str) -> bool:
    return ":" in words or words.endswith(".") or len(words.split()) >= WORDS_OF_A_SENTENCE
