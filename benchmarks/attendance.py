"""Attendance, market share and dispersion: values, proofs and times.

python -m benchmarks.attendance [--seconds 60] [REGION ...]      (states, or BR; by default ES MG)
"""

import argparse
from collections.abc import Iterator

from facloc import MarketShare, MaxAttendance, PDispersion, Problem, TargetShare, solve
from facloc.core.assumptions import Assumptions
from facloc.models.base import Model
from facloc.models.presenter import presenter_class, presenter_of, usual_model
from facloc.regions.build import problem_for
from facloc.regions.states import load_state


def questions(problem: Problem, sites: int) -> Iterator[tuple[str, Model]]:
    """Each aim's worked example, then markets with a competitor at every eighth site."""
    for kind in (MaxAttendance, MarketShare, TargetShare, PDispersion):
        yield kind.name, usual_model(kind, problem, sites)
    market = MarketShare(
        **presenter_class(MarketShare).usual(problem, sites), competitors=problem.site_ids[::8]
    )
    for decay in ("exponential", "linear", "power"):
        yield f"market-share, competitors, {decay}", market.replace(decay=decay)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("regions", nargs="*", default=["ES", "MG"])
    parser.add_argument("--seconds", type=float, default=60)
    options = parser.parse_args()
    for code in options.regions:
        region = load_state(code)
        problem, sites = problem_for(region, Assumptions()), region.usual_site_count
        print(f"{code}: {len(problem.place_ids)} places, p = {sites}")
        for label, model in questions(problem, sites):
            result = solve(problem, model, time_limit=options.seconds)
            found = result.message
            if result.objective is not None:
                value = result.objective / presenter_of(model).objective_scale(problem)[1]
                found = f"{value:8.2f}, gap {result.gap:.3%}"
            print(f"  {label:40} {result.status:8} {found} in {result.seconds:.2f} s", flush=True)


if __name__ == "__main__":
    main()
