"""The proof: an integer programme in the sites alone, with trips' costs learnt as Benders cuts.

For any price λ, a place's cost in a period is at least λ − Σ_site max(0, λ − weight × travel) ×
is_open. The cut is tightest at the price at which one whole site is open within reach.
"""

import numpy as np
from scipy.sparse import coo_array, eye_array

from facloc.core.arrays import Floats, Positions
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.incumbent import TOLERANCE, Incumbent
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.programme import rules
from facloc.models.dynamic.swaps import improve

PHASE = "mip"
_MOST_ENTRIES = 3_000_000  # periods × places × sites still in question
_SCALED_COST = 1e6  # what HiGHS takes the best schedule to cost, whatever the unit


def close_gap(best: Incumbent, nearby: Nearby, core: Horizon, prices: Floats) -> None:
    """`core` holds the best schedule and every better one. The first cuts are at `prices`."""
    if best.is_settled or len(core.rows) * (~core.unwanted).sum() > _MOST_ENTRIES:
        return
    costs = _TripCosts(core, _SCALED_COST / best.cost)
    costs.cut_at(prices * costs.scale)
    costs.cut_at(core.trip_costs(best.schedule) * costs.scale)
    integer = False
    while not best.is_settled:
        programme, is_open = rules(core, integer=integer, scale=costs.scale)
        paid = programme.columns(np.ones(prices.shape), upper=np.inf)
        for period, places, savings, price in costs.cuts:
            own = eye_array(len(places)), paid[period, places]
            programme.rows(own, (savings, is_open[period]), at_least=price)
        start = None
        if integer:  # only the sites: HiGHS completes the rest
            start = best.schedule.ravel().astype(np.float64)
        found = programme.minimise(best.search, start=start, gap=TOLERANCE / 2)
        if found.values is None:
            break
        share = found.values[is_open]
        best.prove(found.bound / costs.scale)
        if core.is_feasible(rounded := share > 0.5):
            best.offer(improve(best.horizon, nearby, rounded, best.search))
        best.search.report(PHASE, best.answer)
        price, due = costs.tightest(share)
        is_short = due > found.values[paid] + 1e-6
        if integer and not is_short.any():
            break
        # Once the relaxation is all but learnt, only branching can close the rest.
        unlearnt = (due - found.values[paid])[is_short].sum()
        integer = integer or unlearnt <= 0.02 * (best.cost * costs.scale - found.bound)
        costs.cut_at(np.where(is_short, price, 0))
    best.end_phase(PHASE)


class _TripCosts:
    """By period, each place's possible sites and scaled costs, cheapest first; and the cuts."""

    def __init__(self, core: Horizon, scale: float) -> None:
        self.scale, self.site_count = scale, len(core.columns)
        self.cuts: list[tuple[int, Positions, coo_array, Floats]] = []
        self.ranked: list[tuple[Positions, Floats]] = []
        for weight, unwanted in zip(core.weight * scale, core.unwanted, strict=True):
            travel = core.travel(slice(None), ~unwanted)
            travel[weight == 0] = 0
            # No schedule with a dearer trip can be the best, so this stands in for "no route".
            cost = np.minimum(weight[:, np.newaxis] * travel, 2 * _SCALED_COST)
            order = cost.argsort(axis=1, kind="stable")
            self.ranked.append((np.flatnonzero(~unwanted)[order], np.sort(cost, axis=1)))

    def cut_at(self, prices: Floats) -> None:
        for period, (site, cost) in enumerate(self.ranked):
            if len(places := np.flatnonzero(prices[period] > 0)):
                price = np.minimum(prices[period, places], cost[places, -1])
                saving = price[:, np.newaxis] - cost[places]
                row, rank = np.nonzero(saving > 0)
                entries = saving[row, rank], (row, site[places[row], rank])
                savings = coo_array(entries, shape=(len(places), self.site_count))
                self.cuts.append((period, places, savings, price))

    def tightest(self, share: Floats) -> tuple[Floats, Floats]:
        """By [period, place], the best price for sites that are open by `share`, and its cost."""
        prices, due = [], []
        for (site, cost), shares in zip(self.ranked, share, strict=True):
            rank = (shares[site].cumsum(axis=1) < 1 - 1e-9).sum(axis=1).clip(max=site.shape[1] - 1)
            prices.append(price := cost[np.arange(len(cost)), rank])
            due.append(price - (np.maximum(price[:, np.newaxis] - cost, 0) * shares[site]).sum(1))
        return np.array(prices), np.array(due)
