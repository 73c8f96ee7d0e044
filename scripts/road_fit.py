"""Fit each road link's km and minutes, so that shortest paths match the routed trips.

A link's log travel is a sum of effects: its kind, its length, its state, its square of the map, the
seats at its ends, and its own. Each effect is shrunk towards zero, so a link that few trips take
stays near what is usual for links like it. Minutes start from the fitted km.
"""

from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from facloc.core.arrays import Floats
from facloc.network.sphere import great_circle_km
from scripts.highways import as_matrix
from scripts.municipal import lat_lon

DETOUR = {"highway": 1.03, "access": 1.4, "neighbour": 1.35}  # where the fit starts
KPH = {"highway": 75, "access": 45, "neighbour": 55}
FASTEST_KPH, LEAST = 110, 0.01
ROUNDS, STEPS, FIRST_STEP, LAST_STEP = 10, 12, 0.02, 0.003
CLOSE_ENOUGH = 0.02  # the loss is the absolute log error, rounded off below this
SLOWEST_FITTED_KPH = 25  # the router crosses water at a walking pace, which says nothing of roads


@dataclass(frozen=True)
class Shrinkage:
    """The penalty on each effect's square. A trip of `half_weight_km` counts half."""

    own: float = 1.5
    highway: float = 8.0
    seat: float = 8.0
    square: float = 20.0
    half_weight_km: float = 60.0


def effects(points: pd.DataFrame, links: pd.DataFrame, by: Shrinkage) -> tuple[Any, Floats]:
    """A matrix by [link, effect], and each effect's penalty."""
    start, end = (points.loc[links[side]] for side in ("start", "end"))
    kind, rows = links["kind"].to_numpy(), np.arange(len(links))
    is_straight = (kind != "highway") * 1.0
    middle = (lat_lon(start) + lat_lon(end)) / 2

    def one_for_each(*keys: Any, value: Any = 1.0) -> Any:
        column = pd.MultiIndex.from_arrays(keys).factorize()[0]
        return sparse.csr_array((np.broadcast_to(value, len(rows)), (rows, column)))

    ends = points.index.get_indexer(start.index), points.index.get_indexer(end.index)
    at_ends = sparse.csr_array((np.tile(is_straight, 2), (np.tile(rows, 2), np.hstack(ends))))
    length = np.floor(2 * np.log2(links["km"].to_numpy().clip(2, 128)))
    blocks: list[tuple[Any, Any]] = [
        (one_for_each(kind), 0.0),
        (one_for_each(kind, length), by.square),
        (one_for_each(kind, start["uf"].to_numpy()), by.square),
        (one_for_each(is_straight, *np.floor(middle).T), by.square),
        (at_ends, by.seat),
        (one_for_each(rows), np.where(is_straight, by.own, by.highway)),
    ]
    penalties = [np.broadcast_to(penalty, block.shape[1]) for block, penalty in blocks]
    return sparse.hstack([block for block, _ in blocks], format="csr"), np.hstack(penalties)


@numba.njit(cache=True)
def _branches(before: Any, ends: Any, first: int) -> Any:
    """The tree's nodes on the way to `ends`, numbered from `first` with parents before children."""
    number = np.full(len(before), -1)
    nodes, way, count = np.empty_like(number), np.empty_like(number), 0
    for end in ends:
        node, depth = end, 0
        while before[node] >= 0 and number[node] < 0:
            way[depth], node, depth = node, before[node], depth + 1
        for node in way[:depth][::-1]:
            number[node], nodes[count], count = first + count, node, count + 1
    return nodes[:count], number[before[nodes[:count]]], number[ends]


@numba.njit(cache=True)
def _from_the_root(parent: Any, values: Any) -> Any:
    for node in range(len(parent)):
        if parent[node] >= 0:
            values[node] += values[parent[node]]
    return values


@numba.njit(cache=True)
def _to_the_root(parent: Any, values: Any) -> Any:
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            values[parent[node]] += values[node]
    return values


