"""Make a set-covering problem smaller without changing its optimum."""

import numpy as np

from facloc.core.arrays import Flags

LARGEST = 5000  # rows to compare pair by pair


def undominated(sets: Flags) -> Flags:
    """The rows that lie within no other; of equal ones, the first."""
    if len(sets) > LARGEST:
        keep = np.zeros(len(sets), dtype=np.bool_)
        keep[np.unique(np.packbits(sets, axis=1), axis=0, return_index=True)[1]] = True
        return keep
    members = sets.astype(np.float32)
    within = members @ members.T == members.sum(axis=1)[:, np.newaxis]
    earlier = np.tri(len(sets), k=-1, dtype=np.bool_)
    return np.asarray((within & (~within.T | earlier)).sum(axis=1) == 0)
