"""Where mothers go under a plan, and how far: the one scorer of the referral models."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.core.travel import Travel
from facloc.core.trips import Trips, nearest_trips


class Flows(NamedTuple):
    """The shares of a place's demand that make each trip from home, and the referrals.

    `basic` go to level 1 or above, `birth` to level 2 or above, and `direct` to level 3. Of those
    at birth, `referred` go on to level 3, and that trip counts `transfer` times its length.
    """

    basic: float
    birth: float
    direct: float
    referred: float
    transfer: float
    nearest: bool


def travel_between_sites(problem: Problem) -> Travel:
    if problem.site_routes is None:
        raise InputError(
            text("Referrals need the travel between sites. Give site_travel.").on_page(
                text(
                    "This needs the travel between sites, which the data lacks. Add roads, or"
                    " a matrix from site to site."
                )
            )
        )
    return problem.site_routes


def weighted(share: float, travel: Floats, *, needed: bool | None = None) -> Floats:
    """A trip that nobody makes costs nothing, even where there is no route."""
    if not (share > 0 if needed is None else needed):
        return np.zeros_like(travel)
    return np.multiply(share, travel, out=np.full_like(travel, np.inf), where=np.isfinite(travel))


@dataclass(frozen=True, eq=False)
class Journeys:
    """The trips to each service, and the referrals, under one plan.

    `levels` gives each open site's level among the three.
    """

    problem: Problem
    flows: Flows
    levels: dict[str, int]

    def offering(self, level: int) -> tuple[str, ...]:
        return Plan.of(site for site, own in self.levels.items() if own >= level).open

    @cached_property
    def basic(self) -> Trips:
        return nearest_trips(self.problem, Plan.of(self.offering(1)))

    @cached_property
    def direct(self) -> Trips:
        return nearest_trips(self.problem, Plan.of(self.offering(3)))

    @cached_property
    def referrals(self) -> dict[str, tuple[str | None, float]]:
        """For each site of level 2 or above, the nearest of level 3 and the travel to it."""
        senders, receivers = self.offering(2), self.offering(3)
        if not receivers:
            return dict.fromkeys(senders, (None, np.inf))
        between = map(self.problem.site_positions, (senders, receivers))
        travel = travel_between_sites(self.problem).block(*between)
        return {
            sender: (receivers[row.argmin()] if row.min() < np.inf else None, row.min())
            for sender, row in zip(senders, travel, strict=True)
        }

    @cached_property
    def _births(self) -> tuple[Trips, Floats]:
        """The trips to give birth, and their cost with the referral."""
        sites, flows = self.offering(2), self.flows
        if not sites:
            nowhere = nearest_trips(self.problem, Plan.of(()))
            return nowhere, nowhere.travel
        travel = self.problem.routes.block(columns=self.problem.site_positions(sites))
        onward = np.array([km for _, km in self.referrals.values()])
        cost = travel + weighted(flows.referred * flows.transfer, onward, needed=flows.referred > 0)
        if flows.nearest:
            cost[travel > travel.min(axis=1, keepdims=True)] = np.inf
        rows, choice = np.arange(len(cost)), cost.argmin(axis=1)
        reached = np.isfinite(cost[rows, choice])
        chosen = tuple(sites[one] if ok else None for one, ok in zip(choice, reached, strict=True))
        return Trips(chosen, np.where(reached, travel[rows, choice], np.inf)), cost[rows, choice]

    @property
    def birth(self) -> Trips:
        return self._births[0]

    @cached_property
    def whole(self) -> Trips:
        """One mother's expected travel over all levels, and the site where she gives birth."""
        travel = (
            weighted(self.flows.basic, self.basic.travel)
            + weighted(self.flows.direct, self.direct.travel)
            + weighted(self.flows.birth, self._births[1])
        )
        sites = (self.birth if self.flows.birth else self.direct).site
        pairs = zip(sites, np.isfinite(travel), strict=True)
        return Trips(tuple(site if served else None for site, served in pairs), travel)
