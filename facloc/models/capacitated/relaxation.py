"""The Lagrangean relaxation of "every place is served".

With a price on each place's demand, a site is worth the best load that it can take: a knapsack.
The bound is Σ price · demand less the worth of the best sites.
Each quota has a price too, which its sites pay or earn.
"""

import copy
import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.capacitated.knapsacks import Knapsacks
from facloc.models.capacitated.network import FlowNetwork, Layout
from facloc.models.search import Search

MOMENTUM, SPREAD_MEMORY, LEAST_SPREAD = 0.3, 20, 0.01
STEPS_PER_LIST = 5


@dataclass(frozen=True, eq=False)
class Dual:
    """Prices on the demand, and the bound that they give.

    `worth` is each site's at these prices, less its cost; or more, for one that is not `chosen`.
    """

    price: Floats
    worth: Floats
    chosen: Flags
    bound: float
    quota_price: Floats

    def closed_sites(self, network: FlowNetwork, cutoff: float) -> Flags:
        """The sites that no plan under `cutoff` opens."""
        displaced = self.worth[self.chosen & ~network.required].min(initial=np.inf)
        if self.chosen.sum() < network.most:
            displaced = min(displaced, 0)
        closed: Flags = ~self.chosen & (self.bound + displaced - self.worth > cutoff)
        return closed

    def regret(self, network: FlowNetwork, layout: Layout) -> Floats:
        """By open site, its part of the layout's gap: what it earns less than it might.

        A site that is free to move might earn as much as the last that was chosen.
        """
        trips = network.place_rate[layout.place] * network.travel[layout.site, layout.place]
        gains = layout.amount * (self.price[layout.place] - trips)
        earned = np.bincount(layout.site, gains, len(self.worth)) - network.fixed
        earned -= self.quota_price @ network.quota_rows[0]
        rivals = self.worth[self.chosen & ~network.required]
        might = self.worth.clip(rivals.min() if len(rivals) else -np.inf)
        might = np.where(network.required, self.worth, might)
        return np.where(layout.is_open, might - earned, 0).clip(0)


class Ascent:
    """Subgradient steps, in which each price moves by a share of itself.

    As in Adam (Kingma and Ba, 2015), each slope is smoothed and divided by its own spread, so that
    town and country settle alike.

    `usage` is how often each site was chosen of late, which nears its share in the relaxation.
    """

    def __init__(self, network: FlowNetwork, price: Floats) -> None:
        price = price.clip(0, network.place_unmet_cost)
        self.network, self.knapsacks = network, Knapsacks(network, price)
        self.limits = replace(network, quotas=(), least=min(network.fewest, network.most))
        self.best = self.priced(price, np.zeros(len(network.quota_rows[1])))
        self.usage: Floats = self.best.chosen.astype(np.float64)

    def under(self, limits: FlowNetwork, start: Dual) -> Self:
        """Another ascent on the same lists, with some sites fixed. They take turns."""
        other = copy.copy(self)
        other.limits, other.best = limits, start
        return other

    def priced(self, price: Floats, quota_price: Floats, floor: float = -np.inf) -> Dual:
        """Sites that are worth less than the `floor` are filled only if they may be chosen."""
        network, (use, limit) = self.network, self.network.quota_rows
        toll, is_filled = quota_price @ use, self.limits.high == 0
        worth, sites = np.full(len(toll), -np.inf), np.flatnonzero(~is_filled)
        worth[sites], is_filled[sites] = self.knapsacks.worth(
            sites, price, network.demand, floor + toll[sites]
        )
        worth -= toll
        while loose := ((chosen := self.limits.worthiest(worth)) & ~is_filled).sum():
            rest = np.flatnonzero(~is_filled & ~chosen)
            rest = rest[np.argsort(-worth[rest])[: 2 * loose + 8]]
            sites = np.append(np.flatnonzero(chosen & ~is_filled), rest)
            worth[sites] = self.knapsacks.worth(sites, price, network.demand)[0] - toll[sites]
            is_filled[sites] = True
        bound = price @ network.demand - worth[chosen].sum() - quota_price @ limit
        return Dual(price, worth, chosen, float(bound), quota_price)

    def steps(self, count: int, first: float, last: float) -> Iterator[Dual]:
        """The best dual after each step. Their share of a price falls from `first` to `last`."""
        network, knapsacks, (use, limit) = self.network, self.knapsacks, self.network.quota_rows
        places, quotas = _Slopes(), _Slopes()
        knapsacks.make_room_for(self.best.price)
        now = self.best = self.priced(self.best.price, self.best.quota_price)
        self.usage = now.chosen.astype(np.float64)
        for done, share in enumerate(np.geomspace(first, last, count)):
            missed = 1 - knapsacks.served(np.flatnonzero(now.chosen)) / network.demand
            yield self.best
            scale = now.price + network.usual(now.price) / 4
            price = (now.price + share * scale * places.after(missed)).clip(0)
            # A quota's price moves in step with what a site's catchment is worth.
            scale = now.quota_price + scale @ network.demand / (now.chosen.sum() or 1) / 4
            quota_price = now.quota_price + share * scale * quotas.after(use @ now.chosen - limit)
            if done % STEPS_PER_LIST == 0:
                knapsacks.make_room_for(price)
            floor = now.worth[now.chosen & ~self.limits.protected].min(initial=np.inf)
            floor = floor - 0.01 * abs(floor) if floor < np.inf else 0.0
            now = self.priced(price.clip(max=knapsacks.ceiling), quota_price.clip(0), floor)
            self.usage += (now.chosen - self.usage) / (done / 5 + 1)
            if now.bound > self.best.bound:
                self.best = now
        yield self.best


class _Slopes:
    def __init__(self) -> None:
        self.count, self.mean, self.square = 0, np.zeros(1), np.zeros(1)

    def after(self, slope: Floats) -> Floats:
        """The direction to take, of a size near 1 where the slopes agree."""
        self.count += 1
        self.mean = self.mean + (slope - self.mean) * max(MOMENTUM, 1 / self.count)
        self.square = self.square + (slope**2 - self.square) / min(SPREAD_MEMORY, self.count)
        return self.mean / np.sqrt(self.square + LEAST_SPREAD)


def greedy_sites(knapsacks: Knapsacks, dual: Dual, search: Search, first: Flags) -> Flags:
    """After the `first`, the worthiest in turn, each taking its load from those that follow."""
    network = knapsacks.network
    chosen, left = np.zeros(len(dual.worth), dtype=np.bool_), network.demand.copy()

    def worth_of(site: int) -> float:
        return float(knapsacks.worth(np.array([site]), dual.price, left)[0][0])

    def add(site: int) -> None:
        chosen[site] = True
        left[:] -= knapsacks.served(np.array([site]))

    for site in np.flatnonzero(first).tolist():
        worth_of(site)
        add(site)
    # Worth only falls, so a site that stays on top when valued again is the worthiest.
    queue = sorted((-dual.worth[site], int(site)) for site in np.flatnonzero(~chosen))
    while queue and (count := int(chosen.sum())) < network.most and not search.is_over():
        _, site = heapq.heappop(queue)
        if not network.admits(chosen, site):
            continue
        worth = worth_of(site)
        short = network.serves_all and network.capacity[chosen].sum() < network.demand.sum()
        owed = network.existing[site] and network.owed(chosen) > 0
        if queue and -worth > queue[0][0]:
            heapq.heappush(queue, (-worth, site))
        elif worth > 0 or short or count < network.least or owed:
            add(site)
    return chosen
