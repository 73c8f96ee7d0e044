"""This checkout's speed against another's, such as the last release, in one run.

python -m benchmarks.against OTHER_CHECKOUT

The two take turns at each piece of work, each with its own readers, and each solve's best time
counts.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import facloc
from benchmarks import cover_data, orlib, plant_location, schedule, tsplib
from benchmarks.data import data_folder
from facloc.core.assumptions import Assumptions
from facloc.models.registry import compile_kernels
from facloc.regions.build import problem_for
from facloc.regions.states import load_state

ROUNDS, SLOWEST_RATIO = 5, 1.1

Work = list[Callable[[], Any]]


def solves(problem: facloc.Problem, *models: facloc.Model, **options: Any) -> Work:
    return [partial(facloc.solve, problem, model, **options) for model in models]


def published(folder: Path) -> dict[str, Work]:
    medians = [orlib.read_p_median(folder / f"orlib_pmed/pmed{n}.txt") for n in range(1, 41)]
    ufllib = orlib.published_optima(folder / "ufllib", "UFLP")
    plants = [plant_location.read(folder / "ufllib" / name) for name in ufllib]
    capped = map(
        orlib.read_capacitated_fixed_charge, sorted(folder.glob("orlib_cap/cap?[0-9].txt"))
    )
    points = tsplib.read_points(next(folder.glob("tsplib/rl1304*")))
    blocks = cover_data.read_sjc(folder / "mclp_sjc", "SJC818")
    return {
        "OR-Library p-medians": [partial(facloc.solve, *one) for one in medians],
        "annealing": [partial(facloc.solve, *one, method="annealing") for one in medians[:5]],
        "OR-Library p-centers": [
            partial(facloc.solve, problem, facloc.PCenter(p=model.p)) for problem, model in medians
        ],
        "TSPLIB rl1304": solves(points, *(facloc.PMedian(p=p) for p in (5, 10, 20, 50, 100))),
        "UflLib": [partial(facloc.solve, *one) for one in plants],
        "capacitated plants": [partial(facloc.solve, *one) for one in capped],
        "maximal cover": solves(blocks, *(facloc.MaxCover(p=p, radius=800) for p in (3, 6, 10))),
        "schedules": [partial(facloc.solve, *one[1:]) for one in schedule.instances()],
    }


def built_in() -> dict[str, Work]:
    state, rio, calls = map(facloc.load_case, ("espirito-santo", "rio-perinatal", "rio-ambulance"))
    minas, brazil = (problem_for(load_state(code), Assumptions()) for code in ("MG", "BR"))
    priced = minas.replace(fixed_cost=np.random.default_rng(0).uniform(1e6, 3e6, len(minas.demand)))
    levels = facloc.Perinatal(p1=97, p2=7, p3=10, phi=0.15, theta=0.1, alpha=0.5)
    command = [sys.executable, "-m", "facloc", "solve", "p-median", "--p", "27"]
    return {
        "Brazil": solves(brazil, facloc.PMedian(p=100), facloc.PMedian(p=1400)),
        "curve over p": solves(state, *(facloc.PMedian(p=p) for p in range(1, 41))),
        "curve over moves": solves(state, *(facloc.PMedian(p=27, max_moves=n) for n in range(27))),
        "a budget": solves(priced, facloc.FixedCharge(budget=3e7)),
        "attendance": solves(
            state,
            facloc.MaxAttendance(p=9, half_at=40),
            facloc.MarketShare(p=9, half_at=40),
            facloc.PDispersion(p=9),
        ),
        "perinatal": solves(rio, levels) + solves(rio, levels, method="lagrangean"),
        "hierarchical cover": solves(rio, facloc.HierarchicalCover(p=97, q=17, r1=2, t1=3, r2=6)),
        "expected cover": solves(calls, facloc.ExpectedCover(p=71, radius=5)),
        "facloc solve": [partial(subprocess.run, command, check=True, capture_output=True)],
    }


def serve() -> None:
    """Answer each name on standard input with that work's seconds and objectives."""
    compile_kernels()
    works = published(data_folder() / "benchmarks") | built_in()
    print(json.dumps([*works]), flush=True)
    for line in sys.stdin:
        print(json.dumps([*map(timed, works[line.strip()])]), flush=True)


def timed(step: Callable[[], Any]) -> tuple[float, float]:
    started = time.perf_counter()
    objective = getattr(step(), "objective", None) or 0
    return time.perf_counter() - started, objective


def ask(server: subprocess.Popen[str], name: str | None = None) -> Any:
    assert server.stdin is not None
    assert server.stdout is not None
    if name is not None:
        print(name, file=server.stdin, flush=True)
    return json.loads(server.stdout.readline())


def main(other: Path) -> int:
    def start(checkout: Path) -> subprocess.Popen[str]:
        command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
        where = os.environ | {"PYTHONPATH": str(checkout.resolve())}
        return subprocess.Popen(
            command, cwd=checkout, env=where, stdin=pipe, stdout=pipe, text=True
        )

    holds = True
    with start(other) as theirs, start(Path(__file__).parents[1]) as ours:
        names, _ = ask(theirs), ask(ours)
        for name in names:
            runs = [(ask(theirs, name), ask(ours, name)) for _ in range(ROUNDS)]
            seconds, (expected, found) = np.min(runs, axis=0).transpose(2, 0, 1)
            before, now = seconds.sum(axis=1)
            same = np.allclose(found, expected, rtol=1e-6)
            holds &= same and now <= before * SLOWEST_RATIO
            note = "" if same else "  other objectives"
            print(f"{name:24}{before:8.2f} s there{now:8.2f} s here{now / before:7.2f}{note}")
    return 0 if holds else 1


if __name__ == "__main__":
    if sys.argv[1:]:
        raise SystemExit(main(Path(sys.argv[1])))
    serve()
