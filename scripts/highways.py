"""A table of links: made smaller with the same distances, or turned into a matrix."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import shapely

from facloc.network.shortest import Arcs

BEND_DEGREES = 0.01  # about 1 km: how far a drawn highway may stray from a junction left out


def contracted(links: pd.DataFrame, junctions: pd.DataFrame) -> pd.DataFrame:
    """Without the junctions that a highway merely passes through, unless it bends there."""
    is_highway = links["kind"] == "highway"
    needed = set(links.loc[~is_highway, "end"])
    at = dict(zip(junctions.index, junctions[["lon", "lat"]].to_numpy().tolist(), strict=True))
    graph: Any = nx.Graph()
    for start, end, km, _ in links[is_highway].sort_values("km", ascending=False).to_numpy():
        if start != end:
            graph.add_edge(start, end, km=km, passes=[])
    for junction in list(graph):
        if junction in needed or graph.degree(junction) != 2:
            continue
        (start, one), (end, other) = graph[junction].items()
        passes = [*one["passes"], at[junction], *other["passes"]]
        line = shapely.LineString([at[start], at[end]])
        if shapely.distance(shapely.points(passes), line).max() > BEND_DEGREES:
            continue
        km = round(one["km"] + other["km"], 3)
        graph.remove_node(junction)
        if not graph.has_edge(start, end) or km < graph[start][end]["km"]:
            graph.add_edge(start, end, km=km, passes=passes)
    highways = pd.DataFrame(list(graph.edges(data="km")), columns=["start", "end", "km"])
    return pd.concat([highways.assign(kind="highway"), links[~is_highway]], ignore_index=True)


def as_matrix(links: pd.DataFrame, points: pd.Index, travel: Any) -> Any:
    """For `scipy.sparse.csgraph`: both ways, and the shorter of two parallel links."""
    start, end = (points.get_indexer(pd.Index(links[side])) for side in ("start", "end"))
    arcs = Arcs(len(points), start, end, np.asarray(travel, dtype=float))
    return arcs.joined(arcs.reversed()).shortest().sparse()
