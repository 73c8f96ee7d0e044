"""What the models over time share: demand by period, the cost of changes, and their cap."""

import operator
from abc import abstractmethod
from collections.abc import Hashable, Iterator
from typing import ClassVar, NamedTuple

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.ids import id_set
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.problem_checks import LARGEST_VALUE
from facloc.core.text import Text, text
from facloc.core.trips import nearest_trips
from facloc.models import site_count
from facloc.models.base import Model
from facloc.models.dynamic.fields import FirstYear, Growth, Years
from facloc.models.dynamic.forecast import Forecast, forecast
from facloc.models.dynamic.timed_rules import TimedRules
from facloc.models.fields import Amount, Count, Positive

STEPWISE = "period-by-period"


class Step(NamedTuple):
    """One period of a schedule. `cost` is that of its travel, open sites and changes."""

    network: Plan
    demand: Floats
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    cost: float


class Scheduled(TimedRules):
    """Minimise, over all periods, the cost of demand × travel, of open sites and of changes."""

    one_way: ClassVar[bool] = False  # whether a site may change only once

    growth: Growth = Field(
        default="data",
        description="Demand by period: data (its own periods), trend (each place's latest growth "
        "goes on), or a yearly rate such as 0.02.",
    )
    years: Years = Field(default=5, description="The years in each period of a projection.")
    first_year: FirstYear | None = Field(
        default=None,
        exclude_if=operator.not_,
        description="The year of the first period, unless the data names its periods by years.",
    )
    opening_cost: Amount | None = Field(default=None, description="What each opening costs.")
    closing_cost: Amount = Field(default=0.0, description="What each closure costs.")
    travel_cost: Positive = Field(
        default=1.0, description="What one km or minute for one of the demand costs in a period."
    )
    max_changes: Count | None = Field(
        default=None, description="At most so many openings and closures in each period."
    )

    @abstractmethod
    def site_costs(self, problem: Problem) -> tuple[Floats, Floats]:
        """By site, what it costs to open, and what it costs in each period that it is open."""

    @abstractmethod
    def site_range(self, problem: Problem, period: int) -> tuple[int, int]:
        """The fewest and the most sites that may be open."""

    def forecast(self, problem: Problem) -> Forecast:
        return forecast(
            problem, self.period_count(problem), self.growth, self.years, self.first_year
        )

    def measured_demand(self, problem: Problem) -> Floats:
        last: Floats = self.forecast(problem).demand[-1]
        return last

    def cap_in(self, problem: Problem, period: int) -> int | None:
        """With no sites known today, the first period's network is not a change."""
        return self.max_changes if period or problem.existing else None

    def steps(self, problem: Problem, plan: Plan, *, weighted: bool = False) -> Iterator[Step]:
        """A plan without periods, such as today's, stays as it is throughout.

        The costs are the true ones, unless travel is to be `weighted` by priority.
        """
        priority = problem.priority if weighted and problem.priority is not None else 1
        (opening, running), before = self.site_costs(problem), set(problem.existing)
        routes = self.routes(problem)
        for period, demand in enumerate(self.forecast(problem).demand):
            network = plan.in_period(period)
            sites, trips = set(network.open), nearest_trips(problem, network, routes).travel
            opened, closed = id_set(sites - before), id_set(before - sites)
            travel = float((demand * priority)[demand > 0] @ trips[demand > 0])
            cost = (
                self.travel_cost * travel
                + running[problem.site_positions(network.open)].sum()
                + opening[problem.site_positions(opened)].sum()
                + self.closing_cost * len(closed)
            )
            yield Step(network, demand, opened, closed, float(cost))
            before = sites

    def score(self, problem: Problem, plan: Plan) -> float:
        return sum(step.cost for step in self.steps(problem, plan, weighted=True))

    def has_costs(self, problem: Problem) -> bool:
        """Whether the objective is anything but demand × travel."""
        return bool(self.closing_cost or self.travel_cost != 1 or np.any(self.site_costs(problem)))

    @property
    def measure_key(self) -> Hashable:
        costs = self.opening_cost, self.closing_cost, self.travel_cost
        return self.name, self.growth, self.years, self.first_year, costs

    @property
    def has_rules(self) -> bool:
        return super().has_rules or self.max_changes is not None

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        self.forecast(problem)
        dearest = max(np.max(self.site_costs(problem)), self.closing_cost, self.travel_cost)
        yield from super().contradictions(problem)
        if dearest > LARGEST_VALUE:
            yield text("A cost is too large or too small to compute with. Use another unit.")

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        count, ahead = self.period_count(problem), self.forecast(problem)
        if plan.period_count not in (0, count):
            yield text("Periods: {own}; there must be {count}.", own=plan.period_count, count=count)
            return
        for rule in self.all_rules:
            if not rule.each_period:
                yield from rule.violations(problem, self, plan)
        for period, step in enumerate(self.steps(problem, plan)):
            for fault in self._broken_step(problem, period, step):
                yield text("In {period}: {fault}", period=ahead.names[period], fault=fault)

    def _broken_step(self, problem: Problem, period: int, step: Step) -> Iterator[Text]:
        least, most = self.site_range(problem, period)
        static = self.alone_in(period, most)
        yield from Model.broken_rules(static, problem.replace(demand=step.demand), step.network)
        yield from site_count.broken(step.network, least, most)
        cap, made = self.cap_in(problem, period), len(step.opened + step.closed)
        if cap is not None and made > cap:
            yield text("Openings and closures: {count}; the cap is {cap}.", count=made, cap=cap)
        today = set(problem.existing)
        if self.one_way and (back := today & set(step.opened) | set(step.closed) - today):
            yield text("Changed a second time: {sites}.", sites=problem.names_of(id_set(back)))
