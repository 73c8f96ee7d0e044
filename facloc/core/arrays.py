"""Names for the array types in use, and a way through large ones."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.int64]


def blocks(count: int, width: int, cells: int) -> Iterator[slice]:
    """Slices of `count` rows, each of about so many cells, so that a copy of one is small."""
    step = max(1, cells // max(1, width))
    return (slice(first, first + step) for first in range(0, count, step))


def toggled(flags: Flags, position: int) -> Flags:
    changed = flags.copy()
    changed[position] = not flags[position]
    return changed
