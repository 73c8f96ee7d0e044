"""Who goes where under a plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text
from facloc.core.travel import Travel, as_travel


@dataclass(frozen=True, eq=False)
class Parts:
    """Demand that is divided: each part has its place's row, a site, an amount and a trip."""

    row: Positions
    site: tuple[str, ...]
    amount: Floats
    travel: Floats


@dataclass(frozen=True, eq=False)
class Trips:
    """Who goes where under a plan.

    For each place, the site that it uses and the travel to it: None and inf without one.

    Where a place may use several, `parts` has everyone who reaches a site; `site` is then the one
    that the place uses most, and `travel` its average trip.
    """

    site: tuple[str | None, ...]
    travel: Floats
    parts: Parts | None = None

    def weighted(self, demand: Floats, rows: list[int] | None = None) -> tuple[Floats, Floats]:
        """Every trip from these places, or from all, and the demand that makes it."""
        places = np.arange(len(demand)) if rows is None else np.array(rows, dtype=np.int64)
        if self.parts is None:
            return self.travel[places], demand[places]
        whole, own = np.setdiff1d(places, self.parts.row), np.isin(self.parts.row, places)
        return (
            np.append(self.travel[whole], self.parts.travel[own]),
            np.append(demand[whole], self.parts.amount[own]),
        )


@dataclass(frozen=True, eq=False)
class Service:
    """One level of a hierarchy. `load` has every site that offers it, with the demand received.

    `referrals` gives the site to which each of the level below sends patients on.
    """

    level: int
    trips: Trips
    load: Mapping[str, float]
    referrals: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Cover:
    """Who is within reach under a plan.

    For each place, what it lacks: 0 if it is covered, or else a position in `lacks`, plus 1.

    Where cover is a matter of degree, `chance` gives each place's, and there may be no `lacks`.
    """

    shortfall: Positions
    lacks: tuple[Text, ...]
    chance: Floats | None = None

    @property
    def share(self) -> Floats:
        """How much of each place's demand is covered."""
        return 1.0 * (self.shortfall == 0) if self.chance is None else self.chance


def loads(sites: Iterable[str], *flows: tuple[Iterable[str | None], Floats]) -> dict[str, float]:
    """What each of `sites` receives. A flow is a destination and an amount for each place."""
    received = dict.fromkeys(sites, 0.0)
    for destinations, amounts in flows:
        for site, amount in zip(destinations, amounts.tolist(), strict=True):
            if site is not None:
                received[site] += amount
    return received


def nearest_trips(problem: Problem, plan: Plan, travel: Floats | Travel | None = None) -> Trips:
    """Send each place to its nearest open site; ties go to the first id."""
    sites = plan.open
    if not sites:
        return Trips((None,) * len(problem.place_ids), np.full(len(problem.place_ids), np.inf))
    routes = problem.routes if travel is None else as_travel(travel)
    choice, shortest = routes.nearest(problem.site_positions(sites))
    return Trips(
        tuple(np.array([*sites, None], dtype=object)[choice[:, 0]].tolist()), shortest[:, 0]
    )
