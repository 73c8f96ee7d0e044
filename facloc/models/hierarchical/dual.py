"""Set up the relaxation, and raise its bound on one node."""

import numpy as np

from facloc.core.arrays import Flags, Floats, blocks
from facloc.models.hierarchical.best import Best
from facloc.models.hierarchical.instance import BIRTH, LEVELS, must_offer
from facloc.models.hierarchical.relaxation import (
    Ascent,
    Scratch,
    ascend,
    choose_levels,
    penalties,
    relax,
    value_places,
)
from facloc.models.hierarchical.shortlists import Lists, Shortlists

BLEND = 0.025  # the weight of the newest subgradient in the direction
WORK_PER_ROUND = 1_000_000  # in tolls × steps: about 10 ms between looks at the clock
PATHS_PER_LOOK = 200_000_000  # the most that are valued between two looks


class Dual:
    """`root` has the lists of all plans."""

    def __init__(self, best: Best, root: Shortlists) -> None:
        self.best, self.root, data = best, root, best.data
        tolls = len(root.tolled.site)
        self.out = Scratch(
            added=np.zeros((3, len(data.allowed))),
            value=np.zeros(data.allowed.shape),
            levels=best.solution.copy(),
            via=np.zeros(len(root.birth.site), dtype=np.int64),
            slope=np.zeros(data.weight.size + tolls + len(data.limits.most)),
        )
        self.steps_per_round = int(np.clip(WORK_PER_ROUND // (tolls or 1), 1, 30))

    def start(self, prices: Floats | None = None, share: Floats | None = None) -> Ascent:
        """By default each need is first worth what the best plan pays for it."""
        data, levels, root = self.best.data, self.best.solution, self.root
        if prices is None:
            prices = np.zeros(len(self.out.slope))
            paid = [data.cost(one, data.travel[levels > one].min(axis=0)) for one in range(3)]
            prices[: data.weight.size] = np.where(np.less(paid, data.barred), paid, 0).ravel()
        # Steps are in proportion to what each trip usually costs.
        few = 2 * len(levels) // data.counts[:0:-1].cumsum()[::-1] + 1
        trips = map(_usual, (root.basic, root.birth, root.direct), few)
        basic, birth, direct = map(_not_tiny, data.weight * list(trips))
        referral = data.referred * _usual(root.clinics, few[-1]).mean()
        limit = np.full(len(data.limits.most), (basic + birth + direct).sum() / len(levels))
        limit[0] /= len(levels)  # the cap on moves, whose slope is steeper
        toll = np.repeat(2 * referral, np.diff(root.tolled.start))
        return Ascent(
            prices=prices,
            direction=np.zeros(len(prices)),
            share=np.eye(LEVELS)[levels] if share is None else share,
            scale=np.concatenate([basic, birth + referral, direct / 3, toll, limit]),
            state=np.array([-np.inf, 0.1]),
        )

    def node(self, allowed: Flags, parent: Shortlists | None = None) -> Shortlists:
        sure = must_offer(allowed, BIRTH) if self.best.data.nearest else None
        return (parent or self.root).narrowed(allowed, sure)

    def is_affordable(self, node: Shortlists) -> bool:
        """Whether a whole step is short enough to go between two looks at the clock."""
        return _paths(node) <= PATHS_PER_LOOK

    def bound_at(self, node: Shortlists, prices: Floats) -> float | None:
        """With the relaxation's plan in `out`, but no slope. None if the time ends first."""
        data, out = self.best.data, self.out
        places = len(data.referred)
        for part in blocks(places, _paths(node) // (places or 1), PATHS_PER_LOOK):
            if part.start and self.best.search.is_over():
                out.added[:] = 0
                return None
            value_places(data, node, prices, out, part.start, min(part.stop, places))
        return choose_levels(data, node, prices, out)

    def round(self, node: Shortlists, ascent: Ascent) -> float:
        """A few steps. The relaxation's own plan is offered, and its bound returned."""
        best = self.best
        target = min(best.cost, best.data.barred)
        steps = min(self.steps_per_round, 1 + PATHS_PER_LOOK // (1 + _paths(node)))
        ascent.state[0] = relax(best.data, node, ascent.prices, self.out)
        ascend(best.data, node, ascent, self.out, target, steps, BLEND)
        if (bound := relax(best.data, node, ascent.prices, self.out)) < np.inf:
            best.offer(self.out.levels)
        return bound

    def still_possible(self, node: Shortlists, bound: float) -> Flags:
        """The levels whose penalty does not lift the last bound to the cutoff."""
        return bound + penalties(self.out.value, node.allowed, self.out.levels) < self.best.cutoff


def _paths(node: Shortlists) -> int:
    return int(np.diff(node.clinics.start)[node.birth.site].sum())


def _usual(lists: Lists, few: int) -> Floats:
    """By row, the mean length to the first few sites."""
    first, total = lists.start[:-1], np.append(0, lists.length.cumsum())
    count = np.minimum(np.diff(lists.start), few)
    mean: Floats = (total[first + count] - total[first]) / np.maximum(1, count)
    return mean


def _not_tiny(scale: Floats) -> Floats:
    return np.maximum(scale, 0.01 * scale.mean()) if len(scale) else scale
