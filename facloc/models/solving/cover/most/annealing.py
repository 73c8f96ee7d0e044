"""Annealing that moves one facility, or all those at one site."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.problem import Problem
from facloc.models.search import Search
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.kernel import inlined_kernel, kernel
from facloc.models.solving.view import View

NEIGHBOURS, PLACES_COMPARED = 48, 40
FAR = 4096  # the draws from which long moves choose; a power of 2
TRIES = 12  # the options that a step compares
WORK_PER_LOOK = 10_000_000  # entries of lists

# A place's state packs its two counts: the first service's below, and the second's above.
_SHIFT = 32
_FIRST, _SECOND = 1, 1 << _SHIFT
_BOTH = _FIRST + _SECOND


class Annealer:
    """The lists of a coverage, as the kernels read them. Call `favour` before `anneal`."""

    def __init__(self, coverage: Coverage, search: Search) -> None:
        self.coverage, self.search, layout = coverage, search, coverage.layout
        offers = coverage.reach[0] + 2 * coverage.reach[-1]
        self.lists = (
            offers.indptr.astype(np.int64),
            offers.indices.astype(np.uint32),
            offers.data.astype(np.int8),
        )
        members, *rules = layout.tallies
        self.rules = members.indptr.astype(np.int64), members.indices.astype(np.int64), *rules
        self.length = 10 + (offers.nnz + members.nnz // TRIES) / len(layout.kind)
        self.neighbours = np.full((len(layout.kind), NEIGHBOURS), -1, dtype=np.int32)
        self.far = np.zeros((len(layout.counts), FAR), dtype=np.int64)
        self.rng = np.random.default_rng(search.seed)

    def find_neighbours(self) -> None:
        """Until then, every move is a long one."""
        layout, (starts, places, services) = self.coverage.layout, self.lists
        shape = len(self.coverage.worth), len(layout.kind)
        by_place = csc_array((services, places, starts), shape).tocsr()
        turned = by_place.indptr.astype(np.int64), by_place.indices.astype(np.uint32)
        part = int(WORK_PER_LOOK * shape[0] / PLACES_COMPARED / (1 + len(places))) + 1
        for first in range(0, len(layout.kind), part):
            if not self.search.is_over():
                own = self.neighbours[first : first + part]
                _most_alike(self.lists, turned, layout.kind, layout.high, first, own)

    def favour(self, odds: Floats) -> None:
        """From now on, a long move goes to an option by its `odds`."""
        layout = self.coverage.layout
        odds = odds * (layout.high > layout.low) + 1e-100
        for kind, far in enumerate(self.far):
            if len(own := np.flatnonzero(layout.kind == kind)):
                far[:] = self.rng.choice(own, len(far), p=odds[own] / odds[own].sum())

    def anneal(
        self,
        start: Positions,
        heats: tuple[float, float],
        sweeps: int,
        *,
        free: Flags | bool = True,
        worth: Floats | None = None,
        afresh: bool = False,
    ) -> Positions:
        """The best plan met while cooling. Facilities at `free` options get `sweeps` steps each.

        `worth` replaces that of the coverage. `afresh` forgets the start, and the hotter half.
        """
        coverage, layout = self.coverage, self.coverage.layout
        low = np.where(free, layout.low, start)
        steps = sweeps * int((start - low).sum())
        placed, best, record = start.copy(), start.copy(), np.array([-np.inf])
        looks = int(steps * TRIES * self.length / WORK_PER_LOOK) + 1 + afresh
        for look, (hot, cold) in enumerate(pairwise(np.geomspace(*heats, looks + 1))):
            if self.search.is_over():
                break
            if afresh and look == looks // 2:
                best[:], record[0] = placed, -np.inf
            _anneal(
                (self.lists, self.rules, (layout.kind, low, layout.high)),
                (coverage.worth if worth is None else worth, len(coverage.reach) == 1),
                (self.neighbours, self.far),
                (placed, best, record),
                (hot, cold, steps // looks, int(self.rng.integers(2**62))),
            )
        return best


def run_every_kernel() -> None:
    view = View.unruled(Problem.from_matrix(1 - np.eye(2)), {})
    coverage = Coverage.of(Layout.of(view, (1,)), [within(view, 0)], np.ones((2, 1)) * [0, 1])
    annealer = Annealer(coverage, Search())
    annealer.find_neighbours()
    annealer.anneal(np.array([1, 0]), (1.0, 1.0), 1)


@kernel
def _most_alike(
    lists: Any, turned: Any, kind: Positions, high: Positions, first: int, neighbours: Any
) -> None:
    """For the options from `first`: those of the same kind that share most of their places."""
    (starts, places, _), (place_starts, options) = lists, turned
    shared, met = np.zeros(len(kind), dtype=np.int64), np.empty(len(kind) + 1, dtype=np.int64)
    likeness = np.empty(NEIGHBOURS)
    for option in range(first, first + len(neighbours)):
        size, count, row = starts[option + 1] - starts[option], 0, neighbours[option - first]
        stride = 1 + size // PLACES_COMPARED
        for entry in range(starts[option], starts[option + 1], stride):
            for at in range(place_starts[places[entry]], place_starts[places[entry] + 1]):
                met[count] = options[at]
                count += shared[options[at]] == 0
                shared[options[at]] += stride
        likeness[:], row[:] = 0, -1
        for other in met[:count]:
            alike = shared[other] / (size + starts[other + 1] - starts[other])
            if (
                alike > likeness[-1]
                and other != option
                and kind[other] == kind[option]
                and high[other]
            ):
                hole = NEIGHBOURS - 1
                while hole and likeness[hole - 1] < alike:
                    likeness[hole], row[hole] = likeness[hole - 1], row[hole - 1]
                    hole -= 1
                likeness[hole], row[hole] = alike, other
            shared[other] = 0


@inlined_kernel
def _worth(worth: Floats, place: int, state: int) -> Any:
    return worth[place, np.uint64(min(state & (_SECOND - 1), state >> _SHIFT, worth.shape[1] - 1))]


@inlined_kernel
def _offer(services: int) -> Any:
    return (services & 1) + (np.int64(services >> 1) << _SHIFT)


@inlined_kernel
def _sum_at(values: Floats, places: Any, first: Any, last: Any) -> Any:
    """In four sums at a time, which is quicker than the processor's own gathering."""
    one, two, three, four = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(4)
    a = b = c = d = 0.0
    while first + four <= last:
        a += values[places[first]]
        b += values[places[first + one]]
        c += values[places[first + two]]
        d += values[places[first + three]]
        first += four
    for entry in range(first, last):
        a += values[places[entry]]
    return a + b + c + d


