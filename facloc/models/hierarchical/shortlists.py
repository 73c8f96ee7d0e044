"""The sites that are worth a look from each place, and the clinics from each site.

A list ends at a horizon. The bounds charge no more than a trip to it, so they hold for all sites.
"""

from functools import partial
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions, blocks
from facloc.core.travel import Matrix, Near, Travel
from facloc.models.hierarchical.instance import BASIC, BIRTH, DIRECT, Instance, may_offer
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.view import View

ALL_LISTED = 100_000  # places × sites; beyond this, a list ends at the third nearest open site
MOST_LISTED = 6_000_000  # for each service
CELLS_PER_LOOK = 1_000_000  # the work between two looks at the clock


class Lists(NamedTuple):
    """By row, sites in order of `length`. None that is left out is short of the `horizon`."""

    start: Positions
    site: NDArray[np.uint32]  # unsigned positions spare Numba its check for negative indices
    length: Floats
    horizon: Floats

    def among(self, able: Flags, radius: Floats | float = np.inf) -> "Lists":
        radius = np.minimum(self.horizon, radius)
        return Lists(*_among(self, able, radius), radius)


class Shortlists(NamedTuple):
    """For the plans in which each site has one of its `allowed` levels.

    `clinics` goes by birth site, and the other lists by place. `tolled` has the clinics that a
    place's referrals pay a toll at, and never narrows. `fallback[service, place]` is the least
    that a trip off the list costs.
    """

    allowed: Flags
    basic: Lists
    birth: Lists
    direct: Lists
    clinics: Lists
    tolled: Lists
    fallback: Floats

    @classmethod
    def around(cls, view: View, data: Instance, levels: Positions, search: Search) -> Self | None:
        """With horizons that suit plans like this one. None if the time ends first."""
        if data.travel.size > ALL_LISTED and search.is_over():
            return None
        is_small = data.travel.size <= ALL_LISTED

        def ranked(trips: Floats, rank: int) -> Floats:
            if is_small or len(trips) <= rank:
                return np.full(trips.shape[1], np.inf)
            return np.array(np.partition(trips, rank, axis=0)[rank])

        basic, birth, direct = (ranked(data.travel[levels > service], 2) for service in range(3))
        if data.transfer:  # a birth is worth its referral too
            birth += data.transfer * direct
        onward = ranked(data.onward.T[levels == 3], 2)
        sites, able = np.arange(len(levels)), [may_offer(data.allowed, one) for one in range(3)]
        from_home = partial(_listed, search, view.routes, view.rows, view.columns)
        lower, top = (
            from_home(able[BASIC], np.maximum(basic, birth)),
            from_home(able[DIRECT], direct),
        )
        clinics = _listed(search, Matrix(data.onward), sites, sites, able[DIRECT], onward)
        if lower is None or top is None or clinics is None:
            return None
        within = top.among(able[DIRECT], np.nextafter(data.longest, np.inf))
        by_service = lower.among(able[BASIC], basic), lower.among(able[BIRTH], birth), within
        fallback = np.array([data.cost(at, one.horizon) for at, one in enumerate(by_service)])
        return cls(data.allowed, *by_service, clinics, top, fallback)

    def narrowed(self, allowed: Flags, sure: Flags | None) -> "Shortlists":
        """Nobody gives birth beyond a site that is `sure` to offer it, under the nearest rule."""
        furthest = np.inf if sure is None else _past_first(self.birth, sure)
        top = may_offer(allowed, DIRECT)
        return self._replace(
            allowed=allowed,
            basic=self.basic.among(may_offer(allowed, BASIC)),
            birth=self.birth.among(may_offer(allowed, BIRTH), furthest),
            direct=self.direct.among(top),
            clinics=self.clinics.among(top),
        )


def are_cut_short(data: Instance) -> bool:
    """Whether the clinics are so few that the lists have no room to reach past the nearest."""
    return bool(2 * data.travel.size > data.counts[3] * MOST_LISTED)


def _listed(
    search: Search, routes: Travel, rows: Positions, columns: Positions, able: Flags, radius: Floats
) -> Lists | None:
    sites, most, parts = np.flatnonzero(able), 1 + MOST_LISTED // max(1, len(rows)), []
    for part in blocks(len(rows), len(sites), CELLS_PER_LOOK):
        if part.start and search.is_over():
            return None
        near = routes.closest(most, rows[part], columns[sites], radius=radius[part])
        parts.append((np.arange(len(rows))[part], near))
    near, horizon = Near.joined(len(rows), parts), radius.copy()
    is_full = near.counts == most
    horizon[is_full] = near.travel[near.starts[1:][is_full] - 1]
    return Lists(near.starts, sites.astype(np.uint32)[near.site], near.travel, horizon)


@kernel
def _among(
    lists: Lists, able: Flags, radius: Floats
) -> tuple[Positions, NDArray[np.uint32], Floats]:
    start = np.zeros(len(lists.start), dtype=np.int64)
    site, length, count = np.empty_like(lists.site), np.empty_like(lists.length), 0
    for row in range(len(radius)):
        for entry in range(lists.start[row], lists.start[row + 1]):
            if lists.length[entry] >= radius[row]:
                break
            site[count], length[count] = lists.site[entry], lists.length[entry]
            count += able[lists.site[entry]]
        start[row + 1] = count
    return start, site[:count], length[:count]


@kernel
def _past_first(lists: Lists, wanted: Flags) -> Floats:
    """By row, just more than the length to the first of these sites."""
    radius = np.full(len(lists.horizon), np.inf)
    for row in range(len(radius)):
        for entry in range(lists.start[row], lists.start[row + 1]):
            if wanted[lists.site[entry]]:
                radius[row] = np.nextafter(lists.length[entry], np.inf)
                break
    return radius
