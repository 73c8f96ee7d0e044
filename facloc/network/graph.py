"""The road model: a networkx graph, with its shortest paths."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

import networkx as nx
import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.assumptions import Link, NewLink
from facloc.core.errors import InputError
from facloc.core.region import Region, Roads
from facloc.core.text import text
from facloc.core.travel import Travel
from facloc.network.blocks import DECIMALS, OnShare, unwatched
from facloc.network.road_travel import Direction, RoadTravel
from facloc.network.shortest import Arcs, by_scipy

# In searches × arcs. Above this, SciPy saves more time than importing it costs.
LARGEST_FOR_NETWORKX = 500_000

Pair = tuple[str, str]
Route = tuple[str, ...]
Tree = Mapping[int, int] | Sequence[int]  # by node, the next one; negative where there is none


def link_travel(roads: Roads) -> Floats:
    """Over each link, in the roads' unit."""
    links = roads.links
    if roads.unit == "min":
        return np.array(links.minutes or ())
    return np.multiply(links.km, [roads.kinds[kind].detour for kind in links.kind])


class RoadNetwork:
    """A region's roads, less the `closed` links and plus the `new` ones.

    Each point is a node. One that is off the road has a second node, for arrivals, so that no
    route leads through it.
    """

    def __init__(
        self, region: Region, *, closed: Iterable[Link] = (), new: Iterable[NewLink] = ()
    ) -> None:
        roads, links = region.roads, region.roads.links
        self._points = [*region.names, *roads.off_road]
        self._departure = {point: node for node, point in enumerate(region.names)}
        self._arrival = {point: node for node, point in enumerate(self._points)}
        for site, place in region.sites.hosts.items():
            self._departure[site], self._arrival[site] = (
                self._departure[place],
                self._arrival[place],
            )
        arcs = self._arcs(links.start, links.end, link_travel(roads), links.one_way)
        for link in closed:
            arcs = arcs[~self._arcs_of(link, arcs, region)]
        for link in new:
            travel = _travel_over(link, region)
            arcs = arcs.joined(self._arcs([link.start], [link.end], np.array([travel])))
        self.arcs = arcs.shortest()
        # Every run of a page draws its routes again, mostly to the same sites.
        most_trees = LARGEST_FOR_NETWORKX // max(len(self.arcs), 1)
        self._tree_to = lru_cache(most_trees)(self._search_from)

    def _arcs(
        self,
        starts: Sequence[str],
        ends: Sequence[str],
        travel: Floats,
        one_way: Sequence[bool] | None = None,
    ) -> Arcs:
        there, back = (
            Arcs(len(self._points), self._from(tails), self._to(heads), travel.round(DECIMALS))
            for tails, heads in ((starts, ends), (ends, starts))
        )
        return there.joined(back[~np.array(one_way)] if one_way else back)

    def _arcs_of(self, link: Link, arcs: Arcs, region: Region) -> Flags:
        found = np.zeros(len(arcs), dtype=np.bool_)
        for start, end in ((link.start, link.end), (link.end, link.start)):
            tail, head = self._departure.get(start, -1), self._arrival.get(end, -1)
            found |= (arcs.tail == tail) & (arcs.head == head)
        if not found.any():
            raise InputError(
                text(
                    "No open link joins {start} and {end}, so none can close. Choose another.",
                    start=region.names.get(link.start, link.start),
                    end=region.names.get(link.end, link.end),
                )
            )
        return found

    def _from(self, points: Iterable[str]) -> Positions:
        return np.array([self._departure[point] for point in points], dtype=np.int64)

    def _to(self, points: Iterable[str]) -> Positions:
        return np.array([self._arrival[point] for point in points], dtype=np.int64)

    @cached_property
    def graph(self) -> Any:
        graph, arcs = nx.DiGraph(), self.arcs
        graph.add_nodes_from(range(arcs.nodes))
        rows = zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.travel.tolist(), strict=True)
        graph.add_weighted_edges_from(rows)
        return graph

    @cached_property
    def _backwards(self) -> Any:
        return self.arcs.reversed().sparse()

    def _is_large(self, searches: int) -> bool:
        # A graph that is large in itself takes networkx long to build, however few the searches.
        return (searches + 30) * len(self.arcs) > LARGEST_FOR_NETWORKX

    def travel(
        self, origins: Sequence[str], destinations: Sequence[str], on_share: OnShare = unwatched
    ) -> Floats:
        """The shortest travel from each origin to each destination; inf where none leads."""
        tails, heads = self._from(origins), self._to(destinations)
        if self._is_large(len(heads)):
            travel = by_scipy(self.arcs, tails, heads, on_share)
        else:
            travel = by_networkx(self.graph, tails, heads)
        rows_at = defaultdict(list)  # several sites may stand at one place
        for row, node in enumerate(tails.tolist()):
            rows_at[node].append(row)
        for column, point in enumerate(destinations):
            for row in rows_at.get(self._departure[point], ()):
                travel[row, column] = 0
        return travel

    def travel_from(self, origins: Sequence[str], destinations: Sequence[str]) -> Floats:
        """The same for a few origins and many other points, by one search from each origin."""
        backwards = self.arcs.reversed()
        return by_scipy(backwards, self._to(destinations), self._from(origins), unwatched).T

    def routes_between(self, origins: Sequence[str], destinations: Sequence[str]) -> Travel:
        """What `travel` gives, but worked out only in the parts that are asked for."""
        return RoadTravel(*self._directions, self._from(origins), self._to(destinations))

    @cached_property
    def _directions(self) -> tuple[Direction, Direction]:
        points = list(self._departure)
        staying = Arcs(self.arcs.nodes, self._from(points), self._to(points), np.zeros(len(points)))
        arcs = self.arcs.joined(staying).shortest()  # a point off the road is no trip from itself
        return Direction(arcs), Direction(arcs.reversed())

    def link_travel(self, start: str, end: str) -> float:
        arcs = self.arcs
        found = (arcs.tail == self._departure[start]) & (arcs.head == self._arrival[end])
        return float(arcs.travel[found][0])

    def reaches(self, origins: Sequence[str], destinations: Sequence[str]) -> Flags:
        """For each origin, whether a route leads to any of the destinations."""
        heads, ends = self._to(destinations), set(destinations)
        if not ends:
            return np.zeros(len(origins), dtype=np.bool_)
        if self._is_large(1):
            reached = np.flatnonzero(self._forest(heads)[1] >= 0).tolist()
        else:
            layers = nx.bfs_layers(self.graph.reverse(copy=False), heads.tolist())
            reached = [node for layer in layers for node in layer]
        found: Flags = np.isin(self._from(origins), reached) | [one in ends for one in origins]
        return found

    def parts(self, points: Sequence[str]) -> Positions:
        """A number for each point, shared by those between which routes lead both ways."""
        if self._is_large(1):
            from scipy.sparse.csgraph import connected_components

            part: Positions = connected_components(self._backwards, connection="strong")[1]
        else:
            part = np.zeros(self.arcs.nodes, dtype=np.int64)
            for number, nodes in enumerate(nx.strongly_connected_components(self.graph)):
                part[list(nodes)] = number
        return part[self._from(points)]

    def route(self, origin: str, destination: str) -> Route:
        """The points along the shortest path; empty where there is none, or no need of one."""
        return self.routes([(origin, destination)]).get((origin, destination), ())

    def routes(self, pairs: Iterable[Pair]) -> dict[Pair, Route]:
        """For the pairs of two different points that have one."""
        found = {}
        for tree, some in self._trees(pairs):
            for pair in some:
                if len(route := self._follow(tree, pair[0], set())) > 1:
                    found[pair] = route
        return found

    def stretches(self, pairs: Iterable[Pair]) -> list[Route]:
        """The same routes, less each one's parts that an earlier one has covered."""
        found: list[Route] = []
        covered: set[Pair] = set()
        for tree, some in self._trees(pairs):
            passed: set[int] = set()
            for origin, _ in some:
                found += _not_yet_covered(self._follow(tree, origin, passed), covered)
        return found

    def _follow(self, tree: Tree, origin: str, passed: set[int]) -> Route:
        """To the root, or to the first node that has been `passed`."""
        nodes = [node := self._departure[origin]]
        while node not in passed and tree[node] >= 0:
            passed.add(node)
            nodes.append(node := tree[node])
        return tuple(self._points[node] for node in nodes)

    def _trees(self, pairs: Iterable[Pair]) -> Iterator[tuple[Tree, list[Pair]]]:
        """Trees of shortest paths, each with the pairs whose routes it holds."""
        by_root = defaultdict(list)
        for origin, destination in pairs:
            if origin != destination:
                by_root[self._arrival[destination]].append((origin, destination))
        if not by_root or not self._is_large(len(by_root)):
            for root, some in by_root.items():
                yield self._tree_to(root), some
            return
        # Most go to their nearest destination, and one search finds all of those routes.
        forest, nearest = self._forest(np.array(list(by_root)))
        served = []
        for root, some in by_root.items():
            at_home = nearest[self._from(origin for origin, _ in some)] == root
            served += [pair for pair, its in zip(some, at_home, strict=True) if its]
            if others := [pair for pair, its in zip(some, at_home, strict=True) if not its]:
                yield self._forest(np.array([root]))[0].tolist(), others
        yield forest.tolist(), served

    def _search_from(self, root: int) -> Tree:
        onward, _ = nx.dijkstra_predecessor_and_distance(self._reversed_graph, root)
        steps = {node: nodes[0] for node, nodes in onward.items() if node != root}
        return [steps.get(node, -1) for node in range(len(self._points))]

    @cached_property
    def _reversed_graph(self) -> Any:
        return self.graph.reverse()

    def _forest(self, roots: Positions) -> tuple[Positions, Positions]:
        """By node: the next one towards the nearest root, and that root."""
        from scipy.sparse.csgraph import dijkstra

        _, onward, nearest = dijkstra(
            self._backwards, indices=roots, min_only=True, return_predecessors=True
        )
        return onward, nearest


def by_networkx(graph: Any, origins: Positions, destinations: Positions) -> Floats:
    backwards, rows = graph.reverse(), origins.tolist()
    travel = np.empty((len(origins), len(destinations)))
    for column, destination in enumerate(destinations.tolist()):
        found = nx.single_source_dijkstra_path_length(backwards, destination)
        travel[:, column] = [found.get(origin, math.inf) for origin in rows]
    return travel.round(DECIMALS)


def _travel_over(link: NewLink, region: Region) -> float:
    if link.start == link.end or not {link.start, link.end} <= region.names.keys():
        raise InputError(
            text("A new link must join two different points of the region. Choose two.")
        )
    travel = link.minutes if region.roads.unit == "min" else link.km
    if travel is None:
        raise InputError(
            text(
                "This region measures travel in {unit}. Give the new link in that unit.",
                unit=region.roads.unit,
            )
        )
    return travel


def _not_yet_covered(route: Route, covered: set[Pair]) -> Iterator[Route]:
    first = 0
    for last in range(len(route)):
        step = route[last : last + 2]
        if len(step) < 2 or step in covered or step[::-1] in covered:
            if last > first:
                yield route[first : last + 1]
            first = last + 1
        else:
            covered.add((step[0], step[1]))
