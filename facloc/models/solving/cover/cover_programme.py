"""How few sites can cover: a quick bound, and HiGHS where it stands a chance."""

import math
from functools import cached_property

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.models.search import Search
from facloc.models.solving.cover.incidence import Incidence
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.first_order import FirstOrder
from facloc.models.solving.programme import Programme
from facloc.models.solving.refutation import at_most

ROUNDING = 1e-6
STEPS = 20, 40, 60, 100, 150, 200, 300, 400, 500  # of the relaxation, between restarts
SETTLED = 0.01  # of a site: the relaxation is known well enough
# HiGHS's effort, in the local search's units of work: for each of rows × entries, and each entry.
ROOT_WORK, NODE_WORK = 8, 10
FEWEST_NODES = 5000  # a try that ends sooner has mostly paid for its root


def whole(bound: float) -> float:
    """A bound on a number of sites, rounded up."""
    return max(1, math.ceil(bound - ROUNDING) if math.isfinite(bound) else bound)


class CoverProgramme:
    """The fewest sites that keep the limits and cover each row.

    The relaxation is only worked out far enough to tell if it is above `wanted`, if that is given.
    """

    def __init__(
        self, siting: Siting, incidence: Incidence, search: Search, wanted: int | None = None
    ) -> None:
        self.siting, self.search, self.wanted = siting, search, wanted
        self.incidence = incidence.reduced(siting.required, siting.protected)

    def build(self) -> tuple[Programme, Positions]:
        programme, opened = self.siting.cover_programme(self.incidence.matrix())
        if self.incidence.entries:
            programme.upper[opened] = (self.incidence.rows.sizes > 0) | self.siting.protected
        return programme, opened

    @cached_property
    def relaxed(self) -> FirstOrder:
        programme, _ = self.build()
        relaxed = FirstOrder(programme, programme.lower, usual_price=1, totals=0)
        for steps in STEPS:
            relaxed.advance(steps, self.search)
            level = relaxed.matrix @ relaxed.values
            excess = abs(level.clip(programme.at_least, programme.at_most) - level)
            likely = relaxed.values.sum() + excess @ (2 * abs(relaxed.prices) + SETTLED)
            if self.search.is_over() or likely - relaxed.bound < SETTLED:
                break
            if self.wanted is not None and not relaxed.bound - ROUNDING <= self.wanted <= likely:
                break
        return relaxed

    @property
    def size(self) -> int:
        return 1 + int(np.count_nonzero(self.incidence.sites.sizes)) * self.incidence.entries

    def is_too_large(self, work: float) -> bool:
        return work < ROOT_WORK * self.size

    def is_worth(self, work: float, most: int) -> bool:
        """Whether HiGHS may settle `most` with this work. Far from the relaxation it is slower."""
        return not (
            self.is_too_large(work)
            or self.is_too_large(work / max(1, most - self.relaxed.bound) ** 2)
        )

    def solve(
        self, most: int, work: float = math.inf, enough: float = math.inf
    ) -> tuple[Flags | None, float]:
        """A cover of `most` sites or fewer, and a bound. One of `enough` sites ends the search."""
        if (bound := whole(self.relaxed.bound)) > most or self.search.is_over():
            return None, bound
        programme, opened = self.build()
        too_dear = self.relaxed.bound + self.relaxed.reduced > most + ROUNDING
        programme.upper[too_dear & ~self.siting.required] = 0
        nodes = FEWEST_NODES + work / NODE_WORK / (1 + self.incidence.entries)
        found = at_most(programme, most, self.search, nodes, enough)
        sites = None if found.values is None else found.values[opened] > 0
        return sites, max(bound, whole(found.bound))

    def exactly(self, count: int, work: float = math.inf) -> tuple[Flags | None, bool]:
        """A cover of `count` sites, and whether that question was settled."""
        fewer, bound = self.solve(count, work)
        if fewer is None:
            return None, bound > count
        if (sites := self.siting.padded(fewer, count)) is not None:
            return sites, True
        programme, opened = self.build()  # quotas may leave no room to pad a smaller cover
        programme.cost[opened] = 0
        programme.rows((np.ones(len(opened)), opened), at_least=count, at_most=count)
        found = programme.minimise(self.search)
        return (None, found.bound == math.inf) if found.values is None else (found.values > 0, True)
