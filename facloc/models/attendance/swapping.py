"""Which swaps keep the rules."""

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.solving.cover.siting import Siting


class SwapRules:
    def __init__(self, siting: Siting) -> None:
        self.siting, limit = siting, siting.model.longest_trip
        # By [place, site]. Without a longest trip there are no rows.
        self.reach: Flags = (siting.travel[:0] if limit is None else siting.travel) <= (limit or 0)

    def reaches_everyone(self, sites: Flags) -> bool:
        return bool(self.reach[:, sites].any(axis=1).all())

    def allow(self, sites: Flags) -> bool:
        siting = self.siting
        enough_kept = (sites & siting.existing).sum() >= siting.kept
        return bool(sites[siting.required].all() and enough_kept and self.reaches_everyone(sites))

    def keeping_todays(self, sites: Flags) -> Flags:
        """The closed sites; only today's, while too few of those are open."""
        owed = np.count_nonzero(sites & self.siting.existing) < self.siting.kept
        return ~sites & self.siting.existing if owed else ~sites

    def replacements(self, staying: Flags) -> Flags:
        """The sites that make an allowed plan with `staying`, which is one less a free site."""
        allowed = self.keeping_todays(staying)
        if len(self.reach):
            allowed &= self.reach[~self.reach[:, staying].any(axis=1)].all(axis=0)
        return allowed


def toggled(sites: Flags, site: int) -> Flags:
    changed = sites.copy()
    changed[site] = not sites[site]
    return changed
