"""A plan's trips and cost, read from the travel itself and not from any lists."""

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.kernel import in_parts, kernel
from facloc.models.solving.median.instance import Instance

NO_ROUTE = 1e150  # beyond any trip, and still finite when multiplied by a demand


def trips_to(instance: Instance, sites: Positions, rank: int = 1) -> Floats:
    """Each place's trip to the `rank`-th nearest of `sites`; inf where there are too few."""
    rows, columns = instance.rows, np.sort(instance.columns[sites])
    if not instance.routes.has_matrix:
        return instance.routes.nearest(columns, rank, rows)[1][:, -1].copy()
    travel, trips = instance.matrix, np.empty(len(rows))
    in_parts(
        lambda part: _ranked_trips(travel, rows[part], columns, rank, trips[part]),
        len(rows),
        len(columns),
        lambda: False,
    )
    return trips


def true_cost(instance: Instance, sites: Positions) -> float:
    trips = trips_to(instance, sites)
    longest = NO_ROUTE if instance.travel_counts else np.inf
    if trips.max(initial=0) > (longest if instance.longest_trip is None else instance.longest_trip):
        return np.inf
    return float(instance.price(trips.clip(max=NO_ROUTE)).sum() + instance.fixed[sites].sum())


@kernel
def _ranked_trips(
    travel: Floats, rows: Positions, columns: Positions, rank: int, trips: Floats
) -> None:
    shortest = np.empty(rank)
    for place in range(len(rows)):
        own, limit = travel[rows[place]], np.inf
        shortest[:] = np.inf
        for column in columns:
            trip = own[np.uint64(column)]
            if trip < limit:
                hole = rank - 1
                while hole and shortest[hole - 1] > trip:
                    shortest[hole] = shortest[hole - 1]
                    hole -= 1
                shortest[hole] = trip
                limit = shortest[rank - 1]
        trips[place] = limit
