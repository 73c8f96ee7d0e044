"""The general minisum model in positions, as the solvers see it."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.base import Model


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """Open `least` to `most` sites, `kept` or more of them existing, all of `required` included.

    Places without demand and forbidden sites are left out. The rest stand in id order, so the
    answer does not depend on the order of the input rows.

    A trip costs demand × travel if `travel_counts`, plus the place's `beyond_radius` if it is
    longer than `radius`.
    """

    problem: Problem
    rows: Positions
    columns: Positions
    fixed: Floats
    existing: Flags
    required: Flags
    least: int
    most: int
    kept: int
    longest_trip: float | None = None
    travel_counts: bool = True
    radius: float = math.inf
    beyond_radius: Floats | None = None

    @classmethod
    def of(cls, problem: Problem, model: Model, fixed: Floats, least: int, most: int) -> Self:
        columns = id_order(problem.site_ids)
        columns = columns[~np.isin(columns, problem.site_positions(model.forbidden))]
        return cls(
            problem=problem,
            rows=problem.peopled_rows,
            columns=columns,
            fixed=fixed[columns],
            existing=np.isin(columns, problem.site_positions(problem.existing)),
            required=np.isin(columns, problem.site_positions(model.required)),
            least=least,
            most=min(most, len(columns)),
            kept=model.fewest_kept(problem),
            longest_trip=model.longest_trip,
        )

    @property
    def protected(self) -> Flags:
        """The sites that the rules may need, however little they are worth."""
        return self.required | (self.existing & (self.kept > 0))

    @property
    def weight(self) -> Floats:
        return self.problem.demand[self.rows] * self.travel_counts

    @property
    def surcharge(self) -> Floats:
        return np.zeros(len(self.rows)) if self.beyond_radius is None else self.beyond_radius

    def price(self, trips: Floats) -> Floats:
        """What a finite trip from each place costs."""
        return trips * self.weight + self.surcharge * (trips > self.radius)

    def cost(self, places: slice) -> Floats:
        """Demand × travel from these places to every site; inf where the trip is not allowed."""
        rows = self.rows[places]
        cost: Floats = self.problem.travel[rows].take(self.columns, axis=1)
        if self.longest_trip is not None:
            cost[cost > self.longest_trip] = np.inf
        cost *= self.problem.demand[rows, np.newaxis]
        return cost

    def among(self, sites: Positions) -> Self:
        """The same with only these sites, which must include the required ones."""
        return replace(
            self,
            columns=self.columns[sites],
            fixed=self.fixed[sites],
            existing=self.existing[sites],
            required=self.required[sites],
            most=min(self.most, len(sites)),
        )

    def plan(self, sites: Positions) -> Plan:
        return Plan.of(self.problem.site_ids[column] for column in self.columns[sites])

    def flags(self, plan: Plan) -> Flags:
        return np.isin(self.columns, self.problem.site_positions(plan.open))
