"""What the models share that open sites to cover, attract or spread."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np
from scipy.sparse import csr_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Progress
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.incidence import Incidence, thinned
from facloc.models.solving.cover.weighting import WORK_PER_ENTRY, Weighting
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.three_phase import three_phase
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits
from facloc.models.solving.view import View

# The tie-break may look at the clock so often, divided by places × sites. Counting looks rather
# than seconds keeps the plan the same on every machine.
TIE_BREAK_WORK, FEWEST_LOOKS = 10_000_000, 15
SECONDS_PER_TRIP = 5e-8


class Scored(Protocol):
    def view(self, problem: Problem) -> View: ...
    def score(self, problem: Problem, plan: Plan) -> float: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Siting(Instance):
    """The view of a model that only opens sites, in one `search`."""

    model: Scored
    search: Search

    @classmethod
    def begin(cls, problem: Problem, model: Scored, search: Search) -> Self:
        return cls.of(model.view(problem), model=model, search=search)

    @property
    def finite_travel(self) -> Floats:
        """With no route counted as twice the longest."""
        longest = self.travel.max(where=np.isfinite(self.travel), initial=1.0)
        return self.travel.clip(max=2 * longest)

    @property
    def protected(self) -> Flags:
        """Under quotas all, since a site that covers less may be the one that keeps them."""
        return super().protected | bool(self.quotas)

    @cached_property
    def without_quotas(self) -> Self:
        """For a plan that is still being built, or a bound."""
        return replace(self, quotas=()) if self.quotas else self

    @property
    def has_time_for_ties(self) -> bool:
        """A tie-break first copies the matrix several times, which nothing can cut short."""
        needed = SECONDS_PER_TRIP * len(self.rows) * len(self.columns)
        return self.search.seconds_left > needed and not self.search.is_over()

    def padded(self, sites: Flags, count: int) -> Flags | None:
        """These sites and more, `count` in all, unless that breaks a quota."""
        more = self.worthiest(sites, count)
        if not self.quotas:
            return more
        is_whole = more.sum() == count and more[sites].all()
        return more if is_whole and SiteLimits.allows(self, more) else None

    def answer(self, sites: Flags, bound: float | None) -> Answer:
        plan = self.plan(sites)
        return Answer(plan=plan, objective=self.model.score(self.problem, plan), bound=bound)

    def search_cover(self, reach: Flags, start: Flags) -> Flags | None:
        """As many sites as `start` that cover each row, if a short local search finds them."""
        if not reach.any(axis=1).all():
            return None
        reach = thinned(reach)
        incidence = Incidence.of(reach).reduced(self.required, self.protected | start)
        weighting = Weighting(self, start, len(reach), self.search)
        found = weighting.cover(incidence, WORK_PER_ENTRY * incidence.entries)
        return weighting.sites if found and SiteLimits.allows(self, weighting.sites) else None

    def cover_programme(self, reach: Flags | csr_array) -> tuple[Programme, Positions]:
        """A programme that counts the open sites and covers each row of `reach`."""
        programme = Programme()
        opened = self.add_to(programme, np.ones(len(self.columns)), (1, math.inf))
        programme.rows((reach, opened), at_least=1)
        return programme, opened

    def least_cost(
        self,
        travel: Floats,
        weight: Floats,
        count: int,
        *,
        start: Flags | None = None,
        looks: float = math.inf,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Answer:
        """The p-median of other costs, under the same rules. Each look at the clock is counted."""
        if len(self.reach):
            travel = np.where(self.reach, travel, np.inf)
        ids = [self.problem.place_ids[row] for row in self.rows]
        problem = Problem.from_matrix(travel, demand=weight, place_ids=ids, site_ids=self.ids())
        instance = replace(
            self,
            problem=problem,
            routes=problem.routes,
            rows=np.arange(len(travel)),
            columns=np.arange(len(self.columns)),
            least=count,
            most=count,
            longest_trip=None,
        )
        inner = replace(self.search.part(looks=looks, on_progress=on_progress), seed=0)
        return three_phase(instance, inner, start=start)

    def with_less_travel(
        self, sites: Flags, penalty: Floats, keeps: Callable[[Flags], bool]
    ) -> Flags:
        """A plan that is as good, by `keeps`, and travels no more. `penalty` is added to travel."""
        if not len(self.rows) or self.search.is_over():
            return sites
        found = self.least_cost(
            self.finite_travel + penalty,
            self.weight,
            int(sites.sum()),
            start=sites,
            looks=max(FEWEST_LOOKS, TIE_BREAK_WORK / self.travel.size),
        )
        if not found.plan or not keeps(nearer := self.flags(found.plan.open)):
            return sites
        if self.quotas:  # that solver does not begin from our plan, and may end short of it
            travel = self.finite_travel
            return min(nearer, sites, key=lambda one: self.weight @ travel[:, one].min(axis=1))
        return nearer

    def within(self, sites: Flags, reach: Flags) -> Flags:
        """The plan with less travel in which each place that has a site in `reach` keeps one."""
        if not self.has_time_for_ties:
            return sites
        served = reach[:, sites].sum(axis=1) > 0
        penalty = np.where(reach | ~served[:, np.newaxis], 0, np.inf)
        return self.with_less_travel(sites, penalty, lambda _: True)
