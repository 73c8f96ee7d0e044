"""Solve UflLib's Galvão-Raggi and M instances, and a state under budgets, and time it.

python -m benchmarks.plant_location
"""

import math
from pathlib import Path

import numpy as np

from benchmarks import orlib
from benchmarks.data import data_folder
from facloc import FixedCharge, Problem, solve
from facloc.core.assumptions import Assumptions
from facloc.models.presenter import presenter_class
from facloc.models.registry import compile_kernels
from facloc.regions.build import problem_for
from facloc.regions.states import load_state

TO_PROVE = ("GalvaoRaggi/", "M/MO")


def read(path: Path) -> tuple[Problem, FixedCharge]:
    """A name, `sites places 0`, then each site's number, cost and costs of serving each place.

    The M instances are in the OR-Library's form instead.
    """
    title, _, body = path.read_text().partition("\n")
    if not title.startswith("FILE"):
        return orlib.read_fixed_charge(path)
    sites, places, _, *numbers = body.split()
    rows = np.array(numbers, dtype=float).reshape(int(sites), int(places) + 2)
    return Problem.from_matrix(rows[:, 2:].T, fixed_cost=rows[:, 1]), FixedCharge()


def published(folder: Path) -> bool:
    groups: dict[str, list[tuple[bool, bool, float]]] = {}
    for name, optimum in orlib.published_optima(folder, "UFLP").items():
        result = solve(*read(folder / name))
        reached = math.isclose(result.objective or 0, optimum, abs_tol=1e-4)
        proven = reached and result.status == "optimal"
        if not proven:
            print(f"{name}: {result.objective} against {optimum}, with bound {result.bound}")
        group = name.partition(".")[0] if "." in name else name[:-1]
        groups.setdefault(group, []).append((reached, proven, result.seconds))
    all_met = True
    for group, runs in groups.items():
        reached_count, proven_count, seconds = map(sum, zip(*runs, strict=True))
        print(
            f"{group:16} {reached_count} of {len(runs)} reached, {proven_count} proven, "
            f"in {seconds:.2f} s"
        )
        all_met &= (proven_count if group.startswith(TO_PROVE) else reached_count) == len(runs)
    return all_met


def budgets(state: str, sites: int) -> None:
    """Made-up unequal costs, and budgets that are a share of what the free plan spends."""
    problem = problem_for(load_state(state), Assumptions())
    factors = np.random.default_rng(0).uniform(0.5, 1.5, len(problem.site_ids))
    problem = problem.replace(
        fixed_cost=presenter_class(FixedCharge).usual(problem, sites)["site_cost"] * factors
    )
    free = solve(problem, FixedCharge()).plan
    assert free is not None
    for share in (0.8, 0.5, 0.2):
        result = solve(problem, FixedCharge(budget=share * FixedCharge().spent(problem, free)))
        print(
            f"{state}, {len(problem.place_ids)} places, {share:.0%} of the free plan's spending: "
            f"{result.status}, gap {result.gap:.4%}, in {result.seconds:.2f} s"
        )


def main() -> int:
    compile_kernels()
    all_met = published(data_folder() / "benchmarks" / "ufllib")
    budgets("ES", 27)
    budgets("MG", 80)
    return 0 if all_met else 1


if __name__ == "__main__":
    raise SystemExit(main())