@kernel
def _shift(
    lists: Any,
    worth: Floats,
    state: Positions,
    now: Floats,
    one_more: Floats,
    option: int,
    change: int,
) -> float:
    """Add `change` facilities at the option, and return what that gains."""
    starts, places, services = lists
    gain = 0.0
    for entry in range(np.uint64(starts[option]), np.uint64(starts[option + 1])):
        place = places[entry]
        state[place] = after = state[place] + change * _offer(services[entry])
        value = _worth(worth, place, after)
        gain += value - now[place]
        now[place], one_more[place] = value, _worth(worth, place, after + _BOTH) - value
    return gain


@kernel
def _tally(rules: Any, cells: Positions, sums: Positions, option: int, change: int) -> int:
    """Likewise for the rules; it returns how many more of them are broken."""
    starts, members, cap, rule, at_least, at_most = rules
    broken = 0
    for cell in members[starts[option] : starts[option + 1]]:
        before = min(cells[cell], cap[cell])
        cells[cell] += change
        step = min(cells[cell], cap[cell]) - before
        if step:
            own = rule[cell]
            broken -= (sums[own] < at_least[own]) | (sums[own] > at_most[own])
            sums[own] += step
            broken += (sums[own] < at_least[own]) | (sums[own] > at_most[own])
    return broken


