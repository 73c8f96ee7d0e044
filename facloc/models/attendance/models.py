"""Most attendance, and the share won against competitors."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Annotated, ClassVar

import numpy as np
from pydantic import BeforeValidator, Field

from facloc.core.arrays import Floats
from facloc.core.ids import IdSet
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.problem_checks import LARGEST_VALUE
from facloc.core.text import Text, text
from facloc.core.trips import loads as received
from facloc.models.attendance.decay import Attending
from facloc.models.base import Method, late
from facloc.models.counted import Counted
from facloc.models.fields import Positive, Radius, Share, pairs_by_site
from facloc.models.minisum.models import PMedian

PullBySite = Annotated[tuple[tuple[str, Positive], ...], BeforeValidator(pairs_by_site)]
ROUNDING = 1e-9  # a share that misses its target by this fraction has reached it


class MaxAttendance(Attending, Counted):
    """Open `p` sites so that the most demand comes, each place to its nearest."""

    name: ClassVar[str] = "max-attendance"
    positional: ClassVar[tuple[str, ...]] = ("p", "half_at")

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.nearest", "max_attendance")}

    @classmethod
    def warm_up(cls) -> None:
        PMedian.warm_up()

    def chance(self, problem: Problem, plan: Plan) -> Floats:
        return self.pull(self.trips(problem, plan).travel)

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        trips = self.trips(problem, plan)
        return received(plan.open, (trips.site, problem.demand * self.pull(trips.travel)))


class Competing(Attending):
    """Huff's model: each place divides its demand among all sites, in proportion to their pull."""

    competitors: IdSet = Field(default=(), description="Sites at which a competitor stands.")
    rival_at: Radius | None = Field(
        default=None,
        description="Assume one more competitor so many km or min from every place. Without "
        "competitors, it is half-at by default.",
    )
    attractiveness: Positive = Field(
        default=1.0, description="The pull of one of our sites, where a competitor's is 1."
    )
    site_attractiveness: PullBySite = Field(
        default=(), description="By site: our pull, where it differs."
    )
    competitor_attractiveness: PullBySite = Field(
        default=(), description="By site: a competitor's pull, where it is not 1."
    )

    @property
    def assumed_rival(self) -> float | None:
        """The travel to the competitor that every place is assumed to have, if there is one."""
        return self.half_at if self.rival_at is None and not self.competitors else self.rival_at

    def our_pull(self, problem: Problem, sites: Sequence[str]) -> Floats:
        """By [place, site], for these sites."""
        own = dict(self.site_attractiveness)
        return self._pull_of(problem, sites, [own.get(site, self.attractiveness) for site in sites])

    def their_pull(self, problem: Problem) -> Floats:
        """By place, that of all competitors together."""
        own, sites = dict(self.competitor_attractiveness), self.competitors
        known = self._pull_of(problem, sites, [own.get(site, 1.0) for site in sites]).sum(axis=1)
        rival = math.inf if self.assumed_rival is None else self.assumed_rival
        pull: Floats = known + self.decayed(np.array([rival]))
        return pull

    def _pull_of(self, problem: Problem, sites: Sequence[str], weights: list[float]) -> Floats:
        travel = self.routes(problem).block(columns=problem.site_positions(sites))
        pull: Floats = self.pull(travel) * weights
        return pull

    def _split(self, problem: Problem, plan: Plan) -> Floats:
        """By [place, open site], the share that goes there."""
        ours = self.our_pull(problem, plan.open)
        whole = (ours.sum(axis=1) + self.their_pull(problem))[:, np.newaxis]
        split: Floats = np.divide(ours, whole, out=ours, where=whole > 0)
        return split

    def chance(self, problem: Problem, plan: Plan) -> Floats:
        chance: Floats = self._split(problem, plan).sum(axis=1)
        return chance

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        people = problem.demand @ self._split(problem, plan)
        return dict(zip(plan.open, people.tolist(), strict=True))

    @property
    def measure_key(self) -> Hashable:
        own = [name for name in Competing.model_fields if name not in Attending.model_fields]
        return super().measure_key, *(getattr(self, name) for name in own)

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from super().contradictions(problem)
        problem.site_positions([*self.competitors, *dict(self.site_attractiveness)])
        by_site = dict(self.site_attractiveness), dict(self.competitor_attractiveness)
        if max(self.attractiveness, *by_site[0].values(), *by_site[1].values(), 1) > LARGEST_VALUE:
            yield text("An attractiveness is too large to compute with. Give a smaller one.")
        if strays := sorted(dict(self.competitor_attractiveness).keys() - set(self.competitors)):
            yield text(
                "No competitor stands at {sites}. Add one, or remove its attractiveness.",
                sites=problem.names_of(strays),
            )


class MarketShare(Competing, Counted):
    """Open `p` sites so that the most demand chooses them over the competitors."""

    name: ClassVar[str] = "market-share"
    positional: ClassVar[tuple[str, ...]] = ("p", "half_at")

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.share", "market_share")}


class TargetShare(Competing):
    """Open the fewest sites that win the `target` share of all demand.

    The share counts heads. Priority only chooses among plans with equally few sites.
    """

    name: ClassVar[str] = "target-share"
    maximises: ClassVar[bool] = False
    positional: ClassVar[tuple[str, ...]] = ("target", "half_at")

    target: Share = Field(description="The share of all demand to win, from 0 to 1.")

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.share", "target_share")}

    def with_sites(self, count: int) -> MarketShare:
        """The same market and rules, with the number of sites given instead of the share."""
        return MarketShare(
            p=count, **{name: getattr(self, name) for name in Competing.model_fields}
        )

    def score(self, problem: Problem, plan: Plan) -> float:
        return len(plan.open)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        won = self.attendance(problem, plan)
        if won < self.target * problem.whole_demand * (1 - ROUNDING):
            yield text(
                "The share is {share:.2%}, short of the target of {target:.2%}.",
                share=won / problem.whole_demand,
                target=self.target,
            )
