"""TSPLIB's points as p-median instances, with the values of Duran-Mateluna et al. (2023)."""

import csv
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from facloc import Problem


def read_points(path: Path, decimals: int | None = None) -> Problem:
    """Every point is a place and a site; travel is the Euclidean distance, rounded down or
    to so many `decimals`."""
    lines = path.read_text().split("NODE_COORD_SECTION")[1].split("EOF")[0]
    points = np.array(lines.split(), dtype=float).reshape(-1, 3)[:, 1:]
    travel = cdist(points, points)
    if decimals is None:
        np.floor(travel, out=travel)
    else:
        travel.round(decimals, out=travel)
    travel.flags.writeable = False  # the problem then shares it
    return Problem.from_matrix(travel)


def published_values(folder: Path) -> dict[tuple[str, int], float]:
    """By instance and p."""
    with (folder / "published_times.csv").open(encoding="utf-8", newline="") as file:
        return {
            (row["instance"], int(row["p"])): float(row["value"]) for row in csv.DictReader(file)
        }