@inlined_kernel
def _draw(seed: Any) -> Any:
    """The next state of Marsaglia's xorshift, which is several times quicker than NumPy's."""
    seed ^= seed << np.uint64(13)
    seed ^= seed >> np.uint64(7)
    return seed ^ (seed << np.uint64(17))


@inlined_kernel
def _share(seed: Any) -> Any:
    return ((seed >> np.uint64(11)) + 0.5) / 2.0**53


@kernel
def _anneal(options: Any, values: Any, moves: Any, plans: Any, schedule: Any) -> None:
    """Each step lifts a facility, and puts it down by the Boltzmann odds of a few options."""
    lists, rules, (kind, low, high) = options
    (starts, places, services), (worth, is_one_service), (neighbours, far) = lists, values, moves
    (placed, best, record), (hot, cold, steps, seed) = plans, schedule
    state, now, one_more = (
        np.zeros(len(worth), np.int64),
        np.zeros(len(worth)),
        np.zeros(len(worth)),
    )
    for place in range(len(worth)):
        now[place], one_more[place] = worth[place, 0], worth[place, 1] - worth[place, 0]
    cells, sums = np.zeros(len(rules[2]), np.int64), np.zeros(len(rules[4]), np.int64)
    value, units, movable = now.sum(), np.empty(placed.sum(), np.int64), 0
    for option in range(len(placed)):
        if placed[option]:
            value += _shift(lists, worth, state, now, one_more, option, placed[option])
            _tally(rules, cells, sums, option, placed[option])
        for _ in range(placed[option] - low[option]):
            units[movable] = option
            movable += 1
    record[0] = max(record[0], value)
    best_units, is_better = units.copy(), False
    random, heat, cooling = np.uint64(seed + 1), hot, (cold / hot) ** (1 / max(steps, 1))
    for _ in range(steps if movable else 0):
        random, heat = _draw(random), heat * cooling
        unit = int(_share(random) * movable)
        home = units[unit]
        size = placed[home] - low[home] if random & np.uint64(1) else 1
        loss = -_shift(lists, worth, state, now, one_more, home, -size)
        broken = _tally(rules, cells, sums, home, -size)
        random = _draw(random)
        chosen, top = home, loss - heat * np.log(-np.log(_share(random)))
        for attempt in range(TRIES):
            random = _draw(random)
            option = int(neighbours[home, int(NEIGHBOURS * _share(random) ** 2)])
            if option < 0 or attempt < 2:
                option = far[kind[home], np.int64(random & np.uint64(FAR - 1))]
            if option == home or placed[option] + size > high[option]:
                continue
            gain, first, last = 0.0, np.uint64(starts[option]), np.uint64(starts[option + 1])
            if is_one_service and size == 1:
                gain = _sum_at(one_more, places, first, last)
            else:
                for entry in range(first, last):
                    place = places[entry]
                    after = state[place] + size * _offer(services[entry])
                    gain += _worth(worth, place, after) - now[place]
            if gain < top - 12 * heat:
                continue
            random = _draw(random)
            merit = gain - heat * np.log(-np.log(_share(random)))
            if merit > top:
                if broken + _tally(rules, cells, sums, option, size) == 0:
                    chosen, top = option, merit
                _tally(rules, cells, sums, option, -size)
        value += _shift(lists, worth, state, now, one_more, chosen, size) - loss
        _tally(rules, cells, sums, chosen, size)
        if chosen != home:
            placed[home] -= size
            placed[chosen] += size
            units[unit] = chosen
            for other in range(movable if size > 1 else 0):
                if units[other] == home:
                    units[other] = chosen
            if value > record[0] + 1e-10 * abs(record[0]):
                record[0], is_better = value, True
                for other in range(movable):
                    best_units[other] = units[other]
    if is_better:
        for option in range(len(best)):
            best[option] = low[option]
        for option in best_units[:movable]:
            best[option] += 1
