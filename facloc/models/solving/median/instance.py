"""The general minisum model in positions, as the solvers see it."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.view import View


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(View):
    """A view without its forbidden sites, and with each site's `fixed` cost.

    A trip costs weight × travel if `travel_counts`, plus the place's `beyond_radius` if it is
    longer than `radius`.
    """

    fixed: Floats
    travel_counts: bool = True
    radius: float = math.inf
    beyond_radius: Floats | None = None

    @classmethod
    def of(cls, view: View, fixed: Floats | None = None, **more: Any) -> Self:
        """`fixed` is by site of the problem."""
        view = view.without_forbidden()
        costs = np.zeros(len(view.columns)) if fixed is None else fixed[view.columns]
        return cls.extending(view, fixed=costs, **more)

    @property
    def trip_weight(self) -> Floats:
        return self.weight * self.travel_counts

    @property
    def surcharge(self) -> Floats:
        return np.zeros(len(self.rows)) if self.beyond_radius is None else self.beyond_radius

    def price(self, trips: Floats) -> Floats:
        """What a finite trip from each place costs."""
        return trips * self.trip_weight + self.surcharge * (trips > self.radius)

    def cost(self, places: slice) -> Floats:
        """Weight × travel from these places to every site; inf where the trip is not allowed."""
        cost = self.routes.block(self.rows[places], self.columns)
        if self.longest_trip is not None:
            cost[cost > self.longest_trip] = np.inf
        cost *= self.weight[places, np.newaxis]
        return cost

    def among(self, sites: Positions, others_open: Flags | None = None) -> Self:
        return replace(super().among(sites, others_open), fixed=self.fixed[sites])
