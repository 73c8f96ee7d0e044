"""Travel between many points of a large graph.

Nodes with few neighbours are bypassed by shortcuts, round after round, until at most a dense core
is left. SciPy's Dijkstra then climbs from each source and crosses the core, and one sweep hands the
distances down to the bypassed nodes, for many sources at once. This is PHAST (Delling, Goldberg,
Nowatzyk and Werneck, 2011) with witnesses of two arcs only, and it is exact.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.network.blocks import OnShare, in_blocks, unwatched

MOST_SHORTCUTS = 10_000  # for one node: arcs in × arcs out
FEWEST_SOURCES = 200  # fewer do not repay the bypassing
FEWEST_FOR_A_SWEEP = 16  # nor these the sweep's preparation
SOURCES_PER_NEIGHBOUR = 25  # in a denser core, bypassing costs more than it saves the searches
SOURCES_AT_ONCE = (32, 256)  # as many as keep a block within CELLS_AT_ONCE
CELLS_AT_ONCE = 2**23
ROUNDS_BETWEEN_PRUNINGS = 5
ARCS_AT_ONCE = 512
PAIRS_AT_ONCE = 2**17


@dataclass(frozen=True, eq=False)
class Arcs:
    """One-way steps between nodes, which are numbered from 0 to `nodes`."""

    nodes: int
    tail: Positions
    head: Positions
    travel: Floats

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, chosen: Flags | Positions) -> Self:
        return type(self)(self.nodes, self.tail[chosen], self.head[chosen], self.travel[chosen])

    def reversed(self) -> Self:
        return type(self)(self.nodes, self.head, self.tail, self.travel)

    def joined(self, *others: Self) -> Self:
        columns = zip(*((one.tail, one.head, one.travel) for one in (self, *others)), strict=True)
        return type(self)(self.nodes, *map(np.concatenate, columns))

    def shortest(self) -> Self:
        """One arc for each tail and head, in their order, and no loops."""
        keys = self.tail * self.nodes + self.head
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        arcs = self[order[firsts]]
        arcs.travel[:] = np.minimum.reduceat(self.travel[order], firsts)
        return arcs[arcs.tail != arcs.head]

    def sparse(self) -> Any:
        """For `scipy.sparse.csgraph`. No two arcs may share both ends."""
        from scipy.sparse import csr_array

        ends = self.tail.astype(np.int32), self.head.astype(np.int32)
        return csr_array((self.travel, ends), shape=(self.nodes, self.nodes))


Rounds = list[tuple[Arcs, Arcs]]


def by_scipy(
    arcs: Arcs, origins: Positions, destinations: Positions, on_share: OnShare = unwatched
) -> Floats:
    """From each origin to each destination, searching from whichever are fewer."""
    matrix = np.empty((len(origins), len(destinations)))
    if len(origins) <= len(destinations):
        Searches(arcs).fill(matrix, origins, destinations, on_share)
    else:
        Searches(arcs.reversed()).fill(matrix.T, destinations, origins, on_share)
    return matrix


class Searches:
    """Once nodes have been bypassed for many sources, later searches gain by it too."""

    def __init__(self, arcs: Arcs) -> None:
        self.arcs = arcs
        self._bypassed: tuple[Arcs, Rounds] | None = None

    def fill(
        self, matrix: Floats, sources: Positions, targets: Positions, on_share: OnShare = unwatched
    ) -> None:
        if self._bypassed is None and len(sources) >= FEWEST_SOURCES:
            self._bypassed = _bypass(self.arcs, len(sources))
        if self._bypassed is not None and len(sources) >= FEWEST_FOR_A_SWEEP:
            _search(*self._bypassed, sources, targets, matrix, on_share)
            return
        from scipy.sparse.csgraph import dijkstra

        def block(part: slice) -> Floats:
            found: Floats = dijkstra(self._graph, indices=sources[part])[:, targets]
            return found

        in_blocks(matrix, block, 1 + CELLS_AT_ONCE // 4 // self.arcs.nodes, on_share)

    @cached_property
    def _graph(self) -> Any:
        return self.arcs.shortest().sparse()


def _search(
    core: Arcs,
    rounds: Rounds,
    sources: Positions,
    targets: Positions,
    matrix: Floats,
    on_share: OnShare,
) -> None:
    from scipy.sparse.csgraph import dijkstra

    climbs = _on_the_way([up for up, _ in rounds], sources, core.nodes)
    descents = _on_the_way([down.reversed() for _, down in rounds], targets, core.nodes)
    upward = core.joined(*climbs)
    whole = upward.joined(*descents)
    used = np.unique(np.concatenate([sources, targets, whole.tail, whole.head]))
    number = np.zeros(core.nodes, dtype=np.int64)
    number[used] = np.arange(len(used))

    def renumbered(some: Arcs) -> Arcs:
        return Arcs(len(used), number[some.tail], number[some.head], some.travel)

    graph = renumbered(upward).sparse()
    sweep = [step for down in reversed(descents) for step in _by_degree(renumbered(down))]

    def block(part: slice) -> Floats:
        by_node = np.ascontiguousarray(dijkstra(graph, indices=number[sources[part]]).T)
        for nodes, above, travel in sweep:
            offers = by_node[above]
            offers += travel
            by_node[nodes] = np.minimum(by_node[nodes], offers.min(axis=0))
        found: Floats = by_node[number[targets]].T
        return found

    in_blocks(matrix, block, int(np.clip(CELLS_AT_ONCE // len(used), *SOURCES_AT_ONCE)), on_share)


def _bypass(arcs: Arcs, sources: int) -> tuple[Arcs, Rounds]:
    """The core; and for each round, the arcs out of and into the nodes that it took away."""
    arcs, rounds = arcs.shortest(), []  # in order, which each round relies on
    tie_break = np.random.default_rng(0).permutation(arcs.nodes) / arcs.nodes
    while len(arcs):
        out, into = (np.bincount(end, minlength=arcs.nodes) for end in (arcs.tail, arcs.head))
        cost, left = out * into + tie_break, out + into > 0
        chosen = left & (cost <= min(MOST_SHORTCUTS, np.median(cost[left]) + 1))
        # Of two neighbours only the cheaper goes, so that a shortcut's ends both stay.
        chosen[np.where(cost[arcs.tail] > cost[arcs.head], arcs.tail, arcs.head)] = False
        too_dense = out @ into > len(arcs) * sources / SOURCES_PER_NEIGHBOUR
        if too_dense or chosen.sum() <= left.sum() / 200:
            break
        leaves, enters = chosen[arcs.tail], chosen[arcs.head]
        up, down = arcs[leaves], arcs[enters]
        rounds.append((up, down))
        arcs = arcs[~(leaves | enters)].joined(_shortcuts(down, up)).shortest()
        if len(rounds) % ROUNDS_BETWEEN_PRUNINGS == 0:
            arcs = _without_detours(arcs)
    return arcs, rounds


def _without_detours(arcs: Arcs) -> Arcs:
    """Less each arc that two shorter ones, end to end, beat."""
    pairs = np.bincount(arcs.tail, minlength=arcs.nodes)[arcs.head].sum()
    keys, needed = arcs.tail * arcs.nodes + arcs.head, np.ones(len(arcs), dtype=np.bool_)
    for some in np.array_split(np.arange(len(arcs)), 1 + pairs // PAIRS_AT_ONCE):
        rivals = _shortcuts(arcs[some], arcs)
        wanted = rivals.tail * arcs.nodes + rivals.head
        at = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        needed[at[(keys[at] == wanted) & (rivals.travel < arcs.travel[at])]] = False
    return arcs[needed]


def _shortcuts(into: Arcs, out: Arcs) -> Arcs:
    """Each arc into a node followed by each arc out of it; `out` is in the order of its tails."""
    first, last = (np.searchsorted(out.tail, into.head, side) for side in ("left", "right"))
    counts = last - first
    before = into[np.repeat(np.arange(len(into)), counts)]
    after = out[np.arange(len(before)) + np.repeat(last - counts.cumsum(), counts)]
    return Arcs(into.nodes, before.tail, after.head, before.travel + after.travel)


def _on_the_way(rounds: list[Arcs], starts: Positions, nodes: int) -> list[Arcs]:
    """Of each round's arcs, those that a climb from `starts` can use."""
    reached = np.zeros(nodes, dtype=np.bool_)
    reached[starts] = True
    kept = []
    for arcs in rounds:
        kept.append(arcs[reached[arcs.tail]])
        reached[kept[-1].head] = True
    return kept


def _by_degree(arcs: Arcs) -> list[tuple[Positions, Positions, Floats]]:
    """Tails with equally many arcs, in groups that fit the cache, with their heads and travel."""
    arcs = arcs[np.argsort(arcs.tail, kind="stable")]
    tails, firsts, counts = np.unique(arcs.tail, return_index=True, return_counts=True)
    groups = []
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        for some in np.array_split(alike, 1 + len(alike) * count // ARCS_AT_ONCE):
            at = firsts[some] + np.arange(count)[:, None]
            groups.append((tails[some], arcs.head[at], arcs.travel[at, None]))
    return groups
