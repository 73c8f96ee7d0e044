"""The sites of most worth that keep the counts and reach everyone. Loads are not heeded."""

import math

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.median.ruled.instance import RuledInstance
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.programme import Programme

PLACES_PER_ROUND = 1000
GAP = 0.05  # worth is only a guide


class SiteProgramme:
    """Places get their rows as its solutions leave them out."""

    def __init__(self, instance: RuledInstance) -> None:
        self.instance, self.programme = instance, Programme()
        self.opened = instance.add_to(self.programme, np.zeros(len(instance.columns)))
        self.is_impossible = False

    def worthiest(self, worth: Floats, search: Search) -> Positions | None:
        """None if it `is_impossible`, or the time is up."""
        instance = self.instance
        self.programme.cost[self.opened] = -worth
        while True:
            found = self.programme.minimise(search, gap=GAP)
            if found.values is None:
                self.is_impossible = found.bound == math.inf
                return None
            sites = np.flatnonzero(found.values)
            missed = instance.rows[trips_to(instance, sites) > instance.longest]
            if not len(missed):
                return sites
            some = missed[:: math.ceil(len(missed) / PLACES_PER_ROUND)]
            reaches = instance.routes.block(some, instance.columns) <= instance.longest
            distinct = np.array([*{row.tobytes(): row for row in reaches}.values()])
            self.programme.rows((distinct, self.opened), at_least=1)
