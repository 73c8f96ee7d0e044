"""Good multipliers for the relaxation, without a look at every path.

The cost of a path home → birth → clinic is split in two: a part for its birth site and a part for
its clinic. A place then has four separate needs, each like a p-median's, and proximal steps find
their saddle point with the sites' shares (Chambolle and Pock, 2011). Between steps, the split
shifts towards the sites that the place uses. Nothing here need be exact: the bound is the
relaxation's own, which holds at any multipliers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.hierarchical.instance import (
    BASIC,
    BIRTH,
    DIRECT,
    Instance,
    Limits,
    may_offer,
    must_offer,
)
from facloc.models.hierarchical.shares import project
from facloc.models.hierarchical.shortlists import Lists, Shortlists
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel

STRIDE = 0.15  # how far a multiplier moves in a step, as a share of what it offers
LEAST_STRIDE = 0.3  # as a share of the usual offer for that much demand
SHIFT = 0.1  # how far the split moves at once, as a share of a referral's usual cost
STEPS_PER_SHIFT = 4
MOST_USED, SWEEPS = 12, 3  # sites of each kind that a shift heeds, and its passes over their paths
SURE = 1e100  # a pull that holds a share at 0 or 1


class Need(NamedTuple):
    """By place: the sites that meet it in order of `cost`, and the multiplier, `worth`.

    `crowd` is about how many sites with a share the place offers something.
    """

    start: Positions
    site: NDArray[np.uint32]
    cost: Floats
    fallback: Floats
    worth: Floats
    crowd: Floats

    @classmethod
    def of(cls, lists: Lists, weight: Floats, fallback: Floats, trips: Floats) -> "Need":
        """It is first worth what those `trips` cost."""
        cost = np.repeat(weight, np.diff(lists.start)) * lists.length
        worth = np.minimum(weight * np.where(trips < np.inf, trips, 0), fallback)
        return cls(lists.start, lists.site.copy(), cost, fallback, worth, np.ones(len(worth)))


class Saddle:
    """`share[service, site]` is how far the linear relaxation offers a service there."""

    def __init__(self, data: Instance, near: Shortlists, levels: Positions) -> None:
        self.data, self.near, self.steps = data, near, 0
        basic, birth, direct = (data.travel[levels > one].min(axis=0) for one in range(3))
        weight, fallback, moved = data.weight, near.fallback, data.weight[BIRTH] * data.transfer
        beyond = data.transfer * data.cost(BIRTH, near.tolled.horizon)
        # By the triangle inequality, a referral is no shorter than its ends differ from home.
        self.birth = Need.of(near.birth, weight[BIRTH] - moved, fallback[BIRTH], birth)
        self.referral = Need.of(near.tolled, moved, beyond, direct)
        self.basic = Need.of(near.basic, weight[BASIC], fallback[BASIC], basic)
        self.direct = Need.of(near.direct, weight[DIRECT], fallback[DIRECT], direct)
        needs = (
            (BASIC, self.basic),
            (BIRTH, self.birth),
            (DIRECT, self.direct),
            (DIRECT, self.referral),
        )
        self.needs = [(service, need) for service, need in needs if need.fallback.any()]
        self.share = (levels > np.arange(3)[:, np.newaxis]).astype(np.float64)
        counts = [(np.arange(len(levels)), one, 1, data.counts[one:].sum()) for one in (1, 2, 3)]
        self.rows = Limits.of([*counts, *data.limits.rows])
        self.row_prices = np.zeros(len(self.rows.most))
        spacing = np.where(birth < np.inf, birth, 0)
        self.usual_referral = moved * (spacing + spacing.sum() / max(1, len(spacing)))

    def step(self, allowed: Flags, count: int, search: Search) -> None:
        data, share, demand = self.data, self.share, self.data.referred
        stake, reduced = np.zeros(share.shape), np.zeros(share.shape)
        strides = [_strides(need, demand, stake[at], reduced[at]) for at, need in self.needs]
        least = max(one.mean() for one in strides) / 30
        np.maximum(stake, least, out=stake)
        held = [1.0 * must_offer(allowed, one) - ~may_offer(allowed, one) for one in range(3)]
        fixed, tied = SURE * np.array(held), data.counts[1:3] == 0
        for _ in range(count):
            earlier, reduced = reduced, np.zeros(share.shape)
            self.steps += 1
            if self.steps % STEPS_PER_SHIFT == 0 and search.is_over():
                return
            if self.steps % STEPS_PER_SHIFT == 0 and data.transfer:
                shift = SHIFT * self.usual_referral
                _shift(data, self.near.birth, self.birth, self.referral, share, shift)
            for (at, need), stride in zip(self.needs, strides, strict=True):
                _move(need, stride, share[at], reduced[at])
            pull = stake * share - 2 * reduced + earlier + fixed
            project(pull, stake, tied, self.rows, self.row_prices, share)

    @property
    def share_by_level(self) -> Floats:
        """By [site, level]."""
        return np.ascontiguousarray(-np.diff(self.share, axis=0, prepend=1, append=0).T)

    @property
    def share_up_to(self) -> Floats:
        """By [site, level], the sum of the shares of the services that the level offers."""
        return np.ascontiguousarray(np.pad(self.share, ((1, 0), (0, 0))).cumsum(axis=0).T)

    def prices(self) -> Floats:
        """The relaxation's multipliers."""
        tolls = _tolls(self.referral, self.near.tolled, len(self.data.allowed))
        needs = self.basic.worth, self.birth.worth + self.referral.worth, self.direct.worth
        return np.concatenate([*needs, tolls, self.row_prices[3:]])


