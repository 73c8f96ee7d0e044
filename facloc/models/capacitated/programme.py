"""The integer programme of a network."""

import math

import numpy as np
from scipy.sparse import coo_array, diags_array, eye_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.capacitated.network import ROUNDING, FlowNetwork, Layout
from facloc.models.solving.programme import Programme

SCALE = 1e4  # HiGHS's tolerances are absolute


def incidence(rows: Positions, count: int, values: Floats | None = None) -> coo_array:
    """A matrix of `count` rows, with one entry in each column."""
    entries = np.ones(len(rows)) if values is None else values
    return coo_array((entries, (rows, np.arange(len(rows)))), shape=(count, len(rows)))


def site_columns(programme: Programme, network: FlowNetwork, cost: Floats) -> Positions:
    """One integer column for each site, under the rules about sites."""
    # The count is given, since HiGHS would overlook a lack of one in a million.
    opened = network.add_to(programme, cost, (network.fewest, network.most))
    if math.isfinite(network.budget):
        unit = network.fixed.max() / SCALE or 1.0
        programme.rows((network.fixed / unit, opened), at_most=network.budget / unit)
    if network.serves_all:
        share = network.capacity / (network.demand.sum() or 1)
        programme.rows((share * SCALE, opened), at_least=SCALE * network.demand.any())
    if network.has_least_load:
        share = network.least_load / (network.demand.sum() or 1)
        programme.rows((share * SCALE, opened), at_most=SCALE * (1 + ROUNDING))
        programme.upper[opened[network.never_viable]] = 0
    return opened


class Formulation:
    """A column for each site, and for the share of a place's demand in each of `pairs`.

    With `elsewhere`, a place may also go to none of its pairs, at that cost for one of its demand.
    `size` is about the objective's.
    """

    def __init__(
        self, network: FlowNetwork, pairs: Flags, size: float, elsewhere: Floats | None = None
    ) -> None:
        self.network = network
        self.site, self.place = site, place = np.nonzero(pairs)
        demand, (sites, places) = network.demand, pairs.shape
        if elsewhere is None:
            elsewhere = network.place_unmet_cost
        may_leave = np.isfinite(elsewhere)

        self.programme = programme = Programme(size)
        self.opened = site_columns(programme, network, network.fixed)
        trips = network.rate * network.travel[site, place] * network.weight[place]
        self.share = programme.columns(trips, integer=network.single)
        self.left = programme.columns(np.where(may_leave, elsewhere, 0) * demand, upper=may_leave)
        programme.rows(
            (incidence(place, places), self.share),
            (eye_array(places), self.left),
            at_least=1,
            at_most=1,
        )
        self.per_load = SCALE / (network.capacity.max() or 1)
        self.room = programme.rows(
            (incidence(site, sites, demand[place] * self.per_load), self.share),
            (diags_array(-network.capacity * self.per_load), self.opened),
            at_most=0,
        )
        self.made_up = self._add_least_loads() if network.has_least_load else None
        if not network.required.all():
            programme.rows(
                (eye_array(len(site)), self.share),
                (-incidence(site, sites).T, self.opened),
                at_most=0,
            )

    def _add_least_loads(self) -> Positions:
        """Demand that goes elsewhere may make up any site's load: the columns that say how much."""
        network, programme, per_load = self.network, self.programme, self.per_load
        sites = len(network.capacity)
        made_up = programme.columns(np.zeros(sites), upper=np.inf if network.serves_all else 0)
        programme.rows(
            (incidence(self.site, sites, network.demand[self.place] * per_load), self.share),
            (eye_array(sites), made_up),
            (diags_array(-network.least_load * per_load), self.opened),
            at_least=0,
        )
        programme.rows(
            (np.ones(sites), made_up), (-network.demand * per_load, self.left), at_most=0
        )
        return made_up

    def exclude(self, layout: Layout) -> None:
        """Rule out a layout that HiGHS's tolerances flatter, once its true worth is known.

        With single sourcing, that is each load that overfills its site. Otherwise it is this
        choice of sites, and any part of it if it lacks room.
        """
        network, is_open = self.network, layout.is_open
        if network.single:
            for site in np.flatnonzero(network.overload(layout)):
                places = layout.place[layout.site == site]
                together = (self.site == site) & np.isin(self.place, places)
                self.programme.rows((together, self.share), at_most=len(places) - 1)
        elif network.without_room(layout):
            self.programme.rows((~is_open, self.opened), at_least=1)
        else:
            self.programme.rows((1 - 2.0 * is_open, self.opened), at_least=1 - is_open.sum())

    def values(self, layout: Layout) -> Floats:
        """A layout as a start. Flows outside the pairs go elsewhere."""
        places = len(self.network.demand)
        values = np.zeros(len(self.programme.cost))
        values[self.opened] = layout.is_open
        _, ours, theirs = np.intersect1d(
            self.site * places + self.place,
            layout.site * places + layout.place,
            return_indices=True,
        )
        values[self.share[ours]] = layout.amount[theirs] / self.network.demand[self.place[ours]]
        values[self.left] = (1 - np.bincount(self.place, values[self.share], places)).clip(0)
        if self.made_up is not None and self.network.serves_all:
            amounts = values[self.share] * self.network.demand[self.place]
            load = np.bincount(self.site, amounts, len(layout.is_open))
            short = self.network.least_load * layout.is_open - load
            values[self.made_up] = short.clip(0) * self.per_load
        return values

    def layout(self, values: Floats) -> Layout:
        is_open, share = values[self.opened] > 0, values[self.share]
        some = (share > 1e-3 * ROUNDING) & is_open[self.site]
        place = self.place[some]
        return Layout(is_open, place, self.site[some], share[some] * self.network.demand[place])
