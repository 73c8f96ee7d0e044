"""The best flows to given sites when demand may be divided."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.capacitated.network import ROUNDING, FlowNetwork, Layout
from facloc.models.capacitated.transport import Shipment, Transport
from facloc.models.search import Search


class Flows:
    """A network as a transportation problem, for any choice of its sites.

    Demand that is left out goes to one more site. A least load is a site of its own, which pays
    for being filled. Making room may pass demand along a `chain` through every site, so breaking
    either limit costs more than that.
    """

    def __init__(self, network: FlowNetwork) -> None:
        self.network, cost, least = network, network.unit_cost().T, network.least_load
        dearest = float(cost.max(where=np.isfinite(cost), initial=0))
        dearest += float(network.fixed.max(initial=0) / network.demand.mean())
        dearest += 0 if network.serves_all else float(network.place_unmet_cost.max())
        self.chain = (dearest or 1.0) * (len(least) + 1)
        left_out = network.place_unmet_cost
        if network.serves_all:
            left_out = self.chain + np.nan_to_num(cost.min(axis=1), posinf=0)
        costs, rooms = [left_out, cost], [np.full(1, np.inf), (network.capacity - least).clip(0)]
        if network.has_least_load:
            costs, rooms = [*costs, cost - self.chain], [*rooms, least.clip(max=network.capacity)]
        self.transport = Transport(
            np.ascontiguousarray(np.column_stack(costs)), network.demand, np.concatenate(rooms)
        )

    def to(
        self, sites: Positions, price: Floats, search: Search, cutoff: float = math.inf
    ) -> Shipment | None:
        """With the sites' own costs, and from a guess at the `price` of each one's room."""
        network, count = self.network, len(sites)
        columns, prices = np.zeros(count + 1, np.int64), np.zeros(count + 1)
        columns[:count], prices[:count] = sites + 1, price
        fixed = float(network.fixed[sites].sum())
        if network.has_least_load:
            columns = np.append(columns, sites + 1 + len(network.fixed))
            prices = np.append(prices, price + self.chain)
            fixed += self.chain * float(network.least_load[sites].sum())
        found = self.transport.ship(columns, prices, search, cutoff - fixed)
        return found and Shipment(found.cost + fixed, found.price[:count], *found[2:])

    def layout(self, sites: Positions, found: Shipment) -> Layout:
        demand, count = self.network.demand, len(self.network.fixed)
        site = np.concatenate([sites, [-1], sites])[found.site]
        some = (site >= 0) & (found.amount > 1e-3 * ROUNDING * demand[found.place])
        pairs, pair = np.unique((found.place * count + site)[some], return_inverse=True)
        amount = np.bincount(pair, found.amount[some]).astype(np.float64)
        return Layout(np.isin(np.arange(count), sites), pairs // count, pairs % count, amount)


def nearest_flows(network: FlowNetwork, is_open: Flags) -> Layout:
    """Whatever the capacity. Ties go to the first site."""
    sites = np.flatnonzero(is_open)
    travel = network.travel[sites]
    places = np.flatnonzero(travel.min(axis=0) <= network.limit)
    return Layout(is_open, places, sites[travel.argmin(axis=0)[places]], network.demand[places])


def best_flows(network: FlowNetwork, is_open: Flags, search: Search) -> Layout | None:
    """Serve as much as fits and meet the least loads, with least travel; None if out of time."""
    nearest = nearest_flows(network, is_open)
    fits = (nearest.load <= network.capacity * (1 + ROUNDING)).all()
    if not len(nearest.place) or (fits and not network.underload(nearest).any()):
        return nearest
    sites = np.flatnonzero(is_open)
    flows = Flows(replace(network.held(sites), rate=1.0, unmet_cost=math.inf))
    if not network.serves_all:  # by priority, which serves the most weight; of equals, the nearer
        rank = np.unique(network.priority, return_inverse=True)[1]
        left_out = flows.transport.cost[:, 0]
        left_out += flows.chain * rank - 1e-7 * (left_out - flows.chain)
    every = np.arange(len(sites))
    if (found := flows.to(every, np.zeros(len(sites)), search)) is None:
        return None
    layout = flows.layout(every, found)
    return replace(layout, is_open=is_open, site=sites[layout.site])
