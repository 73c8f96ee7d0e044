"""Roughly how much travel each further site saves, without solving anything."""

import heapq

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.ids import id_order
from facloc.core.problem import Problem
from facloc.core.travel import LARGE_MATRIX

FEWEST_SAMPLED = 500
SAMPLED_CELLS = 2**23


def greedy_savings(problem: Problem, count: int, *, weighted: bool = False) -> Floats:
    """The demand × travel saved by the 1st, 2nd, … of `count` sites, each the best to add.

    Before it has a site, everyone makes the longest trip there is. Zeros follow the last saving.
    Demand is `weighted` by priority, or not.
    """
    travel, demand = _by_site(problem, problem.weight if weighted else problem.demand, count)
    trip = np.full(len(demand), travel.max(where=np.isfinite(travel), initial=0))
    # A site's saving only shrinks as others open, so a stale one is a ceiling on it.
    waiting = [(-np.inf, site) for site in range(len(travel))]
    savings: list[float] = []
    while waiting and len(savings) < count:
        _, site = heapq.heappop(waiting)
        shorter = np.minimum(trip, travel[site])
        saving = float(demand @ (trip - shorter))
        if waiting and saving < -waiting[0][0]:
            heapq.heappush(waiting, (-saving, site))
        else:
            savings.append(saving)
            trip = shorter
    return np.pad(savings, (0, count - len(savings)))


def _by_site(problem: Problem, demand: Floats, count: int) -> tuple[Floats, Floats]:
    """Travel by [site, place], sites in id order, and demand. A city's are drawn by demand."""
    rows, columns = np.arange(len(demand)), id_order(problem.site_ids)
    if problem.routes.size > LARGE_MATRIX and demand.any():
        rng, rows = np.random.default_rng(0), problem.peopled_rows
        columns = rng.permutation(columns)[: max(FEWEST_SAMPLED, 4 * count)]
        draws = max(FEWEST_SAMPLED, SAMPLED_CELLS // len(columns))
        times = rng.multinomial(draws, demand[rows] / demand.sum())
        rows, demand = rows[times > 0], times[times > 0] * demand.sum() / draws
    return problem.routes.transposed().block(columns, rows), demand
