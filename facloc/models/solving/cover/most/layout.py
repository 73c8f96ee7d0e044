"""Where facilities may go, in one form for sites, vehicles and levels."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array, hstack, vstack

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.programme import Programme
from facloc.models.solving.view import View

STAYING = 0  # the rule that counts what is left of today's plan


class Tallies(NamedTuple):
    """The rules that tie options together. Each limits the sum of its cells.

    A cell counts the facilities among its `members`, by [cell, option], up to its `cap`.
    """

    members: csc_array
    cap: Positions
    rule: Positions
    at_least: Floats
    at_most: Floats

    def cells(self, placed: Positions) -> Positions:
        counted: Positions = np.minimum(self.members @ placed, self.cap)
        return counted

    def hold(self, placed: Positions) -> bool:
        return not self._breaks(self.sums(self.cells(placed))).any()

    def after_adding(self, placed: Positions) -> tuple[Positions, Positions]:
        """By option, for one more facility there: the further rules broken, and today's kept."""
        if not len(self.cap):
            return 0 * placed, 0 * placed
        cells = self.cells(placed)
        sums, change = self.sums(cells), self.summing(cells < self.cap) @ self.members
        (rule, option), count = (change := change.tocoo()).coords, len(placed)
        broken = 1 * self._breaks(sums[rule] + change.data, rule) - self._breaks(sums)[rule]
        staying = change.data * (rule == STAYING)
        return np.bincount(option, broken, count), np.bincount(option, staying, count)

    def summing(self, cells: Flags) -> csr_array:
        """By [rule, cell], which of these cells each rule adds up."""
        starts = np.searchsorted(self.rule, np.arange(len(self.at_least) + 1))
        return csr_array((1 * cells, np.arange(len(cells)), starts), (len(starts) - 1, len(cells)))

    def sums(self, cells: Positions) -> Positions:
        return np.bincount(self.rule, cells, len(self.at_least))

    def _breaks(self, sums: Positions, rule: Positions | slice = slice(None)) -> Flags:
        return (sums < self.at_least[rule]) | (sums > self.at_most[rule])


@dataclass(frozen=True, eq=False)
class Layout:
    """An option is a site and a `kind` of facility. A plan is the number `placed` at each option.

    That is from `low` to `high`, and the kinds add up to their `counts`.
    """

    counts: tuple[int, ...]
    kind: Positions
    low: Positions
    high: Positions
    tallies: Tallies

    @classmethod
    def of(cls, view: View, counts: tuple[int, ...]) -> Self:
        """The options are all of the view's sites for the first kind, then all for the next.

        Several kinds are levels, and a site may hold one of each.
        """
        sites, top = len(view.columns), len(counts)
        kind, each = np.arange(top).repeat(sites), eye_array(sites, format="csr")
        floor = np.maximum(view.low, view.today * (view.moves == 0))
        if top == 1:
            low, high = floor, np.minimum(view.high, view.most)
        else:
            low = (kind == top - 1) * np.tile(floor >= top, top).astype(np.int64)
            high = (np.tile(view.high, top) > kind).astype(np.int64)

        def from_level(cells: csr_array, level: Positions | int) -> csr_array:
            if top == 1:
                return cells
            return hstack([cells * np.reshape(one >= level - 1, (-1, 1)) for one in range(top)])

        today = view.today[view.existing]
        level, cap = (1, today) if top == 1 else (today, 1)
        rules: list[tuple[csr_array, Positions | int, float, float]]
        rules = [(from_level(each[view.existing], level), cap, view.kept, math.inf)]
        if top > 1 and view.required.any():
            needed = from_level(each[view.required], view.low[view.required])
            rules.append((needed, 1, needed.shape[0], math.inf))
        if view.longest_trip is not None:
            near = within(view, view.longest_trip)
            rules.append((from_level(near, top), 1, len(view.rows), math.inf))
        rules += [
            (from_level(each[one.sites], one.level), 1, one.at_least, one.at_most)
            for one in view.quotas
        ]
        blocks, caps, at_least, at_most = zip(*rules, strict=True)
        members = csc_array(vstack(blocks), dtype=np.int64)
        members.eliminate_zeros()
        sizes = [block.shape[0] for block in blocks]
        tallies = Tallies(
            members,
            np.concatenate([*map(np.full, sizes, caps)]).astype(np.int64),
            np.arange(len(rules)).repeat(sizes),
            np.array(at_least, dtype=np.float64),
            np.array(at_most, dtype=np.float64),
        )
        return cls(counts, kind, low, high, tallies)

    def among(self, options: Positions) -> Self:
        """With nothing placed at any other option."""
        tallies = self.tallies._replace(members=self.tallies.members[:, options])
        kind, low, high = self.kind[options], self.low[options], self.high[options]
        return replace(self, kind=kind, low=low, high=high, tallies=tallies)

    def allows(self, placed: Positions) -> bool:
        totals = np.bincount(self.kind, placed, len(self.counts))
        is_within = ((self.low <= placed) & (placed <= self.high)).all()
        return bool(is_within and (totals == self.counts).all()) and self.tallies.hold(placed)

    def programme(self) -> tuple[Programme, Positions, Positions]:
        """A programme with no costs yet, and its columns for the options and for the cells."""
        programme, (members, cap, rule, at_least, at_most) = Programme(), self.tallies
        placed = programme.columns(0.0 * self.low, lower=self.low, upper=self.high, integer=True)
        kinds = self.kind == np.arange(len(self.counts))[:, np.newaxis]
        programme.rows((kinds, placed), at_least=self.counts, at_most=self.counts)

        # A limit from above needs a cell that is 1 as soon as any of its members is used.
        is_limited, cells = np.isfinite(at_most)[rule], np.empty(len(rule), dtype=np.int64)
        for own, integer in (~is_limited, False), (is_limited, True):
            cells[own] = programme.columns(0.0 * cap[own], upper=cap[own], integer=integer)
        programme.lower[cells] = cap * (self.tallies.sums(cap) == at_least)[rule]
        programme.rows((members, placed), (-eye_array(len(cells)), cells), at_least=0)
        cell, option = csr_array(members)[is_limited].nonzero()
        programme.rows(
            (diags_array(1.0 * self.high[option]), cells[is_limited][cell]),
            (-eye_array(len(option)), placed[option]),
            at_least=0,
        )
        programme.rows((self.tallies.summing(cap > 0), cells), at_least=at_least, at_most=at_most)
        return programme, placed, cells

    def most_like_today(self, search: Search) -> tuple[Positions | None, float]:
        """A plan that keeps the rules, and a bound on today's that stay: −inf if there is none."""
        members, cap, rule, *_ = self.tallies
        stays = rule == STAYING
        wanted = np.clip(members.T @ (cap * stays), self.low, self.high)
        quick = self._filled(wanted)
        if self.allows(quick) and (self.tallies.cells(quick) == cap)[stays].all():
            return quick, float(cap @ stays)
        programme, placed, cells = self.programme()
        programme.cost[cells[stays]] = -1
        found = programme.minimise(search)
        if found.values is None:
            return quick if self.allows(quick) else None, -found.bound
        return found.values[placed].astype(np.int64), -found.bound

    def _filled(self, wanted: Positions) -> Positions:
        """The counts, in the order of the options: first what is `wanted`, then one at each."""
        placed = self.low.copy()
        for kind, count in enumerate(self.counts):
            own = self.kind == kind
            for ceiling in wanted, np.minimum(self.high, 1), self.high:
                room = np.maximum(0, ceiling - placed) * own
                placed += np.clip(count - placed[own].sum() - (room.cumsum() - room), 0, room)
        return placed