@kernel
def _strides(need: Need, demand: Floats, stake: Floats, reduced: Floats) -> Floats:
    """Each place's stride. Adds it to the `stake` of the sites in reach, and fills `reduced`."""
    stride, offered, dearest = np.zeros(len(demand)), 0.0, 0.0
    for place in range(len(stride)):
        if need.start[place] < need.start[place + 1]:
            stride[place] = max(0.0, need.worth[place] - need.cost[need.start[place]])
            offered += stride[place]
            dearest += need.cost[need.start[place + 1] - 1]
    offered, people = max(offered, dearest / 100) or 1.0, demand.sum()
    for place in range(len(stride)):
        usual = offered * min(1 / len(stride), demand[place] / people)
        worth, stride[place] = need.worth[place], STRIDE * (stride[place] + LEAST_STRIDE * usual)
        for entry in range(np.uint64(need.start[place]), np.uint64(need.start[place + 1])):
            if need.cost[entry] > worth + stride[place]:
                break
            stake[need.site[entry]] += stride[place]
            reduced[need.site[entry]] -= max(0.0, worth - need.cost[entry])
    return stride


@kernel
def _move(need: Need, strides: Floats, share: Floats, reduced: Floats) -> None:
    """Each worth rises by the part of its need that is unmet at the new worth."""
    for place in range(len(strides)):
        own = slice(need.start[place], need.start[place + 1])
        sites, costs, stride = need.site[own], need.cost[own], strides[place] / need.crowd[place]
        worth, reach, crowd = min(need.worth[place] + stride, need.fallback[place]), len(sites), 0
        for rank in range(len(sites)):
            if costs[rank] >= worth:
                reach = rank
                break
            if share[sites[rank]] > 0:
                worth, crowd = max(worth - stride * share[sites[rank]], costs[rank]), crowd + 1
        need.worth[place], need.crowd[place] = worth, max(1.0, crowd, 0.9 * need.crowd[place])
        for rank in range(reach):
            reduced[sites[rank]] -= worth - costs[rank]


@kernel
def _used(
    need: Need, place: int, share: Floats, shift: float, entries: Positions, raised: Floats
) -> int:
    """List the cheapest entries that meet the need, with their costs raised by their use."""
    count, left = 0, 1.0
    for entry in range(np.uint64(need.start[place]), np.uint64(need.start[place + 1])):
        if share[need.site[entry]] > 0:
            use = min(left, share[need.site[entry]])
            entries[count], raised[count] = entry, need.cost[entry] + shift * use
            count += 1
            left -= use
            if left < 1e-3 or count == len(entries):
                break
    return count


