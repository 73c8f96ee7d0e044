"""Odd-cycle cuts, which the relaxation breaks where it opens sites by halves.

A *ball* is a place's sites within some cost. Either one of them is open, or the place is served
from `outside`. Add that up over an odd number k of balls, halve it and round up:

    Σ outside[ball] + Σ ⌈balls that hold the site ÷ 2⌉ × open[site] ≥ (k + 1) ÷ 2.

This holds for any odd set of balls (a {0, ½} cut: Caprara and Fischetti, 1996). A cut is therefore
kept as its balls alone, and is written out anew for each subproblem.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.subproblem import Subproblem


class Balls(NamedTuple):
    """In order of `place`, then of `radius`. A ball's entries stop before `end`.

    Its sites that lie in no smaller ball are its *ring*, with a `multiplier` and a `crowd` of its
    own. The place's are for the sites beyond its largest ball.
    """

    place: Positions
    radius: Floats
    end: Positions
    outside: Floats
    multiplier: Floats
    crowd: Floats

    def at(self, which: Positions | Flags) -> "Balls":
        return Balls._make(column[which] for column in self)


class Cuts(NamedTuple):
    """A cut has the balls `ball[first[cut] : first[cut + 1]]`, and the multiplier `price`.

    Written out, it counts the sites `site[start[cut] : start[cut + 1]]` so many `times` each.
    """

    balls: Balls
    first: Positions
    ball: Positions
    price: Floats
    start: Positions
    site: Positions
    times: Floats

    @property
    def owner(self) -> Positions:
        """The cut of each item of `ball`."""
        return np.repeat(np.arange(len(self.price)), np.diff(self.first))

    def narrowed(self, before: Subproblem, after: Subproblem) -> "Cuts":
        """A copy for what remains of a subproblem, without the balls that are now decided."""
        if not len(self.price) or not len(after.places):
            return NO_CUTS
        places = before.places[self.balls.place]
        place = after.places.searchsorted(places).clip(max=len(after.places) - 1)
        radius = self.balls.radius
        end = _ends(after, place, radius)
        undecided = (after.places[place] == places) & (end > after.start[place])
        stays = (undecided & (radius < after.fallback[place]))[self.ball]
        balls = self.balls._replace(place=place, end=end)
        return _written(after, balls, self.owner[stays], self.ball[stays], self.price)

    def renewed(self, sub: Subproblem, balls: Balls, owner: Positions, ball: Positions) -> "Cuts":
        """The cuts that have a price, and new ones: each `ball` of `balls` joins its `owner`."""
        stays = self.price[self.owner] > 0
        return _written(
            sub,
            Balls._make(map(np.concatenate, zip(self.balls, balls, strict=True))),
            np.append(self.owner[stays], owner + len(self.price)),
            np.append(self.ball[stays], ball + len(self.balls.place)),
            np.append(self.price, np.zeros(owner.max(initial=-1) + 1)),
        )


_NONE, _NOTHING, _ZERO = np.empty(0, dtype=np.int64), np.empty(0), np.zeros(1, dtype=np.int64)
_NO_BALLS = Balls(_NONE, _NOTHING, _NONE, _NOTHING, _NOTHING, _NOTHING)
NO_CUTS = Cuts(_NO_BALLS, _ZERO, _NONE, _NOTHING, _ZERO, _NONE, _NOTHING)


def _written(
    sub: Subproblem, balls: Balls, owner: Positions, ball: Positions, price: Floats
) -> Cuts:
    """The cuts that have an odd number of balls. Of equal balls, the first stands for all."""
    size = np.bincount(owner, minlength=len(price))
    is_odd = (size % 2 == 1) & (size > 1)
    used, ball = np.unique(ball[is_odd[owner]], return_inverse=True)
    _, distinct, same = np.unique(balls.end[used], return_index=True, return_inverse=True)
    balls, ball = balls.at(used[distinct]), same[ball]
    first = np.append(0, size[is_odd].cumsum())
    written = _count_sites(sub, balls, first, ball)
    return Cuts(balls, first, ball, price[is_odd], *written)


@kernel
def _ends(sub: Subproblem, place: Positions, radius: Floats) -> Positions:
    end = np.empty(len(place), dtype=np.int64)
    for ball in range(len(place)):
        entry = sub.start[place[ball]]
        while entry < sub.start[place[ball] + 1] and sub.cost[entry] <= radius[ball]:
            entry += 1
        end[ball] = entry
    return end


@kernel
def _count_sites(
    sub: Subproblem, balls: Balls, first: Positions, ball: Positions
) -> tuple[Positions, Positions, Floats]:
    room = 1
    for one in ball:
        room += balls.end[one] - sub.start[balls.place[one]]
    start, site = np.zeros(len(first), dtype=np.int64), np.empty(room, dtype=np.int64)
    times, held, written = np.empty(room), np.zeros(len(sub.fixed), dtype=np.int64), 0
    for cut in range(len(first) - 1):
        for one in ball[first[cut] : first[cut + 1]]:
            for entry in range(sub.start[balls.place[one]], balls.end[one]):
                site[written] = option = sub.site[entry]
                written += held[option] == 0
                held[option] += 1
        for at in range(start[cut], written):
            times[at], held[site[at]] = (held[site[at]] + 1) // 2, 0
        start[cut + 1] = written
    return start, site[:written].copy(), times[:written].copy()
