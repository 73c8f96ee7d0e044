"""Plans in which each new site draws its load, by annealing or by enumeration.

Integer programmes are slow to find any such plan where the load is hard to reach.
"""

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.median.ruled.annealing import Ground, anneal
from facloc.models.solving.median.ruled.enumeration import cheapest_viable
from facloc.models.solving.median.ruled.instance import RuledIncumbent, RuledInstance
from facloc.models.solving.median.ruled.pricing import limits_of
from facloc.models.solving.median.scoring import true_cost

MOST_CELLS = 8_000_000
STAGES, MOVES_PER_SITE, MOST_WORK = 150, 12, 10_000_000  # moves, and moves × places, in a stage
HOT, COLD = 0.1, 0.002  # as shares of the cost for each open site
NEIGHBOURS = 8
WORK_TO_PROVE = 200_000_000  # plans × places


def seek_viable(best: RuledIncumbent, guide: Positions, merit: Floats, search: Search) -> None:
    """`guide` keeps all but the loads. Of too many sites, those of most `merit` are tried."""
    among = np.union1d(guide, np.argsort(-merit)[: MOST_CELLS // max(1, len(best.instance.rows))])
    instance = best.instance.among(among)
    if not len(instance.rows) or not instance.travel_counts:
        return
    if (ground := _ground(instance, search)) is None:
        return
    is_open, rng = np.isin(among, guide), np.random.default_rng(search.seed)
    price = usual = true_cost(best.instance, guide) / len(guide) or 1.0
    moves = min(MOVES_PER_SITE * len(among), 1 + MOST_WORK // len(instance.rows))
    for heat in np.geomspace(HOT, COLD, STAGES):
        found, lack = anneal(ground, is_open, rng.random((moves, 4)), heat * usual, price)
        best.offer(among[found])
        best.report()
        price *= 1.1 if lack else 0.8
        if best.is_proven or search.is_over():
            return


def try_every_plan(best: RuledIncumbent) -> None:
    """Proves the best plan, or that there is none, unless that takes too long."""
    instance = best.instance
    if not len(instance.rows) or not instance.travel_counts:
        return
    if (ground := _ground(instance, best.search)) is None:
        return
    found, is_proven = cheapest_viable(ground, instance.least, best.cost, WORK_TO_PROVE)
    best.offer(sites := np.flatnonzero(found))
    if is_proven and (not len(sites) or instance.keeps_rules(sites)):
        best.raise_bound(best.cost)


def _ground(instance: RuledInstance, search: Search) -> Ground | None:
    """None if the time ends first."""
    places, sites = len(instance.rows), len(instance.columns)
    count = min(NEIGHBOURS, sites)
    trips, neighbours = np.empty((sites, places)), np.empty((places, count), dtype=np.int64)
    for part, block in instance.travel_blocks():
        if search.is_over():
            return None
        travel = np.where(block <= instance.longest, block, np.inf)
        trips[:, part], neighbours[part] = travel.T, travel.argsort(axis=1)[:, :count]
    counts, room = limits_of(instance)
    everywhere = np.ones(len(instance.columns))
    return Ground(
        trips=trips,
        neighbours=neighbours,
        weight=instance.trip_weight,
        demand=instance.demand / instance.least_load,
        fixed=instance.fixed.copy(),
        needed=(~instance.existing).astype(float),
        required=instance.required.copy(),
        counts=np.c_[counts.toarray().T, everywhere, -everywhere, -1.0 * instance.existing].copy(),
        room=np.append(room, [instance.most, -max(1, instance.least), -instance.kept]),
        may_resize=instance.least < instance.most,
    )