@kernel
def _shift(
    data: Instance, homes: Lists, birth: Need, referral: Need, share: Floats, shifts: Floats
) -> None:
    """Raise the parts of the sites in use, and lower others until no path is overcharged."""
    births, clinics = np.empty(MOST_USED, dtype=np.int64), np.empty(MOST_USED, dtype=np.int64)
    firsts, seconds = np.empty(MOST_USED), np.empty(MOST_USED)
    from_home, taken = np.empty(len(data.onward)), np.empty((MOST_USED, MOST_USED))
    for place in range(len(shifts)):
        shift, referred = shifts[place], data.referred[place]
        rows = _used(birth, place, share[BIRTH], shift, births, firsts)
        columns = _used(referral, place, share[DIRECT], shift, clinics, seconds)
        if not (rows and columns):
            continue
        for entry in range(homes.start[place], homes.start[place + 1]):
            from_home[homes.site[entry]] = data.weight[BIRTH, place] * homes.length[entry]
        # The nearest parts that overcharge no path in use (Hildreth, 1957).
        for sweep in range(SWEEPS):
            for row in range(rows):
                site = birth.site[births[row]]
                for column in range(columns):
                    path = referred * data.onward[site, referral.site[clinics[column]]]
                    before = taken[row, column] if sweep else 0.0
                    cut = max(-before, (firsts[row] + seconds[column] - from_home[site] - path) / 2)
                    taken[row, column] = before + cut
                    firsts[row] -= cut
                    seconds[column] -= cut
        for column in range(columns):
            entry, before = clinics[column], referral.cost[clinics[column]]
            referral.cost[entry] = seconds[column]
            seconds[column] = before
        for row in range(rows):
            site, before = birth.site[births[row]], birth.cost[births[row]]
            birth.cost[births[row]] = firsts[row]
            if firsts[row] > before + 1e-6 * shift:
                onward, left = data.onward[site], from_home[site] - firsts[row]
                for at in range(
                    np.uint64(referral.start[place]), np.uint64(referral.start[place + 1])
                ):
                    referral.cost[at] = min(
                        referral.cost[at], left + referred * onward[referral.site[at]]
                    )
        for column in range(columns):
            clinic, part = referral.site[clinics[column]], referral.cost[clinics[column]]
            if part > seconds[column] + 1e-6 * shift:
                for at in range(np.uint64(birth.start[place]), np.uint64(birth.start[place + 1])):
                    path = (
                        from_home[birth.site[at]] + referred * data.onward[birth.site[at], clinic]
                    )
                    birth.cost[at] = min(birth.cost[at], path - part)
        _sort_again(birth, place)
        _sort_again(referral, place)


@kernel
def _sort_again(need: Need, place: int) -> None:
    """By insertion, since little has moved."""
    own = slice(need.start[place], need.start[place + 1])
    sites, costs = need.site[own], need.cost[own]
    for rank in range(1, len(sites)):
        hole = rank
        while hole and costs[hole - 1] > costs[hole]:
            sites[hole], sites[hole - 1] = sites[hole - 1], sites[hole]
            costs[hole], costs[hole - 1] = costs[hole - 1], costs[hole]
            hole -= 1


@kernel
def _tolls(referral: Need, tolled: Lists, sites: int) -> Floats:
    """What each place offers each clinic, in the order of `tolled`."""
    tolls, offer = np.empty(len(tolled.site)), np.empty(sites)
    for place in range(len(referral.worth)):
        entries = range(tolled.start[place], tolled.start[place + 1])
        for entry in entries:
            offer[referral.site[entry]] = max(0.0, referral.worth[place] - referral.cost[entry])
        for entry in entries:
            tolls[entry] = offer[tolled.site[entry]]
    return tolls
