"""Dijkstra's search, cut short as soon as it has found what is asked for.

SciPy's fills a row for every node of the graph, however soon it stops. Lengths here are whole
numbers of the smallest unit, so that sums tie exactly.
"""

from heapq import heappop, heappush
from typing import NamedTuple, Self

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.compiled import inlined_kernel, kernel
from facloc.core.travel import Near
from facloc.network.blocks import DECIMALS
from facloc.network.shortest import Arcs

PER_UNIT = 10.0**DECIMALS
TRIPS_AT_ONCE = 2**18  # between two calls, Ctrl-C and other threads get their turn


class Exits(NamedTuple):
    """The arcs out of node `i` are at `starts[i]:starts[i + 1]`."""

    starts: Positions
    head: Positions
    length: Floats

    @classmethod
    def of(cls, arcs: Arcs) -> Self:
        starts, order = _by_node(arcs.tail, arcs.nodes)
        return cls(starts, arcs.head[order], np.rint(arcs.travel[order] * PER_UNIT))

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    def closest(self, sources: Positions, targets: Positions, k: Positions, radius: Floats) -> Near:
        """For each source, its `k` nearest targets within its radius."""
        at_node, room = _by_node(targets, self.nodes), TRIPS_AT_ONCE + len(targets)
        counts, sites, trips, done = np.zeros(len(sources), dtype=np.int64), [], [], 0
        while done < len(sources):
            site, travel = np.empty(room, dtype=np.int64), np.empty(room)
            done, used = _closest(*self, *at_node, sources, k, radius, done, counts, site, travel)
            sites.append(site[:used])
            trips.append(travel[:used])
        return Near(np.append(0, counts.cumsum()), np.concatenate(sites), np.concatenate(trips))

    def between(self, sources: Positions, targets: Positions) -> Floats:
        """From each source to the target at the same position, by one search a distinct source."""
        found = np.empty(len(sources))
        _between(*self, *_by_node(sources, self.nodes), targets, found)
        return found

    def nearest_sources(self, sources: Positions, k: int) -> tuple[Positions, Floats]:
        """By [node, rank]: a position in `sources`, and the travel from there; or -1 and inf."""
        source, length = np.full((self.nodes, k), -1), np.full((self.nodes, k), np.inf)
        _spread(*self, sources, source, length)
        return source, length / PER_UNIT


def warm_up() -> None:
    """Compile the searches into the disk cache, or load them from it."""
    one = np.zeros(1, dtype=np.int64)
    exits = Exits.of(Arcs(1, one, one, np.ones(1)))
    exits.closest(one, one, one, np.ones(1))
    exits.between(one, one)
    exits.nearest_sources(one, 1)


def _by_node(nodes: Positions, count: int) -> tuple[Positions, Positions]:
    """Where each node's positions in `nodes` start, and those positions."""
    starts = np.append(0, np.bincount(nodes, minlength=count).cumsum())
    return starts, np.argsort(nodes, kind="stable")


@kernel
def _search(
    starts: Positions,
    head: Positions,
    length: Floats,
    source: int,
    wanted: Positions,
    k: int,
    radius: float,
    best: Floats,
    seen: Positions,
    found: Positions,
) -> tuple[int, int]:
    """Until `k` of the `wanted` at each node are found, and all that tie with the last.

    It returns how many nodes it has `seen`, whose `best` the caller sets back to inf, and how many
    with something wanted it has `found`, nearest first.
    """
    heap, best[source], seen[0] = [(0.0, source)], 0.0, source
    seen_count, found_count = 1, 0
    while heap:
        far, node = heappop(heap)
        if far / PER_UNIT > radius:
            break
        if far > best[node]:
            continue
        if wanted[node]:
            found[found_count] = node
            found_count += 1
            k -= wanted[node]
            if k <= 0:
                radius = far / PER_UNIT
        for arc in range(starts[node], starts[node + 1]):
            onward, further = head[arc], far + length[arc]
            if further < best[onward]:
                if best[onward] == np.inf:
                    seen[seen_count] = onward
                    seen_count += 1
                best[onward] = further
                heappush(heap, (further, onward))
    return seen_count, found_count


@kernel
def _closest(
    starts: Positions,
    head: Positions,
    length: Floats,
    firsts: Positions,
    targets: Positions,
    sources: Positions,
    k: Positions,
    radius: Floats,
    row: int,
    counts: Positions,
    site: Positions,
    travel: Floats,
) -> tuple[int, int]:
    """From `row` on, for as long as there is room. Returns the next row, and the room used."""
    wanted, used = firsts[1:] - firsts[:-1], 0
    best, seen, found = np.full(len(wanted), np.inf), wanted.copy(), wanted.copy()
    while row < len(sources) and used + len(targets) <= len(site):
        seen_count, found_count = _search(
            starts, head, length, sources[row], wanted, k[row], radius[row], best, seen, found
        )
        end = used
        for node in found[:found_count]:
            trip = best[node] / PER_UNIT
            for target in targets[firsts[node] : firsts[node + 1]]:
                at, travel[end] = end, trip
                while at > used and travel[at - 1] == trip and site[at - 1] > target:
                    site[at] = site[at - 1]
                    at -= 1
                site[at] = target
                end += 1
        for node in seen[:seen_count]:
            best[node] = np.inf
        counts[row] = min(k[row], end - used)
        used += counts[row]
        row += 1
    return row, used


@kernel
def _between(
    starts: Positions,
    head: Positions,
    length: Floats,
    firsts: Positions,
    pairs: Positions,
    targets: Positions,
    travel: Floats,
) -> None:
    wanted = np.zeros(len(starts) - 1, dtype=np.int64)
    best, seen, found = np.full(len(wanted), np.inf), wanted.copy(), wanted.copy()
    for source in range(len(wanted)):
        own = pairs[firsts[source] : firsts[source + 1]]
        if not len(own):
            continue
        for pair in own:
            wanted[targets[pair]] += 1
        seen_count, _ = _search(
            starts, head, length, source, wanted, len(own), np.inf, best, seen, found
        )
        for pair in own:
            travel[pair], wanted[targets[pair]] = best[targets[pair]] / PER_UNIT, 0
        for node in seen[:seen_count]:
            best[node] = np.inf


@kernel
def _spread(
    starts: Positions,
    head: Positions,
    length: Floats,
    sources: Positions,
    source: Positions,
    best: Floats,
) -> None:
    """All sources search at once, and each node lets only those that it ranks pass."""
    heap = [(0.0, own, sources[own]) for own in range(len(sources))]  # in order, so a heap
    for own in range(len(sources)):
        _rank(source, best, sources[own], own, 0.0)
    while heap:
        far, own, node = heappop(heap)
        for rank in range(source.shape[1]):
            if source[node, rank] == own and best[node, rank] == far:
                for arc in range(starts[node], starts[node + 1]):
                    if _rank(source, best, head[arc], own, far + length[arc]):
                        heappush(heap, (far + length[arc], own, head[arc]))


@inlined_kernel
def _rank(source: Positions, best: Floats, node: int, own: int, far: float) -> bool:
    """Put this source among the node's nearest, if it belongs there."""
    last = source.shape[1] - 1
    for rank in range(last):
        if source[node, rank] == own:
            last = rank
    at = last + 1
    while at and (
        far < best[node, at - 1] or (far == best[node, at - 1] and own < source[node, at - 1])
    ):
        at -= 1
        if at < last:
            source[node, at + 1], best[node, at + 1] = source[node, at], best[node, at]
    if at <= last:
        source[node, at], best[node, at] = own, far
    return bool(at <= last)
