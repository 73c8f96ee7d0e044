"""Heuristics after Galvão, Espejo and Boffey (2002). docs/methods.md says what is ours."""

import numpy as np

from facloc.core.ids import as_ids
from facloc.core.problem import Problem
from facloc.models.hierarchical.best import Best, method
from facloc.models.hierarchical.dual import Dual
from facloc.models.hierarchical.relaxation import relax
from facloc.models.minisum.models import PMedian
from facloc.models.solve import solve
from facloc.models.solving.subgradient import Subgradient

MOST_STEPS, STEPS_PER_HALVING = 2000, 40


def _successive_medians(best: Best) -> None:
    """From the top level down, each p-median keeps the sites of the one before. No bound."""
    best.phase, data, search = "three-p-medians", best.data, best.search
    if data.travel.size:
        travel = np.minimum(
            data.travel.T, 1e3 * data.travel.max(where=data.travel < np.inf, initial=1)
        )
        problem = Problem.from_matrix(travel, demand=best.view.weight)
        wish, chosen = np.zeros(data.allowed.shape), np.zeros(len(data.today), dtype=np.bool_)
        for level in (3, 2, 1):
            count = int(data.counts[level:].sum())
            able = data.allowed[:, level:].sum(axis=1) > 0
            sure = data.allowed[:, :level].sum(axis=1) == 0
            kept = np.flatnonzero(sure).tolist() + np.flatnonzero(chosen & ~sure).tolist()
            model = PMedian(
                p=count, required=as_ids(kept[:count]), forbidden=as_ids(np.flatnonzero(~able))
            )
            found = solve(
                problem,
                model,
                time_limit=search.seconds_left / level,
                seed=search.seed,
                should_stop=search.is_over,
            )
            if found.plan is not None:
                chosen[problem.site_positions(found.plan.open)] = True
                wish[problem.site_positions(found.plan.open), level:] -= 1
                wish[~chosen, level:] += 1
        best.offer(best.within_moves(best.cheapest(wish)))
    best.end_phase()


three_p_medians = method(_successive_medians)


def _dual(best: Best) -> Dual | None:
    best.phase = "lagrangean"
    return None if best.near is None else Dual(best, best.near)


@method
def lagrangean(best: Best) -> None:
    """Plain subgradient steps, halved when the bound stalls. The relaxation gives the plans."""
    if (dual := _dual(best)) is None:
        return
    node, start, out = dual.node(best.data.allowed), dual.start(), dual.out
    steps = Subgradient(start.prices, start.scale, STEPS_PER_HALVING)
    for _ in range(MOST_STEPS):
        bound = relax(best.data, node, steps.prices, out)
        best.offer(best.within_moves(out.levels))
        best.raise_bound(bound)
        if best.is_done or not steps.step(bound, min(best.cost, best.data.barred), out.slope):
            break
    best.end_phase()


@method
def modified_lagrangean(best: Best) -> None:
    """Starts from the three p-medians, and takes smoothed steps of an adaptive size."""
    _successive_medians(best)
    if (dual := _dual(best)) is None:
        return
    node, ascent = dual.node(best.data.allowed), dual.start()
    for _ in range(MOST_STEPS // dual.steps_per_round):
        best.raise_bound(dual.round(node, ascent))
        best.offer(best.within_moves(dual.out.levels))
        if best.is_done:
            break
    best.end_phase()
