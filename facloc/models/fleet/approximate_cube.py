"""The approximate hypercube, while nobody waits (Larson, 1975; Jarvis, 1985).

Each base is a loss system of its own, under the calls that reach it. Larson's factor corrects for
bases being busy together. With one vehicle a base, this is Jarvis's iteration.
"""

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.solving.kernel import kernel

NEGLIGIBLE, MOST_ROUNDS = 1e-7, 500


@kernel
def erlang_loss(vehicles: int, load: float) -> float:
    chance = 1.0
    for count in range(1, vehicles + 1):
        chance = load * chance / (count + load * chance)
    return chance


@kernel
def settle(
    order: Positions,
    call_rates: Floats,
    count: Positions,
    service: Floats,
    all_busy: Floats,
    offered: Floats,
    tolerance: float,
) -> Floats:
    """By [place, base]: the chance that a call is answered from there at once.

    `order[place]` lists the bases, first choice first; those with a `count` of 0 are skipped.
    `offered` is each base's load: a guess on the way in, and settled on the way out.
    """
    places, bases = order.shape
    lists = np.empty((places, np.count_nonzero(count)), dtype=np.int64)
    for place in range(places):
        length = 0
        for base in order[place]:
            if count[base]:
                lists[place, length] = base
                length += 1
    given, lengths = np.zeros(lists.shape), np.zeros(places, dtype=np.int64)
    full, free, reaching = np.zeros(bases), np.zeros(bases), np.zeros(bases)
    for round_ in range(MOST_ROUNDS):
        # Each base against an average one of its size.
        for base in np.flatnonzero(count):
            blocked, usual = erlang_loss(count[base], offered[base]), all_busy[count[base]]
            full[base], free[base] = blocked / max(usual, 1e-300), (1 - blocked) / (1 - usual)
        reaching[:] = 0
        for place in range(places):
            passed, so_far, total, length = 0, 1.0, 0.0, 0
            while length < lists.shape[1] and so_far > NEGLIGIBLE and all_busy[passed] > 0:
                base = lists[place, length]
                also_busy = all_busy[passed + count[base]] / all_busy[passed]
                given[place, length] = so_far * free[base] * (1 - also_busy)
                total += given[place, length]
                so_far *= min(1.0, full[base] * also_busy)
                passed, length = passed + count[base], length + 1
            lengths[place] = length
            for rank in range(length):
                given[place, rank] *= (1 - all_busy[-1]) / total
                reaching[lists[place, rank]] += call_rates[place] * given[place, rank]
        change, blend = 0.0, 1.0 if round_ < 20 else 0.5
        for base in np.flatnonzero(count):
            load = reaching[base] / service[base] / (free[base] * (1 - all_busy[count[base]]))
            change = max(change, abs(load - offered[base]) / (1 + load))
            offered[base] += blend * (load - offered[base])
        if change < tolerance:
            break
    by_base = np.zeros((places, bases))
    for place in range(places):
        for rank in range(lengths[place]):
            by_base[place, lists[place, rank]] = given[place, rank]
    return by_base
