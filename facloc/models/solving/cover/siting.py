"""A covering model in positions, with its rules."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Progress
from facloc.models import site_rules
from facloc.models.base import Model
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.weighting import find_cover
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.three_phase import three_phase
from facloc.models.solving.programme import Programme

# The tie-break may look at the clock so often, divided by places × sites. Counting looks rather
# than seconds keeps the plan the same on every machine.
TIE_BREAK_WORK, FEWEST_LOOKS = 10_000_000, 15
STEPS, WORK_PER_TRY = 1500, 400_000_000  # the second is in places × sites × steps ÷ p


class Siting:
    """Places without demand and forbidden sites are left out; the rest stand in id order."""

    def __init__(self, problem: Problem, model: Model, search: Search) -> None:
        self.problem, self.model, self.search = problem, model, search
        self.instance = Instance.of(problem, model, np.zeros(len(problem.site_ids)), 1, 1)
        self.rows, self.columns = self.instance.rows, self.instance.columns
        self.required, self.existing = self.instance.required, self.instance.existing
        self.kept, self.protected = self.instance.kept, self.instance.protected

    @cached_property
    def travel(self) -> Floats:
        return self.problem.travel[np.ix_(self.rows, self.columns)]

    @property
    def finite_travel(self) -> Floats:
        """With no route counted as twice the longest."""
        longest = self.travel.max(where=np.isfinite(self.travel), initial=1.0)
        return self.travel.clip(max=2 * longest)

    def plan(self, sites: Flags) -> Plan:
        return self.instance.plan(np.flatnonzero(sites))

    def answer(self, sites: Flags, bound: float | None) -> Answer:
        plan = self.plan(sites)
        return Answer(plan=plan, objective=self.model.score(self.problem, plan), bound=bound)

    def worthiest(self, worth: Floats | Flags, count: int) -> Flags:
        """The `count` sites of most worth that keep the rules about sites and moves."""
        return site_rules.worthiest(self, worth.astype(np.float64), count, count)

    def search_cover(self, reach: Flags, start: Flags) -> Flags | None:
        """As many sites as `start` that cover each row, if a short local search finds them."""
        count = int(start.sum())
        fixed = self.required.copy()
        if self.kept:  # the local search does not count moves, so it makes no more of them
            fixed |= start & self.existing
        reach = reach[reach[:, fixed].sum(axis=1) == 0]
        steps = int(np.clip(WORK_PER_TRY * count // (reach.size + 1), 20, STEPS))
        chosen, found = find_cover(reach, np.flatnonzero(start & ~fixed), steps, self.search.seed)
        fixed[chosen] = True
        return self.worthiest(fixed, count) if found else None

    def rules(self, reach: Flags) -> tuple[Programme, Positions]:
        """A programme that counts the open sites and covers each row of `reach`."""
        programme = Programme()
        opened = site_rules.site_columns(programme, self, np.ones(len(self.columns)))
        programme.rows((reach, opened), at_least=1)
        return programme, opened

    def least_cost(
        self,
        travel: Floats,
        demand: Floats,
        count: int,
        *,
        start: Flags | None = None,
        looks: float = math.inf,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Answer:
        """The p-median of other costs, under the same rules. Each look at the clock is counted."""
        counter, columns = itertools.count(), len(self.columns)
        if (limit := self.model.longest_trip) is not None:
            travel = np.where(self.travel <= limit, travel, np.inf)
        problem = Problem.from_matrix(
            travel,
            demand=demand,
            place_ids=[self.problem.place_ids[row] for row in self.rows],
            site_ids=[self.problem.site_ids[column] for column in self.columns],
        )
        instance = replace(
            self.instance,
            problem=problem,
            rows=np.arange(len(travel)),
            columns=np.arange(columns),
            least=count,
            most=count,
            longest_trip=None,
        )
        inner = Search(
            time_limit=self.search.seconds_left,
            on_progress=on_progress,
            should_stop=lambda: next(counter) > looks or self.search.is_over(),
        )
        return three_phase(instance, inner, start=start)

    def with_less_travel(
        self, sites: Flags, penalty: Floats, keeps: Callable[[Flags], bool]
    ) -> Flags:
        """A plan that is as good, by `keeps`, and travels no more. `penalty` is added to travel."""
        if not len(self.rows) or self.search.is_over():
            return sites
        found = self.least_cost(
            self.finite_travel + penalty,
            self.problem.demand[self.rows],
            int(sites.sum()),
            start=sites,
            looks=max(FEWEST_LOOKS, TIE_BREAK_WORK / self.travel.size),
        )
        if found.plan and keeps(nearer := self.instance.flags(found.plan)):
            return nearer
        return sites

    def within(self, sites: Flags, reach: Flags) -> Flags:
        """The plan with less travel in which each place that has a site in `reach` keeps one."""
        served = reach[:, sites].sum(axis=1) > 0
        penalty = np.where(reach | ~served[:, np.newaxis], 0, np.inf)
        return self.with_less_travel(sites, penalty, lambda _: True)
