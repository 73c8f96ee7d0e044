"""Find odd-cycle cuts that the relaxation's shares break.

A cut is broken by half of what its *losses* leave of 1. A ball loses the share open in it, plus
twice the share served from outside, less 1. A site that an odd number of the balls hold loses its
share. So the search is for *items*, balls and single sites, that lose little and together hold
every site an even number of times: elimination modulo 2, in one neighbourhood at a time.
"""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.kernel import kernel
from facloc.models.solving.median.cuts import Balls, Cuts
from facloc.models.solving.median.lagrangean import Dual
from facloc.models.solving.median.subproblem import Subproblem

SURE = 0.01  # a share this near to 0 or 1 counts as that
MOST_LOSS = 0.98
MOST_NEIGHBOURHOODS, MOST_WORK = 1000, 200_000_000  # in a round, between two looks at the clock
FEWEST_SITES, MOST_SITES = 16, 62  # in a neighbourhood, whose sites are the bits of one integer
BALLS_PER_PLACE = 32  # on average, at most
NOISE = 0.05  # added to the balls' losses, so that each round finds other cuts


class _Items(NamedTuple):
    """The first `balls` of them are balls. An item has the unsure sites from `site[start[item]]`,
    and a site is in the items from `item[first[site]]`. `order` is by loss, with noise."""

    balls: int
    loss: Floats
    order: Positions
    start: Positions
    site: Positions
    first: Positions
    item: Positions


