"""A local search for sites of which no two clash. Clashes that last gain weight.

After the edge weighting of Cai, Su, Luo and Sattar (2013).
"""

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Positions
from facloc.core.problem import Problem
from facloc.models.attendance.clashes import Clashes
from facloc.models.minisum.models import PMedian
from facloc.models.search import Search
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.kernel import kernel
from facloc.models.solving.quota_layers import QuotaLayers

WORK_PER_LOOK = 30_000_000  # at the clock, in steps × sites
HEAVIEST, TABU = 60_000, 3


def parted(
    siting: Siting, graph: Clashes, start: Flags, steps: int, random: np.random.Generator
) -> Flags:
    """`start`, moved within the rules until no two sites clash, or the steps run out."""
    among, (group, at_least, at_most) = graph.sites, QuotaLayers.of(siting)
    rules = siting.required[among], group[among], at_least, at_most, siting.reach.T[among].copy()
    weight, chosen = graph.clash.astype(np.uint16), np.flatnonzero(start[among])
    each = 1 + WORK_PER_LOOK // (len(among) + len(siting.reach))
    for done in range(0, steps, each):
        turn, seed = min(each, steps - done), int(random.integers(2**32))
        if siting.search.is_over() or _move(weight, chosen, *rules, turn, seed):
            break
    return np.isin(np.arange(len(start)), among[chosen])


def run_kernels() -> None:
    apart, both = np.where(np.eye(2), np.inf, 1), np.ones(2, dtype=np.bool_)
    siting = Siting.begin(Problem.from_matrix(np.eye(2)), PMedian(p=2), Search())
    graph = Clashes(siting, apart, 1, both)
    graph.hold_every_clash()
    parted(siting, graph, both, 1, np.random.default_rng(0))


@kernel
def _move(
    weight: NDArray[np.uint16],
    chosen: Positions,
    required: Flags,
    group: Positions,
    at_least: Positions,
    at_most: Positions,
    reaches: Flags,
    steps: int,
    seed: int,
) -> bool:
    """Each step takes a site that clashes to where its clashes weigh least.

    `reaches[site, place]` are the trips allowed, of which each place keeps one.
    """
    np.random.seed(seed)
    sites, places = reaches.shape
    cost, served = np.zeros(sites, np.int32), np.zeros(places, np.int32)
    free_at, in_group = np.zeros(sites, np.int64), np.zeros(len(at_most), np.int64)
    clashing, stranded = np.empty(len(chosen), np.int64), np.empty(places, np.int64)

    def count_in(site: int, sign: int) -> None:
        own = weight[site]
        for other in range(sites):
            cost[other] += np.int32(sign) * np.int32(own[other])
        for place in range(places):
            served[place] += sign * reaches[site, place]
        for one in group[site]:
            in_group[one] += sign * (not required[site])

    for site in chosen:
        count_in(site, 1)
        free_at[site] = steps
    newest = -1
    for step in range(steps):
        count = 0
        for slot in range(len(chosen)):
            clashing[count] = slot
            count += cost[chosen[slot]] > 0
        if not count:
            return True
        slot = clashing[np.random.randint(0, count)]
        one = chosen[slot]
        for rival in clashing[:count]:
            two = chosen[rival]
            if 0 < weight[one, two] < HEAVIEST:
                weight[one, two] += 1
                weight[two, one] += 1
                cost[one] += 1
                cost[two] += 1
            is_worse = chosen[slot] == newest or cost[two] > cost[chosen[slot]]
            if weight[one, two] and not required[two] and two != newest and is_worse:
                slot = rival
        leaving = entering = chosen[slot]
        if required[leaving]:
            continue
        count_in(leaving, -1)
        count, least = 0, 2**31 - 1
        for place in range(places):
            stranded[count] = place
            count += served[place] == 0
        for site in range(sites):
            if cost[site] > least or free_at[site] > step:
                continue
            is_allowed = cost[site] < least or free_at[site] < free_at[entering]
            for layer in range(group.shape[1]):
                of, to = group[leaving, layer], group[site, layer]
                is_allowed &= of == to or (
                    in_group[to] < at_most[to] and in_group[of] >= at_least[of]
                )
            for place in stranded[:count]:
                if not (is_allowed := is_allowed and reaches[site, place]):
                    break
            if is_allowed:
                entering, least = site, cost[site]
        count_in(entering, 1)
        free_at[leaving] = step + 2 + np.random.randint(0, TABU)
        free_at[entering], chosen[slot], newest = steps, entering, entering
    return False
