"""Distances as the crow flies."""

import numpy as np
from numpy.typing import ArrayLike

from facloc.core.arrays import Floats
from facloc.core.straight_travel import EARTH_RADIUS_KM, in_space
from facloc.network.blocks import OnShare, in_blocks, unwatched

_CELLS_IN_CACHE = 2**16


def great_circle_km(start: ArrayLike, end: ArrayLike) -> Floats:
    """The haversine distance between (latitude, longitude) pairs in degrees; arrays broadcast."""
    lat, lon = np.moveaxis(np.radians(start), -1, 0)
    end_lat, end_lon = np.moveaxis(np.radians(end), -1, 0)
    across = np.cos(lat) * np.cos(end_lat) * np.sin((end_lon - lon) / 2) ** 2
    haversine = np.minimum(1.0, np.sin((end_lat - lat) / 2) ** 2 + across)
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return km


def great_circle_matrix(
    starts: ArrayLike, ends: ArrayLike, per_km: float = 1.0, on_share: OnShare = unwatched
) -> Floats:
    """From each start to each end, × `per_km`. By the chord, which needs one arcsine a pair."""
    rows, columns = in_space(starts) / 2, np.ascontiguousarray(in_space(ends).T) / 2

    def block(part: slice) -> Floats:
        total = np.zeros((len(rows[part]), columns.shape[1]))
        step = np.empty_like(total)
        for axis in range(3):
            np.subtract(rows[part, axis, None], columns[axis], out=step)
            total += np.square(step, out=step)
        np.arcsin(np.sqrt(total.clip(max=1, out=total), out=total), out=total)
        total *= 2 * EARTH_RADIUS_KM * per_km
        return total

    matrix = np.empty((len(rows), columns.shape[1]))
    in_blocks(matrix, block, 1 + _CELLS_IN_CACHE // columns.shape[1], on_share)
    return matrix


def on_chart(points: Floats) -> Floats:
    """Mercator's x and y, in km at the equator. It keeps angles, and so the foot of a normal."""
    lat, lon = np.radians(points).T
    return np.column_stack([EARTH_RADIUS_KM * lon, EARTH_RADIUS_KM * np.arcsinh(np.tan(lat))])
