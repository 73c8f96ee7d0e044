"""Join segments into chains that run from one junction to the next."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.network.streets import Streets


class Chain(NamedTuple):
    """Road segments joined end to end, between two junctions.

    `way` is that of the first segment. Minutes are inf in a direction that is closed.
    """

    vertices: list[int]
    way: int
    km: float
    minutes_there: float
    minutes_back: float


def chains(streets: Streets, kph: Floats, kinds: Positions, kept: Positions) -> Iterator[Chain]:
    """`kph[way]` holds both directions, and `kinds` is by way too.

    A chain ends at a fork, at one of the `kept` vertices, or where the kind of road or its open
    directions change.
    """
    # Step s runs along segment s, and step s + count against it.
    count, way = len(streets.way), np.tile(streets.way, 2)
    start, end = np.append(streets.tail, streets.head), np.append(streets.head, streets.tail)
    opposite, speed = np.roll(np.arange(2 * count), count), kph[streets.way].T.ravel()
    km, is_open = np.tile(streets.km, 2), speed > 0
    minutes = np.where(is_open, 60 * km / np.where(is_open, speed, 1), np.inf)

    passes = np.bincount(start, minlength=len(streets.points)) == 2
    passes[kept] = False
    middle = np.flatnonzero(passes[start])
    one, other = middle[np.argsort(start[middle], kind="stable")].reshape(-1, 2).T
    alike = kinds[way[one]] == kinds[way[other]]
    alike &= (is_open[opposite[one]] == is_open[other]) & (is_open[opposite[other]] == is_open[one])
    following = np.full(2 * count, -1)
    following[opposite[one[alike]]], following[opposite[other[alike]]] = other[alike], one[alike]

    onward, ends, reverse = following.tolist(), end.tolist(), opposite.tolist()
    lengths, times, walked = km.tolist(), minutes.tolist(), set()
    for first in np.flatnonzero(following[opposite] < 0).tolist():
        if first in walked:
            continue
        steps = [first]
        while (step := onward[steps[-1]]) >= 0:
            steps.append(step)
        walked.add(reverse[steps[-1]])
        yield Chain(
            [ends[reverse[first]], *(ends[step] for step in steps)],
            int(way[first]),
            sum(lengths[step] for step in steps),
            sum(times[step] for step in steps),
            sum(times[reverse[step]] for step in steps),
        )
