"""A local search for a cover with a given number of sites. Rows left out gain weight.

After the vertex weighting of Zhang, Lü, Su and others (2020).
"""

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Positions
from facloc.models.search import Search
from facloc.models.solving.cover.incidence import Incidence, Members
from facloc.models.solving.kernel import kernel
from facloc.models.solving.quota_layers import QuotaLayers
from facloc.models.solving.site_limits import SiteLimits

Weights = NDArray[np.int32]

WORK_PER_LOOK = 30_000_000  # at the clock. Work is counted in entries of a list that are read
WORK_PER_ENTRY, GROWTH = 200, 2  # of a first try, and from one try to the next
BARRED = 2**30  # a loss that no swap makes up for; all weights together stay well below it


class Weighting:
    """A search that can go on, at another radius or with other `sites`, with what it has learnt.

    No swap breaks a limit that the sites keep.
    """

    def __init__(self, limits: SiteLimits, sites: Flags, rows: int, search: Search) -> None:
        self.sites, self.required, self.search = sites, limits.required, search
        self.weight, self._layers = np.ones(rows, dtype=np.int32), QuotaLayers.of(limits)
        self._random = np.random.default_rng(search.seed)

    def forget(self) -> None:
        """Weights that led to one cover hold up the search for the next."""
        self.weight[:] = 1

    def cover(self, incidence: Incidence, work: float) -> bool:
        """Swap until `sites` cover each row, or the work is done. `incidence` has been reduced."""
        chosen = np.flatnonzero(self.sites & ~self.required)
        set_up = incidence.entries + len(chosen) * len(self.sites) // 4
        while True:
            if self.weight.sum() > BARRED // 8:
                self.weight = 1 + self.weight // 4
            turn, seed = min(work, max(WORK_PER_LOOK, 5 * set_up)), self._random.integers(2**32)
            lists = *incidence.sites, *incidence.rows
            left_out = _swap(*lists, *self._layers, chosen, self.weight, int(turn), int(seed))
            if not left_out or (work := work - turn) <= 0 or self.search.is_over():
                break
        self.sites = self.required.copy()
        self.sites[chosen] = True
        return not left_out


def run_kernels() -> None:
    none = np.zeros(2, dtype=np.int64)
    limits = SiteLimits(low=none, high=none + 1, today=none, least=1, most=1)
    incidence = Incidence.of(np.eye(2, dtype=np.bool_)).reduced(limits.required, limits.protected)
    Weighting(limits, np.array([True, False]), 2, Search()).cover(incidence, 1)


@kernel
def _swap(
    sites_start: Positions,
    sites: Members,
    rows_start: Positions,
    rows: Members,
    group: Positions,
    at_least: Positions,
    at_most: Positions,
    chosen: Positions,
    weight: Weights,
    work: int,
    seed: int,
) -> int:
    """Each step makes the best swap that covers one row left out. Returns how many those are.

    A row's `holder` is the slot in `chosen` of its only site; `nobody` if it has none, and −1 if
    it has several. `held[site, holder]` is the weight of that holder's rows that the site covers.
    """
    np.random.seed(seed)
    nobody, size = len(chosen), len(weight)
    held, whole = np.zeros((len(group), nobody + 1), np.int32), np.zeros(nobody + 1, np.int32)
    count, slots, holder = (
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.empty(size, np.int64),
    )
    missed, where, changed = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(2 * size, np.int64),
    )
    moved_at, in_group = np.zeros(len(group), np.int64), np.zeros(len(at_most), np.int64)
    loss, newest = np.empty(nobody, np.int32), np.zeros(2, np.int64) - 1
    for slot in range(nobody):
        for one in group[chosen[slot]]:
            in_group[one] += 1
        for row in rows[rows_start[chosen[slot]] : rows_start[chosen[slot] + 1]]:
            count[row] += 1
            slots[row] += slot
    left_out = changes = step = 0
    for row in range(size):
        holder[row], changed[changes] = -1, row
        changes += sites_start[row] < sites_start[row + 1]
    while True:
        for row in changed[:changes]:
            old = holder[row]
            new = holder[row] = nobody if count[row] == 0 else slots[row] if count[row] == 1 else -1
            if old == new:
                continue
            own, amount = sites[sites_start[row] : sites_start[row + 1]], weight[row]
            if old >= 0:
                whole[old] -= amount
                for site in own:
                    held[site, np.uint32(old)] -= amount
            if new >= 0:
                whole[new] += amount
                for site in own:
                    held[site, np.uint32(new)] += amount
            if old == nobody:
                left_out -= 1
                missed[where[row]] = missed[left_out]
                where[missed[left_out]] = where[row]
            if new == nobody:
                missed[left_out], where[row] = row, left_out
                left_out += 1
            work -= len(own) * (step > 0)
        if not left_out or not nobody or work <= 0:
            return left_out
        step, changes = step + 1, 0
        target = missed[np.random.randint(0, left_out)]
        own = sites[sites_start[target] : sites_start[target + 1]]
        weight[target] += 1
        whole[nobody] += 1
        for site in own:
            held[site, nobody] += 1
        work -= len(own) * (10 + nobody // 8) + nobody // 2 + 100

        best, entering, leaving, known = -BARRED // 2, -1, -1, -1
        tenure = 1 + np.random.randint(0, 2)
        for site in own:
            if moved_at[site] and moved_at[site] + tenure >= step and len(own) > tenure:
                continue
            is_alike = known >= 0
            for layer in range(group.shape[1]):
                is_alike &= group[site, layer] == group[known, layer]
            if not is_alike:
                known = site
                for slot in range(nobody):
                    loss[slot] = whole[slot]
                for slot in newest[: min(tenure, nobody - 1)]:
                    if slot >= 0:
                        loss[slot] = BARRED
                for layer in range(group.shape[1]):
                    work, to = work - nobody, group[site, layer]
                    is_full = in_group[to] >= at_most[to]
                    for slot in range(nobody):
                        of = group[chosen[slot], layer]
                        if of != to and (is_full or in_group[of] <= at_least[of]):
                            loss[slot] = BARRED
            least, back = np.int32(BARRED), held[site]
            for slot in range(nobody):
                least = min(least, np.int32(loss[slot] - back[slot]))
            gain = back[nobody] - least
            if gain > best or (gain == best and moved_at[site] < moved_at[entering]):
                best, entering, leaving = gain, int(np.int64(site)), -1
                for slot in range(nobody):
                    if np.int32(loss[slot] - back[slot]) == least and (
                        leaving < 0 or moved_at[chosen[slot]] < moved_at[chosen[leaving]]
                    ):
                        leaving = slot
        if entering < 0:
            newest[:] = -1
            continue
        for site, sign in ((chosen[leaving], -1), (entering, 1)):
            moved_at[site] = step
            for one in group[site]:
                in_group[one] += sign
            for row in rows[rows_start[site] : rows_start[site + 1]]:
                count[row] += sign
                slots[row] += sign * leaving
                changed[changes] = row
                changes += 1
        work -= 4 * changes
        chosen[leaving], newest[0], newest[1] = entering, leaving, newest[0]
