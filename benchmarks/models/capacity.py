"""Capacitated p-medians: Lorena's SJC and p3038, and two of Stefanello and others (2015)."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.data import data_folder
from benchmarks.models.case import Case
from facloc import CapacitatedPMedian, Problem


def read(path: Path) -> Problem:
    """`places p`, then `x y capacity demand`. The published sums are not weighted by demand."""
    rows = np.array(path.read_text().split()[2:], dtype=float).reshape(-1, 4)
    points, capacity, demand = rows[:, :2], rows[:, 2], rows[:, 3]
    problem = Problem.from_matrix(cdist(points, points), demand=demand, capacity=capacity)
    return problem.replace(priority=1 / demand)


def cases() -> Iterator[Case]:
    folder = data_folder() / "benchmarks" / "cpmp"
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        is_small = row["instance"].startswith("SJC")
        yield Case(
            name=row["instance"],
            problem=partial(read, folder / row["file"]),
            model=CapacitatedPMedian(p=int(row["p"])),
            seconds=10 if is_small else 60,
            published=float(row["value"]),
            off=0 if is_small else 0.005,
            gap=None if is_small else 0.02,
        )
