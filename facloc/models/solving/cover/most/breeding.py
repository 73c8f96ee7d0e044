"""A brood of annealed plans that trade regions with each other.

Annealing gets some regions right and others wrong, and each run different ones. A child has one
parent's facilities round some place and the other's elsewhere; annealing then mends the seam.
"""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.models.solving.cover.most.annealing import Annealer
from facloc.models.solving.view import View

BROOD = 8
# Heats are shares of what the loss of a usual facility costs.
MELTING, MENDING, QUENCHING = (0.05, 0.003), (0.012, 0.002), (0.004, 0.0005)
FOUNDING_SWEEPS, MELTING_SWEEPS, MENDING_SWEEPS, QUENCHING_SWEEPS = 150, 400, 150, 20
MELTED_SHARE, MELTED_SIZES = 0.15, (8, 25)  # of the children; facilities
PATIENCE = 4  # children with no better plan, for each facility that may move
LARGEST_REGION, LOSSES_SAMPLED = 80, 40  # facilities


class Breeder:
    """`offer` is told each plan, and returns its value."""

    def __init__(
        self, view: View, annealer: Annealer, plan: Positions, offer: Callable[[Positions], float]
    ) -> None:
        self.view, self.annealer, self.offer, self.rng = view, annealer, offer, annealer.rng
        coverage = annealer.coverage
        self.layout, value = coverage.layout, coverage.value(plan)
        self.movable = int((plan - self.layout.low).sum())
        some = self.rng.permutation(np.flatnonzero(plan > self.layout.low))[:LOSSES_SAMPLED]
        losses = [value - coverage.value(plan - (np.arange(len(plan)) == one)) for one in some]
        self.loss = float(np.median([one for one in losses if one > 0] or coverage.ceiling / 100))

    def breed(self, best: Positions, epoch: int, is_done: Callable[[], bool]) -> None:
        """Briefly in epoch 0, and then until the brood stops gaining, each time with more care."""
        plans: list[Positions] = []
        values: list[float] = []
        while len(plans) < BROOD + 2 * (epoch - 1) and not is_done():
            plans.append(self._anneal(best, MELTING, FOUNDING_SWEEPS * (1 + 2 * epoch)))
            values.append(self.offer(plans[-1]))
        idle, patience = 0, PATIENCE * self.movable if epoch else self.movable // 2
        while idle < patience and not is_done():
            own, other = self.rng.choice(len(plans), 2, replace=False)
            child, idle = self._child(plans[own], plans[other]), idle + 1
            if child is not None and (value := self.offer(child)) > values[own]:
                idle *= value <= max(values) or not epoch
                if value not in values:
                    plans[own], values[own] = child, value

    def _child(self, own: Positions, other: Positions) -> Positions | None:
        used = self._outwards(np.flatnonzero(np.maximum(own, other) > self.layout.low))
        rank, child = (own - self.layout.low)[used].cumsum(), own.copy()
        if self.rng.random() < MELTED_SHARE:
            size = self.rng.integers(*MELTED_SIZES)
            child = self._anneal(child, MELTING, MELTING_SWEEPS, self._flags(used[rank <= size]))
        else:
            # A region can be traded if both parents have as many of each kind in it.
            kinds = self.layout.kind[used] == np.arange(len(self.layout.counts))[:, np.newaxis]
            is_even = ~((own - other)[used] * kinds).cumsum(axis=1).any(axis=0)
            differs = (own != other)[used].cumsum() > 0
            ends = np.flatnonzero(is_even & differs & (rank <= min(0.6 * rank[-1], LARGEST_REGION)))
            if not len(ends):
                return None
            end = self.rng.choice(ends)
            child[used[: end + 1]], size = other[used[: end + 1]], rank[end]
            if not self.layout.allows(child):
                return None
            seam = abs(rank - size) <= 2.5 * np.sqrt(size)
            child = self._anneal(child, MENDING, MENDING_SWEEPS, self._flags(used[seam]))
        far = self._flags(used[rank > 2 * size + LARGEST_REGION])
        return self._anneal(child, QUENCHING, QUENCHING_SWEEPS, ~far)

    def _outwards(self, options: Positions) -> Positions:
        """In the order of their travel from a place drawn at random."""
        view = self.view
        place = view.rows[self.rng.integers(len(view.rows), size=1)]
        trips = view.routes.block(place, view.columns[options % len(view.columns)])[0]
        return options[np.argsort(trips, kind="stable")]

    def _flags(self, options: Positions) -> Flags:
        return np.bincount(options, minlength=len(self.layout.kind)) > 0

    def _anneal(
        self, plan: Positions, heats: tuple[float, float], sweeps: int, free: Flags | bool = True
    ) -> Positions:
        scaled = heats[0] * self.loss, heats[1] * self.loss
        return self.annealer.anneal(plan, scaled, sweeps, free=free, afresh=heats is MELTING)
