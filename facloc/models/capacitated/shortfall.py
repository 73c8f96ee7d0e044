"""Why there is no room for everyone, and what would make room."""

import math

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components

from facloc.core.arrays import Flags
from facloc.core.text import Text, counted, text
from facloc.models.capacitated.flows import nearest_flows
from facloc.models.capacitated.network import NOISE, ROUNDING, FlowNetwork
from facloc.models.capacitated.packing import enough_capacity, enough_sites, rounded_up
from facloc.models.costs import in_full
from facloc.models.search import Answer
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.unreachable import left_out

MOST_TRIPS_TRACED = 4_000_000


class Shortfall:
    """The explanation of why there is no room for everyone.

    `uncapacitated` is a plan that would reach everyone; it matters where trips are limited.
    """

    def __init__(
        self, instance: Instance, network: FlowNetwork, uncapacitated: Flags | None
    ) -> None:
        self.instance, self.network, self.uncapacitated = instance, network, uncapacitated
        self.any_trip = network.any_trip

    def at_a_glance(self) -> Answer | None:
        """What needs no search to see."""
        network, demand = self.network, self.network.demand
        if network.single and (not self.any_trip or (demand > network.capacity.max()).any()):
            sizes = np.broadcast_to(network.capacity[:, np.newaxis], network.travel.shape)
            largest = sizes.max(axis=0, where=network.travel <= network.limit, initial=0)
            if (too_large := demand > largest * (1 + ROUNDING)).any():
                ids, who = left_out(self.instance.problem, self.instance.rows[too_large])
                cause = text(
                    "Each place goes whole to one site, but no site in reach has room for {names}: "
                    "the largest has a demand of {largest}, which is {short} too much.",
                    names=who["names"],
                    largest=demand[too_large].max(),
                    short=(demand - largest)[np.where(too_large, demand, 0).argmax()],
                )
                divide = text(
                    "Or choose an aim that divides a place's demand among sites."
                ).on_page(
                    text(
                        "Or let a place's demand be divided among sites: ask “What should it "
                        "cost?”, with the aim “Least cost, within capacity”."
                    )
                )
                return Answer(reason=_joined(cause, *self._remedies(), divide), unserved=ids)
        room = network.capacity[network.without_quotas.worthiest(network.capacity)].sum()
        if room * (1 + ROUNDING) >= demand.sum():
            return None if self.any_trip else self._area_by_area()
        cause = counted(
            "{count} site can serve {room} at most, but the demand is {demand}: {short} short.",
            "{count} sites can serve {room} at most, but the demand is {demand}: {short} short.",
            network.most,
            room=room,
            demand=demand.sum(),
            short=demand.sum() - room,
        )
        if math.isfinite(network.budget):
            budget = in_full(float(f"{network.budget:.11g}"))
            cause = _joined(text("The budget is {budget}.", budget=budget), cause)
        return Answer(reason=_joined(cause, *self._remedies()))

    def _area_by_area(self) -> Answer | None:
        """Areas with no trip between them cannot share a site, so each rounds its need up."""
        network = self.network
        reach = network.travel <= network.limit
        if math.isfinite(network.budget) or np.count_nonzero(reach) > MOST_TRIPS_TRACED:
            return None
        trips, least = csr_array(reach), 0
        _, area = connected_components(
            block_array([[None, trips], [csr_array(trips.shape[::-1]), None]]), directed=False
        )
        of_sites, of_places = np.split(area, [len(reach)])
        for one in np.unique(of_places):
            room = np.sort(network.capacity[of_sites == one])[::-1].cumsum() * (1 + ROUNDING)
            demand = network.demand[of_places == one].sum() - NOISE * network.demand.sum()
            least += min(len(room), int(np.append(0, room).searchsorted(demand)))
        if least <= network.most:
            return None
        cause = text(
            "Areas with no allowed trip between them cannot share a site, so room for everyone "
            "takes at least {least} sites, not {most}.",
            least=least,
            most=network.most,
        )
        return Answer(reason=_joined(cause, *self._remedies()))

    def proven(self, excess: float) -> Answer:
        """After a proof that there is no plan. `excess` is that of the best try, or inf."""
        network = self.network
        if network.has_least_load:
            reason = text(
                "Under these rules and capacities, no plan gives each new site a demand of {load}. "
                "Lower that least load, ask for fewer new sites, or raise the capacities.",
                load=network.least_load.max(),
            )
            return Answer(reason=reason)
        if network.quotas:
            reason = text(
                "Under these rules and capacities, no plan keeps the limits on sites in each area. "
                "Loosen those limits, change the number of sites, or raise the capacities."
            )
            return Answer(reason=reason)
        said = [text("Under these rules, no plan has room for everyone.")]
        if math.isfinite(excess):
            said.append(text("The best try leaves {short} without room.", short=excess))
        return Answer(reason=_joined(*said, *self._remedies()))

    def _remedies(self) -> list[Text]:
        network, remedies = self.network, []
        if network.quotas or network.has_least_load:  # the figures below do not heed these
            return [text("Raise the capacities, or loosen a rule.")]
        enough = math.inf
        if self.any_trip and network.most:
            enough = enough_capacity(network.demand, network.most, single=network.single)
        if self.uncapacitated is not None and network.allows(self.uncapacitated):
            enough = min(enough, nearest_flows(network, self.uncapacitated).load.max())
        if self.any_trip and math.isfinite(network.budget):
            # The budget may buy fewer sites than `most`, which counts the cheapest.
            enough = self._capacity_within_budget()
        if math.isfinite(enough):
            amount = in_full(rounded_up(enough, 3))
            remedies.append(text("A capacity of {amount} at every site would work.", amount=amount))
        order = np.lexsort((network.fixed, -network.capacity, ~self._held()))
        count = enough_sites(network.demand, network.capacity[order], single=network.single)
        if count is not None:
            count = max(count, int(self._held().sum()))
            cost = rounded_up(math.fsum(network.fixed[order[:count]]), 3)
            needs = counted("{count} site", "{count} sites", count)
            if cost > network.budget:
                needs = text("{sites} and a budget of {cost}", sites=needs, cost=in_full(cost))
            if self.any_trip:
                remedies.append(
                    text("With the capacities as they are, {needs} would work.", needs=needs)
                )
            elif count > network.most or cost > network.budget:
                remedies.append(
                    text("If any trip were allowed and possible, {needs} would work.", needs=needs)
                )
        return remedies or [self._last_resort()]

    def _last_resort(self) -> Text:
        network, sites = self.network, self.uncapacitated
        if sites is None:
            return text("Raise the capacities, or loosen a rule.")
        return text(
            "A capacity of {amount} at every site, with a budget of {cost}, would work.",
            amount=in_full(rounded_up(nearest_flows(network, sites).load.max(), 3)),
            cost=in_full(rounded_up(math.fsum(network.fixed[sites]), 3)),
        )

    def _held(self) -> Flags:
        """The largest sites that the rules about sites and moves call for."""
        return self.network.worthiest(self.network.capacity - self.network.capacity.max() - 1)

    def _capacity_within_budget(self) -> float:
        network = self.network
        if not network.allows(cheapest := network.worthiest(-network.fixed)):
            return math.inf
        order = np.lexsort((network.fixed, ~cheapest))
        count = int((network.fixed[order].cumsum() <= network.budget).sum())
        return enough_capacity(network.demand, min(count, network.most), single=False)


def _joined(first: Text, *rest: Text) -> Text:
    return text("{cause} {remedy}", cause=first, remedy=_joined(*rest)) if rest else first
