"""A column that says which way a road may be used."""

from facloc.core.findings import Finding
from facloc.core.text import text
from facloc.intake.schema import NO, YES, plain
from facloc.intake.sheet import Sheet
from facloc.intake.travel.headers import TWO_WAY

BOTH, FORWARD, BACKWARD = 0, 1, -1

_YES, _NO = YES | {"t", "1"}, NO | {"f", "0"}
_WORDS = {
    word: direction
    for words, direction in (
        ("ft forward oneway unico unica maounica sentidounico ida", FORWARD),
        ("tf backward reverse volta inverso", BACKWARD),
        ("b both twoway duplo dupla maodupla sentidoduplo ambos 2 na nan null none", BOTH),
    )
    for word in words.split()
}


def read_directions(sheet: Sheet, header: str) -> tuple[list[int], list[Finding]]:
    """By row: BOTH, FORWARD or BACKWARD. A blank is BOTH."""
    cells = sheet.texts(header)
    yes, no = (BOTH, FORWARD) if plain(header) in TWO_WAY else (FORWARD, BOTH)
    meanings = {"": BOTH} | _WORDS | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
    # In Geofabrik's shapefiles, F and T are not false and true.
    if "B" in cells or "fclass" in map(plain, sheet.columns):
        meanings |= {"f": FORWARD, "t": BACKWARD}
    known = {cell: meanings.get(plain(cell.removesuffix(".0"))) for cell in set(cells)}
    known |= {"-1": BACKWARD, "-1.0": BACKWARD}
    findings = sheet.findings_at(
        [row for row, cell in enumerate(cells) if known[cell] is None],
        lambda row: text("{column} is “{cell}”. Write yes or no.", column=header, cell=cells[row]),
    )
    return [known[cell] or BOTH for cell in cells], findings