def with_broken_cuts(sub: Subproblem, dual: Dual, cuts: Cuts, rng: np.random.Generator) -> Cuts:
    """The cuts that still have a price, and new ones."""
    unsure = np.flatnonzero((dual.share > SURE) & (dual.share < 1 - SURE))
    label = np.zeros(len(sub.sites), dtype=np.int64)
    label[unsure] = rng.integers(1, 2**40, len(unsure))
    place, end, labels, figures = _tight_balls(sub, dual, cuts.balls, label)
    outside, multiplier, loss, leeway = figures.T
    rank = loss + NOISE * (1 - leeway / leeway.max(initial=1e-300) * rng.random(len(loss)))
    order = np.argsort(rank, kind="stable")
    order = order[np.unique(labels[order], return_index=True)[1]]  # one for the same unsure sites
    balls = Balls(place, sub.cost[end - 1], end, outside, multiplier, np.ones(len(end))).at(order)

    size = balls.end - sub.start[balls.place]
    item = np.repeat(np.arange(len(order)), size)
    site = sub.site[np.arange(len(item)) + (balls.end - size.cumsum())[item]]
    item = np.append(item[label[site] > 0], len(order) + np.arange(len(unsure)))
    site = np.append(site[label[site] > 0], unsure)
    by_site = np.argsort(site, kind="stable")
    items = _Items(
        balls=len(order),
        loss=np.append(loss[order], dual.share[unsure]),
        order=np.argsort(np.append(rank[order], dual.share[unsure]), kind="stable"),
        start=item.searchsorted(np.arange(len(order) + len(unsure) + 1)),
        site=site,
        first=site[by_site].searchsorted(np.arange(len(label) + 1)),
        item=item[by_site],
    )
    seeds = rng.permutation(unsure)[: min(MOST_NEIGHBOURHOODS, 1 + MOST_WORK // (len(site) + 1))]
    limits = FEWEST_SITES * (MOST_SITES / FEWEST_SITES) ** rng.random(len(seeds))
    found = np.full((len(seeds), MOST_SITES + 1), -1)
    _find_odd_sets(items, seeds, limits, found)
    found = np.unique(np.sort(found, axis=1), axis=0)
    owner, column = np.nonzero(found >= 0)
    return cuts.renewed(sub, balls, owner, found[owner, column])


@kernel
def _tight_balls(
    sub: Subproblem, dual: Dual, known: Balls, label: Positions
) -> tuple[Positions, Positions, Positions, Floats]:
    """The balls that lose little, each ending between two sites that have a share.

    Returns their places, ends and sums of labels; and a row for each of `outside`, `multiplier`,
    loss, and the cost between those two sites, which limits what a cut can gain.
    """
    room, count, ring = BALLS_PER_PLACE * len(sub.fallback), 0, 0
    places, ends = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64)
    sums, figures = np.empty(room, dtype=np.int64), np.empty((room, 4))
    for place in range(len(sub.fallback)):
        entry, last = sub.start[place], sub.start[place + 1]
        inside, outside, labels, inner = 0.0, 1.0, 0, 0.0
        while ring < len(known.place) and known.place[ring] < place:
            ring += 1
        while inside < 1 + MOST_LOSS and count < room:
            while entry < last and dual.share[sub.site[entry]] <= SURE:
                entry += 1
            outer = sub.cost[entry] if entry < last else sub.fallback[place]
            multiplier, larger = dual.multiplier[place], ring
            while larger < len(known.place) and known.place[larger] == place:
                if known.radius[larger] >= inner:
                    outside = max(outside, known.outside[larger])
                    multiplier = min(multiplier, known.multiplier[larger])
                larger += 1
            loss = inside + 2 * outside - 1
            if labels and outer > inner and loss < MOST_LOSS:
                end = entry
                while sub.cost[end - 1] > max(multiplier, inner) or sub.cost[end - 1] >= outer:
                    end -= 1
                places[count], ends[count], sums[count] = place, end, labels
                figures[count, 0], figures[count, 1] = outside, multiplier
                figures[count, 2] = max(0.0, loss)
                figures[count, 3] = max(0.0, min(outer, 2 * multiplier) - inner)
                count += 1
            if entry == last or not label[sub.site[entry]]:
                break
            share = dual.share[sub.site[entry]]
            inside, outside = inside + share, max(0.0, outside - share)
            labels, inner, entry = labels + label[sub.site[entry]], outer, entry + 1
    return places[:count], ends[:count], sums[:count], figures[:count]


@kernel
def _find_odd_sets(items: _Items, seeds: Positions, limits: Floats, found: Positions) -> None:
    """Around each seed, the cut that is most broken for its size: its balls, in a row of `found`.

    Items join a basis, least loss first. Each site is the sum of the `members` in `made_of`, and
    of the sites in `rest`. An item whose sites leave no rest closes a cycle.
    """
    number, near = np.empty(len(items.first), dtype=np.int64), np.empty(MOST_SITES, dtype=np.int64)
    rest, made_of = np.empty(MOST_SITES, dtype=np.int64), np.empty(MOST_SITES, dtype=np.int64)
    members, seen = np.empty(MOST_SITES + 1, dtype=np.int64), np.zeros(len(items.loss), np.int64)
    for site in range(len(number)):
        number[site] = -1
    for turn in range(len(seeds)):
        near[0], number[seeds[turn]] = seeds[turn], 0
        count = _neighbourhood(items, limits[turn], turn + 1, near, number, seen)
        for at in range(count):
            rest[at], made_of[at] = 1 << at, 0
        rank, best = 0, 0.0
        for item in items.order:
            if seen[item] != turn + 1 or 1 - items.loss[item] <= best * np.sqrt(3):
                continue
            left, parts, members[rank] = 0, 1 << rank, item
            for at in range(items.start[item], items.start[item + 1]):
                own = number[items.site[at]]
                left, parts = left ^ rest[own], parts ^ made_of[own]
            if left:
                for at in range(count):
                    if rest[at] & left & -left:
                        rest[at], made_of[at] = rest[at] ^ left, made_of[at] ^ parts
                rank += 1
                continue
            lost, size = 0.0, 0
            for at in range(rank + 1):
                lost += (parts >> at & 1) * items.loss[members[at]]
                size += (parts >> at & 1) * (members[at] < items.balls)
            if size % 2 and lost < MOST_LOSS and (1 - lost) / np.sqrt(size) > best:
                best = (1 - lost) / np.sqrt(size)
                for at in range(rank + 1):
                    is_in = parts >> at & 1 and members[at] < items.balls
                    found[turn, at] = members[at] if is_in else -1
        for at in range(count):
            number[near[at]] = -1


@kernel
def _neighbourhood(
    items: _Items, limit: float, mark: int, near: Positions, number: Positions, seen: Positions
) -> int:
    """From the first site of `near`, add whole items, breadth first, and count the sites.

    A site's `number` is its position in `near`. An item is `seen` as `mark` if it fits.
    """
    count, done = 1, 0
    while done < count:
        for one in range(items.first[near[done]], items.first[near[done] + 1]):
            item = items.item[one]
            if abs(seen[item]) == mark:
                continue
            with_it = count
            for at in range(items.start[item], items.start[item + 1]):
                with_it += number[items.site[at]] < 0
            seen[item] = mark if with_it <= limit else -mark
            if count < with_it <= limit:
                for at in range(items.start[item], items.start[item + 1]):
                    if number[items.site[at]] < 0:
                        near[count], number[items.site[at]] = items.site[at], count
                        count += 1
        done += 1
    return count
