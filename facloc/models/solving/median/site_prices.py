"""What multipliers prove about every site, from one pass over the travel that keeps none of it."""

import math

import numpy as np

from facloc.core.arrays import Floats
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.lagrangean import Dual, take_steps
from facloc.models.solving.median.subproblem import Subproblem

ROUNDING = 1e-11  # taken off the bound, per unit of the multipliers, to keep it valid


def reduced_costs(instance: Instance, multiplier: Floats, search: Search) -> Floats | None:
    """By site, its fixed cost less what the places offer it; None if the time ends first."""
    reduced, weight = instance.fixed.copy(), instance.weight
    radius = np.divide(multiplier, weight, out=np.zeros(len(weight)), where=weight > 0)
    limit = np.inf if instance.longest_trip is None else instance.longest_trip
    tiles = instance.routes.tiles(radius.clip(max=limit), instance.rows, instance.columns)
    for places, sites, trips in tiles:
        if search.is_over():
            return None
        reduced[sites] -= _offers(trips, radius[places], weight[places], float(limit))
    return reduced


def bounds(
    instance: Instance, reduced: Floats, offered: float, refund: float
) -> tuple[float, Floats]:
    """On all plans, and by site on those that open it: what is left once every place is priced."""
    no_floats, no_positions = np.empty(0), np.empty(0, dtype=np.int64)
    sub = Subproblem(
        start=np.zeros(1, dtype=np.int64),
        site=np.empty(0, dtype=np.int32),
        cost=no_floats,
        fallback=no_floats,
        fixed=reduced,
        existing=instance.existing,
        places=no_positions,
        sites=np.arange(len(reduced)),
        opened=no_positions,
        settled=offered * (1 - ROUNDING) - refund,
        least=instance.least,
        most=instance.most,
        kept=instance.kept,
    ).with_fixed(instance.required, np.zeros_like(instance.required))
    dual = Dual(no_floats, no_floats, no_floats, np.zeros(len(sub.sites)))
    evidence = take_steps(sub, dual, 0, math.inf)
    bound_if_open = np.full(len(reduced), evidence.bound)
    bound_if_open[sub.sites] = evidence.bound_if_open.clip(min=evidence.bound)
    return evidence.bound, bound_if_open


@kernel
def _offers(trips: Floats, radius: Floats, weight: Floats, limit: float) -> Floats:
    offers = np.zeros(trips.shape[1])
    for place in range(len(trips)):
        own, reach, people = trips[place], radius[place], weight[place]
        for site in range(len(offers)):
            offers[site] += people * max(0.0, reach - own[site]) * (own[site] <= limit)
    return offers
