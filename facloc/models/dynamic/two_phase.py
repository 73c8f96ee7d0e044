"""Few states a period, then the best path; after Galvão and Santibañez-Gonzalez (1990).

Phase 1 solves each period's static p-median. Their sum is a lower bound, and the first schedule
gives an upper one. A network whose travel exceeds its period's least by more than the difference
is in no better schedule. Phase 2 is a forward dynamic programme over the networks that are left.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.problem import Problem
from facloc.models.dynamic.horizon import Horizon
from facloc.models.dynamic.incumbent import Incumbent
from facloc.models.dynamic.nearby import Nearby
from facloc.models.dynamic.scheduled import Scheduled
from facloc.models.dynamic.static import (
    each_period_alone,
    open_sites,
    solve_static,
    static_instance,
)
from facloc.models.dynamic.stepwise import from_first_schedule
from facloc.models.search import Answer, Search

_MOST_STATES, _MOST_SWAPS = 400, 2_000


def solve(problem: Problem, model: Scheduled, search: Search) -> Answer:
    return from_first_schedule(problem, model, search, _two_phases)


def _two_phases(best: Incumbent, _: Nearby) -> None:
    horizon, periods = best.horizon, range(best.horizon.period_count)
    static, least = each_period_alone(best)
    if best.is_done:
        return
    known = np.unique(np.vstack([horizon.before, static, best.solution]), axis=0)
    states = [
        _states(best, period, known, least[period] + best.cost - best.bound) for period in periods
    ]
    if (path := best_path(horizon, states)) is not None:
        best.offer(path)
    best.end_phase("dynamic-programme")


def _states(best: Incumbent, period: int, known: Flags, limit: float) -> tuple[Flags, Floats]:
    """A period's networks, each with the cost of its travel, which is under `limit`.

    They are the p-medians restricted to the sites of the `known` networks, one from each of those
    with its changes paid for; then the networks one swap from these.
    """
    horizon, search, pool = best.horizon, best.search, known.any(axis=0)
    restricted = replace(horizon, unwanted=horizon.unwanted | ~pool)
    seeds = [best.solution[period]]
    for network in (pool, *known):
        if search.is_over():
            break
        fixed = np.where(network, 0, horizon.opening + horizon.closing)
        answer = solve_static(static_instance(restricted, period, fixed), search, roughly=True)
        if (sites := open_sites(horizon, answer)) is not None:
            seeds.append(sites)
    seeds += [network for network in known if network.sum() == horizon.most[period]]
    networks = {network.tobytes(): network for network in seeds}
    for seed in list(networks.values()):
        for pair in product(np.flatnonzero(seed), np.flatnonzero(pool & ~seed)):
            if len(networks) >= _MOST_SWAPS:
                break
            swapped = seed.copy()
            swapped[list(pair)] ^= True
            networks[swapped.tobytes()] = swapped
    states, travel = np.array([*networks.values()]), np.full(len(networks), np.inf)
    alone = replace(horizon, demand=horizon.demand[[period]])
    for position, state in enumerate(states):
        if position and search.is_over():
            break
        if not np.where(state, horizon.unwanted[period], horizon.wanted[period]).any():
            travel[position] = alone.trip_costs(state[np.newaxis]).sum()
    is_seed = np.arange(len(states)) < len({seed.tobytes() for seed in seeds})
    order = np.lexsort((travel, ~is_seed))[:_MOST_STATES]
    order = order[(travel[order] <= limit) | (order == 0)]
    return states[order], travel[order]


def best_path(horizon: Horizon, states: list[tuple[Flags, Floats]]) -> Flags | None:
    """The cheapest way through each period's states, under the cap on changes.

    Only a state's cheapest past is held to the cap on moves, so under that cap one may be missed.
    """
    earlier, cost = horizon.before[np.newaxis], np.zeros(1)
    moved, links = np.zeros_like(earlier), []
    for (networks, travel), cap in zip(states, horizon.cap, strict=True):
        used = earlier.any(axis=0) | networks.any(axis=0) | horizon.guarded
        was, now, gone = (1.0 * flags[:, used] for flags in (earlier, networks, moved))
        opened, closed = (1 - was) @ now.T, was @ (1 - now).T
        moves = horizon.guarded.sum() - (horizon.guarded[used] - gone) @ now.T
        paid = ((1 - was) * horizon.opening[used]) @ now.T + horizon.closing * closed
        total = cost[:, np.newaxis] + paid + travel
        total[(opened + closed > cap) | (moves > horizon.moves)] = np.inf
        links.append(total.argmin(axis=0))
        earlier, cost = networks, total.min(axis=0)
        moved = moved[links[-1]] | (horizon.guarded & ~networks)
    if np.isinf(cost.min()):
        return None
    state, path = cost.argmin(), []
    for (networks, _), link in zip(states[::-1], links[::-1], strict=True):
        path.append(networks[state])
        state = link[state]
    return np.array(path[::-1])
