"""Improve a layout one district at a time: a few neighbouring sites and the demand they serve."""

from dataclasses import dataclass

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.capacitated.annealing import QUICK, THOROUGH, Annealer
from facloc.models.capacitated.network import FlowNetwork, Layout
from facloc.models.capacitated.swaps import swap_sites
from facloc.models.search import Search

FEWEST_SITES, MOST_SITES, ENOUGH_PLACES, CANDIDATES = 4, 16, 400, 100
MANY_SITES = 100  # open ones, among which it pays to try more districts, each more briefly
MOST_LOOKED_UP, FEWEST_SAMPLED = 150_000, 24  # trips and places, to find a district's candidates
SWEEPS, HEATS = 600, (0.03, 0.3)


@dataclass(frozen=True, eq=False)
class District:
    """A few neighbouring sites with their demand, to be solved alone.

    `sites` and `places` are positions in the whole; `flows` marks the flows that are its.
    """

    network: FlowNetwork
    layout: Layout
    sites: Positions
    places: Positions
    flows: Flags

    def within(self, whole: Layout, part: Layout) -> Layout:
        is_open = whole.is_open.copy()
        is_open[self.sites] = part.is_open
        count = len(is_open)
        pairs = np.append(
            (whole.place * count + whole.site)[~self.flows],
            self.places[part.place] * count + self.sites[part.site],
        )
        order, amount = pairs.argsort(), np.append(whole.amount[~self.flows], part.amount)
        return Layout(is_open, pairs[order] // count, pairs[order] % count, amount[order])


def another_layout(
    network: FlowNetwork,
    layout: Layout,
    promise: Floats,
    rng: np.random.Generator,
    search: Search,
    regret: Floats | None = None,
) -> Layout:
    """One that differs in a random district. Sites are tried in proportion to their `promise`.

    The district is likelier round a site of much `regret` or, without that, where trips are long.
    """
    district = _district(network, layout, promise, rng, regret)
    part, start = district.network, district.layout
    if not len(part.demand):
        return layout
    if not network.single:
        found = swap_sites(part, start, promise[district.sites], rng, search)
    else:
        heat = float(np.exp(rng.uniform(*np.log(HEATS))))
        cooling = QUICK if layout.is_open.sum() > MANY_SITES else THOROUGH
        annealer = Annealer(part, promise[district.sites])
        found = annealer.run(start, SWEEPS, rng, search, heat, cooling)
    return district.within(layout, found)


def _district(
    network: FlowNetwork,
    layout: Layout,
    promise: Floats,
    rng: np.random.Generator,
    regret: Floats | None,
) -> District:
    """Round one place or, so that a site can move far, round two."""
    opened, unmet = np.flatnonzero(layout.is_open), network.unmet(layout)
    trips = network.travel[layout.site, layout.place]
    burden = np.bincount(layout.place, layout.amount * trips, len(unmet)) * network.rate + unmet
    over = (layout.load > network.capacity) | (network.underload(layout) > 0)
    served, evenly = np.bincount(layout.site, minlength=len(layout.is_open)), 0.5
    if over.any() and network.single:
        burden = np.bincount(layout.place, over[layout.site], len(unmet)) + 0.0
    elif regret is not None:
        burden = np.bincount(layout.place, regret[layout.site] / served[layout.site], len(unmet))
        evenly = 0.1
    weight = burden + (burden.mean() or 1.0) * evenly
    centres = np.append(rng.choice(len(unmet), p=weight / weight.sum()), rng.integers(len(unmet)))
    to_centres = network.travel[np.ix_(opened, centres[: rng.integers(1, 3)])]
    ranks = to_centres.argsort(axis=0, kind="stable").argsort(axis=0).min(axis=1)
    own = opened[ranks.argsort(kind="stable")][: rng.integers(FEWEST_SITES, MOST_SITES + 1)]
    members = served[own].cumsum()
    own = own[: max(FEWEST_SITES, int(members.searchsorted(ENOUGH_PLACES)) + 1)]

    flows, outside = np.isin(layout.site, own), layout.is_open.copy()
    outside[own] = False
    demand = np.bincount(layout.place[flows], layout.amount[flows], len(unmet)).astype(float)
    left = np.flatnonzero(unmet)
    left = left[np.isin(opened[network.travel[np.ix_(opened, left)].argmin(axis=0)], own)]
    demand[left] += unmet[left]
    places = np.flatnonzero(demand)
    sites = np.union1d(own, _candidates(network, layout.is_open, places, promise, rng))
    part = Layout(
        layout.is_open[sites],
        places.searchsorted(layout.place[flows]),
        sites.searchsorted(layout.site[flows]),
        layout.amount[flows],
    )
    among = network.part(sites, places, demand[places], outside)
    return District(among, part, sites, places, flows)


def _candidates(
    network: FlowNetwork,
    is_open: Flags,
    places: Positions,
    promise: Floats,
    rng: np.random.Generator,
) -> Positions:
    """Of the closed sites that are as near to these places as any, the promising by preference."""
    closed = np.flatnonzero(~is_open)
    if len(closed) <= CANDIDATES or not len(places):
        return closed[:CANDIDATES]
    sampled = max(FEWEST_SAMPLED, MOST_LOOKED_UP // len(is_open))
    some = rng.choice(places, min(CANDIDATES, sampled, len(places)), replace=False)
    nearness = network.travel[:, some].min(axis=1)[closed]
    share = len(closed) * len(places) // len(network.demand)
    near = closed[np.lexsort((rng.random(len(closed)), nearness))[: CANDIDATES + share]]
    return near[np.argsort(rng.exponential(size=len(near)) / promise[near])[:CANDIDATES]]
