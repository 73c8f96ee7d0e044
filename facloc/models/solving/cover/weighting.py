"""A local search for a cover with a given number of sites. Places left out gain weight."""

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.models.solving.kernel import kernel


@kernel
def find_cover(reach: Flags, start: Positions, steps: int, seed: int) -> tuple[Positions, bool]:
    """Swap sites until every row of `reach[place, site]` is covered, or the steps run out.

    Each step closes the site that is missed least, and opens the best for one place left out.
    """
    np.random.seed(seed)
    places, sites = reach.shape
    by_site, chosen = np.ascontiguousarray(reach.T), start.copy()
    weight, age = np.ones(places, dtype=np.int32), np.zeros(sites, dtype=np.int64)
    count, owner = np.zeros(places, dtype=np.int32), np.zeros(places, dtype=np.int32)
    for slot in range(len(chosen)):
        count += by_site[chosen[slot]]
        owner += by_site[chosen[slot]] * np.int32(slot)  # the sum names it where there is one
    loss, gain = np.empty(len(chosen), dtype=np.int64), np.empty(sites, dtype=np.int32)
    newest = -1
    for step in range(1, steps + 1):
        left_out = np.flatnonzero(count == 0)
        if not len(left_out) or not len(chosen):
            break
        loss[:] = 0
        for place in range(places):
            if count[place] == 1:
                loss[owner[place]] += weight[place]
        slot = 0
        for other in range(1, len(chosen)):
            cheaper = (loss[other], age[chosen[other]]) < (loss[slot], age[chosen[slot]])
            if slot == newest or (other != newest and cheaper):
                slot = other
        leaving, target = chosen[slot], left_out[np.random.randint(len(left_out))]
        gain[:] = 0
        for place in range(places):
            count[place] -= by_site[leaving, place]
            owner[place] -= by_site[leaving, place] * slot
            if count[place] == 0:
                for site in range(sites):
                    gain[site] += weight[place] * reach[place, site]
        entering = leaving
        for site in range(sites):
            better = (gain[site], -age[site]) > (gain[entering], -age[entering])
            if reach[target, site] and (entering == leaving or better):
                entering = site
        for place in range(places):
            count[place] += by_site[entering, place]
            owner[place] += by_site[entering, place] * slot
            weight[place] += count[place] == 0
        chosen[slot], newest, age[leaving], age[entering] = entering, slot, step, step
    return chosen, bool(count.all())
