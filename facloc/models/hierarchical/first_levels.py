"""Levels to begin from: drawn at random, or from HiGHS where exchanges do not meet the rules."""

import numpy as np
from scipy.sparse import csr_array, eye_array, kron

from facloc.core.arrays import Flags, Positions
from facloc.models.hierarchical.instance import DIRECT, LEVELS, Instance, may_offer, must_offer
from facloc.models.hierarchical.journeys import Flows
from facloc.models.search import Search
from facloc.models.solving.programme import Programme

MOST_ENTRIES = 500_000


def sampled_levels(data: Instance, rng: np.random.Generator) -> Positions:
    """From the top down, open sites beside places drawn in proportion to their travel.

    After Arthur and Vassilvitskii (2007). It is only a wish: it may not fit the counts.
    """
    levels = np.zeros(len(data.allowed), dtype=np.int64)
    for service in (2, 1, 0):
        levels[must_offer(data.allowed, service) & (levels == 0)] = service + 1
        free = np.flatnonzero(may_offer(data.allowed, service) & (levels == 0))
        trips = data.travel[levels > 0].min(axis=0, initial=np.inf)
        missing = data.counts[service + 1 :].sum() - np.count_nonzero(levels)
        for _ in range(min(missing, len(free)) if len(trips) else 0):
            cost = np.minimum(data.referred * trips, data.barred)
            cost[trips > (data.longest if service == DIRECT else np.inf)] = data.barred
            place = (cost / rng.exponential(size=len(cost))).argmax()
            site = free[data.travel[free, place].argmin()]
            levels[site], free = service + 1, free[free != site]
            trips = np.minimum(trips, data.travel[site])
    return levels


def top_level_needs(data: Instance, flows: Flows) -> Flags:
    """Sets of sites, short of all, that must each hold a top unit for everyone to be served.

    Those for the longest trip are left out where they are too many for HiGHS to keep to the time.
    """
    needs = _kinds(np.isfinite(data.travel.T))
    if not flows.direct:
        onward = np.isfinite(data.onward)
        needs = np.array([onward[row].any(axis=0) for row in needs], np.bool_).reshape(needs.shape)
    if (
        data.longest < np.inf
        and (near := _kinds(data.longest >= data.travel.T)).sum() <= MOST_ENTRIES
    ):
        return np.concatenate([needs, near])
    return needs


def _kinds(sets: Flags) -> Flags:
    """The distinct rows, but for one that has every site."""
    kinds = {np.packbits(row).tobytes(): row for row in sets if not row.all()}
    return np.array(list(kinds.values()), dtype=np.bool_).reshape(-1, sets.shape[1])


def first_levels(data: Instance, needs: Flags, search: Search) -> tuple[Positions | None, bool]:
    """Levels that keep every rule about sites, with a top unit in each of the sets in `needs`.

    Without any, the flag says that there are none.
    """
    programme, sites = Programme(), len(data.allowed)
    has = programme.columns(np.zeros(data.allowed.shape), upper=data.allowed, integer=True)
    programme.rows((kron(eye_array(sites), np.ones((1, LEVELS))), has), at_least=1, at_most=1)
    by_level = kron(np.ones((1, sites)), eye_array(LEVELS))
    programme.rows((by_level, has), at_least=data.counts, at_most=data.counts)
    limits = data.limits
    entry, level = np.nonzero(np.arange(LEVELS) >= limits.level[:, np.newaxis])
    row = np.repeat(np.arange(len(limits.most)), np.diff(limits.start))[entry]
    use = limits.sign[row], (row, has[limits.site[entry], level])
    programme.rows((csr_array(use, shape=(len(limits.most), has.size)), has), at_most=limits.most)
    programme.rows((csr_array(needs), has[:, -1]), at_least=1)
    found = programme.minimise(search)
    if found.values is None:
        return None, found.bound == np.inf
    return found.values[has].argmax(axis=1), False
