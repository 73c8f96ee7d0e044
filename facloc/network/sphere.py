"""Distances as the crow flies."""

import numpy as np
from numpy.typing import ArrayLike

from facloc.core.arrays import Floats
from facloc.core.straight_travel import EARTH_RADIUS_KM, Sphere
from facloc.core.travel import Travel
from facloc.network.blocks import DECIMALS, OnShare, in_blocks, unwatched

_CELLS_IN_CACHE = 2**16


def great_circle_km(start: ArrayLike, end: ArrayLike) -> Floats:
    """The haversine distance between (latitude, longitude) pairs in degrees; arrays broadcast."""
    lat, lon = np.moveaxis(np.radians(start), -1, 0)
    end_lat, end_lon = np.moveaxis(np.radians(end), -1, 0)
    across = np.cos(lat) * np.cos(end_lat) * np.sin((end_lon - lon) / 2) ** 2
    haversine = np.minimum(1.0, np.sin((end_lat - lat) / 2) ** 2 + across)
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return km


class _RoundedSphere(Sphere):
    """To as many decimals as travel over roads."""

    def _trips(self, lines: Floats) -> Floats:
        return np.round(super()._trips(lines), DECIMALS, out=lines)

    def _lines(self, trips: Floats) -> Floats:
        return super()._lines(trips + 10.0**-DECIMALS)


def great_circles(starts: ArrayLike, ends: ArrayLike, per_km: float = 1.0) -> Travel:
    """From each start to each end, × `per_km`."""
    return _RoundedSphere.of_degrees(starts, ends, per_km)


def great_circle_matrix(
    starts: ArrayLike, ends: ArrayLike, per_km: float = 1.0, on_share: OnShare = unwatched
) -> Floats:
    """The same as a matrix, on every core."""
    lines = Sphere.of_degrees(starts, ends, per_km)
    matrix = np.empty(lines.shape)
    in_blocks(matrix, lines.block, 1 + _CELLS_IN_CACHE // lines.shape[1], on_share)
    return matrix


def on_chart(points: Floats) -> Floats:
    """Mercator's x and y, in km at the equator. It keeps angles, and so the foot of a normal."""
    lat, lon = np.radians(points).T
    return np.column_stack([EARTH_RADIUS_KM * lon, EARTH_RADIUS_KM * np.arcsinh(np.tan(lat))])
