"""Heuristics after Galvão, Espejo and Boffey (2002). docs/methods.md says what is ours."""

from facloc.models.hierarchical.best import Best, method
from facloc.models.hierarchical.dual import Dual
from facloc.models.hierarchical.medians import nest_medians
from facloc.models.hierarchical.relaxation import relax
from facloc.models.solving.subgradient import Subgradient

MOST_STEPS, STEPS_PER_HALVING = 2000, 40


def _successive_medians(best: Best) -> None:
    best.phase = "three-p-medians"
    nest_medians(best)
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
