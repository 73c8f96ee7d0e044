"""The best schedule found so far, and the best bound."""

from facloc.core.arrays import Flags
from facloc.core.plan import Plan
from facloc.models.dynamic.horizon import Horizon
from facloc.models.search import Search
from facloc.models.solving.best_so_far import BestSoFar


class Incumbent(BestSoFar[Flags]):
    """The best schedule of a horizon, as flags by [period, site]."""

    tolerance = 2e-7  # wider than HiGHS's own

    def __init__(self, horizon: Horizon, search: Search, schedule: Flags) -> None:
        super().__init__(search, schedule, horizon.cost(schedule))
        self.horizon = horizon

    def offer(self, schedule: Flags) -> None:
        """Keep a schedule that keeps the rules and is no worse."""
        if self.horizon.allows(schedule) and (cost := self.horizon.cost(schedule)) <= self.cost:
            self.solution, self.cost = schedule, cost

    def plan(self) -> Plan:
        return self.horizon.plan(self.solution)
