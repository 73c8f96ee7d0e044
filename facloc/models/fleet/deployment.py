"""A model of vehicles in positions, with its rules. A deployment is a count for each site."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.fleet.base import Fleet
from facloc.models.search import Answer, Search


class Deployments:
    """A fleet's view in one search."""

    def __init__(self, problem: Problem, model: Fleet, search: Search) -> None:
        self.problem, self.model, self.search = problem, model, search
        self.view = view = model.view(problem)
        self.demand = problem.demand[view.rows]

    def plan(self, count: Positions) -> Plan:
        bases = self.view.ids(count > 0)
        return Plan.with_vehicles(dict(zip(bases, count[count > 0].tolist(), strict=True)))

    def answer(self, count: Positions, bound: float | None = None) -> Answer:
        plan = self.plan(count)
        objective = self.model.score(self.problem, plan)
        return Answer(plan=plan, objective=objective, bound=bound and max(bound, objective))

    def substitute(
        self,
        count: Positions,
        merits: Callable[[Positions, Flags], Floats],
        nearby: Callable[[int], Positions] | None = None,
    ) -> Positions:
        """Move one vehicle at a time while that gains. `merits` rates each home for one more.

        If given, `nearby` lists the only homes to try from a site.
        """
        count, unchanged, site = count.copy(), 0, 0
        while unchanged < len(count) and not self.search.is_over():
            unchanged += 1
            if count[site] > self.view.low[site]:
                count[site] -= 1
                homes = self.view.replacements(count)
                if nearby:
                    homes &= np.isin(np.arange(len(count)), [site, *nearby(site)])
                rated = merits(count, homes)
                home = int(rated.argmax())
                if rated[home] <= rated[site] + 1e-7 * abs(rated[site]):
                    home = site
                count[home] += 1
                if home != site:
                    unchanged = 0
                    continue  # the same base may have more to spare
            site = (site + 1) % len(count)
        return count
