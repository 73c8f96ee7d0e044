"""Which points of Brazil are linked, and how, before any length or speed is fitted."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from facloc.core.straight_travel import in_space
from facloc.network.sphere import great_circle_km, on_chart
from scripts.highways import as_matrix, contracted
from scripts.municipal import POINT, lat_lon, nearest, read_highways, straight_links

RIVER_STATES = ("AC", "AM", "PA")
NORONHA, RECIFE = "2605459", "2611606"
SLOWEST_ROAD_KPH = 35  # a routed trip that is slower goes mostly by ferry
NEAR_SEATS, NEAR_KM = 8, 45
LONGEST_KM, LONGEST_IN_FOREST_KM, LONGEST_DIRECT_KM, LONGEST_ACCESS_KM = 260, 110, 400, 40
FOREST_STATES = (*RIVER_STATES, "AP", "RR")
# Assumptions: no river lengths are known, nor any time where no boat is listed.
RIVER_DETOUR, CROSSING_KPH = 1.4, 20


def roadless(seats: pd.DataFrame, trips: pd.DataFrame) -> pd.Index:
    """Seats of the river states that no routed trip reaches at the speed of a road."""
    by_road = trips[trips["km"] / trips["minutes"] * 60 >= SLOWEST_ROAD_KPH]
    reached = seats.index.isin(by_road[["start", "end"]].to_numpy().ravel())
    return seats.index[(seats["uf"].isin(RIVER_STATES) & ~reached) | (seats.index == NORONHA)]


def between_neighbours(seats: pd.DataFrame) -> pd.DataFrame:
    """The sides of the Delaunay triangles, and a line from each seat to the nearest few."""
    corners = Delaunay(on_chart(lat_lon(seats))).simplices
    sides = np.vstack([corners[:, pair] for pair in ([0, 1], [1, 2], [0, 2])])
    at = lat_lon(seats)
    closest = KDTree(in_space(at)).query(in_space(at), NEAR_SEATS + 1)[1][:, 1:]
    near = np.column_stack([np.repeat(np.arange(len(seats)), NEAR_SEATS), closest.ravel()])
    near = near[great_circle_km(at[near[:, 0]], at[near[:, 1]]) <= NEAR_KM]
    one, other = np.unique(np.sort(np.vstack([sides, near])), axis=0).T
    links = straight_links(seats.take(one), seats.take(other), "neighbour")
    in_forest = seats["uf"].isin(FOREST_STATES).to_numpy()
    longest = np.where(in_forest[one] | in_forest[other], LONGEST_IN_FOREST_KM, LONGEST_KM)
    # A remote town keeps a line that no other seat of its state lies between (Gabriel's graph).
    kept, states = links["km"].to_numpy() <= longest, seats["uf"].to_numpy()
    space = in_space(at)
    for row in np.flatnonzero(~kept & (states[one] == states[other])):
        start, end = space[one[row]], space[other[row]]
        rivals = space[states == states[one[row]]]
        is_between = ((rivals - start) * (rivals - end)).sum(axis=1) < 0
        kept[row] = links["km"].iloc[row] <= LONGEST_DIRECT_KM and not is_between.any()
    return links.take(np.flatnonzero(kept))


def by_boat(source: Path, seats: pd.DataFrame) -> pd.DataFrame:
    boats = pd.read_csv(source / "br_boat_links_2016.csv", dtype={"a": str, "b": str})
    links = straight_links(seats.loc[boats["a"]], seats.loc[boats["b"]], "boat")
    return links.assign(km=links["km"] * RIVER_DETOUR, minutes=boats["minutes"])


def crossing(start: pd.DataFrame, end: pd.DataFrame) -> pd.DataFrame:
    link = straight_links(start, end, "crossing")
    km = link["km"] * RIVER_DETOUR
    return link.assign(km=km, minutes=km * 60 / CROSSING_KPH)


def connected(links: pd.DataFrame, points: pd.DataFrame, seats: pd.DataFrame) -> pd.DataFrame:
    """With a crossing from each part that is cut off to the nearest other seat of its state."""
    at, states = lat_lon(seats), seats["uf"].to_numpy()
    while True:
        part = connected_components(as_matrix(links, points.index, links["km"]))[1]
        of_seat = part[points.index.get_indexer(seats.index)]
        parts, sizes = np.unique(of_seat, return_counts=True)
        if len(parts) == 1:
            return links[links["start"].isin(points.index[part == parts[0]])]
        inside = of_seat == parts[sizes.argmin()]
        km = great_circle_km(at[inside, np.newaxis], at[~inside])
        km[states[inside, np.newaxis] != states[~inside]] += 10_000
        one, other = np.unravel_index(km.argmin(), km.shape)
        links = pd.concat(
            [links, crossing(seats[inside].take([one]), seats[~inside].take([other]))]
        )


def lay_out(source: Path, trips: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The points, seats first, and the links. Only those over water have `minutes` yet."""
    seats = pd.read_csv(source / "br_municipalities.csv", dtype={"ibge_code": str}, index_col=0)
    seats = seats[[*POINT, "uf"]]
    junctions, highways = read_highways(source, "br", seats)
    junctions["uf"] = seats.loc[nearest(junctions, seats), "uf"].to_numpy()
    on_land = seats.drop(roadless(seats, trips))
    access = straight_links(on_land, junctions.loc[nearest(on_land, junctions)], "access")
    roads = [highways, access[access["km"] <= LONGEST_ACCESS_KM], between_neighbours(on_land)]
    on_water = [by_boat(source, seats), crossing(seats.loc[[NORONHA]], seats.loc[[RECIFE]])]
    links = pd.concat([contracted(pd.concat(roads), junctions), *on_water])
    points = pd.concat([seats, junctions])
    links = connected(links, points, seats).reset_index(drop=True)
    return points[points.index.isin(links[["start", "end"]].to_numpy().ravel())], links
