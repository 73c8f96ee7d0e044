"""First multipliers by dual ascent (Erlenkotter, 1978; Galvão, 1980).

The dual of the linear relaxation asks, for every site,

    Σ over places of max(0, multiplier − cost) ≤ fixed cost + price,

where `price` is the dual value of the limit on the number of sites.
"""

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.search import Search
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.subproblem import Subproblem

ENTRIES_PER_CALL = 50_000_000


def ascend(sub: Subproblem, is_open: Flags, search: Search) -> Floats:
    """Raise the multipliers in turn until each is blocked, at a price read from a good plan."""
    at_limit = np.count_nonzero(is_open) >= sub.most
    slack = sub.fixed + (_best_gain(sub, is_open) if at_limit else 0.0)
    multiplier = sub.cost[sub.start[:-1]]
    blocked = np.zeros(len(multiplier), dtype=np.bool_)
    while _raise_multipliers(sub, multiplier, slack, blocked) and not search.is_over():
        pass
    return multiplier


def ascend_from_plan(sub: Subproblem, is_open: Flags, search: Search) -> tuple[Floats, Flags]:
    """The same, from what each place pays under the plan. Also gives the sites left without slack.

    The price is the least at which those first multipliers are feasible.
    """
    place = np.repeat(np.arange(len(sub.fallback)), np.diff(sub.start))
    site, cost = sub.site[: len(place)], sub.cost[: len(place)]
    multiplier = sub.fallback.copy()
    np.minimum.at(multiplier, place[is_open[site]], cost[is_open[site]])
    offered = np.bincount(site, np.maximum(0, multiplier[place] - cost), len(is_open))
    allowance = sub.fixed + (offered - sub.fixed).max(initial=0)
    slack, blocked = np.maximum(0, allowance - offered), np.zeros(len(multiplier), dtype=np.bool_)
    while _raise_multipliers(sub, multiplier, slack, blocked) and not search.is_over():
        pass
    return multiplier, slack <= 1e-9 * allowance


@kernel
def _best_gain(sub: Subproblem, is_open: Flags) -> float:
    """What one more site would save."""
    gain = -sub.fixed
    for place in range(len(sub.fallback)):
        end, paying = sub.start[place], sub.fallback[place]
        while end < sub.start[place + 1] and not is_open[sub.site[end]]:
            end += 1
        if end < sub.start[place + 1]:
            paying = sub.cost[end]
        for entry in range(sub.start[place], end):
            gain[sub.site[entry]] += paying - sub.cost[entry]
    best = 0.0
    for saving in gain:
        best = max(best, saving)
    return best


@kernel
def _raise_multipliers(sub: Subproblem, multiplier: Floats, slack: Floats, blocked: Flags) -> bool:
    """Go on with the ascent for a while; say whether any multiplier can still rise."""
    work, rising = ENTRIES_PER_CALL, True
    while rising and work > 0:
        rising = False
        for place in range(len(multiplier)):
            if blocked[place]:
                continue
            first, end, old = sub.start[place], sub.start[place + 1], multiplier[place]
            level = first
            while level < end and sub.cost[level] <= old:
                level += 1
            # Strides grow with the list, which keeps the whole ascent linear in its length.
            level += (level - first) // 8
            target = sub.cost[level] if level < end else sub.fallback[place]
            level = min(level, end)
            new = target
            for entry in range(first, level):
                new = min(new, max(old, sub.cost[entry]) + slack[sub.site[entry]])
            for entry in range(first, level):
                used = max(0.0, new - max(old, sub.cost[entry]))
                slack[sub.site[entry]] = max(0.0, slack[sub.site[entry]] - used)
            multiplier[place] = new
            blocked[place] = new < target or new >= sub.fallback[place]
            rising |= not blocked[place]
            work -= 3 * (level - first)
    return rising
