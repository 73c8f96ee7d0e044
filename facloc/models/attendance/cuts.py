"""Huff's model as a linear or integer programme, under the cuts found so far."""

import math

import numpy as np
from scipy.sparse import csr_array, eye_array

from facloc.core.arrays import Floats
from facloc.models.attendance.market import Market
from facloc.models.attendance.swapping import SwapRules
from facloc.models.solving.programme import Programme

CUTS_BY_PLACE = 15_000  # pairs of place and free site
SCALE = 1e5  # the bound, as HiGHS sees it: its tolerances are absolute


class Cuts:
    """One variable per place, or per group of places with one nearest site, under its cuts."""

    def __init__(self, core: Market, rules: SwapRules, count: int, bound: float) -> None:
        self.core, self.rules, self.count, self.unit = core, rules, count, bound / SCALE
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

    def maximise(self, *, whole: bool) -> tuple[Floats | None, float]:
        """How far each free site is open, and a bound."""
        core, siting, reach, programme = self.core, self.rules.siting, self.rules.reach, Programme()
        free, held = core.free, core.held
        opened = programme.columns(np.zeros(len(free)), lower=siting.required[free], whole=whole)
        won = programme.columns(-np.ones(self.weights.shape[0]), upper=self.weights.sum(axis=1))
        room, owed = self.count - held.sum(), siting.kept - (held & siting.existing).sum()
        programme.rows((np.ones(len(free)), opened), at_least=room, at_most=room)
        programme.rows((siting.existing[free], opened), at_least=owed)
        programme.rows((reach[~reach[:, held].any(axis=1)][:, free], opened), at_least=1)
        for base, gain in self.found:
            programme.rows((eye_array(len(won)), won), (-gain, opened), at_most=base)
        found = programme.minimise(siting.search, gap=1e-9)
        if found.values is None:
            return None, math.inf
        return found.values[opened].clip(0, 1) + 0.0, core.won - found.bound * self.unit
