"""Maximal cover on the census blocks of American cities, and with no matrix as places grow."""

import csv
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.cover_data import read_us_blocks
from benchmarks.data import data_folder
from benchmarks.models.case import Case
from benchmarks.models.peers import plain_max_cover
from facloc import MaxCover, Problem
from facloc.core.straight_travel import EARTH_RADIUS_KM

PUBLISHED_EARTH_METRES = 6_378_100


def scattered(places: int) -> Problem:
    """On a square with one place to each unit of area."""
    rng = np.random.default_rng(0)
    points = rng.random((places, 2)) * places**0.5
    return Problem.from_points(points, demand=rng.integers(1, 1000, places))


def cases() -> Iterator[Case]:
    folder = data_folder() / "benchmarks" / "mclp_us"
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        radius = float(row["radius"]) * EARTH_RADIUS_KM / PUBLISHED_EARTH_METRES
        yield Case(
            name=f"{row['instance']}, p = {row['p']}",
            problem=partial(read_us_blocks, folder / row["file"]),
            model=MaxCover(p=int(row["p"]), radius=radius),
            seconds=30,
            published=float(row["value"]),
            off=0.0005,
            peer=("HiGHS", plain_max_cover),
        )
    for places in (10_000, 30_000, 100_000):
        yield Case(
            name=f"{places:,} places, p = {places // 100}",
            problem=partial(scattered, places),
            model=MaxCover(p=places // 100, radius=4),
            seconds=30,
        )
