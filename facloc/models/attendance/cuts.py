"""Huff's model as a linear or integer programme, under the cuts found so far."""

import math

import numpy as np
from scipy.sparse import csr_array, eye_array

from facloc.core.arrays import Floats
from facloc.models.attendance.market import Market
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.programme import Programme

CUTS_BY_PLACE = 15_000  # pairs of place and free site
SCALE = 1e5  # the bound, as HiGHS sees it: its tolerances are absolute


class Cuts:
    """One variable per place, or per group of places with one nearest site, under its cuts."""

    def __init__(self, core: Market, siting: Siting, count: int, bound: float) -> None:
        self.core, self.siting, self.count, self.unit = core, siting, count, bound / SCALE
        group = places = np.arange(len(core.demand))
        if core.odds.size > CUTS_BY_PLACE:
            group = np.unique(core.odds.argmax(axis=0), return_inverse=True)[1]
        self.weights = csr_array((core.demand / self.unit, (group, places)))
        self.found: list[tuple[Floats, csr_array]] = []

    @property
    def entries(self) -> int:
        return sum(gain.nnz for _, gain in self.found)

    def add(self, opening: Floats) -> None:
        base, gain = self.core.cut(self.core.touching(opening))
        self.found.append((self.weights @ base, csr_array(self.weights @ gain.T)))

    def maximise(self, *, integer: bool) -> tuple[Floats | None, float]:
        """How far each free site is open, and a bound."""
        core, reach, programme = self.core, self.siting.reach, Programme()
        free, held = core.free, core.held
        left = self.count - int(held.sum())
        limits = self.siting.among(free, held)
        opened = limits.add_to(programme, np.zeros(len(free)), (left, left), integer=integer)
        won = programme.columns(-np.ones(self.weights.shape[0]), upper=self.weights.sum(axis=1))
        programme.rows((reach[~reach[:, held].any(axis=1)][:, free], opened), at_least=1)
        for base, gain in self.found:
            programme.rows((eye_array(len(won)), won), (-gain, opened), at_most=base)
        found = programme.minimise(self.siting.search, gap=1e-9)
        if found.values is None:
            return None, math.inf
        return found.values[opened].clip(0, 1) + 0.0, core.won - found.bound * self.unit
