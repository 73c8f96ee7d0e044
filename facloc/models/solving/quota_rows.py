"""Quotas as one-sided rows, for the methods that put a price on each or count its breaches."""

from collections.abc import Iterable, Iterator

import numpy as np

from facloc.core.arrays import Floats
from facloc.models.solving.site_limits import Quota


def quota_rows(quotas: Iterable[Quota], sites: int) -> tuple[Floats, Floats]:
    """`use[row, site]` and `limit[row]`: the quotas hold where use @ is_open ≤ limit."""
    rows = list(sides(quotas))
    use = np.array([sign * one.sites for one, sign, _ in rows]).reshape(len(rows), sites)
    return use, np.array([limit for *_, limit in rows], dtype=np.float64)


def sides(quotas: Iterable[Quota]) -> Iterator[tuple[Quota, float, float]]:
    """Each row's quota, sign and limit."""
    for one in quotas:
        if one.at_least > 0:
            yield one, -1.0, -one.at_least
        if one.at_most < one.sites.sum():
            yield one, 1.0, one.at_most
