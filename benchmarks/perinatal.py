"""The perinatal model on Rio, beside the paper's flow MIP in HiGHS.

python -m benchmarks.perinatal [SECONDS_FOR_THE_MIP]
"""

import resource
import sys
import time

from benchmarks.flow_mip import flow_mip
from facloc import HierarchicalCover, Perinatal, Problem, Progress, load_case, solve
from facloc.models.presenter import presenter_class, usual_model

NETWORKS = {
    "today's": (97, 1, 16),
    "small": (20, 5, 3),
    "medium": (40, 10, 5),
    "large": (120, 20, 15),
}


def timed(label: str, problem: Problem, model: Perinatal) -> float:
    seen: list[Progress] = []
    result = solve(problem, model, time_limit=30, on_progress=seen.append)
    first = next(one.seconds for one in seen if one.plan)
    close = min((one.seconds for one in seen if (one.gap or 0) <= 0.01 and one.bound), default=None)
    print(
        f"{label:32} {result.objective:9.0f} {result.status:8} gap {result.gap:.3%}; first plan "
        f"{first:.2f} s, within 1% {close and round(close, 2)} s, end {result.seconds:.2f} s"
    )
    return result.seconds


def main(mip_seconds: float = 200) -> None:
    problem = load_case("rio-perinatal")
    usual = Perinatal.parse(
        presenter_class(Perinatal).usual(problem, 0) | {"assignment": "directed"}
    )
    seconds = {
        (name, rule): timed(f"{name} {counts}, {rule}", problem, model)
        for name, counts in NETWORKS.items()
        for rule in ("directed", "nearest")
        for model in [usual.with_counts(counts).replace(assignment=rule)]
    }
    for rule in ("directed", "nearest"):
        timed(
            f"θ = 0.4, α = 1, {rule}", problem, usual.replace(theta=0.4, alpha=1, assignment=rule)
        )
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")

    for model in (usual, usual_model(HierarchicalCover, problem, 0)):
        for method in model.methods():
            result = solve(problem, model, method=method)
            print(
                f"{model.name} by {method}: {result.objective:.0f}, bound "
                f"{result.bound and round(result.bound)}, {result.seconds:.2f} s"
            )

    started = time.perf_counter()
    objective, bound = flow_mip(problem, usual, seconds=mip_seconds)
    taken = time.perf_counter() - started
    ratio = taken / seconds["today's", "directed"]
    print(
        f"flow MIP: {objective:.0f}, gap {1 - bound / objective:.2%} after {taken:.0f} s, "
        f"{ratio:.0f} times our time to a proof"
    )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
