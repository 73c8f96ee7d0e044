"""What the cases made of municipalities share: their links and their files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.spatial import KDTree

from facloc.core.straight_travel import in_space
from facloc.network.sphere import great_circle_km
from scripts.areas import FINE_GRID, write_areas

POINT = ["name", "lat", "lon"]
GROUPS = ["mesoregion", "microregion", "health_region"]


def lat_lon(points: pd.DataFrame) -> Any:
    return points[["lat", "lon"]].to_numpy()


def nearest(points: pd.DataFrame, among: pd.DataFrame) -> list[str]:
    rows = KDTree(in_space(lat_lon(among))).query(in_space(lat_lon(points)))[1]
    return list(among.index[rows])


def straight_links(starts: pd.DataFrame, ends: pd.DataFrame, kind: str) -> pd.DataFrame:
    km = great_circle_km(lat_lon(starts), lat_lon(ends)).round(3)
    return pd.DataFrame({"start": starts.index, "end": ends.index, "km": km, "kind": kind})


def read_highways(
    source: Path, prefix: str, seats: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The junctions, each named after its nearest seat, and the links between them."""
    nodes = pd.read_csv(source / f"{prefix}_highway_nodes.csv")
    junctions = nodes.set_index("j" + nodes["node"].astype(str))[["lat", "lon"]]
    junctions.insert(0, "name", seats.loc[nearest(junctions, seats), "name"].to_numpy())
    edges = pd.read_csv(source / f"{prefix}_highway_edges.csv")
    start, end = ("j" + edges[column].astype(str) for column in ("u", "v"))
    km = edges["km"].round(3)
    return junctions, pd.DataFrame({"start": start, "end": end, "km": km, "kind": "highway"})


def write_tables(
    folder: Path,
    places: pd.DataFrame,
    outlines: Mapping[str, Any],
    junctions: pd.DataFrame,
    links: pd.DataFrame,
    grid: float = FINE_GRID,
) -> None:
    places.to_csv(folder / "places.csv", index_label="id")
    junctions.to_csv(folder / "junctions.csv", index_label="id")
    links.to_csv(folder / "links.csv", index=False)
    write_areas(folder / "outlines.geojson", outlines, grid)
