"""Where supply falls short of need. Nothing is solved: sites share what they have evenly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.analysis.access import Fading, per_head
from facloc.analysis.equity import spread_of
from facloc.analysis.measure import Measure
from facloc.analysis.standard import round_up
from facloc.core.arrays import Floats, Positions
from facloc.core.problem import Problem

Rows = Sequence[int] | slice
EVERYWHERE = slice(None)


@dataclass(frozen=True)
class Totals:
    """The gaps of some places. Need, supply and shortfall are in units of supply, such as beds.

    `per_head` is the supply within reach for one person, on average.
    `underserved` are the people with under half the region's supply per head.
    """

    people: float
    need: float
    shortfall: float
    beyond: float
    underserved: float
    per_head: float | None
    trip: float | None

    @property
    def met(self) -> float | None:
        return 1 - self.shortfall / self.need if self.need else None


@dataclass(frozen=True, eq=False)
class Gaps:
    """`people` and their `need` by place, against the `supply` by site that is `within` reach.

    `average` is today's supply per head in the whole region, by which proposals are judged too.
    """

    problem: Problem
    people: Floats
    need: Floats
    supply: Floats
    within: float
    average: float
    decay: Fading = "none"

    @cached_property
    def sites(self) -> Positions:
        return np.flatnonzero(self.supply)

    @cached_property
    def trip(self) -> Floats:
        """To the nearest site that has any supply."""
        return self.problem.routes.shortest(self.sites)

    def _shared_over(self, demand: Floats) -> Floats:
        return per_head(self.problem.routes, demand, self.supply, self.within, self.decay)

    @cached_property
    def per_head(self) -> Floats:
        return self._shared_over(self.people)

    @cached_property
    def ratio(self) -> Floats:
        """The supply within reach over the need: 1 is just enough."""
        return self._shared_over(self.need)

    @cached_property
    def shortfall(self) -> Floats:
        """One place's surplus makes up for no other's lack."""
        return self.need * np.maximum(0, 1 - self.ratio).round(12)

    @cached_property
    def beyond(self) -> Floats:
        return self.people * (self.trip > self.within)

    @cached_property
    def underserved(self) -> Floats:
        return self.people * (self.per_head < self.average / 2)

    def totals(self, rows: Rows = EVERYWHERE) -> Totals:
        at = rows if isinstance(rows, slice) else np.array(rows, dtype=np.int64)
        people = float(self.people[at].sum())
        return Totals(
            people=people,
            need=float(self.need[at].sum()),
            shortfall=float(self.shortfall[at].sum()),
            beyond=float(self.beyond[at].sum()),
            underserved=float(self.underserved[at].sum()),
            per_head=float(self.people[at] @ self.per_head[at]) / people if people else None,
            trip=spread_of(self.trip[at], self.people[at], threshold=self.within).mean,
        )

    @cached_property
    def usual_supply(self) -> float:
        """What a new site is taken to have, where a plan does not say: today's median."""
        return float(np.median(self.supply[self.sites])) if len(self.sites) else 1.0

    def under(self, measure: Measure) -> "Gaps":
        """A site that stays keeps its supply, one that closes loses it, and units are added."""
        supply, added = np.zeros(len(self.supply)), measure.plan.added
        sites = measure.model.top_sites(measure.plan)
        for site, column in zip(sites, self.problem.site_positions(sites), strict=True):
            supply[column] = self.supply[column] + added.get(site, 0)
        supply[self.problem.site_positions(unsized(measure))] = self.usual_supply
        return replace(self, supply=supply)


def unsized(measure: Measure) -> list[str]:
    """The plan's new sites for which it gives no number of units."""
    model, today = measure.model, measure.model.today(measure.problem)
    known = {*(model.top_sites(today) if today else ()), *measure.plan.added}
    return [site for site in model.top_sites(measure.plan) if site not in known]


def whole_demand(problem: Problem) -> Floats:
    """By place, with that of the places that are cut off: they lack the most."""
    cut_off = [problem.cut_off.get(place, 0.0) for place in problem.place_ids]
    return problem.demand + np.array(cut_off, dtype=np.float64)


def usual_reach(problem: Problem, supply: Floats) -> float:
    """A round trip length within which nine people in ten have some supply."""
    trip = problem.routes.shortest(np.flatnonzero(supply))
    spread = spread_of(trip, problem.demand, threshold=0)
    return round_up(spread.ninetieth or spread.worst or 0)
