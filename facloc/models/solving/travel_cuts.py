"""Travel in a programme of the sites alone, as Benders cuts (Fischetti, Ljubić and Sinnl, 2017).

What a place pays for travel is one column, which any `level` holds up:

    paid ≥ level − Σ over sites of max(0, level − cost[place, site]) × open[site].

The cut is tightest at the level within which the shares of open sites first add up to one.
"""

import numpy as np
from scipy.sparse import coo_array, eye_array

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.programme import Programme

SLACK = 1e-6


class TravelCuts:
    """The columns `paid` and their cuts, for `cost[place, site]` of the sites in columns `opened`.

    The programme's size must be the cost of a known plan. Levels and `paid` are in its unit.
    """

    def __init__(self, programme: Programme, opened: Positions, cost: Floats) -> None:
        self.programme, self.opened = programme, opened
        # No plan that pays this much for one place can win, so it stands in for "no route" too.
        self.cost = np.minimum(cost / programme.unit, 2 * programme.scaled)
        self.paid = programme.columns(np.full(len(cost), programme.unit), upper=np.inf)
        self.entries = 0
        self._known: set[tuple[int, float]] = set()

    def tightest(self, share: Floats) -> tuple[Floats, Floats]:
        """By place, the best level where each site is open by its `share`, and what is then due."""
        used = np.flatnonzero(share > 0)
        cost, places = self.cost[:, used], np.arange(len(self.cost))
        order = cost.argsort(axis=1)
        last_needed = (share[used][order].cumsum(axis=1) < 1 - SLACK).sum(axis=1)
        level = cost[places, order[places, last_needed.clip(max=len(used) - 1)]]
        return level, level - (level[:, np.newaxis] - cost).clip(min=0) @ share[used]

    def add(self, level: Floats) -> bool:
        """Cut at each place's level, unless that is 0. Returns whether any cut is new."""
        level = np.minimum(level, self.cost.max(axis=1))
        new = [
            at for at in np.flatnonzero(level > 0).tolist() if (at, level[at]) not in self._known
        ]
        if new:
            self._known.update((at, level[at]) for at in new)
            relief = coo_array((level[new, np.newaxis] - self.cost[new]).clip(min=0))
            self.entries += relief.nnz
            own = eye_array(len(new)), self.paid[new]
            self.programme.rows((relief, self.opened), own, at_least=level[new])
        return bool(new)

    def add_broken(self, values: Floats) -> float:
        """Add the cuts that a solution breaks. Returns the cost it missed; 0 if none is new."""
        level, due = self.tightest(values[self.opened])
        unpaid = due - values[self.paid]
        is_new = self.add(np.where(unpaid > SLACK, level, 0))
        return float(unpaid[unpaid > SLACK].sum()) * self.programme.unit if is_new else 0.0
