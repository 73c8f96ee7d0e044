"""Each service as a p-median of its own: a quick plan, and a quick bound."""

import math

import numpy as np

from facloc.core.arrays import Positions
from facloc.core.result import Result
from facloc.models.hierarchical.best import Best
from facloc.models.hierarchical.instance import BASIC, BIRTH, DIRECT, may_offer, must_offer
from facloc.models.minisum.models import PMedian
from facloc.models.solve import solve


def nest_medians(best: Best, looks: float = math.inf) -> None:
    """From the top level down, each p-median keeps the sites of the one before.

    Each ends after so many `looks` at the clock.
    """
    data = best.data
    wish, chosen = np.zeros(data.allowed.shape), np.zeros(len(data.allowed), dtype=np.bool_)
    for service in (DIRECT, BIRTH, BASIC) if data.travel.size else ():
        if service == DIRECT or data.counts[service + 1]:
            found = _median(best, service, np.flatnonzero(chosen), 1 / (service + 1), looks)
            if found.plan is not None:
                chosen |= best.view.flags(found.plan.open)
        wish[:, service + 1 :] += np.where(chosen, -1, 1)[:, np.newaxis]
    best.offer(best.within_moves(best.cheapest(wish)))


def bound_by_medians(best: Best, looks: float) -> None:
    """No service costs less than its own p-median. Referrals are left out."""
    total, weight = 0.0, best.view.weight.sum()
    for service in (BIRTH, BASIC, DIRECT):
        if best.data.weight[service].any() and not best.search.is_over():
            found = _median(best, service, np.zeros(0, dtype=np.int64), 1 / 2, looks)
            total += (found.bound or 0) * best.data.weight[service].sum() / weight
            best.raise_bound(min(total, best.cutoff))


def _median(best: Best, service: int, kept: Positions, share: float, looks: float) -> Result:
    """With the sites that must offer the service, and those `kept` that there is room for."""
    allowed, view, search = best.data.allowed, best.view, best.search.part(share, looks)
    count, sure = int(best.data.counts[service + 1 :].sum()), must_offer(allowed, service)
    required = np.append(np.flatnonzero(sure), kept[~sure[kept]])[:count]
    forbidden = tuple(view.ids(~may_offer(allowed, service)))
    model = PMedian(p=count, required=tuple(view.ids(required)), forbidden=forbidden)
    return solve(
        view.problem,
        model,
        time_limit=search.time_limit,
        seed=search.seed,
        should_stop=search.is_over,
    )
