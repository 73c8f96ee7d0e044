"""The p-median and fixed charge with no matrix: BIRCH, São Paulo, and ever more places."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.data import data_folder
from benchmarks.models.case import Case
from facloc import FixedCharge, PMedian, Problem, load_data

BIRCH_SECONDS = {"ds1n01": 30, "ds1n12": 150}
PLACES, TOWNS = (10_000, 25_000, 50_000, 100_000), 60


def read_birch(path: Path) -> Problem:
    return Problem.from_points(np.loadtxt(path, skiprows=2))


def sao_paulo() -> Problem:
    folder = data_folder() / "geo"
    tracts, clinics = folder / "sao_paulo_tracts_2010.csv", folder / "sao_paulo_clinics.csv"
    return load_data(places=tracts, existing=clinics, detour=1.3)


def made_up_towns(places: int) -> Problem:
    """Places of unequal demand, scattered round towns of unequal spread."""
    rng = np.random.default_rng(0)
    centres, spreads = rng.uniform(0, 100, (TOWNS, 2)), rng.uniform(1, 8, (TOWNS, 1))
    town = rng.integers(0, TOWNS, places)
    points = rng.normal(centres[town], spreads[town])
    return Problem.from_points(points, demand=rng.lognormal(5, 0.7, places).round())


def cases() -> Iterator[Case]:
    folder = data_folder() / "benchmarks" / "birch"
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        yield Case(
            name=f"birch {row['instance']}, p = {row['p']}",
            problem=partial(read_birch, folder / row["file"]),
            model=PMedian(p=int(row["p"])),
            seconds=BIRCH_SECONDS[row["instance"]],
            published=float(row["value"]),
            off=0.001,
            gap=0.005,
            gigabytes=4,
        )
    city = partial(Case, problem=sao_paulo, gigabytes=1)
    yield city(name="São Paulo, 10 added", model=PMedian(p=465, max_moves=0), seconds=5, gap=0)
    yield city(name="São Paulo, 5 moved", model=PMedian(p=455, max_moves=5), seconds=5, gap=0)
    yield city(name="São Paulo, p = 455", model=PMedian(p=455), seconds=20, gap=0.001)
    for count in PLACES:
        models = {
            "p = 20": PMedian(p=20),
            f"p = {count // 100}": PMedian(p=count // 100),
            "fixed charge": FixedCharge(site_cost=100_000),
        }
        for name, model in models.items():
            yield Case(
                name=f"{count:,} places, {name}",
                problem=partial(made_up_towns, count),
                model=model,
                seconds=60,
                gap=0.005,
                gigabytes=4,
            )
