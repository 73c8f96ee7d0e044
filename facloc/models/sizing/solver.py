"""The methods for sizing: greedy addition with swaps, and then integer programmes."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.search import Answer, Search
from facloc.models.sizing.best import Best
from facloc.models.sizing.bounds import highest_floor, most_served
from facloc.models.sizing.greedy import Filler, Trial
from facloc.models.sizing.instance import Instance
from facloc.models.sizing.models import TIES_UNPROVEN, AddCapacity
from facloc.models.sizing.programme import Siting, Sizing
from facloc.models.solving.programme import Solution

# The most pairs of a place and a site for which each step is worth its time.
PAIRS_FOR_TIES, PAIRS_FOR_TRAVEL, PAIRS_FOR_A_PROGRAMME = 1_500, 100_000, 150_000
PAIRS_FOR_A_CORE = 2_000  # with no more, the whole programme is as quick
NODES_FOR_A_TIE, NODES_FOR_A_CORE = 200, 2000
SWAP_ROUNDS, HALVINGS = 3, 7
SLIVER = 1e-4  # a share so small that to meet it is only to reach the place

NO_PLAN = text(
    "No plan keeps the rules with these units, new sites and budget. Allow more, or lift a rule."
)
FLOOR_IS_ZERO = text(
    "No plan was found that reaches every place, so the lowest share stays at zero and this plan "
    "serves the most instead. Allow more new sites or units, or a longer trip."
)


def exact(problem: Problem, model: AddCapacity, search: Search) -> Answer:
    return _solve(Instance.of(problem, model), search, prove=True)


def greedy(problem: Problem, model: AddCapacity, search: Search) -> Answer:
    return _solve(Instance.of(problem, model), search, prove=False)


def _solve(instance: Instance, search: Search, *, prove: bool) -> Answer:
    start, owed, size = _start(instance, search), instance.owed, len(instance.pairs.site)
    if isinstance(start, Solution):
        return Answer(reason=NO_PLAN if start.bound == math.inf else None)
    bound = most_served(instance) if owed is None else highest_floor(instance, owed)
    best, is_settled = Best(instance, search, start, bound), not size
    if size:
        if owed is not None and not best.is_proven:
            _raise_floor(best, owed, search.part(0.4))
        _serve_more(best, search)
        search.end_phase(best.phase, best.answer())
        if prove and not best.is_proven:
            best.phase = "branch-and-bound"
            _prove(best, search.part(0.9))
            search.end_phase(best.phase, best.answer())
        if size <= PAIRS_FOR_TRAVEL:
            _shorten_trips(best, start, search)
        _trim(best, search)
        is_settled = prove and size <= PAIRS_FOR_TIES and _settle_ties(best, search)
    notes = [FLOOR_IS_ZERO] * (owed is not None and not best.objective)
    notes += [TIES_UNPROVEN] * bool(best.is_proven and not is_settled and best.added.any())
    return replace(best.answer(), notes=tuple(notes))


def _start(instance: Instance, search: Search) -> Positions | Solution:
    """A small plan that keeps the rules, or else the programme that found none."""
    if instance.allows(instance.fewest):
        return instance.fewest
    if instance.pairs.place.size:  # with no site yet, any one may do
        first = instance.fewest.copy()
        near = np.bincount(instance.pairs.site, instance.demand[instance.pairs.place])
        first[near.argmax()] = instance.model.least_new
        if not instance.view.required.any() and instance.allows(first):
            return first
    siting = Siting(instance)
    found = siting.smallest(search)
    if found.values is None or not instance.allows(siting.units(found.values)):
        return found
    return siting.units(found.values)


def _filled(filler: Filler, start: Positions) -> Trial:
    """Where new sites are scarce, a few large ones may do better than the first small ones."""
    instance, now = filler.instance, filler.trial(start)
    is_scarce = instance.max_new < instance.units // instance.model.least_new
    styles = (False, True) if is_scarce and instance.model.max_new else (False,)
    return min((filler.fill(now, large=large) for large in styles), key=lambda one: one.loss)


def _serve_more(best: Best, search: Search) -> None:
    instance = best.instance.contested
    if not instance.pairs.place.size:
        return
    filler = Filler(instance, instance.demand, instance.priority, search, nearer=False)
    found = _filled(filler, best.added)
    best.offer(found.added)
    if best.aim == "floor" or not best.is_proven:
        for better in filler.swaps(found, SWAP_ROUNDS):
            best.offer(better.added)


def _shorten_trips(best: Best, start: Positions, search: Search) -> None:
    """Many plans often serve as many, so this is what chooses among them."""
    instance = best.instance
    filler = Filler(instance, instance.demand, instance.priority, search, nearer=True)
    for first in (start, best.added):
        best.offer(_filled(filler, first).added)
    for better in filler.swaps(filler.trial(best.added), SWAP_ROUNDS):
        best.offer(better.added)


def _trim(best: Best, search: Search) -> None:
    """Take out the units that serve nobody."""
    instance = best.instance
    if search.is_over():
        return
    sharing = instance.sharing(best.added)
    load = np.bincount(sharing.pairs.site, sharing.amount, instance.pairs.sites)
    used = np.ceil((load - instance.stands) / instance.model.unit_capacity - 1e-9)
    least = np.maximum(instance.fewest, instance.is_new * instance.model.least_new)
    best.offer(np.minimum(best.added, np.maximum(used.astype(np.int64), least)))


def _raise_floor(best: Best, owed: Floats, search: Search) -> None:
    """Reach every place first, then bisect on the share that all can be given."""
    instance, start, failed = best.instance, best.added, best.bound
    for step in range(HALVINGS + 1):
        if best.is_proven or search.is_over() or (step and not best.objective):
            return
        share = (best.objective + failed) / 2 if best.objective else SLIVER * failed
        # To reach every place, the smallest counts as much as the largest.
        demand = share * (owed if best.objective else (owed > 0) * owed[owed > 0].min())
        filler = Filler(instance, demand, np.ones(len(owed)), search, nearer=False)
        found = _filled(filler, start)
        if found.loss > filler.noise:
            found = [found, *filler.swaps(found, 1)][-1]
        if found.loss > filler.noise and best.objective:
            failed = share
        best.offer(found.added)
        failed = failed if failed > best.objective else best.bound


def _prove(best: Best, search: Search) -> None:
    instance, sure = best.instance, 0.0
    if best.aim == "served":
        instance, sure = instance.contested, instance.uncontested_weight
    if search.is_over() or len(instance.pairs.site) > PAIRS_FOR_A_PROGRAMME:
        return
    instance = instance.undominated(best.added > 0)
    if best.aim == "served" and len(instance.pairs.site) > PAIRS_FOR_A_CORE:
        _try_core(best, instance, sure, search.part(0.7))
        if best.is_proven or search.is_over():
            return
    sizing = Sizing(instance)
    found = sizing.pursue(
        best.aim, search, best.added, best.bound, lambda low: best.lower_bound_to(sure - low)
    )
    if found.values is not None:
        best.offer(sizing.units(found.values))
        best.lower_bound_to(sure - found.bound)


def _try_core(best: Best, instance: Instance, sure: float, search: Search) -> None:
    """Among the few new sites that the relaxation uses, HiGHS soon finds better plans."""
    whole = Sizing(instance)
    relaxed = whole.relax(best.aim, search.part(0.5), best.bound)
    best.lower_bound_to(sure - relaxed.bound)
    if relaxed.values is None or best.is_proven or search.is_over():
        return
    core = Sizing(
        instance.with_new_sites((relaxed.values[whole.added] > SLIVER) | (best.added > 0))
    )
    found = core.pursue(best.aim, search, best.added, best.bound, nodes=NODES_FOR_A_CORE)
    if found.values is not None:
        best.offer(core.units(found.values))


def _settle_ties(best: Best, search: Search) -> bool:
    """Pursue each later goal, holding those before it. Say whether all were proven."""
    sizing, is_settled = Sizing(best.instance), True
    for goal in list(best.values):
        value = best.values[goal]
        if goal != best.aim and (value or goal == "served"):
            if search.is_over():
                return False
            found = sizing.pursue(goal, search, best.added, value, nodes=NODES_FOR_A_TIE)
            if found.values is not None:
                best.offer(sizing.units(found.values))
            is_settled &= math.isclose(found.bound, best.values[goal], rel_tol=1e-5, abs_tol=1e-9)
        sizing.hold(goal, best.values[goal])
    return is_settled
