"""Each classic method, put together from its first plan and its search."""

from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.errors import InputError
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.base import Method
from facloc.models.minisum.classic.annealing import anneal
from facloc.models.minisum.classic.reduction import add_drop
from facloc.models.minisum.classic.run import Run
from facloc.models.minisum.classic.starts import greedy_plan, random_plan
from facloc.models.minisum.classic.substitution import alternate, substitute, substitute_pairs
from facloc.models.minisum.classic.tree import branch_and_bound
from facloc.models.minisum.models import Minisum
from facloc.models.search import Answer, Search

# Beyond this HiGHS takes gigabytes, and seconds to notice that its time is up.
MOST_PAIRS = 100_000

Heuristic = Callable[[Run, Flags], object]  # offers plans that it builds on these sites
Proof = Callable[[Run], Text | None]  # raises the bound, or says why there is no plan


def _method(phase: str, heuristic: Heuristic, proof: Proof | None = None) -> Method:
    def method(problem: Problem, model: Minisum, search: Search) -> Answer:
        run = Run.of(model.instance(problem), search, phase)
        if run is None:
            return Answer()
        heuristic(run, run.instance.required)
        if not run.has_plan:
            # Rarely needed, and HiGHS and SciPy are slow to import.
            from facloc.models.solving.median.reach import serve_everyone

            cover = serve_everyone(run.instance, np.flatnonzero(run.solution), search)
            if isinstance(cover, Answer):
                return cover
            run.phase = phase
            heuristic(run, cover)
        if proof is not None and (reason := proof(run)) is not None:
            return Answer(reason=reason)
        run.next_phase()
        return run.answer()

    return method


def _greedy(run: Run, start: Flags) -> None:
    run.offer(greedy_plan(run, start))


def _from_greedy(improve: Heuristic) -> Heuristic:
    return lambda run, start: improve(run, greedy_plan(run, start))


def _from_random(improve: Heuristic) -> Heuristic:
    return lambda run, start: improve(run, random_plan(run, start))


def _tree(run: Run) -> None:
    run.next_phase("dual-ascent")
    branch_and_bound(run)


def _programme(run: Run) -> Text | None:
    from facloc.models.minisum.classic.mip import integer_programme

    pairs = int(np.count_nonzero(run.trip_cost < run.penalty))
    if pairs > MOST_PAIRS:
        raise InputError(
            text(
                "The plain integer programme would have {pairs} pairs of a place and a site, and "
                "takes at most {most}. Use the default method, or limit the longest trip.",
                pairs=pairs,
                most=MOST_PAIRS,
            )
        )
    run.next_phase("mip")
    return integer_programme(run)


greedy = _method("greedy", _greedy)
maranzana = _method("maranzana", _from_random(alternate))
teitz_bart = _method("vertex-substitution", _from_random(substitute))
one_substitution = _method("swaps", _from_greedy(substitute))
two_substitution = _method("double-swaps", _from_greedy(substitute_pairs))
annealing = _method("annealing", _from_random(anneal))
reduction = _method("reduction", add_drop)
dual_ascent = _method("swaps", _from_greedy(substitute), _tree)
mip = _method("greedy", _greedy, _programme)
