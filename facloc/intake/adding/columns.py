"""Whether columns of a table add up."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.text import Text, text
from facloc.intake.adding.categories import ages_in, is_all, share_ages, years_in
from facloc.intake.evidence import is_ratio
from facloc.intake.meanings import words_of
from facloc.intake.sheet import Sheet
from facloc.intake.tidying.labels import mentioning_total
from facloc.intake.values import is_numeric, read_numbers

ROWS_COMPARED = 40
MOST_COLUMNS = 250
MANY_ROWS = 10
NOISE = 0.01  # a census blurs small counts, so that its parts miss their total slightly

_SEXES = (
    {"male", "males", "men", "m", "h", "masculino", "masc", "homem", "homens"},
    {"female", "females", "women", "f", "feminino", "fem", "mulher", "mulheres"},
)


def why_not_added(
    sheet: Sheet, headers: Sequence[str], first: Floats, decimal: str | None
) -> Text | None:
    """`first` has the figures of the first of these columns."""
    if rates := list(filter(is_ratio, headers)):
        return rates_do_not_add_up(rates[0])
    if len({years for one in headers if (years := years_in(one))}) > 1:
        return text(
            "{columns} are of different years, which do not add up. Choose one, or give them as "
            "periods.",
            columns=list(headers),
        )
    parts = _parts(sheet, headers, first, decimal)
    for one, other in combinations(headers, 2):
        overlap = parts[one] & parts[other] or _overlap_by_name(one, other)
        if overlap and not _are_of_two_sexes(one, other):
            return text(
                "“{one}” and “{other}” count some of the same people, so they do not add up. "
                "Choose a total, or its parts.",
                one=one,
                other=other,
            )
    return None


def rates_do_not_add_up(header: str) -> Text:
    return text(
        "{column} is a rate or a mean, which does not add up. Choose a column of counts.",
        column=header,
    )


def _sexes(header: str) -> set[int]:
    return {sex for sex, words in enumerate(_SEXES) if not words.isdisjoint(words_of(header))}


def _are_of_two_sexes(one: str, other: str) -> bool:
    return bool(_sexes(one) and _sexes(other)) and _sexes(one).isdisjoint(_sexes(other))


def _overlap_by_name(one: str, other: str) -> bool:
    if ages_in(one) and ages_in(other):
        return share_ages(one, other)
    if is_all(one) or is_all(other):
        return True
    # Men of any age are among those of each age, and so is a total that names none.
    return any(
        ages_in(band) and (_sexes(whole) or mentioning_total([whole.replace("_", " ")]))
        for band, whole in ((one, other), (other, one))
    )


def _parts(
    sheet: Sheet, headers: Sequence[str], first: Floats, decimal: str | None
) -> dict[str, set[str]]:
    """By header, itself and the columns of which it is the sum, in the rows of largest figures."""
    numeric = [one for one in sheet.columns if one in headers or is_numeric(sheet, one)]
    numeric = list(dict.fromkeys([*numeric[:MOST_COLUMNS], *headers]))
    sample = sheet.only(np.argsort(-np.nan_to_num(first))[:ROWS_COMPARED].tolist())
    table = np.nan_to_num([read_numbers(sample, one, decimal=decimal).values for one in numeric])
    return {
        header: {header, *(numeric[part] for part in _summands(table, numeric.index(header)))}
        for header in headers
    }


def _summands(table: Floats, whole: int) -> Iterator[int]:
    """Any two columns, or a run of neighbours, whose sum is that one. Each column is a row here."""
    table = table[:, table[whole] > 0]
    total, is_many = table[whole], table.shape[1] >= MANY_ROWS
    if total.size < 2:
        return
    shares = table.sum(axis=1) / total.sum()
    smaller = [one for one in range(len(table)) if 0 < shares[one] < 1]
    runs = [smaller[start : end + 1] for start, end in combinations(range(len(smaller)), 2)]
    for parts in (*map(list, combinations(smaller, 2)), *runs):
        if abs(shares[parts].sum() - 1) < 2 * NOISE:
            misses = np.abs(table[parts].sum(axis=0) / total - 1)
            is_blurred = is_many and shares[parts].max() < 0.9 and np.quantile(misses, 0.75) < NOISE
            if is_blurred or misses.max() < 1e-9:
                yield from parts
