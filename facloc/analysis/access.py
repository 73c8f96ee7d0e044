"""Supply per head within reach: the two-step floating catchment of Luo and Wang (2003)."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.ids import as_ids
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.travel import Travel

if TYPE_CHECKING:
    import pandas as pd

TRIPS_AT_ONCE = 2**20
FEW_IN_REACH = 0.05  # of all pairs

Fading = Literal["none", "linear", "gaussian"]
FADINGS: dict[Fading, Text] = {
    "none": text("In full, up to the limit"),
    "linear": text("Less with distance, evenly"),
    "gaussian": text("Less with distance, slowly at first"),
}


def access(
    problem: Problem,
    supply: Mapping[Any, float] | None = None,
    *,
    within: float,
    decay: Fading | None = None,
) -> "pd.Series":
    """The supply within reach of each place, for each unit of demand, by place id.

    Each site's supply is shared over all the demand in its reach, and a place adds up its shares.

    Args:
        problem: The data.
        supply: By site id, such as its beds; by default today's.
        within: The reach, in the problem's unit of travel.
        decay: With "linear" or "gaussian", a trip counts for less the longer it is, and for
            nothing at `within`.

    >>> problem = facloc.Problem.from_matrix([[0], [5], [20]], demand=[10, 30, 60])
    >>> facloc.access(problem, {"0": 8}, within=10).tolist()
    [0.2, 0.2, 0.0]
    """
    import pandas as pd  # late, because it is slow to import

    found = per_head(problem.routes, problem.demand, _by_site(problem, supply), within, decay)
    return pd.Series(found, index=pd.Index(problem.place_ids, name="place"), name="access")


def per_head(
    routes: Travel, demand: Floats, supply: Floats, within: float, decay: Fading | None = None
) -> Floats:
    """By place, from the supply by site. A site with no demand in reach gives to nobody."""
    decay = decay or "none"
    _check(within, decay)
    found, by_site, waiting = np.zeros(len(demand)), routes.transposed(), np.flatnonzero(supply)
    step = fewest = 1 + TRIPS_AT_ONCE // len(demand)
    while len(waiting):
        sites, waiting = waiting[:step], waiting[step:]
        if step == fewest:
            table = by_site.block(sites)
            site, place = np.nonzero(near_enough := table <= within)
            trips = table[near_enough]
        else:
            near = by_site.within(float(within), sites)
            site, place, trips = near.row, near.site, near.travel
        pull = _pull(trips, within, decay)
        in_reach = np.bincount(site, demand[place] * pull, len(sites))
        share = np.divide(supply[sites], in_reach, np.zeros(len(sites)), where=in_reach > 0)
        found += np.bincount(place, pull * share[site], len(demand))
        # A search for the trips within reach pays only where they are few.
        is_sparse = len(trips) < FEW_IN_REACH * len(sites) * len(demand)
        step = min(2 * step, step * TRIPS_AT_ONCE // (1 + len(trips))) if is_sparse else fewest
        step = max(step, fewest)
    return found


def _check(within: float, decay: Fading) -> None:
    if not isinstance(within, Real) or not 0 <= within < math.inf:
        raise InputError(text("The reach is the length of a trip. Give a number, 0 or more."))
    if decay not in FADINGS:
        raise InputError(
            text(
                "There is no decay called {name}. Choose from: {known}.",
                name=str(decay),
                known=list(FADINGS),
            )
        )


def _pull(travel: Floats, within: float, decay: Fading) -> Floats:
    """What each of these trips, all within reach, counts for."""
    if decay == "none" or not within:
        return np.ones(len(travel))
    part = travel / within
    if decay == "linear":
        return 1 - part
    edge = np.exp(-0.5)
    return np.where(part < 1, (np.exp(-0.5 * part**2) - edge) / (1 - edge), 0.0)


def _by_site(problem: Problem, supply: Mapping[Any, float] | None) -> Floats:
    if supply is None:
        if problem.supply is None:
            raise InputError(text("No sites of today are known. Give the supply of each site."))
        return problem.supply
    if not hasattr(supply, "items"):
        raise InputError(text("Give the supply by site id, as a dict or a Series."))
    given = dict(supply.items())
    if bad := [
        str(site)
        for site, amount in given.items()
        if not isinstance(amount, Real) or not 0 <= amount < math.inf
    ]:
        raise InputError(text("The supply of {sites} must be a number, 0 or more.", sites=bad))
    by_site = np.zeros(len(problem.site_ids))
    np.add.at(by_site, problem.site_positions(as_ids(given)), list(given.values()))
    return by_site
