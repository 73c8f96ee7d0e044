"""Roughly how much travel each further site saves, without solving anything."""

import heapq

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.ids import id_order
from facloc.core.problem import Problem
from facloc.core.travel import LARGE_MATRIX

FEWEST_SAMPLED, FEWEST_LATE = 500, 100
CATCHMENTS = 6  # a place looks as far as so many open sites
SAMPLED_CELLS = 2**23


def greedy_savings(problem: Problem, count: int, *, weighted: bool = False) -> Floats:
    """The demand × travel saved by the 1st, 2nd, … of `count` sites, each the best to add.

    Before it has a site, everyone makes the longest trip there is. Zeros follow the last saving.
    Demand is `weighted` by priority, or not.
    """
    demand = problem.weight if weighted else problem.demand
    rows, columns, demand = _sample(problem, demand, max(FEWEST_SAMPLED, 4 * count))
    return _greedy(problem.routes.transposed().block(columns, rows), demand, count)


def marginal_saving(problem: Problem, count: int) -> float:
    """Between the savings of the last of `count` sites and of the next."""
    if problem.routes.size <= LARGE_MATRIX:
        return float(greedy_savings(problem, count + 1)[-2:].mean())
    # By then only short trips matter, and over roads the long ones take a minute to find.
    rows, columns, demand = _sample(problem, problem.demand, max(FEWEST_LATE, 4 * (count + 1)))
    near = problem.routes.closest(CATCHMENTS * len(columns) // (count + 1), rows, columns)
    furthest = np.zeros(len(rows))
    np.maximum.at(furthest, near.row, near.travel)
    travel = np.tile(furthest, (len(columns), 1))
    travel[near.site, near.row] = near.travel
    return float(_greedy(travel, demand, count + 1)[-2:].mean())


def _greedy(travel: Floats, demand: Floats, count: int) -> Floats:
    """`travel` is by [site, place]."""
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


def _sample(problem: Problem, demand: Floats, sites: int) -> tuple[Positions, Positions, Floats]:
    """Rows, columns in id order, and demand. A city has so many `sites` drawn, and its places."""
    rows, columns = np.arange(len(demand)), id_order(problem.site_ids)
    if problem.routes.size > LARGE_MATRIX and demand.any():
        rng, rows = np.random.default_rng(0), problem.peopled_rows
        columns = rng.permutation(columns)[:sites]
        draws = max(FEWEST_SAMPLED, SAMPLED_CELLS // len(columns))
        times = rng.multinomial(draws, demand[rows] / demand.sum())
        rows, demand = rows[times > 0], times[times > 0] * demand.sum() / draws
    return rows, columns, demand
