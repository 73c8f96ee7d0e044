"""Where points are expected to lie."""

from typing import Any

import numpy as np

Box = tuple[float, float, float, float]  # south, west, north, east

WORLD: Box = (-90, -180, 90, 180)
# Generous boxes, with the ocean islands: south of the equator, and Roraima to Amapá.
_BRAZIL: tuple[Box, ...] = ((-34, -74.1, 0, -28.8), (0, -70.2, 5.4, -49.5))


def within(box: Box, lat: Any, lon: Any) -> Any:
    south, west, north, east = box
    return (south <= lat) & (lat <= north) & (west <= lon) & (lon <= east)


def in_brazil(lat: Any, lon: Any) -> Any:
    return np.logical_or.reduce([within(box, lat, lon) for box in _BRAZIL])


def widened(box: Box, degrees: float) -> Box:
    south, west, north, east = box
    return south - degrees, west - degrees, north + degrees, east + degrees


def surroundings(box: Box) -> Box:
    """The box and as far again as a site that serves it may well lie."""
    south, west, north, east = box
    return widened(box, min(max(1.0, (north - south) / 2, (east - west) / 2), 5.0))


def most(truths: Any) -> bool:
    return bool(2 * np.count_nonzero(truths) > len(truths))
