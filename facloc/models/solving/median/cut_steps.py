"""The proximal steps of `lagrangean`, for a relaxation with cuts.

A cut's price makes its sites cheaper, and is a *charge* on each of its balls: what the place gains
by being served from outside. So a place has a multiplier for each ring, and at the saddle point
they rise outwards by just those charges. Any multipliers, with any prices of 0 or more, give a
valid bound.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median import lagrangean
from facloc.models.solving.median.cuts import Balls, Cuts
from facloc.models.solving.median.lagrangean import ROUNDING, Dual, Evidence
from facloc.models.solving.median.subproblem import Subproblem

FINER = 0.2  # of the usual stride: the multipliers have little way left to go
CUT_STRIDE, PRICE_STRIDE = 0.3, 0.1  # of the least stride among its places, and of its own price
OUTSIDE_PACE = 0.5  # how fast a ball's `outside` moves, beside a site's share
STEPS_PER_BOUND = 8


class _Strides(NamedTuple):
    place: Floats
    cut: Floats
    outside: Floats


def take_steps_with_cuts(
    sub: Subproblem, dual: Dual, cuts: Cuts, most_steps: int, enough: float
) -> Evidence:
    """Changes `dual` and `cuts` in place, and stops early at a bound of `enough`."""
    balls, count = cuts.balls, len(sub.sites)
    reduced, earlier = np.empty(count), np.empty(count)
    strides, stake, work = _strides(sub, dual, cuts)
    most_steps = min(most_steps, 1 + lagrangean.ENTRIES_PER_CALL // (work + 1))
    without_balls = np.flatnonzero(np.bincount(balls.place, minlength=len(sub.places)) == 0)
    pace, prices = 1 / stake, np.zeros(2)
    order, chosen = np.empty(count, dtype=np.int64), np.zeros(count, dtype=np.bool_)
    bound_if_open, bound_if_closed = np.full(count, -np.inf), np.full(count, -np.inf)
    best_bound, best_chosen, excess = -np.inf, chosen, np.zeros(len(balls.place))
    for step in range(most_steps + 1):
        reduced, earlier = earlier, reduced
        lagrangean.move_multipliers(sub, dual, without_balls, strides.place, reduced)
        _move_rings(sub, dual, balls, strides.place, reduced)
        worth = _move_cuts(dual, cuts, strides, reduced, excess, step > 0)
        if step % STEPS_PER_BOUND == 0 or step == most_steps:
            bound = sub.settled + worth + float(dual.multiplier.sum()) * (1 - ROUNDING)
            bound += lagrangean.choose_sites(sub, reduced, order, chosen)
            lagrangean.price_reversals(sub, reduced, chosen, bound, bound_if_open, bound_if_closed)
            if bound > best_bound:
                best_bound, best_chosen = bound, chosen.copy()
            if bound >= enough:
                break
        dual.share[:] -= pace * (2 * reduced - earlier if step else reduced)
        lagrangean.project(sub, dual.share, pace, prices)
    return Evidence(step, best_bound, best_chosen, bound_if_open, bound_if_closed, stake)


def _strides(sub: Subproblem, dual: Dual, cuts: Cuts) -> tuple[_Strides, Floats, int]:
    """With the sum of the strides that bear on each site, and the entries that a step reads."""
    scale, stake, work = lagrangean.scales(sub, dual, np.empty(len(sub.sites)))
    scale = FINER * scale.clip(min=1e-6 * stake.min())
    by_ball, size, length = scale[cuts.balls.place], np.diff(cuts.first), np.diff(cuts.start)
    by_cut = CUT_STRIDE * np.minimum.reduceat(by_ball[cuts.ball], cuts.first[:-1])
    by_cut += PRICE_STRIDE * cuts.price
    crowd = np.add.reduceat(cuts.times * (dual.share[cuts.site] > 0), cuts.start[:-1])
    on_ball = 2 * by_ball + np.bincount(cuts.ball, by_cut.repeat(size))
    on_site = FINER * stake + np.bincount(cuts.site, cuts.times * by_cut.repeat(length), len(stake))
    strides = _Strides(scale, by_cut / (crowd + OUTSIDE_PACE * size), OUTSIDE_PACE / on_ball)
    return strides, on_site, work + len(cuts.site)


@kernel
def _move_rings(sub: Subproblem, dual: Dual, balls: Balls, scale: Floats, reduced: Floats) -> None:
    """Move the multipliers of the places that have balls, and take their offers off `reduced`.

    Each ring's rises by the share left unserved in it. Where one would fall below the next inwards,
    the two are pooled and move as one, as in isotonic regression.
    """
    room, ball = len(balls.place) + 1, 0
    offers, weights, totals = np.empty(room), np.empty(room), np.empty(room)
    begins = np.empty(room, dtype=np.int64)
    while ball < len(balls.place):
        place, first = balls.place[ball], ball
        while ball < len(balls.place) and balls.place[ball] == place:
            ball += 1
        pools, begin, within = 0, sub.start[place], 1.0
        for ring in range(first, ball + 1):  # the last is the place's own
            if ring < ball:
                end, outside, offer = balls.end[ring], balls.outside[ring], balls.multiplier[ring]
                weight = (balls.crowd[ring] + OUTSIDE_PACE * (1 + (ring > first))) / scale[place]
            else:
                end, outside, offer = sub.start[place + 1], 0.0, dual.multiplier[place]
                weight = (dual.crowd[place] + OUTSIDE_PACE) / scale[place]
            total = weight * offer + within - outside
            while True:
                stride, entry = 1 / weight, np.uint64(begin)
                offer = total * stride
                while entry < np.uint64(end) and sub.cost[entry] < offer:
                    offer -= stride * dual.share[np.uint32(sub.site[entry])]
                    offer, entry = max(offer, sub.cost[entry]), entry + np.uint64(1)
                if not pools or offers[pools - 1] <= offer:
                    break
                pools -= 1
                weight, total, begin = weight + weights[pools], total + totals[pools], begins[pools]
            offers[pools], weights[pools] = offer, weight
            totals[pools], begins[pools] = total, begin
            pools, begin, within = pools + 1, end, outside
        pool, begin = 0, sub.start[place]
        for ring in range(first, ball + 1):
            pool += pool + 1 < pools and begins[pool + 1] <= begin
            end = balls.end[ring] if ring < ball else sub.start[place + 1]
            offer, entry, crowd = min(offers[pool], sub.fallback[place]), np.uint64(begin), 0.0
            while entry < np.uint64(end) and sub.cost[entry] <= offer:
                site = np.uint32(sub.site[entry])
                reduced[site] -= offer - sub.cost[entry]
                crowd, entry = crowd + (dual.share[site] > 0), entry + np.uint64(1)
            if ring < ball:
                balls.multiplier[ring] = offer
                balls.crowd[ring] = max(crowd, 0.9 * balls.crowd[ring])
            else:
                dual.multiplier[place] = offer
                dual.crowd[place] = max(1.0, crowd, 0.9 * dual.crowd[place])
            begin = end


@kernel
def _move_cuts(
    dual: Dual, cuts: Cuts, strides: _Strides, reduced: Floats, excess: Floats, has_moved: bool
) -> float:
    """Raise each price by what its cut falls short, then move each ball's `outside`.

    `excess` is by how much the multipliers rise across a ball's edge, beyond its charge. Returns
    what the cuts add to the bound, besides `reduced`: a place counts for its cheapest ring.
    """
    balls, charge, worth = cuts.balls, np.zeros(len(excess)), 0.0
    for cut in range(len(cuts.price)):
        first, last = np.uint64(cuts.first[cut]), np.uint64(cuts.first[cut + 1])
        start, end = np.uint64(cuts.start[cut]), np.uint64(cuts.start[cut + 1])
        short = needed = (last - first + 1) / 2
        for at in range(first, last):
            short -= balls.outside[np.uint64(cuts.ball[at])]
        for at in range(start, end):
            short -= cuts.times[at] * dual.share[np.uint64(cuts.site[at])]
        price = cuts.price[cut] = max(0.0, cuts.price[cut] + strides.cut[cut] * short)
        if price > 0:
            worth += price * needed * (1 - ROUNDING)
            for at in range(first, last):
                charge[np.uint64(cuts.ball[at])] += price
            for at in range(start, end):
                reduced[np.uint64(cuts.site[at])] -= price * cuts.times[at]
    cheapest, charged = np.inf, 0.0
    for ball in range(len(charge)):
        place = balls.place[ball]
        is_largest = ball + 1 == len(charge) or balls.place[ball + 1] != place
        outer = dual.multiplier[place] if is_largest else balls.multiplier[ball + 1]
        now = outer - balls.multiplier[ball] - charge[ball]
        ahead, excess[ball] = 2 * now - excess[ball] if has_moved else now, now
        balls.outside[ball] = min(
            1.0, max(0.0, balls.outside[ball] - strides.outside[ball] * ahead)
        )
        cheapest, charged = min(cheapest, balls.multiplier[ball] - charged), charged + charge[ball]
        if is_largest:
            worth += min(cheapest - outer, -charged)
            cheapest, charged = np.inf, 0.0
    return worth
