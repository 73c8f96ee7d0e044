"""One site for each place, among given sites: the generalised assignment problem."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from facloc.core.arrays import Flags
from facloc.models.capacitated.annealing import Annealer
from facloc.models.capacitated.flows import best_flows, nearest_flows
from facloc.models.capacitated.network import FlowNetwork, Layout
from facloc.models.capacitated.programme import incidence
from facloc.models.search import Search
from facloc.models.solving.programme import Programme

# Limits on work rather than on time, so that a plan is scored alike on every machine.
MOST_EXACT_PAIRS, MOST_NODES = 2_500, 50
SWEEPS = 300


def whole_flows(
    network: FlowNetwork, is_open: Flags, search: Search, looks: float = math.inf
) -> Layout:
    """The best divided flows, rounded and annealed. Short of time, the nearest stand in."""
    nearest = nearest_flows(network, is_open)
    if not replace(network, unmet_cost=0).excess(nearest):
        return nearest
    divided = best_flows(network, is_open, search.part(0.5, looks)) or nearest
    sites, start = np.flatnonzero(is_open), rounded(network, divided)
    held = network.held(sites)
    start = replace(start, is_open=held.required, site=sites.searchsorted(start.site))
    found = Annealer(held).run(start, SWEEPS, np.random.default_rng(search.seed), search)
    return replace(found, is_open=is_open, site=sites[found.site])


def rounded(network: FlowNetwork, divided: Layout) -> Layout:
    """Each place goes whole to the site that it uses most, or else to its nearest."""
    nearest = nearest_flows(network, divided.is_open)
    goes_to = np.zeros(len(network.demand), dtype=np.int64)
    goes_to[nearest.place] = nearest.site
    largest_last = np.argsort(divided.amount, kind="stable")
    goes_to[divided.place[largest_last]] = divided.site[largest_last]
    return replace(nearest, site=goes_to[nearest.place])


def best_assignment(network: FlowNetwork) -> Layout:
    """All sites are open and every place reaches one. The least excess, then the least travel."""
    found = whole_flows(network, network.required, Search())
    nearest = nearest_flows(network, network.required)
    if network.travel.size > MOST_EXACT_PAIRS or not network.excess(nearest):
        return found
    return min(found, _by_programme(network, found), key=lambda one: _rank(network, one))


def _rank(network: FlowNetwork, layout: Layout) -> tuple[float, float]:
    return round(network.excess(layout) / float(network.demand.sum()), 10), network.cost(layout)


def _by_programme(network: FlowNetwork, start: Layout) -> Layout:
    (sites, places), demand = network.travel.shape, network.demand
    site, place = np.nonzero(network.travel <= network.limit)
    per_load, programme = 1e4 / demand.max(), Programme()
    goes = programme.columns(np.zeros(len(site)), integer=True)
    over = programme.columns(np.ones(sites), upper=np.inf)
    programme.rows((incidence(place, places), goes), at_least=1, at_most=1)
    load = incidence(site, sites, demand[place] * per_load), goes
    programme.rows(load, (coo_array(-np.eye(sites)), over), at_most=network.capacity * per_load)
    if network.has_least_load:
        programme.rows(load, (np.eye(sites), over), at_least=network.least_load * per_load)

    def improved(layout: Layout) -> Layout:
        overload = np.maximum(layout.load - network.capacity, network.least_load - layout.load)
        overload = overload.clip(0) * per_load
        values = np.append(layout.site[layout.place.argsort()][place] == site, overload)
        found = programme.minimise(Search(), start=values, options={"mip_max_nodes": MOST_NODES})
        if found.values is None:
            return layout
        chosen = found.values[goes] > 0
        return Layout(layout.is_open, place[chosen], site[chosen], demand[place[chosen]])

    if network.excess(start):
        start = improved(start)
    programme.rows((np.ones(sites), over), at_most=network.excess(start) * per_load)
    programme.cost[over] = 0
    programme.cost[goes] = network.travel[site, place] * network.weight[place]
    programme.size = network.cost(start) or programme.cost.max()
    return improved(start)
