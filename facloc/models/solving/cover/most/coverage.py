"""What any plan covers, from lists of who is in reach of each option."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csc_array, csr_array

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.programme import Programme

FEW_ENTRIES = 100_000
NEGLIGIBLE = 1e-8  # of the ceiling: further facilities' worth that a programme leaves to its bound


@dataclass(frozen=True, eq=False)
class Coverage:
    """Places that need one service or two. `reach` says, by [place, option], who offers each.

    A place is worth `worth[place, n]` with n facilities in reach for its scarcer service, and no
    more beyond the last column. Each further one adds less, or else it is `all_or_nothing`.
    """

    layout: Layout
    reach: tuple[csc_array, ...]
    worth: Floats
    all_or_nothing: bool = False

    @classmethod
    def of(
        cls, layout: Layout, reach: list[csr_array], worth: Floats, all_or_nothing: bool = False
    ) -> Self:
        lists = tuple(csc_array(one, dtype=np.int8) for one in reach)
        return cls(layout, lists, np.ascontiguousarray(worth, dtype=np.float64), all_or_nothing)

    @property
    def entries(self) -> int:
        return sum(one.nnz for one in self.reach)

    @cached_property
    def needed(self) -> Positions:
        """By place, the facilities in reach that bring its full worth."""
        return np.asarray((self.worth < self.worth[:, -1:]).sum(axis=1).clip(1))

    @cached_property
    def ceiling(self) -> float:
        """A bound: each place with all that it can have in reach."""
        return self.value(self.layout.high)

    def in_reach(self, placed: Positions) -> Positions:
        """By [service, place]."""
        used = np.flatnonzero(placed) if self.entries > FEW_ENTRIES else None
        return np.array(
            [one @ placed if used is None else one[:, used] @ placed[used] for one in self.reach]
        )

    def value(self, placed: Positions) -> float:
        near = self.in_reach(placed).min(axis=0).clip(max=self.worth.shape[1] - 1)
        return float(self.worth[np.arange(len(near)), near].sum())

    def gains(self, placed: Positions) -> Floats:
        """By option, what one more facility there adds."""
        near, top = self.in_reach(placed), self.worth.shape[1] - 1
        level, places = near.min(axis=0), np.arange(len(self.worth))
        step = (
            self.worth[places, (level + 1).clip(max=top)] - self.worth[places, level.clip(max=top)]
        )
        scarce = near == level
        if len(scarce) == 1:
            return np.asarray(self._offering[0] @ step)
        wants = scarce[0] & ~scarce[1], scarce[1] & ~scarce[0], scarce[0] & scarce[1]
        pairs = zip(self._offering, wants, strict=True)
        return np.asarray(sum(one @ (step * want) for one, want in pairs))

    @cached_property
    def _offering(self) -> list[csr_array]:
        """By [option, place]: each service, and then both."""
        both = [self.reach[0] * self.reach[1]] if len(self.reach) > 1 else []
        return [csr_array(one.T, dtype=np.float64) for one in (*self.reach, *both)]

    def ramped(self) -> Self:
        """With part of a place's worth for each facility, which leads a search off plateaus."""
        if not self.all_or_nothing:
            return self
        share = np.minimum(1, np.arange(self.worth.shape[1]) / self.needed[:, np.newaxis])
        least, most = self.worth[:, :1], self.worth[:, -1:]
        return replace(self, worth=least + (most - least) * share, all_or_nothing=False)

    def among(self, options: Positions) -> Self:
        """With nothing placed at any other option."""
        reach = tuple(one[:, options] for one in self.reach)
        return replace(self, layout=self.layout.among(options), reach=reach)

    def programme(self, plan: Positions, negligible: float = NEGLIGIBLE) -> "CoverProgramme":
        programme, placed, cells = self.layout.programme()
        near, places = self.in_reach(plan).min(axis=0), len(self.worth)
        if self.all_or_nothing:
            gains, takes = self.worth[:, -1:] - self.worth[:, :1], self.needed
        else:
            gains, takes = np.diff(self.worth), np.ones(places, dtype=np.int64)
        place, rank = np.nonzero(gains > negligible * self.ceiling / gains.size)
        counted = programme.columns(-gains[place, rank], integer=self.all_or_nothing)
        taken = csr_array((-takes[place], (place, np.arange(len(place)))), (places, len(place)))
        needs = [programme.rows((one, placed), (taken, counted), at_least=0) for one in self.reach]
        programme.size = self.ceiling
        start = np.zeros(len(programme.cost))
        start[placed], start[cells] = plan, self.layout.tallies.cells(plan)
        start[counted] = near[place] >= (rank + 1) * takes[place]
        left_out = float(self.worth[:, -1].sum() - gains[place, rank].sum())
        return CoverProgramme(programme, placed, np.array(needs), start, left_out)


@dataclass(frozen=True, eq=False)
class CoverProgramme:
    """A plan's value is at most `left_out` less its cost. `start` is a plan, in all the columns."""

    programme: Programme
    placed: Positions
    needs: Positions  # its rows, by [service, place]
    start: Floats
    left_out: float
