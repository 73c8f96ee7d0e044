"""The graph of sites that are too near each other. A set of sites is the bits of an integer."""

from collections.abc import Iterator

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.search import Search


def as_bits(sites: Flags) -> int:
    return int.from_bytes(np.packbits(sites, bitorder="little").tobytes(), "little")


def members(sites: int) -> Iterator[int]:
    while sites:
        yield _first(sites)
        sites &= sites - 1


def _first(sites: int) -> int:
    return (sites & -sites).bit_length() - 1


class Clashes:
    """The graph of sites that are too near each other.

    `near[site]` holds those that clash with it. Only the sites `left` need be considered.
    """

    def __init__(self, clash: Flags, search: Search) -> None:
        self.near, self.search = [as_bits(row) for row in clash], search
        self.left = (1 << len(clash)) - 1

    def drop_neighbours(self, required: Flags) -> None:
        for site in np.flatnonzero(required):
            self.left &= ~self.near[site]

    def drop_dominated(self, protected: Flags) -> None:
        """Drop a site if a neighbour has no clash that it lacks: a plan can move there."""
        before, movable = 0, as_bits(~protected)
        while before != self.left:
            before = self.left
            for site in members(before & movable):
                if self.search.is_over():
                    return
                elsewhere = self.left & ~self.near[site] & ~(1 << site)
                others = members(self.near[site] & self.left)
                if any(not self.near[other] & elsewhere for other in others):
                    self.left &= ~(1 << site)

    def _grown(self, site: int, among: int, preferred: int) -> int:
        clique, candidates = 1 << site, self.near[site] & among
        while candidates:
            joining = _first(candidates & preferred or candidates)
            clique |= 1 << joining
            candidates &= self.near[joining]
        return clique

    def most_apart(self) -> int:
        """A bound: the sites fall into so many cliques, and a plan has at most one of each."""
        count, left = 0, self.left
        for site in sorted(members(left), key=lambda one: (self.near[one] & left).bit_count()):
            if left >> site & 1:
                count, left = count + 1, left & ~self._grown(site, left, left)
        return count

    def cliques(self, most_entries: int) -> list[list[int]] | None:
        """Cliques that hold every clash. None if they are too many, or the search ends."""
        found, unheld = [], [near & self.left for near in self.near]
        for site in members(self.left):
            while unheld[site]:
                clique = self._grown(site, self.left, unheld[site])
                found.append(list(members(clique)))
                for member in found[-1]:
                    unheld[member] &= ~clique
                most_entries -= len(found[-1])
                if most_entries < 0 or self.search.is_over():
                    return None
        return found
