"""The nearest shares of the services that nest at each site, and keep the counts and limits."""

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.hierarchical.instance import Limits
from facloc.models.solving.kernel import inlined_kernel, kernel

COUNTS = 3  # the first rows, which hold exactly
MOST_SWEEPS, MOST_TRIES, CLOSE = 4, 30, 1e-4


@kernel
def project(
    pull: Floats, stake: Floats, tied: Flags, rows: Limits, prices: Floats, share: Floats
) -> None:
    """Fill `share` with about the nearest to pull ÷ stake, in a norm weighted by `stake`.

    The rows' `prices` are mended one by one, from where the last call left them. A `tied` service
    has the same share as the next.
    """
    for row in range(len(prices)):
        _charge(pull, rows, row, prices[row])
    for _ in range(MOST_SWEEPS):
        has_moved = False
        for row in range(len(prices)):
            change = _mended(
                pull, stake, tied, rows, row, -np.inf if row < COUNTS else -prices[row]
            )
            if change:
                _charge(pull, rows, row, change)
                prices[row], has_moved = prices[row] + change, True
        if not has_moved:
            break
    for site in range(share.shape[1]):
        for service in range(3):
            mass, weight = _pooled(pull, stake, tied, site, service, 0.0)
            share[service, site] = min(1.0, max(0.0, mass / weight))


@kernel
def _charge(pull: Floats, rows: Limits, row: int, price: float) -> None:
    for entry in range(rows.start[row], rows.start[row + 1]):
        pull[rows.level[entry] - 1, rows.site[entry]] -= price * rows.sign[row]


@kernel
def _mended(
    pull: Floats, stake: Floats, tied: Flags, rows: Limits, row: int, least: float
) -> float:
    """The change of price, `least` or more, at which a row holds: Newton's method in a bracket."""
    change, low, high, leap, sign = 0.0, -np.inf, np.inf, np.inf, rows.sign[row]
    for _ in range(MOST_TRIES):
        excess, slope = -rows.most[row], 0.0
        for entry in range(rows.start[row], rows.start[row + 1]):
            service, site = rows.level[entry] - 1, rows.site[entry]
            mass, weight = _pooled(pull, stake, tied, site, service, sign * change)
            leap = min(leap, weight) if low == -high else leap
            if mass > 0:
                excess += sign * min(1.0, mass / weight)
                slope += (mass < weight) / weight
        if abs(excess) < CLOSE or (excess < 0 and change <= least):
            break
        low, high, leap = (change, high, 4 * leap) if excess > 0 else (low, change, 4 * leap)
        change += excess / slope if slope else np.sign(excess) * leap
        change = max(least, change if low < change < high else (low + high) / 2)
    return change


@inlined_kernel
def _pooled(
    pull: Floats, stake: Floats, tied: Flags, site: int, service: int, charge: float
) -> tuple[float, float]:
    """The pull and stake of this service, with those that must be equal to it to nest."""
    low, middle, top = pull[0, site], pull[1, site], pull[2, site]
    low -= charge * (service == 0)
    middle -= charge * (service == 1)
    top -= charge * (service == 2)
    one, two, three = stake[0, site], stake[1, site], stake[2, site]
    lower = tied[0] or low * two < middle * one
    upper = tied[1] or middle * three < top * two
    if lower and not tied[1]:
        upper = (low + middle) * three < top * (one + two)
    if upper and not tied[0]:
        lower = low * (two + three) < (middle + top) * one
    mass, weight = middle, two
    if lower:
        mass, weight = mass + low, weight + one
    elif service == 0:
        return low, one
    if upper:
        mass, weight = mass + top, weight + three
    elif service == 2:
        return top, three
    return mass, weight
