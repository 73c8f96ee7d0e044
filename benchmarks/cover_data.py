"""Readers for the covering instances, which are read in place and never shipped."""

import csv
from pathlib import Path

import numpy as np

from facloc import Problem


def read_sjc(folder: Path, name: str) -> Problem:
    """Lorena's São José dos Campos: a count, then points; the demand is in its own file."""
    points = np.loadtxt(folder / f"{name}.txt", skiprows=1)
    travel = np.linalg.norm(points[:, np.newaxis] - points, axis=2)
    return Problem.from_matrix(travel, demand=np.loadtxt(folder / f"demand-{name}.dat"))


def read_us_blocks(path: Path) -> Problem:
    """Máximo, Cordeau and Nascimento's census blocks, with travel in facloc's km."""
    points, demand = path.read_text().split("NODE_COORD_SECTION")[1].split("DEMAND_SECTION")
    degrees = np.array(points.split(), dtype=float).reshape(-1, 2)
    people = np.array(demand.replace("EOF", "").split(), dtype=float)
    return Problem.from_points(degrees, degrees=True, demand=people)


def read_swain(folder: Path) -> Problem:
    nodes = np.loadtxt(folder / "swain55_nodes.csv", delimiter=",", skiprows=1)
    travel = np.linalg.norm(nodes[:, np.newaxis, 1:3] - nodes[:, 1:3], axis=2)
    return Problem.from_matrix(travel, demand=nodes[:, 3])


def read_san_francisco(folder: Path) -> Problem:
    with next(folder.glob("SF_network_distance*")).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    metres = {(row["DestinationName"], row["name"]): float(row["distance"]) for row in rows}
    people = {row["DestinationName"]: float(row["demand"]) for row in rows}
    stores = sorted({row["name"] for row in rows})
    travel = [[metres[tract, store] for store in stores] for tract in people]
    return Problem.from_matrix(travel, demand=list(people.values()), travel_unit="m")