class Paths:
    """The trips' shortest paths as one forest. `last` is -1 for a trip with no path in reach."""

    def __init__(
        self, points: pd.Index, links: pd.DataFrame, travel: Floats, trips: pd.DataFrame, unit: str
    ) -> None:
        graph = as_matrix(links, points, travel)
        ends, routed = points.get_indexer(pd.Index(trips["end"])), trips[unit].to_numpy()
        self.last = np.empty(len(trips), dtype=np.int64)
        parents, heads, tails, count = [], [], [], 0
        for start, rows in trips.groupby("start").indices.items():
            reach, root = 1.15 * routed[rows].max(), points.get_loc(start)
            before = dijkstra(graph, indices=root, return_predecessors=True, limit=reach)[1]
            nodes, parent, self.last[rows] = _branches(before, ends[rows], count)
            parents.append(parent)
            heads.append(nodes)
            tails.append(before[nodes])
            count += len(nodes)
        sides = np.hstack([points.get_indexer(pd.Index(links[s])) for s in ("start", "end")])
        numbers = np.tile(np.arange(len(links)), 2)
        link_at = sparse.csr_array((numbers, (sides, np.roll(sides, len(links)))))
        self.parent, self.link = np.hstack(parents), link_at[np.hstack(heads), np.hstack(tails)]

    def lengths(self, travel: Floats) -> Any:
        return _from_the_root(self.parent, travel[self.link])[self.last]

    def by_link(self, by_trip: Floats, links: int) -> Any:
        """The sum over the trips that take each link."""
        found = self.last >= 0
        at_ends = np.bincount(self.last[found], by_trip[found], len(self.parent))
        return np.bincount(self.link, _to_the_root(self.parent, at_ends), links)


def fitted(
    points: pd.DataFrame, links: pd.DataFrame, trips: pd.DataFrame, by: Shrinkage
) -> pd.DataFrame:
    """The links with km and minutes. Those over water keep their own: the trips are by car."""
    roads = links[links["kind"].isin(DETOUR)]
    trips = trips[trips["km"] / trips["minutes"] * 60 >= SLOWEST_FITTED_KPH]
    design, penalty = effects(points, roads, by)
    weight = 1 / (1 + trips["km"].to_numpy() / by.half_weight_km)

    def fit(unit: str, usual: Floats, least: Floats) -> Floats:
        """By Adam (Kingma and Ba, 2015), with the paths found afresh in each round."""
        effect, mean, square = np.zeros((3, len(penalty)))
        travel, routed = np.maximum(usual, least), trips[unit].to_numpy()
        for step, size in enumerate(np.geomspace(FIRST_STEP, LAST_STEP, ROUNDS * STEPS)):
            if step % STEPS == 0:
                paths = Paths(points.index, roads, travel, trips, unit)
            ours = paths.lengths(travel)
            error = np.log(ours / routed)
            pull = paths.by_link(weight * error / np.hypot(error, CLOSE_ENOUGH) / ours, len(roads))
            pull[(travel <= least) & (pull > 0)] = 0
            slope = design.T @ (pull * travel) + penalty * effect
            mean += 0.3 * (slope - mean)
            square += max(0.05, 1 / (step + 1)) * (slope**2 - square)
            effect -= size * mean / (np.sqrt(square) + 1e-3)
            travel = np.maximum(usual * np.exp(design @ effect), least)
        return travel

    straight = great_circle_km(*(lat_lon(points.loc[roads[side]]) for side in ("start", "end")))
    usual_km = (roads["km"] * roads["kind"].map(DETOUR)).to_numpy()
    km = fit("km", usual_km, np.maximum(straight, LEAST))
    usual_minutes = km * 60 / roads["kind"].map(KPH).to_numpy()
    minutes = fit("minutes", usual_minutes, np.maximum(km * 60 / FASTEST_KPH, LEAST))
    on_water = links.drop(roads.index)
    return pd.concat([roads.assign(km=km, minutes=minutes), on_water]).round(2)
