"""The p_k-median at the paper's largest size, 70 × 70 × 8, by every method.

python -m benchmarks.schedule
"""

import time
from collections.abc import Iterator

import numpy as np

from facloc import DynamicPMedian, Problem, load_case, solve
from facloc.models.dynamic.presenters import usual_site_cost

SIZE, PERIODS = 70, 8


def espirito_santo() -> Problem:
    """Its 70 largest municipalities, with their censuses."""
    whole = load_case("espirito-santo")
    assert whole.period_demand is not None
    kept = np.sort(np.argsort(-whole.demand, kind="stable")[:SIZE])
    ids = [whole.place_ids[row] for row in kept]
    return Problem.from_matrix(
        whole.travel[np.ix_(kept, kept)],
        demand=whole.demand[kept],
        period_demand=whole.period_demand[:, kept],
        period_names=whole.period_names,
        existing=set(whole.existing) & set(ids),
        place_ids=ids,
        site_ids=ids,
    )


def scattered(seed: int) -> Problem:
    """Random towns in a square, each with its own growth, and no sites today."""
    rng = np.random.default_rng(seed)
    points, people = rng.random((SIZE, 2)) * 300, rng.lognormal(10, 1, SIZE).round()
    growth = rng.normal(1.05, 0.08, SIZE) ** np.arange(PERIODS)[:, np.newaxis]
    travel = np.linalg.norm(points[:, np.newaxis] - points, axis=2)
    return Problem.from_matrix(travel, demand=people, period_demand=people * growth)


def instances() -> Iterator[tuple[str, Problem, DynamicPMedian]]:
    """An opening costs what the dashboard first assumes, or five times as much."""
    steps, state = np.arange(1, PERIODS + 1), espirito_santo()
    cost, today = usual_site_cost(state, 1), len(state.existing)
    usual = DynamicPMedian(p=tuple(today + steps), growth="trend", opening_cost=cost)
    yield "ES, growing", state, usual
    yield "ES, growing, 3 changes", state, usual.replace(max_changes=3, closing_cost=cost / 2)
    yield "ES, shrinking", state, usual.replace(p=today - 2 * steps)
    yield "ES, from nothing", state.replace(existing=()), usual.replace(p=3 * steps)
    for seed, (counts, times) in enumerate([(4 + steps, 1), (3 * steps, 1), (4 + steps, 5)]):
        towns = scattered(seed)
        model = DynamicPMedian(
            p=tuple(counts), opening_cost=times * usual_site_cost(towns, counts[-1])
        )
        yield f"random {seed}", towns, model


def main() -> None:
    DynamicPMedian.warm_up()
    for name, problem, model in instances():
        for method in model.methods():
            started = time.process_time()
            result = solve(problem, model, method=method)
            gap = "no bound" if result.gap is None else f"gap {result.gap:.3%}"
            print(
                f"{name:24}{method:18}{result.objective:16,.0f} {result.status:9}{gap:13}"
                f"{result.seconds:6.2f} s ({time.process_time() - started:.2f} s of CPU)"
            )


if __name__ == "__main__":
    main()
