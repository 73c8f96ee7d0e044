"""A road map as straight segments between numbered vertices."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.road_map import RoadMap
from facloc.network.shortest import Arcs
from facloc.network.sphere import great_circle_km, on_chart


@dataclass(frozen=True, eq=False)
class Streets:
    """A road map cut into segments.

    `points` and `barriers` are by vertex, the rest by segment; `way` counts the map's ways.
    """

    points: Floats
    barriers: Flags
    tail: Positions
    head: Positions
    km: Floats
    way: Positions

    @classmethod
    def of(cls, road_map: RoadMap, nodes: Positions) -> Self:
        """`nodes` has a number for each of the map's points, equal where they are one."""
        _, firsts, vertex = np.unique(nodes, return_index=True, return_inverse=True)
        points, owner = road_map.points, np.repeat(np.arange(len(road_map.ways)), road_map.counts)
        at = np.flatnonzero((owner[:-1] == owner[1:]) & (vertex[:-1] != vertex[1:]))
        km, way = great_circle_km(points[at], points[at + 1]) + 1e-12, owner[at]
        stated = np.array([one.km for one in road_map.ways])[way]
        km = np.where(np.isnan(stated), km, km * stated / np.bincount(way, km)[way])
        barriers = (
            np.zeros(len(points), np.bool_) if road_map.barriers is None else road_map.barriers
        )
        return cls(points[firsts], barriers[firsts], vertex[at], vertex[at + 1], km, way)

    def only(self, segments: Flags) -> Self:
        columns = {name: getattr(self, name)[segments] for name in ("tail", "head", "km", "way")}
        return replace(self, **columns)

    def lines(self) -> Any:
        """The segments as Shapely lines on the chart."""
        import shapely

        chart = on_chart(self.points)
        return shapely.linestrings(np.stack([chart[self.tail], chart[self.head]], axis=1))

    def feet(self, segments: Positions, spots: Floats) -> Floats:
        """The share of each segment at which it is nearest to its spot on the chart."""
        start, end = (on_chart(self.points[ends[segments]]) for ends in (self.tail, self.head))
        along = end - start
        share: Floats = ((spots - start) * along).sum(axis=1) / ((along**2).sum(axis=1) + 1e-30)
        return share.clip(0, 1)

    def at(self, segments: Positions, shares: Floats) -> Floats:
        start, end = self.points[self.tail[segments]], self.points[self.head[segments]]
        points: Floats = start + shares[:, None] * (end - start)
        return points

    def cut(self, segments: Positions, shares: Floats) -> tuple[Self, Positions]:
        """With a vertex at that share of each of those segments; and those vertices."""
        shares = shares.round(9)
        vertices = np.where(shares < 0.5, self.tail[segments], self.head[segments])
        inside = (shares > 0) & (shares < 1)
        cuts, which = np.unique(
            np.column_stack([segments[inside], shares[inside]]), axis=0, return_inverse=True
        )
        cut, share, count = cuts[:, 0].astype(np.int64), cuts[:, 1], len(self.tail)
        new = len(self.points) + np.arange(len(cuts))
        vertices[inside] = new[which]
        # Each segment's stops in order: its tail, its cuts, its head.
        owner = np.concatenate([np.arange(count), cut, np.arange(count)])
        order = np.argsort(owner, kind="stable")
        stop = np.concatenate([self.tail, new, self.head])[order]
        done = np.concatenate([np.zeros(count), share, np.ones(count)])[order]
        at = np.flatnonzero(np.diff(owner[order]) == 0)
        whole = owner[order][at]
        pieces = type(self)(
            np.concatenate([self.points, self.at(cut, share)]),
            np.concatenate([self.barriers, np.zeros(len(cuts), np.bool_)]),
            stop[at],
            stop[at + 1],
            self.km[whole] * (done[at + 1] - done[at]),
            self.way[whole],
        )
        return pieces, vertices

    def merged(self, these: Positions, those: Positions) -> Self:
        """With each of these vertices made one with its counterpart."""
        group = components(len(self.points), these, those)
        one = np.unique(group, return_index=True)[1][group]
        joined = replace(self, tail=one[self.tail], head=one[self.head])
        return joined.only(joined.tail != joined.head)

    def parted_at_barriers(self) -> Self:
        """Each segment that meets a barrier ends at a vertex of its own."""
        ends = np.concatenate([self.tail, self.head])
        blocked = self.barriers[ends]
        points = np.concatenate([self.points, self.points[ends[blocked]]])
        ends[blocked] = np.arange(len(self.points), len(points))
        tail, head = np.split(ends, 2)
        return type(self)(points, np.zeros(len(points), np.bool_), tail, head, self.km, self.way)


def components(nodes: int, tail: Positions, head: Positions, how: str = "weak") -> Positions:
    """A number for each node, shared by those that are connected."""
    from scipy.sparse.csgraph import connected_components

    graph = Arcs(nodes, tail, head, np.ones(len(tail))).shortest().sparse()
    labels: Positions = connected_components(graph, connection=how)[1].astype(np.int64)
    return labels
