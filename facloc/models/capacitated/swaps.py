"""Annealing over the sites alone, where demand may be divided: each try gets its best flows."""

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.capacitated.flows import Flows
from facloc.models.capacitated.network import FlowNetwork, Layout
from facloc.models.search import Search

TRIES_PER_SITE, NEIGHBOURS = 12, 3
HEAT = 0.01  # of what a site's share of the demand costs


def swap_sites(
    network: FlowNetwork, start: Layout, promise: Floats, rng: np.random.Generator, search: Search
) -> Layout:
    """The best layout met. Sites are tried in proportion to their `promise`."""
    flows, sites = Flows(network), np.flatnonzero(start.is_open)
    if (now := flows.to(sites, np.zeros(len(sites)), search)) is None:
        return start
    best, moves = (sites, now), _Moves(network, promise, rng)
    size = network.cost(start) if network.rate else float(network.weight.sum())
    heats = np.linspace(HEAT * size / len(sites), 0, TRIES_PER_SITE * len(sites))
    for allowance in (heats * rng.exponential(size=len(heats))).tolist():
        other, price = moves.after(sites, now.price)
        if len(other) and rng.random() < 0.2:
            other, price = moves.after(other, price)
        is_open = np.zeros_like(start.is_open)
        is_open[other] = True
        if not len(other) or is_open.sum() < len(other) or not network.allows(is_open):
            continue
        if search.is_over():
            break
        if (found := flows.to(other, price, search, now.cost + allowance)) is not None:
            sites, now = other, found
            if now.cost < best[1].cost:
                best = sites, now
    return flows.layout(*best)


class _Moves:
    def __init__(self, network: FlowNetwork, promise: Floats, rng: np.random.Generator) -> None:
        self.rng, self.may_count = rng, network.least < network.most
        self.chances = promise.cumsum() / promise.sum()
        self.between = network.travel[:, network.travel.argmin(axis=1)].T

    def after(self, sites: Positions, price: Floats) -> tuple[Positions, Floats]:
        """One opens, closes or does both. The newcomer starts from its neighbour's price."""
        kind, which, *draws = self.rng.random(6).tolist()
        if self.may_count and kind < 0.15:
            stays = np.arange(len(sites)) != int(which * len(sites))
            return sites[stays], price[stays]
        drawn, taken = self.chances[:-1].searchsorted(draws).tolist(), sites.tolist()
        new = next((site for site in drawn if site not in taken), drawn[0])
        nearest = self.between[new, sites].argsort(kind="stable")
        if self.may_count and kind < 0.3:
            return np.append(sites, new), np.append(price, price[nearest[0]])
        among = len(sites) if kind > 0.75 else min(NEIGHBOURS, len(sites))
        old, sites, prices = nearest[int(which**2 * among)], sites.copy(), price.copy()
        sites[old], prices[old] = new, price[nearest[0]]
        return sites, prices
