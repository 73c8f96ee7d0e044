"""A matrix with a column for each site: which column names its rows, and which are no sites."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from facloc.core.text import counted, text
from facloc.intake.meanings import words_of
from facloc.intake.numbers import is_word, mostly_numbers
from facloc.intake.schema import plain
from facloc.intake.sheet import Sheet, as_words, distinct_headers
from facloc.intake.travel.headers import is_corner, names_origins
from facloc.intake.travel.measures import sampled
from facloc.intake.travel.no_route import NO_ROUTE
from facloc.intake.travel.units import LENGTH, SCALE_WORDS, TIME
from facloc.intake.values import SAMPLE
from facloc.intake.weighing import HINT, PROOF, SIGN, Verdict, weigh

ENOUGH_ROWS = 4  # for a column to equal a summary by more than chance

_INDEX = {"a", "x", "n", "no", "num", "numero", "index", "indice", "unnamed", "level", "ordem"}
_INDEX |= {"fid", "objectid", "oid", "row", "linha"}
_SUMMARY = {"min", "minimum", "minimo", "minima", "max", "maximum", "maximo", "maxima", "menor"}
_SUMMARY |= {"mean", "average", "avg", "media", "medio", "median", "mediana", "total", "sum", "all"}
_SUMMARY |= {"soma", "nearest", "closest", "shortest", "best", "proximo", "proxima", "maior"}
_SUMMARY |= {"melhor", "pior", "worst", "farthest"}
_ATTRIBUTE = {"population", "populacao", "pop", "habitantes", "demand", "demanda", "weight", "peso"}
_ATTRIBUTE |= {"lat", "latitude", "lon", "lng", "long", "longitude", "id", "code", "codigo", "ibge"}
_BESIDE = {*TIME, *LENGTH, *SCALE_WORDS, "travel", "viagem", "to", "of", "de", "da", "do", "mais"}
_BESIDE |= {"site", "facility", "unidade", "row", "grand", "geral", "cod"}
_NUMBERED = re.compile(r"(?<!\d)(?!(19|20)\d\d(?!\d))\d")  # a digit of no year


def as_wide(sheet: Sheet, chosen: Mapping[str, str]) -> Sheet | None:
    """Its column of labels, then its columns of numbers; None if it has no such shape."""
    if [*sheet.columns] == distinct_headers([""] * len(sheet.columns)) and len(sheet) > 1:
        # Ids that are numbers were taken for a row of data.
        headers = distinct_headers(as_words(cells[0]) for cells in sheet.columns.values())
        sheet = sheet.only(range(1, len(sheet)))
        sheet = replace(sheet, columns=dict(zip(headers, sheet.columns.values(), strict=True)))
    worded = [one for one in sheet.columns if _has_words(sheet, one)]
    first, *others = sheet.columns
    is_index = bool(others) and _only_counts_rows(sheet, first, others[0], worded)
    lead = others[0] if is_index else first
    corner = chosen.get("origin") or _labels_column(sheet, lead, worded)
    no_ends = {corner, *worded, first if is_index or is_corner(first) else corner}
    if not (ends := [header for header in sheet.columns if header not in no_ends]):
        return None
    return replace(sheet, columns={header: sheet.columns[header] for header in (corner, *ends)})


def _labels_column(sheet: Sheet, lead: str, worded: Sequence[str]) -> str:
    """Of a code and a name side by side, the one that the headers repeat, or else the first."""
    usual = lead if is_corner(lead) or not worded else worded[0]

    def evidence(header: str) -> list[float]:
        repeated = len(sheet.columns.keys() & sheet.texts(header))
        return [HINT * (header == usual), PROOF * (2 * repeated > len(sheet))]

    # Further right, such a column names each row's nearest site.
    rivals = [one for one in [*sheet.columns][:2] if one in worded and not _names_no_point(one)]
    return weigh({header: evidence(header) for header in (usual, *rivals)}).best or usual


def without_summaries(wide: Sheet, known: Collection[str]) -> Sheet:
    """Less the rows and columns such as "min" or "population".

    `known` are the plain ids and names of the points, which are never taken for such.
    """
    corner, *ends = wide.columns
    labels = wide.texts(corner)
    points = {*ends} & {*labels}
    if rows := [
        row
        for row, label in enumerate(labels)
        if _names_no_point(label) and plain(label) not in known
    ]:
        wide = wide.without(rows if len(rows) < len(wide) else (), text("summaries"))
        points -= {labels[row] for row in rows}
    verdicts = {
        end: _weigh_column(wide, end, at_the_edge=end in (ends[0], *ends[-2:]))
        for end in ends
        if end not in points
    }
    aside = [
        end
        for end, verdict in verdicts.items()
        if verdict.winner == "summary" and plain(end) not in known
    ]
    notes = [
        text("“{column}” was read as a site. If it sums up the others, delete it.", column=end)
        for end, verdict in verdicts.items()
        if verdict.in_doubt
    ]
    if 0 < len(aside) < len(ends):
        kept = {header: cells for header, cells in wide.columns.items() if header not in aside}
        wide = replace(wide, columns=kept)
        notes.append(
            counted(
                "Column {columns} was left out, as it describes the rows. If it is a site, list "
                "it in a file of sites.",
                "Columns {columns} were left out, as they describe the rows. If they are sites, "
                "list them in a file of sites.",
                len(aside),
                columns=[f"“{end}”" for end in aside],
            )
        )
    found = (wide.finding(note, blocks=False) for note in notes)
    return replace(wide, findings=(*wide.findings, *found))


def _weigh_column(wide: Sheet, end: str, *, at_the_edge: bool) -> Verdict[str]:
    if _names_no_point(end) or _is_counter(wide, end) or _is_coordinate(wide, end):
        return weigh({"summary": PROOF, "site": SIGN})
    hinted = not _SUMMARY.isdisjoint(words_of(end))
    sums_up = (hinted or at_the_edge) and _sums_up_the_rest(wide, end)
    return weigh({"summary": (SIGN + HINT + HINT * hinted) * sums_up, "site": SIGN})


def _sums_up_the_rest(wide: Sheet, end: str) -> bool:
    others = [one for one in [*wide.columns][1:] if one != end and not _names_no_point(one)]
    if len(others) < 2 or len(wide) < ENOUGH_ROWS:
        return False
    # A few rows rule out nearly every column, however wide the matrix is.
    own, *figures = (sampled(wide.columns[one][: 3 * ENOUGH_ROWS]) for one in (end, *others))
    rest = np.ma.masked_invalid(figures)
    summaries = rest.min(axis=0), rest.max(axis=0), rest.mean(axis=0), rest.sum(axis=0)
    is_a_twin = any(np.array_equal(own, other) for other in figures)
    return not is_a_twin and any(
        np.allclose(own, one.filled(np.nan), rtol=0.002, equal_nan=True) for one in summaries
    )


def _names_no_point(label: str) -> bool:
    words, telling = set(words_of(label)), _SUMMARY | _ATTRIBUTE
    return bool(words & telling) and words - _BESIDE <= telling and not _NUMBERED.search(label)


def _is_counter(wide: Sheet, end: str) -> bool:
    is_so_called = len(end) > 1 and set(words_of(end)) <= _INDEX and not re.search("[1-9]", end)
    return is_so_called and len(wide) > 2 and _counts_up(wide.texts(end))


def _is_coordinate(wide: Sheet, end: str) -> bool:
    """X and Y are sites where others are called by a letter too."""
    if end.lower() not in ("x", "y") or len(wide.columns) < 4:
        return False
    return {one.lower() for one in wide.columns if len(one) == 1} == {"x", "y"}


def _only_counts_rows(sheet: Sheet, first: str, second: str, worded: Collection[str]) -> bool:
    """As the first column that pandas, R or a GIS writes before the labels."""
    if not set(words_of(first)) <= _INDEX or len(set(sheet.columns[second])) < len(sheet):
        return False
    return names_origins(second) or (second in worded and _counts_up(sheet.texts(first)))


def _counts_up(cells: list[str]) -> bool:
    return any(cells == list(map(str, range(start, start + len(cells)))) for start in (0, 1))


def _has_words(sheet: Sheet, header: str) -> bool:
    filled = [cell for cell in sheet.columns[header][:SAMPLE] if cell not in NO_ROUTE]
    return any(map(is_word, filled)) and not mostly_numbers(filled)
