"""The p-center on TSPLIB's points, against the best radii known."""

import csv
from collections.abc import Iterator
from functools import partial

from benchmarks import tsplib
from benchmarks.data import data_folder
from benchmarks.models.case import Case
from benchmarks.models.peers import plain_p_center
from facloc import PCenter

INSTANCES = ("u1060", "u1817", "pcb3038")


def cases() -> Iterator[Case]:
    folder = data_folder() / "benchmarks" / "tsplib"
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        if row["problem"] == "p-center" and (name := row["instance"]) in INSTANCES:
            p = int(row["parameters"].removeprefix("p="))
            yield Case(
                name=f"{name} p-center, p = {p}",
                problem=partial(tsplib.read_points, folder / f"{name}.tsp", decimals=2),
                model=PCenter(p=p),
                seconds=30,
                published=float(row["value"]),
                off=0.005,
                gap=0.05,
                peer=("HiGHS", plain_p_center),
            )
