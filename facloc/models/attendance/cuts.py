"""Huff's model as a linear or integer programme, under the cuts found so far."""

import math

import numpy as np
from scipy.sparse import csr_array, eye_array

from facloc.core.arrays import Floats
from facloc.models.attendance.market import Market
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.programme import Programme

CUTS_BY_PLACE = 15_000  # pairs of place and free site


class Cuts:
    """One variable per place, or per group of places with one nearest site, under its cuts."""

    def __init__(self, core: Market, siting: Siting, count: int, bound: float) -> None:
        self.core, self.search = core, siting.search
        self.programme = programme = Programme(bound, scaled=1e5)
        group = places = np.arange(len(core.demand))
        if core.odds.size > CUTS_BY_PLACE:
            group = np.unique(core.odds.argmax(axis=0), return_inverse=True)[1]
        self.weights = csr_array((core.demand / programme.unit, (group, places)))
        free, held, reach, left = core.free, core.held, siting.reach, count - int(core.held.sum())
        self.opened = siting.among(free, held).add_to(programme, np.zeros(len(free)), (left, left))
        most = self.weights.sum(axis=1)
        self.won = programme.columns(np.full(len(most), -programme.unit), upper=most)
        programme.rows((reach[~reach[:, held].any(axis=1)][:, free], self.opened), at_least=1)
        self.entries = 0

    def add(self, opening: Floats) -> None:
        base, by_place = self.core.cut(self.core.touching(opening))
        gain, each = csr_array(self.weights @ by_place.T), eye_array(len(self.won))
        self.programme.rows((each, self.won), (-gain, self.opened), at_most=self.weights @ base)
        self.entries += gain.nnz

    def maximise(self, *, integer: bool) -> tuple[Floats | None, float]:
        """How far each free site is open, and a bound."""
        found = self.programme.minimise(self.search, gap=1e-9, relaxed=not integer)
        if found.values is None:
            return None, math.inf
        return found.values[self.opened].clip(0, 1) + 0.0, self.core.won - found.bound
