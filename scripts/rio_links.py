"""Fit the km and the minutes of Rio's links to routed trips between points of the city.

A link's travel is a power of its straight line, times a factor common to all links, times its own
factor, which is drawn towards 1. The power is under 1 because short links wind more and are slower.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from facloc.core.arrays import Floats, Positions
from facloc.network.sphere import great_circle_km

POWER = {"km": 0.85, "minutes": 0.7}
FERRY_MINUTES = 60  # assumed: no routed trip takes it
PULL_TO_ONE, ROUNDS, STEP = 2.0, 15, 0.6
LARGE_ERROR = 0.1  # beyond it an error counts by its size, not by its square


def read_trips(folder: Path) -> pd.DataFrame:
    """The routed trips whose `start` and `end` are two different bairros."""
    bairro = pd.read_csv(folder / "rio_route_points.csv", index_col="point")["bairro_code"]
    trips = pd.read_csv(folder / "rio_routes.csv")
    trips = trips.assign(start=trips["origin"].map(bairro), end=trips["destination"].map(bairro))
    trips = trips.dropna().astype({"start": int, "end": int})
    return trips[trips["start"] != trips["end"]]


def straight_km(places: pd.DataFrame, pairs: pd.DataFrame) -> Floats:
    ends = (places.loc[pairs[end], ["lat", "lon"]].to_numpy() for end in ("start", "end"))
    return great_circle_km(*ends)


def fit_links(places: pd.DataFrame, links: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """`links` with their km and minutes. None is shorter than its straight line."""
    straight, by_ferry = straight_km(places, links), links["kind"] == "ferry"
    km, minutes = (_fit(places, links, trips, unit) for unit in POWER)
    return links.assign(
        km=np.where(by_ferry, straight, np.maximum(km, straight)).round(3),
        minutes=np.where(by_ferry, FERRY_MINUTES, minutes).round(2),
    )


def paths(
    places: pd.DataFrame, links: pd.DataFrame, travel: Floats, trips: pd.DataFrame
) -> sparse.csr_array:
    """By [trip, link]: the link's travel where the trip's shortest path takes it."""

    def ends(pairs: pd.DataFrame) -> list[Positions]:
        return [places.index.get_indexer(pd.Index(pairs[end])) for end in ("start", "end")]

    (tails, heads), (start, at), shape = ends(links), ends(trips), (len(places), len(places))
    link_between = np.zeros(shape, dtype=np.int64)
    link_between[tails, heads] = link_between[heads, tails] = np.arange(len(links))
    graph = sparse.csr_array((travel, (tails, heads)), shape=shape)
    _, previous = dijkstra(graph, directed=False, return_predecessors=True)
    trip, steps = np.arange(len(trips)), []
    while len(trip):
        before = previous[start[trip], at]
        steps.append((trip, link_between[before, at]))
        under_way = before != start[trip]
        trip, at = trip[under_way], before[under_way]
    rows, columns = np.hstack(steps)
    return sparse.csr_array((travel[columns], (rows, columns)), shape=(len(trips), len(links)))


def _fit(places: pd.DataFrame, links: pd.DataFrame, trips: pd.DataFrame, unit: str) -> Floats:
    """Gauss-Newton on the logarithms. The last unknown is the common factor."""
    base = straight_km(places, links) ** POWER[unit]
    logs, pull = np.zeros(len(links) + 1), np.append(np.full(len(links), PULL_TO_ONE), 0)
    # Most routed trips are long, and most trips in a plan are short.
    importance = 5 / trips["km"].to_numpy()
    for _ in range(ROUNDS):
        taken = paths(places, links, base * np.exp(logs[:-1] + logs[-1]), trips)
        total = taken.sum(axis=1)
        errors = np.log(trips[unit].to_numpy() / total)
        weights = importance / np.maximum(np.abs(errors) / LARGE_ERROR, 1)
        slopes = sparse.hstack([taken / total[:, None], np.ones((len(trips), 1))]).tocsr()
        curvature = (slopes.T @ (slopes * weights[:, None])).toarray() + np.diag(pull)
        logs += STEP * np.linalg.solve(curvature, slopes.T @ (weights * errors) - pull * logs)
    fitted: Floats = base * np.exp(logs[:-1] + logs[-1])
    return fitted
