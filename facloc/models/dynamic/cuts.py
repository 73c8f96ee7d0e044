"""The proof: an integer programme in the sites alone, with cuts for each period's travel."""

import numpy as np

from facloc.core.arrays import Floats
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.programme import rules
from facloc.models.dynamic.swaps import improve
from facloc.models.solving.travel_cuts import TravelCuts

PHASE = "mip"
_MOST_ENTRIES = 3_000_000  # periods × places × sites still in question


def close_gap(best: Incumbent, nearby: Nearby, core: Horizon, prices: Floats) -> None:
    """`core` holds the best schedule and every better one. The first cuts are at `prices`."""
    if best.is_done or len(core.rows) * (~core.unwanted).sum() > _MOST_ENTRIES:
        return
    programme, is_open = rules(core, size=best.cost)
    periods = []
    for weight, unwanted, columns in zip(core.weight, core.unwanted, is_open, strict=True):
        travel = core.travel(slice(None), ~unwanted)
        travel[weight == 0] = 0
        periods.append(TravelCuts(programme, columns[~unwanted], weight[:, np.newaxis] * travel))
    for levels in (prices, core.trip_costs(best.solution)):
        for cuts, level in zip(periods, levels, strict=True):
            cuts.add(level / programme.unit)
    relaxed = True
    while not best.is_done:
        # Only the sites: HiGHS completes the rest.
        start = None if relaxed else best.solution.ravel().astype(np.float64)
        found = programme.minimise(
            best.search, start=start, gap=best.tolerance / 2, relaxed=relaxed
        )
        if found.values is None:
            break
        best.raise_bound(found.bound)
        if core.is_feasible(rounded := found.values[is_open] > 0.5):
            best.offer(improve(best.horizon, nearby, rounded, best.search))
        best.report(PHASE)
        unlearnt = sum(cuts.add_broken(found.values) for cuts in periods)
        if not relaxed and not unlearnt:
            break
        # Once the relaxation is all but learnt, only branching can close the rest.
        relaxed = relaxed and unlearnt > max(0.0, 0.02 * (best.cost - found.bound))
    best.end_phase(PHASE)
