"""Reduction tests, completed by ADD and by DROP (after Bornstein and others, 2004)."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.minisum.classic.allocation import Allocation
from facloc.models.minisum.classic.run import Run
from facloc.models.minisum.classic.starts import greedy_plan


class Reduction:
    """The state of the reduction tests.

    Sites that are `opened`, closed or still `free`. `left` serves from all but the closed.
    """

    def __init__(self, run: Run, opened: Flags, left: Flags) -> None:
        self.run, self.opened, self.left = run, opened.copy(), Allocation(run, left)
        self.paid = run.paid(opened)
        self.most_saved = run.savings(self.paid, np.arange(run.sites))

    @property
    def free(self) -> Flags:
        return self.left.is_open & ~self.opened

    def open(self, sites: Flags | int) -> None:
        self.opened[sites] = True
        run, before = self.run, self.paid
        self.paid = run.paid(self.opened)
        cheaper = np.flatnonzero(self.paid < before)
        # Only the sites that had something to offer those places save less now.
        rivals = np.flatnonzero(
            self.free & (run.trip_cost[:, cheaper] < before[cheaper]).any(axis=1)
        )
        self.most_saved[rivals] = run.savings(self.paid, rivals)

    def test(self) -> None:
        """Fix sites until neither test decides another. A best plan always remains."""
        while not self.run.search.is_over():
            if (sites := self._surely_open()).any():
                self.open(sites)
            elif (sites := self._surely_closed()).any():
                self.left.change(closing=tuple(np.flatnonzero(sites)))
            else:
                return

    def _surely_open(self) -> Flags:
        """A site pays its way even beside all the others, or the rules cannot do without it."""
        run, left = self.run, self.left
        count = np.count_nonzero(left.is_open)
        needed = run.existing & (run.instance.owed(left.is_open) >= 0)
        # Under a binding cap, a site that pays could still keep out one that pays more.
        pays = (left.losses() >= run.fixed) & (count <= run.instance.most)
        sites: Flags = self.free & (needed | pays | (count <= run.instance.least))
        return sites

    def _surely_closed(self) -> Flags:
        """A site does not pay even beside the opened ones alone, or no more may open."""
        run, opened = self.run, self.opened
        spare = ~run.existing | (run.instance.owed(opened) <= 0)
        enough = np.count_nonzero(opened) >= run.instance.least
        wasted = (self.most_saved <= run.fixed) & spare & enough
        sites: Flags = self.free & (wasted | ~run.instance.additions(opened))
        return sites


def add_drop(run: Run, start: Flags) -> None:
    """Where the tests stall, ADD opens a site and DROP closes one. The better plan is kept."""
    tested = Reduction(run, start, np.ones_like(start))
    tested.test()
    if not tested.free.any():
        run.offer(tested.opened)
        if (start == run.instance.required).all():
            run.bound = run.cost
        return
    run.phase = "add"
    _complete(Reduction(run, tested.opened, tested.left.is_open), _add)
    if not run.search.is_over():
        run.next_phase("drop")
        _complete(tested, _drop)


def _complete(state: Reduction, decide: Callable[[Reduction], None]) -> None:
    run = state.run
    while state.free.any() and not run.search.is_over():
        decide(state)
        state.test()
    run.offer(greedy_plan(run, state.opened) if state.free.any() else state.opened)


def _add(state: Reduction) -> None:
    state.open(int(np.where(state.free, state.most_saved - state.run.fixed, -np.inf).argmax()))


def _drop(state: Reduction) -> None:
    gain = np.where(state.free, state.run.fixed - state.left.losses(), -np.inf)
    state.left.change(closing=(int(gain.argmax()),))
