"""Pairs of labels as the travel between a region's places and sites."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.findings import Finding
from facloc.core.packed import Packed
from facloc.core.questions import Question, Setting
from facloc.core.region import Matrix, Points
from facloc.core.text import Text, counted, text
from facloc.intake.limits import check_matrix_size
from facloc.intake.travel.labels import SEVERAL, UNKNOWN, rows_named
from facloc.intake.travel.pairs import Pairs

EXAMPLES = 3
MOST_VARIANTS = 24  # of a pair: modes, years, or the hours of a day

_TURNED = text(
    "Places and sites share their codes. The origins are read as the sites, since only that fits "
    "the coordinates."
)


class _Given(NamedTuple):
    """One direction as the file has it. `listed` marks the cells whose row and column it has."""

    values: Floats
    listed: Flags

    def turned(self) -> "_Given":
        return _Given(self.values.T, self.listed.T)


class MatrixReading:
    """A travel matrix, matched to places and sites.

    `matrix` is None if nothing matches. `caveats` say what was filled in. `is_turned` says that
    the origins are known to be the sites. `unknown` marks the labels that name no point.
    """

    def __init__(
        self,
        pairs: Pairs,
        values: Floats,
        places: Points,
        sites: Points,
        *,
        is_turned: bool = False,
    ) -> None:
        self._is_turned = is_turned
        self._pairs, self._values, self._places, self._sites = pairs, values, places, sites
        self._repeats: set[int] = set()
        self.findings: list[Finding] = []
        self.caveats: list[Text] = []
        place, site = rows_named(pairs.labels, places), rows_named(pairs.labels, sites)
        self.unknown: Flags = (place == UNKNOWN) & (site == UNKNOWN)
        self._list_unknown(place, site)
        self.matrix = self._read(place, site)
        if self._repeats and (question := self._which_rows()):
            self.findings.append(question)
        else:
            self.findings += pairs.sheet.findings_at(sorted(self._repeats), self._repeated)
        if not pairs.headers and (self.matrix is None or self._repeats):
            advice = text(
                "It was read as one column per site. If each row is one pair, call the "
                "columns “origin”, “destination” and “km” or “minutes”."
            )
            self.findings.append(pairs.sheet.finding(advice))

    def _read(self, place: Positions, site: Positions) -> Matrix | None:
        places, sites = self._places, self._sites
        out = self._given(place, site, places, sites)
        home = self._given(site, place, sites, places).turned()
        if np.isnan(out.values).all() and np.isnan(home.values).all():
            message = text(
                "No pair in this file joins a place to a site. Use their codes or names, such as "
                "“{place}” and “{site}”.",
                place=places.id[0],
                site=sites.id[-1],
            )
            self.findings.append(self._pairs.sheet.finding(message))
            return None
        both = (place >= 0) & (site >= 0)
        rows = zip(place[both].tolist(), site[both].tolist(), strict=True)
        # Where place 1 is not site 1, a pair cannot be read in both directions.
        one_reading = any(places.id[row] != sites.id[column] for row, column in rows)
        if one_reading := one_reading or self._is_turned:
            nothing = _Given(np.full(out.values.shape, np.nan), np.zeros_like(out.listed))
            turned = np.isnan(home.values).sum() < np.isnan(out.values).sum()
            if self._is_turned:
                turned = True
                self.caveats.append(_TURNED)
                self._note(_TURNED)
            out, home = (nothing, home) if turned else (out, nothing)
        own = _same_points(places, sites)
        there, back = _completed(out, home, own), _completed(home, out, own)
        if not self._pairs.is_blocked:  # a typo is no gap
            self._tell_of_gaps(out.values, there, own)
        between = None
        if not one_reading and places.id != sites.id:
            between = self._between(site)
        there, back = (np.where(np.isnan(one), np.inf, one) for one in (there, back))
        same = places.id == sites.id or np.array_equal(there, back)
        return Matrix(
            there=Packed.of(there), back=None if same else Packed.of(back), between=between
        )

    def _between(self, site: Positions) -> Packed | None:
        sites = self._sites
        if (site[self._pairs.origin] < 0).all() or (site[self._pairs.destination] < 0).all():
            return None
        given = self._given(site, site, sites, sites)
        between = _completed(given, given.turned(), _same_points(sites, sites))
        return Packed.of(np.where(np.isnan(between), np.inf, between))

    def _given(
        self, as_start: Positions, as_end: Positions, starts: Points, ends: Points
    ) -> _Given:
        check_matrix_size(len(starts.id), len(ends.id))
        rows, columns = as_start[self._pairs.origin], as_end[self._pairs.destination]
        known = (rows >= 0) & (columns >= 0)
        values = np.full((len(starts.id), len(ends.id)), np.nan)
        used = np.flatnonzero(known & ~np.isnan(self._values))[::-1]  # the first one stays
        values[rows[used], columns[used]] = self._values[used]
        self._repeats.update(used[values[rows[used], columns[used]] != self._values[used]].tolist())
        has_row, has_column = (
            np.bincount(side[known], minlength=count) > 0
            for side, count in zip((rows, columns), values.shape, strict=True)
        )
        return _Given(values, has_row[:, None] & has_column)

    def _which_rows(self) -> Finding | None:
        """Where another column, such as a mode or a year, tells the repeated pairs apart."""
        pairs, sheet = self._pairs, self._pairs.sheet
        ends = pairs.origin * len(pairs.labels) + pairs.destination
        most = min(MOST_VARIANTS, 2 * np.unique(ends, return_counts=True)[1].max())
        for header in sheet.columns if pairs.headers else ():
            variants = tuple(dict.fromkeys(cells := sheet.texts(header)))
            if header in pairs.headers.values() or len(variants) > most or "" in variants:
                continue
            if len(set(zip(ends.tolist(), cells, strict=True))) == len(sheet):
                message = text(
                    "Pairs are listed once for each {column}: {values}. Choose the rows to keep.",
                    column=f"“{header}”",
                    values=list(variants),
                )
                return sheet.finding(message).asking(Question(Setting.ROWS, variants, header))
        return None

    def _repeated(self, row: int) -> Text:
        pairs = self._pairs
        return text(
            "The travel from {start} to {end} is given twice, with different values. Keep one.",
            start=pairs.labels[pairs.origin[row]],
            end=pairs.labels[pairs.destination[row]],
        )

    def _list_unknown(self, place: Positions, site: Positions) -> None:
        labels, unmatched = np.array(self._pairs.labels), (place < 0) & (site < 0)
        if unknown := labels[self.unknown].tolist():
            self._note(
                text(
                    "No place or site has the code or name {labels}, so that travel is not used. "
                    "Correct any that are misspelt.",
                    labels=[f"“{label}”" for label in unknown],
                )
            )
        if shared := labels[unmatched & ((place == SEVERAL) | (site == SEVERAL))].tolist():
            self.findings.append(self._pairs.sheet.finding(namesakes(shared)))

    def _tell_of_gaps(self, given: Floats, there: Floats, own: Flags) -> None:
        absent = np.isnan(there)
        for gap in self._gaps(np.isnan(given) & ~absent & ~own, absent):
            self._note(gap)
            self.caveats.append(gap)
        if (zero := (there == 0) & ~own).any():
            self._note(
                counted(
                    "{count} pair of different points is 0 apart: {pairs}. If that means “no "
                    "route”, leave it blank.",
                    "{count} pairs of different points are 0 apart, such as {pairs}. If that means "
                    "“no route”, leave them blank.",
                    int(zero.sum()),
                    pairs=self._examples(zero),
                )
            )

    def _gaps(self, mirrored: Flags, absent: Flags) -> Iterator[Text]:
        if mirrored.any():
            yield counted(
                "{count} pair is given only from the site to the place, and is taken to be the "
                "same both ways.",
                "{count} pairs are given only from the site to the place, and are taken to be the "
                "same both ways.",
                int(mirrored.sum()),
            )
        if absent.any():
            yield counted(
                "{count} pair is absent or blank, and counts as having no route: {pairs}. Fill it "
                "in if there is one.",
                "{count} pairs are absent or blank, and count as having no route, such as {pairs}. "
                "Fill in any that have one.",
                int(absent.sum()),
                pairs=self._examples(absent),
            )

    def _examples(self, cells: Flags) -> list[str]:
        rows, columns = np.unravel_index(np.flatnonzero(cells)[:EXAMPLES], cells.shape)
        found = zip(rows.tolist(), columns.tolist(), strict=True)
        return [f"{self._places.name[row]} → {self._sites.name[column]}" for row, column in found]

    def _note(self, message: Text) -> None:
        self.findings.append(self._pairs.sheet.finding(message, blocks=False))


def namesakes(labels: Sequence[str]) -> Text:
    return text(
        "Several places or sites are called {labels}. Use their codes.",
        labels=[f"“{label}”" for label in labels],
    )


def _same_points(rows: Points, columns: Points) -> Flags:
    column_of = {point: column for column, point in enumerate(columns.id)}
    own = np.array([column_of.get(point, -1) for point in rows.id])
    same: Flags = own[:, None] == np.arange(len(columns.id))
    return same


def _completed(given: _Given, opposite: _Given, own: Flags) -> Floats:
    """The opposite direction stands in where the file is not about this one.

    That is so where it has no such row or column, or never gives both, as in a triangle.
    """
    blank = np.isnan(given.values)
    has_both = (~blank & ~np.isnan(opposite.values) & ~own).any()
    values = np.where(blank & ~(given.listed & has_both), opposite.values, given.values)
    values[own & np.isnan(values)] = 0
    return values
