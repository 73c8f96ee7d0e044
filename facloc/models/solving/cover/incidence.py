"""A set-covering problem as lists, and the smaller one that has the same optimum."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from facloc.core.arrays import Flags, Positions
from facloc.models.solving.kernel import kernel

Members = NDArray[np.uint32]  # unsigned, so that a kernel need not check for a negative index

LONG_LISTS, SHORT_ROWS = 2_000_000, 200  # entries in all, and the rows to compare the rest with


def thinned(reach: Flags) -> Flags:
    """Where lists would be long, without the rows that hold all the sites of a very short one."""
    if np.count_nonzero(reach) <= LONG_LISTS:
        return reach
    bits = np.packbits(reach, axis=1)
    sizes = np.bitwise_count(bits).sum(axis=1)
    left, tried = np.argsort(sizes, kind="stable"), 0
    while tried < min(len(left), SHORT_ROWS) and sizes[left].sum() > LONG_LISTS:
        used = np.flatnonzero(short := bits[left[tried]])
        lacks = (short[used] & ~bits[left].take(used, axis=1)).any(axis=1)
        lacks[tried] = True
        left, tried = left[lacks], tried + 1
    return reach[np.sort(left)]


class Sets(NamedTuple):
    """Set `i` holds `members[start[i] : start[i + 1]]`."""

    start: Positions
    members: Members

    @property
    def sizes(self) -> Positions:
        return np.diff(self.start)

    def inverted(self, sets: Flags, members: Flags) -> "Sets":
        """For each of these members, which of these sets hold it."""
        return Sets(*_inverted(*self, sets, members))


@dataclass(frozen=True)
class Incidence:
    """The `sites` that cover each row, and the `rows` that each site covers.

    A row or site that no longer matters keeps its position, and has an empty list.
    """

    sites: Sets
    rows: Sets

    @classmethod
    def of(cls, reach: Flags, among: Flags | None = None) -> Self:
        """From flags by [row, site], for all rows or those `among` more. Each must have a site."""
        among = np.ones(len(reach), dtype=np.bool_) if among is None else among
        pairs, width = np.flatnonzero(reach), reach.shape[1]
        first = np.append(0, among.cumsum()) * width
        start = np.searchsorted(pairs, first)
        sites = Sets(start, (pairs - np.repeat(first[:-1], np.diff(start))).astype(np.uint32))
        return cls(sites, sites.inverted(among, np.ones(width, dtype=np.bool_)))

    @property
    def entries(self) -> int:
        return len(self.sites.members)

    def covered_by(self, sites: Flags) -> Positions:
        """By row, how many of these sites cover it."""
        rows = self.rows.members[np.repeat(sites, self.rows.sizes)]
        return np.bincount(rows, minlength=len(self.sites.start) - 1)

    def matrix(self) -> csr_array:
        """The rows that matter, as a sparse matrix."""
        start, members = np.unique(self.sites.start), self.sites.members
        shape = len(start) - 1, len(self.rows.start) - 1
        return csr_array((np.ones(len(members)), members.astype(np.int32), start), shape=shape)

    def reduced(self, required: Flags, protected: Flags) -> Self:
        """Without the rows that are covered whenever another is, or by a `required` site, and the
        sites that cover only part of what another does, unless they are `protected`."""
        rows, sites = self.covered_by(required) == 0, np.ones_like(required)
        by_site, entries = self.rows, -1
        while True:
            by_row = by_site.inverted(sites, rows)
            if len(by_row.members) == entries:
                return type(self)(by_row, by_site)
            entries = len(by_row.members)
            _drop_nested(*by_row, *by_site, rows, np.zeros_like(rows), True)
            by_site = by_row.inverted(rows, sites)
            _drop_nested(*by_site, *by_row, sites, protected, False)


@kernel
def _inverted(
    start: Positions, members: Members, has_set: Flags, has_member: Flags
) -> tuple[Positions, Members]:
    ends = np.zeros(len(has_member) + 2, dtype=np.int64)
    for one in range(len(has_set)):
        if has_set[one]:
            for member in members[start[one] : start[one + 1]]:
                ends[member + 2] += has_member[member]
    for member in range(2, len(ends)):
        ends[member] += ends[member - 1]
    holders = np.empty(ends[-1], dtype=np.uint32)
    for one in range(len(has_set)):
        if has_set[one]:
            for member in members[start[one] : start[one + 1]]:
                if has_member[member]:
                    holders[ends[member + 1]] = one
                    ends[member + 1] += 1
    return ends[:-1], holders


@kernel
def _drop_nested(
    start: Positions,
    members: Members,
    holders_start: Positions,
    holders: Members,
    is_kept: Flags,
    protected: Flags,
    drop_outer: bool,
) -> None:
    """Where one set lies within another, drop the outer or the inner; of equal ones, the later."""
    count = len(is_kept)
    bits = np.zeros((len(holders_start), count // 8 + 1), dtype=np.uint8)
    for one in range(count):
        for member in members[start[one] : start[one + 1]]:
            bits[member, one >> 3] |= 1 << (one & 7)
    outer = np.empty(count, dtype=np.uint32)
    for turn in range(count):
        inner = turn if drop_outer else count - 1 - turn
        own = members[start[inner] : start[inner + 1]]
        if not is_kept[inner] or protected[inner] or not len(own):
            continue
        left = 0
        for other in holders[holders_start[own[0]] : holders_start[own[0] + 1]]:
            outer[left] = other
            left += is_kept[other] & (other != inner)
        for step in range(len(own)):
            if not left:
                break
            # In a scattered order, because neighbours in a list tend to rule out the same sets.
            member, before, left = own[step * 1_000_003 % len(own)], left, 0
            for other in outer[:before]:
                outer[left] = other
                left += bits[member, other >> 3] >> (other & 7) & 1
        if drop_outer:
            for other in outer[:left]:
                is_kept[other] = False
        elif left:
            is_kept[inner] = False
