"""The graph of sites that are too near each other, and its cliques."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.kernel import kernel

Words = NDArray[np.uint64]

CLIQUES_PER_SITE = 12  # a site that is in so many starts no more of the first cliques
OVERFULL, IN_USE = 1.03, 0.02  # of a site: in a clique, and at one site
WORTH_A_PASS = 0.98  # of the sites: if more are left, another pass will drop few
CELLS_PER_LOOK = 3_000_000  # at the clock


def _as_words(flags: Flags) -> Words:
    packed = np.packbits(flags, axis=-1, bitorder="little")
    words = np.zeros((*packed.shape[:-1], packed.shape[-1] // 8 * 8 + 8), dtype=np.uint8)
    words[..., : packed.shape[-1]] = packed
    return words.view(np.uint64)


class Clashes:
    """Sites clash if they are no more than `distance` apart; a plan has one of a clique at most.

    Only `sites` need be considered, and `clash` is among those. Those in `keeping` are among them.
    """

    def __init__(self, siting: Siting, apart: Floats, distance: float, keeping: Flags) -> None:
        self.apart, self.search, clash = apart, siting.search, apart <= distance
        left: Flags = clash[siting.required].sum(axis=0) == 0
        if siting.longest_trip is None:  # or else no site can stand in for another
            self._drop_dominated(clash, left, siting.protected | keeping)
        self.sites = np.flatnonzero(left | keeping)
        self.clash = clash[self.sites].take(self.sites, axis=1)
        self._cliques: dict[bytes, Positions] = {}

    def _drop_dominated(self, clash: Flags, left: Flags, protected: Flags) -> None:
        """Drop a site if a neighbour has no clash that it lacks: a plan can move there."""
        near, before, each = _as_words(clash), np.inf, 1 + CELLS_PER_LOOK // len(left)
        while left.sum() < WORTH_A_PASS * before:
            before = left.sum()
            for first in range(0, len(left), each):
                if self.search.is_over():
                    return
                last = min(first + each, len(left))
                _drop_neighbours(clash, near, left, _as_words(left), protected, first, last)

    def _grown(self, site: int, worth: Floats | Flags) -> Positions:
        """A clique round this site, which takes those of most `worth` first, then the nearest."""
        near = np.flatnonzero(self.clash[site])
        order = np.lexsort((self.apart[self.sites[site], self.sites[near]], -1.0 * worth[near]))
        return _clique(self.clash, site, near[order])

    def _keep(self, clique: Positions) -> None:
        self._cliques[clique.tobytes()] = clique

    def _while_time(self, sites: Iterable[int]) -> Iterable[int]:
        return (site for site in sites if not self.search.is_over())

    def add_discs(self, random: np.random.Generator) -> None:
        """Cliques of the nearest sites, which in a plane are the widest."""
        count, alike = np.zeros(len(self.sites)), np.zeros(len(self.sites))
        for site in self._while_time(random.permutation(len(count))):
            if count[site] < CLIQUES_PER_SITE:
                self._keep(clique := self._grown(site, alike))
                count[clique] += 1

    def add_overfull(self, opening: Floats, random: np.random.Generator) -> bool:
        """Cliques in which this fractional plan has more than one site, if any are found."""
        opening, before = opening[self.sites], len(self._cliques)
        used = opening > IN_USE
        for site in self._while_time(np.flatnonzero(used)):
            tries = self._grown(site, used), self._grown(site, opening * random.random(len(used)))
            fullest = max(tries, key=lambda one: opening[one].sum())
            if opening[fullest].sum() > OVERFULL:
                self._keep(fullest)
        return len(self._cliques) > before

    def hold_every_clash(self) -> bool:
        """Add cliques until each clash is in one. False if the search ends first."""
        unheld = self.clash.copy()
        for clique in self._cliques.values():
            unheld[np.ix_(clique, clique)] = False
        for site in self._while_time(range(len(unheld))):
            while unheld[site].any():
                self._keep(clique := self._grown(site, unheld[site]))
                unheld[np.ix_(clique, clique)] = False
        return not unheld.any()

    def cliques(self) -> csr_array:
        """By [clique, site], for all sites."""
        members = [np.empty(0, dtype=np.int64), *self._cliques.values()]
        start, sites = np.cumsum([len(one) for one in members]), self.sites[np.concatenate(members)]
        return csr_array((np.ones(len(sites)), sites, start), (len(start) - 1, len(self.apart)))


@kernel
def _clique(clash: Flags, first: int, candidates: Positions) -> Positions:
    """Each of the `candidates` joins in turn, if it clashes with all that have."""
    size, left = 0, len(candidates)
    while size < left:
        near, before, size = clash[candidates[size]], left, size + 1
        left = size
        for other in candidates[size:before]:
            candidates[left] = other
            left += near[other]
    member = np.zeros(len(clash), dtype=np.bool_)
    member[first] = True
    for site in candidates[:size]:
        member[site] = True
    return np.flatnonzero(member)


@kernel
def _drop_neighbours(
    clash: Flags, near: Words, left: Flags, are_left: Words, protected: Flags, first: int, last: int
) -> None:
    """For each site from `first` to `last`, those that clash with it and with all that it does."""
    words = np.empty(len(are_left), dtype=np.int64)
    for site in range(first, last):
        if not left[site]:
            continue
        count = 0
        for word in range(len(are_left)):
            words[count] = word
            count += (near[site, word] & are_left[word]) != 0
        for other in range(len(left)):
            if not (clash[site, other] & left[other]) or protected[other]:
                continue
            rest = are_left[other >> 6] & ~(np.uint64(1) << np.uint64(other & 63))
            for word in words[:count]:
                among = rest if word == other >> 6 else are_left[word]
                if near[site, word] & among & ~near[other, word]:
                    break
            else:
                left[other], are_left[other >> 6] = False, rest
