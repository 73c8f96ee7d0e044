"""A model of vehicles in positions, with its rules. A deployment is a count for each site."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.fleet.base import Fleet
from facloc.models.search import Answer, Search


class Deployments:
    """Places without demand are left out. They and the sites stand in id order."""

    def __init__(self, problem: Problem, model: Fleet, search: Search) -> None:
        self.problem, self.model, self.search = problem, model, search
        self.rows, self.columns = problem.peopled_rows, id_order(problem.site_ids)
        self.travel = model.travel(problem)[np.ix_(self.rows, self.columns)]
        self.reach, self.demand = self.travel <= model.radius, problem.demand[self.rows]
        self.low, self.high, self.today = (
            one[self.columns] for one in model.vehicle_range(problem)
        )

    def plan(self, count: Positions) -> Plan:
        ids = (self.problem.site_ids[column] for column in self.columns)
        return Plan.with_vehicles(dict(zip(ids, count.tolist(), strict=True)))

    def count(self, plan: Plan) -> Positions:
        sizes, ids = plan.sizes, self.problem.site_ids
        return np.array([sizes.get(ids[column], 0) for column in self.columns], dtype=np.int64)

    def answer(self, count: Positions, bound: float | None = None) -> Answer:
        plan = self.plan(count)
        objective = self.model.score(self.problem, plan)
        return Answer(plan=plan, objective=objective, bound=bound and max(bound, objective))

    def homes(self, count: Positions) -> Flags:
        """For a deployment that is one vehicle short: where the rules let it go."""
        allowed, cap, limit = count < self.high, self.model.max_moves, self.model.longest_trip
        if cap is not None and np.maximum(0, self.today - count).sum() > cap:
            allowed &= count < self.today
        if limit is not None:
            stranded = self.travel[:, count > 0].min(axis=1, initial=np.inf) > limit
            allowed &= (self.travel[stranded] > limit).sum(axis=0) == 0
        return allowed

    def substitute(
        self, count: Positions, merits: Callable[[Positions, Flags], Floats]
    ) -> Positions:
        """Move one vehicle at a time while that gains. `merits` rates each home for one more."""
        count, unchanged, site = count.copy(), 0, 0
        while unchanged < len(count) and not self.search.is_over():
            unchanged += 1
            if count[site] > self.low[site]:
                count[site] -= 1
                rated = merits(count, self.homes(count))
                home = int(rated.argmax())
                if rated[home] <= rated[site] + 1e-7 * abs(rated[site]):
                    home = site
                count[home] += 1
                if home != site:
                    unchanged = 0
                    continue  # the same base may have more to spare
            site = (site + 1) % len(count)
        return count
