"""A first plan drawn at random, for instances too large to list every trip."""

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import NO_ROUTE, trips_to

CELLS_PER_CALL = 10_000_000  # the work between two looks at the clock
TRIES_THAT_SAVE_NOTHING, BATCHES_THAT_SAVE_LITTLE = 20, 3


def sampled_plan(instance: Instance, search: Search) -> Flags:
    """Open sites beside places drawn in proportion to their travel (Arthur and Vassilvitskii)."""
    rng = np.random.default_rng(search.seed)
    is_open = instance.required.copy()
    owed = max(0, instance.owed(is_open))
    is_open[rng.permutation(np.flatnonzero(instance.existing & ~is_open))[:owed]] = True
    trips = np.minimum(trips_to(instance, np.flatnonzero(is_open)), NO_ROUTE)
    draw = _draw_singly if instance.routes.has_matrix else _draw_in_batches
    if len(trips) and is_open.sum() < instance.most:
        draw(instance, is_open, trips, rng, search)
    missing = max(0, instance.least - int(is_open.sum()))
    is_open[rng.permutation(np.flatnonzero(~is_open))[:missing]] = True
    return is_open


def _draw_singly(
    instance: Instance, is_open: Flags, trips: Floats, rng: np.random.Generator, search: Search
) -> None:
    data = instance.matrix, instance.rows, instance.columns, instance.weight
    per_call = 1 + CELLS_PER_CALL // len(trips)
    while (count := int(is_open.sum())) < instance.most and not search.is_over():
        draws = rng.random(min(per_call, instance.most - count + TRIES_THAT_SAVE_NOTHING))
        rules = instance.fixed, instance.least - count, instance.most - count
        if not _open_drawn(*data, trips, is_open, draws, *rules):
            break


def _draw_in_batches(
    instance: Instance, is_open: Flags, trips: Floats, rng: np.random.Generator, search: Search
) -> None:
    """Without a matrix, a search for many sites costs little more than one for a single site."""
    failures = 0
    longest = np.inf if instance.longest_trip is None else instance.longest_trip
    beside, shortest = _nearest(instance, np.arange(len(is_open)))
    while (count := int(is_open.sum())) < instance.most and failures < BATCHES_THAT_SAVE_LITTLE:
        trips[trips > longest] = NO_ROUTE
        to_gain = instance.weight * (trips - shortest).clip(min=0) * ~is_open[beside]
        if search.is_over() or not to_gain.any():
            break
        size = min(instance.most - count, 1 + count * 2 // 3)
        sites = np.unique(beside[rng.choice(len(trips), size, p=to_gain / to_gain.sum())])
        site, offered = _nearest(instance, sites)
        won = (offered < trips) & (offered <= longest)
        saving = np.bincount(site[won], (instance.weight * (trips - offered))[won], len(sites))
        pays = (saving > instance.fixed[sites]) | (np.arange(len(sites)) < instance.least - count)
        is_open[sites[pays]] = True
        won[won] = pays[site[won]]
        trips[won] = offered[won]
        failures += 4 * int(pays.sum()) < size


def _nearest(instance: Instance, sites: Positions) -> tuple[Positions, Floats]:
    site, trips = instance.routes.nearest(instance.columns[sites], 1, instance.rows)
    return site[:, 0], trips[:, 0]


@kernel
def _open_drawn(
    travel: Floats,
    rows: Positions,
    columns: Positions,
    demand: Floats,
    trips: Floats,
    is_open: Flags,
    draws: Floats,
    fixed: Floats,
    least: int,
    most: int,
) -> bool:
    """Open `least` to `most` more sites, and those beyond `least` only if they pay for themselves.

    Returns whether more draws are worth making.
    """
    offered, total, failures = np.empty(len(rows)), 0.0, 0
    for place in range(len(rows)):
        total += demand[place] * trips[place]
    for draw in draws:
        drawn, left = 0, draw * total
        while drawn < len(rows) - 1 and left >= demand[drawn] * trips[drawn]:
            left -= demand[drawn] * trips[drawn]
            drawn += 1
        own, site, shortest = travel[rows[drawn]], -1, np.inf
        for option in range(len(columns)):
            if own[columns[option]] <= shortest and not is_open[option]:
                site, shortest = option, own[columns[option]]
        saving = after = 0.0
        for place in range(len(rows)):
            offered[place] = min(trips[place], travel[rows[place], columns[site]])
            saving += demand[place] * (trips[place] - offered[place])
            after += demand[place] * offered[place]
        if least > 0 or saving > fixed[site]:
            is_open[site], total, least, most, failures = True, after, least - 1, most - 1, 0
            for place in range(len(rows)):
                trips[place] = offered[place]
        else:
            failures += 1
        if not most or failures == TRIES_THAT_SAVE_NOTHING:
            return False
    return True
