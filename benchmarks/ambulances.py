"""The hypercube's speed on Rio's 166 bairros, and the approximation's error.

python -m benchmarks.ambulances
"""

import resource
import time

import numpy as np

from facloc import ExpectedCover, Plan, Problem, QueuedCover, hypercube, load_case, solve
from facloc.analysis.fleet_size import delivered_share
from facloc.analysis.simulation import simulate

MODEL = ExpectedCover(p=71, radius=5)


def speed(rio: Problem) -> None:
    """Unequal vehicles at random sites, busy 45% of the time."""
    rng = np.random.default_rng(0)
    for count in (16, 20, 71):
        lists = np.argsort(rio.travel[:, rng.choice(166, count, replace=False)])
        service = rng.uniform(0.7, 1.3, count) * rio.total_demand / count / 0.45
        started = time.perf_counter()
        cube = hypercube(rio.demand, lists, service)
        print(f"{count} vehicles, exact={cube.exact}: {time.perf_counter() - started:.3f} s")
        if cube.exact:
            near = hypercube(rio.demand, lists, service, method="approximate")
            errors = np.abs(near.workloads - cube.workloads)
            print(
                f"  approximate workloads: off by {errors.mean():.1%}, at worst {errors.max():.1%}"
            )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def error(label: str, rio: Problem, plan: Plan | None) -> None:
    if plan is None or (queue := MODEL.delivery(rio, plan)) is None:
        return
    if (played := simulate(rio, MODEL, plan).plan) is not None:
        errors = np.abs([one.mean for one in played.workloads] - queue.cube.workloads)
        print(
            f"{label}: in time {delivered_share(rio, MODEL, plan):.1%}, simulated "
            f"{played.at_once.mean:.1%} ± {played.at_once.margin:.1%}; workloads off by "
            f"{errors.mean():.1%}, at worst {errors.max():.1%}"
        )


def main() -> None:
    rio = load_case("rio-ambulance")
    MODEL.warm_up()
    speed(rio)
    error("today", rio, MODEL.today(rio))
    error("MEXCLP", rio, solve(rio, MODEL).plan)
    for method in QueuedCover.methods():
        result = solve(rio, QueuedCover(p=71, radius=5), method=method)
        error(f"queued-cover by {method}, {result.seconds:.0f} s", rio, result.plan)


if __name__ == "__main__":
    main()
