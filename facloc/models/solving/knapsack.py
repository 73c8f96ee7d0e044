"""The knapsack that surrogate bounds come down to: its linear relaxation, and the 0-1 problem."""

import numpy as np

from facloc.core.arrays import Floats

ROUNDING = 1e-9  # added to the capacity, so that a load that fits exactly is never refused
MOST_WORK, WORK_PER_ITEM = 10_000, 100  # counted in loads looked at


def fill_knapsack(value: Floats, weight: Floats, capacity: float) -> Floats:
    """The share taken of each item: the best ratios first, and a fraction of the last."""
    order, taken = np.argsort(weight / value, kind="stable"), np.empty(len(value))
    room = capacity - (weight[order].cumsum() - weight[order])
    taken[order] = np.divide(room, weight[order], out=np.ones(len(order)), where=weight[order] > 0)
    return taken.clip(0, 1)


def knapsack_bound(
    value: Floats,
    weight: Floats,
    capacity: float,
    *,
    ceiling: float = np.inf,
    work: int = MOST_WORK,
) -> float:
    """The most value in whole items, or `ceiling` if that is less. Values must be above 0.

    It starts from the greedy load, and frees one item at a time on either side of the first that
    does not fit. If the `work` runs out, the result is still an upper bound, and no higher than
    the linear relaxation.
    """
    weightless, capacity = float(value[weight == 0].sum()), capacity * (1 + ROUNDING)
    order = np.flatnonzero(weight)[np.argsort((weight / value)[weight > 0], kind="stable")]
    value, weight = value[order], weight[order]
    split = int(weight.cumsum().searchsorted(capacity, side="right"))
    # The items from `first` up to `last` are free; those before are in, and those after are out.
    first = last = split
    loads, worths = weight[:split].sum(keepdims=True), value[:split].sum(keepdims=True) + weightless
    best, loads = float(worths[0]), np.minimum(loads, capacity)
    while True:
        room = capacity - loads
        fits = room >= 0
        best = float(worths.max(where=fits, initial=best))
        # Room fills at no better a ratio than the next item's; an excess goes at no worse a one.
        gained = room * value[last] / weight[last] if last < len(value) else 0.0
        lost = room * value[first - 1] / weight[first - 1] if first else -np.inf
        bounds = worths + np.where(fits, gained, lost)
        hopeful = bounds > best
        if best >= ceiling or work <= 0 or not hopeful.any():
            return min(ceiling, float(bounds.max(initial=best)))
        if last < len(value) and (not first or last - split <= split - first):
            item, sign, last = last, 1, last + 1
        else:
            item, sign, first = first - 1, -1, first - 1
        loads, worths = loads[hopeful], worths[hopeful]
        loads, worths = _undominated(
            np.append(loads, loads + sign * weight[item]),
            np.append(worths, worths + sign * value[item]),
        )
        work -= len(loads) + WORK_PER_ITEM


def _undominated(loads: Floats, worths: Floats) -> tuple[Floats, Floats]:
    """Those that are worth more than every lighter one."""
    order = np.argsort(loads, kind="stable")
    loads, worths = loads[order], worths[order]
    kept = np.append(True, worths[1:] > np.maximum.accumulate(worths)[:-1])
    return loads[kept], worths[kept]
