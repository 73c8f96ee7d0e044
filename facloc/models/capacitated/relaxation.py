"""The Lagrangean relaxation of "every place is served".

With a price on each place's demand, a site is worth the best load that it can take: a knapsack,
filled with fractions. The bound is Σ price · demand less the worth of the best sites.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.capacitated.network import FlowNetwork
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel

FIRST_STEP, LAST_STEP, PATIENCE, SMOOTHING = 0.5, 0.002, 12, 0.25


@dataclass(frozen=True, eq=False)
class Dual:
    """Prices on the demand, and the bound that they give.

    `worth` is each site's at these prices, less its cost.
    """

    price: Floats
    worth: Floats
    chosen: Flags
    bound: float

    def closed_sites(self, network: FlowNetwork, cutoff: float) -> Flags:
        """The sites that no plan under `cutoff` opens."""
        displaced = self.worth[self.chosen & ~network.required].min(initial=np.inf)
        if self.chosen.sum() < network.most:
            displaced = min(displaced, 0)
        closed: Flags = ~self.chosen & (self.bound + displaced - self.worth > cutoff)
        return closed


def _take(
    network: FlowNetwork, sites: Positions, price: Floats, demand: Floats
) -> tuple[Floats, Floats]:
    gain, served = _fill(
        network.travel, network.rate, network.limit, network.capacity, sites, price, demand
    )
    return gain - network.fixed[sites], served


def priced(network: FlowNetwork, price: Floats) -> Dual:
    worth, _ = _take(network, np.arange(len(network.fixed)), price, network.demand)
    chosen = network.worthiest(worth)
    return Dual(price, worth, chosen, float(price @ network.demand - worth[chosen].sum()))


def ascend(network: FlowNetwork, price: Floats, target: float) -> Iterator[Dual]:
    """The best dual after each smoothed subgradient step towards `target`, until steps are tiny."""
    best = now = priced(network, price.clip(0, network.unmet_cost))
    direction, step, failures = np.zeros(len(price)), FIRST_STEP, 0
    yield best
    while step > LAST_STEP and best.bound < target:
        _, served = _take(network, np.flatnonzero(now.chosen), now.price, network.demand)
        slope = (1 - served / network.demand) * ((now.price < network.unmet_cost) | (served > 0))
        direction += (slope - direction) * (SMOOTHING if direction.any() else 1)
        if not (norm := float(direction**2 @ network.demand)):
            return
        moved = best.price + step * (target - best.bound) / norm * direction
        now = priced(network, moved.clip(0, network.unmet_cost))
        if now.bound > best.bound:
            best, step, failures = now, min(2.0, step * 1.1), 0
        elif (failures := failures + 1) == PATIENCE:
            step, failures = step * 0.6, 0
        yield best


def greedy_sites(network: FlowNetwork, dual: Dual, search: Search) -> Flags:
    """The worthiest site in turn, each taking its load away from those that follow."""
    chosen, left = np.zeros(len(dual.worth), dtype=np.bool_), network.demand.copy()

    def add(site: int) -> None:
        chosen[site] = True
        left[:] -= _take(network, np.array([site]), dual.price, left)[1]

    for site in np.flatnonzero(network.required).tolist():
        add(site)
    # Worth only falls, so a site that stays on top when valued again is the worthiest.
    queue = sorted((-dual.worth[site], int(site)) for site in np.flatnonzero(~chosen))
    while queue and (count := int(chosen.sum())) < network.most and not search.is_over():
        _, site = heapq.heappop(queue)
        if not network.additions(chosen)[site]:
            continue
        if network.fixed[chosen].sum() + network.fixed[site] > network.budget:
            continue
        worth = float(_take(network, np.array([site]), dual.price, left)[0][0])
        short = network.serves_all and network.capacity[chosen].sum() < network.demand.sum()
        owed = network.existing[site] and network.owed(chosen) > 0
        if queue and -worth > queue[0][0]:
            heapq.heappush(queue, (-worth, site))
        elif worth > 0 or short or count < network.least or owed:
            add(site)
    return chosen


@kernel
def _fill(
    travel: Floats,
    rate: float,
    limit: float,
    capacity: Floats,
    sites: Positions,
    price: Floats,
    demand: Floats,
) -> tuple[Floats, Floats]:
    """What each of `sites` gains on its own, and how much of each place they take together."""
    gain, served = np.zeros(len(sites)), np.zeros(len(demand))
    places, margin = np.empty(len(demand), np.int64), np.empty(len(demand))
    for at, site in enumerate(sites):
        count, wanted, room = 0, 0.0, capacity[site]
        for place, trip in enumerate(travel[site]):
            if rate * trip < price[place] and trip <= limit:
                places[count], margin[count] = place, price[place] - rate * trip
                wanted += demand[place]
                count += 1
        order = np.argsort(-margin[:count]) if wanted > room else np.arange(count)
        for rank in order:
            amount = min(room, demand[places[rank]])
            gain[at] += amount * margin[rank]
            served[places[rank]] += amount
            room -= amount
    return gain, served
