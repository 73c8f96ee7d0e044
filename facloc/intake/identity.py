"""Which columns tell a table's rows apart: the code, and the name."""

from collections.abc import Hashable, Sequence

from facloc.intake.meanings import MEANINGS, has_word
from facloc.intake.sheet import Sheet
from facloc.intake.values import sample_of
from facloc.intake.weighing import HINT, PROOF, SIGN, weigh

NEARLY_ALL = 0.9


def id_column(
    sheet: Sheet, free: Sequence[str], points: Sequence[Sequence[Hashable]]
) -> str | None:
    """`points` are the columns that say where a place is; none in a file of facilities.

    A code that repeats is still the id if it is the place that repeats, so that this is noticed.
    """
    likely = [one for one in free if MEANINGS["id"].fit(one) or one.lower().startswith("cod")]
    for header in sheet.columns:
        if MEANINGS["id"].fit(header) > 1 and (points or not _is_a_kind(sheet, header, likely)):
            return header
    # Codes that fit alike tell the same rows apart, so there is nothing to ask.
    return weigh({header: _as_id(sheet, header, points) for header in likely}).best


def _is_a_kind(sheet: Sheet, header: str, codes: Sequence[str]) -> bool:
    """Whether many facilities share each of its codes, while another code tells them apart."""
    finest = max((len(set(sheet.columns[one])) for one in codes), default=0)
    return finest > NEARLY_ALL * len(sheet) and finest >= 2 * len(set(sheet.columns[header]))


def _as_id(sheet: Sheet, header: str, points: Sequence[Sequence[Hashable]]) -> float:
    codes = sheet.columns[header]
    if (distinct := len(set(codes))) == len(sheet):
        return PROOF
    if not points or "" in codes:
        return 0
    if (
        distinct
        == len(set(zip(codes, *points, strict=True)))
        == len(set(zip(*points, strict=True)))
    ):
        return SIGN
    years = [cells for name, cells in sheet.columns.items() if has_word(name, "year ano")]
    once_a_year = any(
        len(set(cells)) < len(sheet) == len(set(zip(codes, cells, strict=True))) for cells in years
    )
    return HINT * (once_a_year or distinct > NEARLY_ALL * len(sheet))


def name_column(sheet: Sheet, headers: Sequence[str]) -> str | None:
    """Of headers that fit alike, the one that tells rows apart, unlike the name of their state."""

    def evidence(header: str) -> list[float]:
        cells = sample_of(sheet.columns[header])
        return [HINT, HINT * (len(set(cells)) > 1), HINT * (len(set(cells)) > len(cells) / 2)]

    return weigh({header: evidence(header) for header in headers}).best
