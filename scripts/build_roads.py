"""Build Brazil's network of roads and boat links, and measure its errors.

    python -m scripts.build_roads SOURCE_FOLDER ROUTED_TRIPS_FOLDER

The sources are credited in geo_data/brazil/travel.toml. Build Espírito Santo again afterwards.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from facloc.core.brazil import STATE_CODES
from facloc.core.straight_travel import EARTH_RADIUS_KM, in_space
from facloc.regions.state_roads import FOLDER
from scripts.highways import as_matrix
from scripts.municipal import POINT, lat_lon
from scripts.road_fit import Shrinkage, fitted
from scripts.road_layout import lay_out
from scripts.routed import UNITS, mean_errors, read_trips

FOLDS = 5
SURROUNDINGS_KM = 25  # roads this near a state's points give the way round a closed link


def on_network(points: pd.Index, links: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    rows, starts = pd.factorize(points.get_indexer(pd.Index(trips["start"])))
    ends = points.get_indexer(pd.Index(trips["end"]))
    graphs = {unit: as_matrix(links, points, links[unit]) for unit in UNITS}
    found = {unit: dijkstra(graph, indices=starts)[rows, ends] for unit, graph in graphs.items()}
    return pd.DataFrame(found, index=trips.index)


def folds(trips: pd.DataFrame) -> pd.Series:
    """Offices of one municipality share a fold, and each state's are spread over the folds."""
    return trips["start"].rank(method="dense") % FOLDS


def left_out(points: pd.DataFrame, links: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """Each trip on a network that was fitted without its office."""
    found = [
        on_network(points.index, fitted(points, links, trips.drop(some.index), Shrinkage()), some)
        for _, some in trips.groupby(folds(trips))
    ]
    return pd.concat(found).sort_index()


def errors_by_state(points: pd.DataFrame, trips: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    states = trips["end"].map(points["uf"])
    chosen = {code: states == code for code, _ in STATE_CODES.values()} | {"BR": states.notna()}
    errors = {code: mean_errors(trips[rows], ours[rows]) for code, rows in chosen.items()}
    return pd.DataFrame.from_dict(errors, "index").round(4)


def states_of(points: pd.DataFrame, links: pd.DataFrame) -> list[str]:
    """For each point, the states that it is in or near, or whose shortest paths pass it."""
    graphs = [as_matrix(links, points.index, links[unit]) for unit in UNITS]
    at, held = in_space(lat_lon(points)), {}
    for code, _ in STATE_CODES.values():
        inside = (points["uf"] == code).to_numpy()
        kept = KDTree(at[inside]).query(at)[0] * EARTH_RADIUS_KM <= SURROUNDINGS_KM
        seats = np.flatnonzero(inside & points.index.str.isdigit())
        for graph in graphs:
            # No shortest path is longer than the way round by one seat.
            reach = dijkstra(graph, indices=seats[len(seats) // 2])[seats]
            for row, seat in enumerate(seats[:-1]):
                limit = reach[row] + reach[row:].max() + 1
                before = dijkstra(graph, indices=seat, return_predecessors=True, limit=limit)[1]
                passed, front = np.zeros_like(kept), seats[row:]
                while front.size:
                    passed[front] = True
                    front = before[front]
                    front = front[front >= 0]
                    front = front[~passed[front]]
                kept |= passed
        held[code] = kept
    codes = np.array(list(held))
    return [" ".join(codes[row]) for row in np.column_stack(list(held.values()))]


def write_network(points: pd.DataFrame, links: pd.DataFrame) -> None:
    table = points[POINT].assign(states=states_of(points, links))
    table.to_csv(FOLDER / "junctions.csv", index_label="id")
    links[["start", "end", *UNITS, "kind"]].to_csv(FOLDER / "links.csv", index=False)


def main(source: Path, routed: Path) -> None:
    trips = read_trips(routed)
    points, links = lay_out(source, trips)
    write_network(points, fitted(points, links, trips, Shrinkage()))
    errors = errors_by_state(points, trips, left_out(points, links, trips))
    errors.to_csv(FOLDER / "errors.csv", index_label="state")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
