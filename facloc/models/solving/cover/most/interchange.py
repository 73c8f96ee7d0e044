"""Moves of one facility at a time, which also settle ties."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.search import Search
from facloc.models.solving.cover.most.coverage import Coverage

ROUNDING = 1e-12  # of the ceiling

# For a plan that lacks one facility, and some options for it: the travel that each would leave.
Tie = Callable[[Positions, Positions], Floats]


def interchange(
    coverage: Coverage, placed: Positions, search: Search, tie: Tie | None = None
) -> Positions:
    """For fewer broken rules; or else more cover; or else fewer moves; or else less by `tie`."""
    layout, placed, improved = coverage.layout, placed.copy(), True
    while improved:
        improved = False
        for home in np.arange(len(placed)).repeat((placed - layout.low).clip(0))[::-1]:
            if search.is_over():
                return placed
            placed[home] -= 1
            broken, staying = layout.tallies.after_adding(placed)
            best = np.flatnonzero((layout.kind == layout.kind[home]) & (placed < layout.high))
            best = _least(best, broken[best])
            best = _least(best, -coverage.gains(placed)[best], ROUNDING * coverage.ceiling, home)
            best = _least(best, -staying[best])
            if tie and len(best) > 1:
                best = _least(best, tie(placed, best))
            chosen = home if home in best else best[0]
            placed[chosen] += 1
            improved |= chosen != home
    return placed


def _least(
    options: Positions, cost: Floats | Positions, rounding: float = 0, home: int = -1
) -> Positions:
    """The cheapest options. Where `home` is within `rounding` of those, all that match it."""
    close = cost <= cost.min() + rounding
    kept: Flags = cost <= cost[close & (options == home)].max(initial=cost.min())
    return options[kept]
