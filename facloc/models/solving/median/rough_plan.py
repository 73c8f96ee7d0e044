"""A good plan for a large instance, before any trips are listed in full.

Each round solves the instance on a few candidates: the plan's own sites, those that would serve
each one's places best, those that had a share in the last round, and a fresh sample
(heuristic concentration; Rosing and ReVelle, 1997).
"""

import math
from collections.abc import Iterator

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.options import sort_options
from facloc.models.solving.median.rounding import largest_shares
from facloc.models.solving.median.sampling import sampled_plan
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.substitution import improve, plan_cost

SAMPLED, CENTRAL = 8, 3  # candidates for each open site
MOST_ROUNDS, MOST_MOVES, STEPS = 6, 4, 48
SITES_PER_ROUND = 12  # a round repays itself for every so many sites to an open one
SITES_PER_LATER_ROUND = 1000  # without a matrix, where no site is moved to its centre


def rough_plans(instance: Instance, search: Search) -> Iterator[Positions]:
    """Plans from each round; the first comes even if there is no time."""
    rng = np.random.default_rng(search.seed)
    sites = np.flatnonzero(sampled_plan(instance, search))
    yield sites
    per_open = len(instance.columns) / len(sites)
    promising = sites
    rounds = min(MOST_ROUNDS, int(per_open / SITES_PER_ROUND))
    if not instance.routes.has_matrix:
        rounds = min(rounds, 1 + int(per_open / SITES_PER_LATER_ROUND))
    for _ in range(rounds):
        if search.is_over():
            return
        candidates = rng.random(len(instance.columns)) < SAMPLED / per_open
        if instance.routes.has_matrix:
            sites, central = _centred(instance, sites, search)
            candidates[central] = True
            yield sites
        candidates[sites] = candidates[promising] = True
        among = np.flatnonzero(candidates)
        root = sort_options(instance.among(among), trips_to(instance, sites, 3), search)
        if root is None or not len((sub := root.subproblem).sites):
            return
        is_open = np.isin(among[sub.sites], sites)
        node = Node.at_plan(instance, sub, is_open, search)
        node.step(STEPS, math.inf)
        rival = largest_shares(sub, node.dual.share)
        if improve(sub, rival, search) < plan_cost(sub, is_open):
            sites = among[sub.whole_plan(rival)]
            yield sites
        promising = among[sub.sites[node.dual.share > 0]]


def _centred(instance: Instance, sites: Positions, search: Search) -> tuple[Positions, Positions]:
    """Move each site to where its places travel least (Maranzana); and the next best sites."""
    travel, rows, columns = instance.matrix, instance.rows, instance.columns
    demand = instance.problem.weight[rows]
    held = instance.protected
    for _ in range(MOST_MOVES):
        totals = np.zeros((len(sites), travel.shape[1]))
        _add_up(travel, rows, columns[sites], demand, totals)
        totals = totals.take(columns, axis=1) + instance.fixed
        moved = np.where(held[sites], sites, totals.argmin(axis=1))
        if (moved == sites).all() or len(set(moved)) < len(sites) or search.is_over():
            break
        sites = moved
    return sites, totals.argpartition(CENTRAL, axis=1)[:, :CENTRAL].ravel()


@kernel
def _add_up(
    travel: Floats, rows: Positions, open_columns: Positions, demand: Floats, totals: Floats
) -> None:
    """By open site: the travel of the places nearest to it, if they all went to each column."""
    for place in range(len(rows)):
        trips, nearest = travel[rows[place]], 0
        for site in range(len(open_columns)):
            if trips[open_columns[site]] < trips[open_columns[nearest]]:
                nearest = site
        total, people = totals[nearest], demand[place]
        for column in range(len(trips)):
            total[column] += people * trips[column]
