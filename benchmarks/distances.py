"""Measure the national network against routed trips from offices left out of its fit.

python -m benchmarks.distances SOURCE_FOLDER

The folder is that of scripts/build_roads.py. The network is fitted once for each fold.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.data import data_folder
from facloc import load_case
from facloc.core.arrays import Floats
from facloc.network.sphere import great_circle_km
from scripts.build_roads import errors_by_state, folds, left_out
from scripts.municipal import lat_lon
from scripts.road_layout import lay_out
from scripts.routed import UNITS, mean_errors, read_trips


def ours_and_routed(folder: Path, case: str = "espirito-santo") -> tuple[Floats, Floats]:
    """A built-in case's km beside those that it was fitted to: a check, and not its error."""
    problem, trips = load_case(case), read_trips(folder / "road-distances")
    rows = pd.Index(problem.place_ids).get_indexer(pd.Index(trips["end"]))
    columns = pd.Index(problem.site_ids).get_indexer(pd.Index(trips["start"]))
    known = (rows >= 0) & (columns >= 0)
    return problem.travel[rows[known], columns[known]], trips["km"].to_numpy()[known]


def by_straight_line(points: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """The great circle × the median factor of the other folds' trips of about that length."""
    km = great_circle_km(*(lat_lon(points.loc[trips[side]]) for side in ("start", "end")))
    factors, band = trips[list(UNITS)].div(km, axis=0), np.digitize(km, (20, 40, 80, 160, 320))
    found, fold = factors.copy(), folds(trips).to_numpy()
    for out in (fold == one for one in np.unique(fold)):
        found[out] = factors[~out].groupby(band[~out]).median().loc[band[out]].to_numpy()
    return found.mul(km, axis=0)


def main(source: Path) -> None:
    trips = read_trips(data_folder() / "road-distances")
    points, links = lay_out(source, trips)
    ours = left_out(points, links, trips)
    table = errors_by_state(points, trips, ours)
    # A trip between two offices may have been fitted in the other direction.
    unseen = ~trips["end"].isin(trips["start"])
    table.loc["to seats with no office"] = pd.Series(mean_errors(trips[unseen], ours[unseen]))
    table.loc["straight line"] = pd.Series(mean_errors(trips, by_straight_line(points, trips)))
    print(table.round(3).to_string())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
