"""Each place's nearest sites, so that no step needs the whole matrix of a large region."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.dynamic.horizon import Horizon
from facloc.models.search import Search

_MOST_ENTRIES, _PLACES_AT_ONCE = 3_000_000, 256


@dataclass(frozen=True, eq=False)
class Nearby:
    """Each place's nearest sites.

    `site` and `travel` are by [place, rank]. No site left out is nearer than `beyond`.
    """

    site: Positions
    travel: Floats
    beyond: Floats

    @classmethod
    def of(cls, horizon: Horizon, open_count: int, search: Search) -> Self | None:
        """Deep enough for networks of about `open_count` sites. None if time runs out."""
        places, sites = len(horizon.rows), len(horizon.columns)
        depth = min(sites, max(100, min(6 * sites // open_count, _MOST_ENTRIES // (places or 1))))
        site, travel = np.empty((places, depth), dtype=np.int64), np.empty((places, depth))
        for first in range(0, places, _PLACES_AT_ONCE):
            if search.is_over():
                return None
            part = slice(first, first + _PLACES_AT_ONCE)
            block = horizon.travel(part, slice(None))
            site[part] = np.argpartition(block, depth - 1, axis=1)[:, :depth]
            travel[part] = np.take_along_axis(block, site[part], axis=1)
        return cls(site, travel, travel.max(axis=1) if depth < sites else np.full(places, np.inf))

    def closer_than(self, limit: Floats) -> tuple[Positions, Positions, Floats]:
        """The place, site and travel of each pair under that place's limit."""
        entries = np.flatnonzero(self.travel < limit[:, np.newaxis])
        return entries // self.site.shape[1], self.site.take(entries), self.travel.take(entries)
