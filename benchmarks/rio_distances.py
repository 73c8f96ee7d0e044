"""Measure Rio's km and minutes against routed ones, between bairros left out of the fit.

python -m benchmarks.rio_distances

The bairros are dealt into groups, and the links are fitted again without each two groups. So every
trip is judged once, by links that saw no trip from or to either of its bairros.
"""

from itertools import combinations

import numpy as np
import pandas as pd

from benchmarks.data import data_folder
from facloc.core.arrays import Floats
from facloc.core.resources import GEO_DATA
from scripts.rio_links import POWER, fit_links, paths, read_trips, straight_km

GROUPS = 8
BUS_DETOUR = 1.46  # the median between neighbours along bus routes


def left_out(places: pd.DataFrame, links: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    """Each trip's km and minutes over links that were fitted without its two bairros."""
    group = pd.Series(np.random.default_rng(0).permutation(len(places)) % GROUPS, places.index)
    groups = trips[["start", "end"]].apply(lambda end: end.map(group))
    found = []
    for pair in combinations(range(GROUPS), 2):
        is_out = groups.isin(pair)
        fitted = fit_links(places, links, trips[~is_out.any(axis=1)])
        judged = trips[is_out.all(axis=1)]
        travel = {unit: over(places, fitted, fitted[unit], judged) for unit in POWER}
        found.append(pd.DataFrame(travel, judged.index))
    return pd.concat(found).groupby(level=0).first()


def over(
    places: pd.DataFrame, links: pd.DataFrame, travel: "pd.Series | Floats", trips: pd.DataFrame
) -> Floats:
    total: Floats = paths(places, links, np.asarray(travel), trips).sum(axis=1)
    return total


def main() -> None:
    trips = read_trips(data_folder() / "road-distances")
    places = pd.read_csv(GEO_DATA / "rio-perinatal" / "places.csv", index_col="id")
    links = pd.read_csv(GEO_DATA / "rio-perinatal" / "links.csv")
    unseen, straight = left_out(places, links, trips), straight_km(places, trips)
    unfitted = over(places, links, BUS_DETOUR * straight_km(places, links), trips)
    errors = {f"km, links × {BUS_DETOUR}": unfitted / trips["km"] - 1}
    for unit in POWER:
        line = straight * np.median(trips[unit] / straight)
        errors[f"{unit}, straight line × one factor"] = line / trips[unit] - 1
        errors[f"{unit}, left out"] = unseen[unit] / trips[unit] - 1
        errors[f"{unit}, as built in"] = over(places, links, links[unit], trips) / trips[unit] - 1
    for limit in (np.inf, 10, 5):
        some = pd.DataFrame(errors)[trips["km"] < limit]
        print(f"\n{len(some)} trips under {limit} km")
        print(pd.DataFrame({"error": some.abs().mean(), "bias": some.mean()}).round(3))


if __name__ == "__main__":
    main()
