"""Huff's model in positions, and the cuts that bound it.

A place's odds for a site are its pull over that of all competitors. With odds that sum to z, we win
the share g(z) = z / (1 + z), which is concave.
"""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from facloc.core import arrays
from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.attendance.models import Competing
from facloc.models.solving.cover.siting import Siting

CERTAIN = 1e15  # the odds where no competitor is in reach
BLOCK = 50_000  # so many pairs of site and place fit in the processor's cache


def share(odds: Floats) -> Floats:
    return odds / (1 + odds)


blocks = partial(arrays.blocks, cells=BLOCK)


@dataclass(frozen=True, eq=False)
class Market:
    """Huff's model in positions.

    `odds[site, place]` for the `free` sites. Those `held` are open, and have `won` already.
    """

    odds: Floats
    demand: Floats
    free: Positions
    held: Flags
    won: float = 0.0

    @classmethod
    def of(cls, siting: Siting, model: Competing) -> Self | None:
        """None if the search ends first."""
        problem, rows = siting.problem, siting.rows
        theirs = model.their_pull(problem)[rows]
        ids = [problem.site_ids[column] for column in siting.columns]
        odds = np.zeros((len(ids), len(rows)))
        for block in blocks(*odds.shape):
            if siting.search.is_over():
                return None
            ours = model.our_pull(problem, ids[block])[rows].T
            with np.errstate(divide="ignore", over="ignore"):
                np.divide(ours, theirs, out=odds[block], where=ours > 0)
            odds[block].clip(max=CERTAIN, out=odds[block])
        return cls(odds, siting.weight, np.arange(len(ids)), np.zeros(len(ids), np.bool_))

    def value(self, sites: Flags) -> float:
        return self.won + float(self.demand @ share(self.odds[sites[self.free]].sum(axis=0)))

    def plan(self, chosen: Flags) -> Flags:
        """The held sites, and those `chosen` among the free."""
        sites = self.held.copy()
        sites[self.free[chosen]] = True
        return sites

    def fixing(self, opened: Flags, closed: Flags) -> Self:
        """The smaller market that is left: g(a + z) = g(a) + g(z / (1 + a)) / (1 + a)."""
        left, fixed = ~opened & ~closed, self.odds[opened].sum(axis=0)
        odds = self.odds[left]
        odds /= 1 + fixed
        won = self.won + float(self.demand @ share(fixed))
        return type(self)(odds, self.demand / (1 + fixed), self.free[left], self.plan(opened), won)

    def touching(self, opening: Floats) -> Floats:
        """By place, the lowest cut at a fractional plan is at z = Σ opening · min(odds, z)."""
        odds, opening = self.odds[opening > 0], opening[opening > 0]
        at: Floats = opening @ odds
        places = np.arange(len(at))
        while len(places):  # Newton's method, which falls onto a root of this broken line
            above = odds > at[places]
            below, room = opening @ np.where(above, 0, odds), 1 - opening @ above
            lower = np.minimum(at[places], below / room.clip(min=1e-12))
            moved = lower < at[places] * (1 - 1e-6)
            at[places] = lower
            places, odds = places[moved], odds[:, moved]
        return at

    def cut(self, at: Floats, sites: slice = slice(None)) -> tuple[Floats, Floats]:
        """Shares such that no plan wins more of a place than base + Σ gain[site] over its sites.

        This is the tangent at `at`, except that it follows g beyond there. Less its base, that
        curve is concave and starts at 0, so it is at most the sum of its values for single sites.
        """
        base, odds = share(at) ** 2, self.odds[sites]
        return base, np.where(odds > at, share(odds) - base, odds * (1 + at) ** -2.0)

    def whole_cut(self, opening: Floats) -> tuple[float, Floats]:
        """The cuts at a fractional plan, summed over the demand."""
        at, gain = self.touching(opening), np.zeros(len(self.free))
        for block in blocks(*self.odds.shape):
            gain[block] = self.cut(at, block)[1] @ self.demand
        return self.won + float(self.demand @ share(at) ** 2), gain
