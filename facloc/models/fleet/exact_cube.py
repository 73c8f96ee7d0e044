"""The hypercube's balance equations, while nobody waits (Larson, 1974).

A state is the set of busy vehicles, as bits. A call goes to a base when all those before it are
busy, so the rates into each vehicle are sums over subsets, and the dispatches sums over supersets.
"""

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.kernel import kernel, reordering_kernel

TOLERANCE, MOST_SWEEPS, OVER_RELAXATION = 2e-9, 20_000, 1.3


@kernel
def _bits(state: int) -> int:
    count = 0
    while state:
        state &= state - 1
        count += 1
    return count


@kernel
def entry_rates(call_rates: Floats, service: Floats, ahead: Positions, mates: Positions) -> Floats:
    """By [state, vehicle]: the rate into the state from that which differs in this vehicle.

    `ahead[place, vehicle]` are the vehicles of the bases before its own, and `mates` those of it.
    """
    vehicles = len(mates)
    rates = np.zeros((1 << vehicles, vehicles))
    for place in range(len(call_rates)):
        for vehicle in range(vehicles):
            rates[ahead[place, vehicle], vehicle] += call_rates[place]
    flat = rates.ravel()
    for bit in range(vehicles):
        width = vehicles << bit
        for start in range(0, len(flat), 2 * width):
            without, within = flat[start : start + width], flat[start + width : start + 2 * width]
            for at in range(width):
                within[at] += without[at]
    for state in range(len(rates)):
        for vehicle in range(vehicles):
            if state >> vehicle & 1:
                rates[state, vehicle] /= 1 + _bits(mates[vehicle] & ~state)
            else:
                rates[state, vehicle] = service[vehicle]
    return rates


@reordering_kernel
def solve_states(rates: Floats, service: Floats, arrivals: float) -> Floats:
    """Gauss-Seidel. Between sweeps, each number of busy vehicles is rescaled to its own balance."""
    states, vehicles = rates.shape
    level, ending = np.zeros(states, dtype=np.int8), np.zeros(states)
    for vehicle in range(vehicles):
        half = 1 << vehicle
        level[half : 2 * half] = level[:half] + 1
        ending[half : 2 * half] = ending[:half] + service[vehicle]
    chance, mass, down = np.ones(states), np.empty(vehicles + 1), np.empty(vehicles + 1)
    stride, last_change = OVER_RELAXATION, np.inf
    for _ in range(MOST_SWEEPS):
        mass[:], down[:] = 0, 0
        for state in range(states):
            mass[level[state]] += chance[state]
            down[level[state]] += chance[state] * ending[state]
        wanted = np.ones(vehicles + 1)
        for busy in range(1, vehicles + 1):
            wanted[busy] = (
                wanted[busy - 1] * arrivals * mass[busy] / down[busy] if down[busy] else 0
            )
        scale = wanted / wanted.sum() / np.maximum(mass, 1e-300)
        for state in range(states):
            chance[state] *= scale[level[state]]
        change = 0.0
        for state in range(states):
            inflow = 0.0
            for vehicle in range(vehicles):
                inflow += rates[state, vehicle] * chance[np.uint64(state ^ 1 << vehicle)]
            balanced = inflow / (ending[state] + arrivals * (state != states - 1))
            change += abs(balanced - chance[state])
            chance[state] = max(balanced / 2, chance[state] + stride * (balanced - chance[state]))
        if change < TOLERANCE:
            break
        if change >= last_change:  # only plain Gauss-Seidel is sure to converge
            stride = 1.0
        last_change = change
    total: float = chance.sum()
    return chance / total


@kernel
def dispatch_chances(chance: Floats, ahead: Positions, mates: Positions) -> Floats:
    """By [place, vehicle]: the chance that a call from there is given to that vehicle at once."""
    given, share = np.empty(ahead.shape), np.empty(len(chance))
    for vehicle in range(len(mates)):
        for state in range(len(chance)):
            is_busy = state >> vehicle & 1
            share[state] = 0 if is_busy else chance[state] / _bits(mates[vehicle] & ~state)
        for bit in range(len(mates)):
            for start in range(0, len(share), 2 << bit):
                for state in range(start, start + (1 << bit)):
                    share[np.uint64(state)] += share[np.uint64(state + (1 << bit))]
        for place in range(len(ahead)):
            given[place, vehicle] = share[ahead[place, vehicle]]
    return given
