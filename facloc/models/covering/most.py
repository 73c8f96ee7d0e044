"""The proven method of maximal cover."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP, Progress
from facloc.core.text import Text, counted
from facloc.models.covering.models import MaxCover
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import first_plan
from facloc.models.solving.cover.fewest import fewest_sites
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.lists import likely_entries, within
from facloc.models.solving.cover.most.solver import PROMISING_GAP, MostCover
from facloc.models.solving.cover.reduction import undominated
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.options import sort_options
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.three_phase import three_phase

MOST_TRIPS_IN_A_TABLE = 9_000_000
FEW_TRIPS = 1_000_000  # with no more, branch and bound has the first try
MOST_ENTRIES = 6_000_000  # of the lists; beyond this, only some of the sites are listed
BRANCHING_WORK, FEWEST_LOOKS = 40_000_000, 40  # of a try: entries × looks at the clock
EPOCHS_BEFORE_PROOF = 2


def max_cover(problem: Problem, model: MaxCover, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(sites := first_plan(siting, model.p), Answer):
        return sites
    if not len(siting.rows):
        return siting.answer(sites, 0.0)
    if len(siting.rows) * len(siting.columns) > MOST_TRIPS_IN_A_TABLE:
        return _with_shorter_trips(siting, model, *_search(siting, model, sites))
    reach, weight = siting.travel <= model.radius, model.weights(problem)[siting.rows]
    coverable = reach.sum(axis=1) > 0
    bound = most = float(weight[coverable].sum())

    def covered(plan: Flags) -> float:
        return float(weight[reach[:, plan].sum(axis=1) > 0].sum())

    if reach.size <= FEW_TRIPS:
        whole = siting.search_cover(_with_trip_limit(siting, reach[coverable]), sites)
        if whole is None:
            useful = undominated(_with_trip_limit(siting, reach).T) | siting.protected
            looks = _looks(int(reach[:, useful].sum()))
            sites, bound = _branch(siting, model, sites, useful, search.part(looks=looks))
        else:
            sites = whole
        search.end_phase("branch-and-bound", siting.answer(sites, bound))
    if bound > covered(sites) * (1 + OPTIMAL_GAP):
        sites, bound = _search(siting, model, sites, bound)
    if search.is_over():
        return siting.answer(sites, bound)

    # Losing the lightest place must cost more than all the travel of the plan in hand.
    demand, cover = siting.weight, covered(sites)
    trips = siting.finite_travel[:, sites].min(axis=1)
    missed = ~reach & coverable[:, np.newaxis]
    dear = (1 + demand @ trips) * weight / weight.min() / demand
    sites = siting.with_less_travel(
        sites, missed * dear[:, np.newaxis], lambda one: covered(one) >= cover
    )
    notes = _idle_sites(siting, reach[coverable], model.p) if cover == most else ()
    return replace(siting.answer(sites, bound), notes=notes)


def _looks(entries: int) -> float:
    return max(FEWEST_LOOKS, BRANCHING_WORK / (entries + 1))


def _begin(siting: Siting, model: MaxCover, sites: Flags) -> MostCover:
    worth = model.weights(siting.problem)[siting.rows, np.newaxis] * [0, 1]
    coverage = Coverage.of(Layout.of(siting, (model.p,)), [within(siting, model.radius)], worth)
    return MostCover(siting, coverage, 1 * sites, siting.search, lambda one: siting.plan(one > 0))


def _search(
    siting: Siting, model: MaxCover, sites: Flags, bound: float = math.inf
) -> tuple[Flags, float]:
    """Annealing takes turns with ever longer tries of branch and bound."""
    listed = max(model.radius, siting.longest_trip or 0)  # the limit on trips has lists too
    if (share := MOST_ENTRIES / (1 + likely_entries(siting, listed))) < 1:
        return _search_among_some(siting, model, sites, share)
    run = _begin(siting, model, sites)
    run.bound = min(run.bound, bound)

    def prove(epoch: int, has_stalled: bool) -> bool:
        is_last = has_stalled and epoch >= EPOCHS_BEFORE_PROOF
        if not is_last and run.bound > run.value * (1 + PROMISING_GAP):
            return False
        clock = run.clock.part(
            looks=math.inf if is_last else _looks(run.coverage.entries) * 2**epoch
        )
        run.phase = "branch-and-bound"
        found, most = _branch(siting, model, run.best > 0, run.useful, clock, run)
        run.offer(1 * found)
        run.bound = min(run.bound, most)
        run.end_phase()
        return is_last or run.is_done

    run.anneal()
    run.relax()
    run.breed(prove)
    return run.best > 0, max(run.bound, run.value)


def _search_among_some(
    siting: Siting, model: MaxCover, sites: Flags, share: float
) -> tuple[Flags, float]:
    """Where lists are long, sites differ little from their neighbours, so a `share` will do.

    The prices of that search bound the plans of all the sites.
    """
    weight = model.weights(siting.problem)[siting.rows]
    drawn = np.random.default_rng(siting.search.seed).random(len(sites)) < share
    some = np.flatnonzero(drawn | sites | siting.protected * (not siting.quotas))
    run = _begin(siting.among(some), model, sites[some])
    run.stated_bound = float(weight.sum())
    run.anneal()
    run.relax()
    prices, worth = run.prices[0].clip(0, weight), np.zeros(len(sites))
    radii = np.full(len(weight), model.radius)
    for tile in siting.routes.tiles(radii, siting.rows, siting.columns):
        if run.clock.is_over():
            break
        worth[tile.columns] += prices[tile.rows] @ (tile.trips <= model.radius)
    else:
        run.stated_bound += min(
            0.0, float(worth[siting.worthiest(worth, model.p)].sum() - prices.sum())
        )
    run.breed(lambda epoch, has_stalled: has_stalled and epoch > 0)
    return np.isin(np.arange(len(sites)), some[run.best > 0]), max(run.stated_bound, run.value)


def _branch(
    siting: Siting,
    model: MaxCover,
    sites: Flags,
    useful: Flags,
    clock: Search,
    run: MostCover | None = None,
) -> tuple[Flags, float]:
    """A p-median among the `useful` sites, in which a place beyond the radius costs its weight.

    It starts from the best plan of a `run`, which goes on speaking for the search.
    """
    weight, search = model.weights(siting.problem)[siting.rows], siting.search
    count = min(model.p, int(useful.sum()))
    instance = replace(
        siting.among(np.flatnonzero(useful)),
        least=count,
        most=count,
        travel_counts=False,
        radius=model.radius,
        beyond_radius=weight,
    )

    def outcome(plan: Plan | None, least_missed: float | None) -> tuple[Flags, float]:
        filled = siting.worthiest(siting.flags(plan.open), model.p) if plan else sites
        bound = float(weight.sum()) - (least_missed or 0)
        return filled, bound if bound > weight.min() / 2 else 0.0  # less than any place is none

    def relay(now: Progress) -> None:
        if run is None:
            search.report(now.phase, lambda: siting.answer(*outcome(now.plan, now.bound)))
        else:
            found, bound = outcome(now.plan, now.bound)
            run.bound = min(run.bound, bound)
            run.offer(1 * found)

    inner = replace(clock.part(on_progress=relay), seed=0)
    found = three_phase(instance, inner, start=None if run is None else sites[useful])
    return outcome(found.plan, found.bound)


def _with_shorter_trips(siting: Siting, model: MaxCover, sites: Flags, bound: float) -> Answer:
    """By substitution alone, which needs no table of every trip."""
    problem, search, answer = siting.problem, siting.search, siting.answer(sites, bound)
    if search.is_over() or not np.isfinite(trips := trips_to(siting, np.flatnonzero(sites))).all():
        return answer
    if likely_entries(siting, max(2 * model.radius, 2 * trips.mean())) > 3 * MOST_ENTRIES:
        return answer
    weight = model.weights(problem)[siting.rows]
    dear = (1 + siting.weight @ trips) * weight / weight.min()
    instance = replace(siting, least=model.p, most=model.p, radius=model.radius, beyond_radius=dear)
    horizon = np.maximum(trips_to(instance, np.flatnonzero(sites), 3), 2 * model.radius)
    if search.is_over() or (root := sort_options(instance, horizon, search)) is None:
        return answer
    best = Incumbent(instance, search)
    best.work_on(root, horizon)
    best.offer(np.flatnonzero(sites))
    best.try_from(root.subproblem, sites[root.subproblem.sites])
    if not siting.allows(swapped := np.isin(np.arange(len(sites)), best.solution)):
        return answer  # substitution does not count quotas
    nearer = siting.answer(swapped, bound)
    return nearer if (nearer.objective or 0) >= (answer.objective or 0) else answer


def _idle_sites(siting: Siting, reach: Flags, p: int) -> tuple[Text, ...]:
    enough, _ = fewest_sites(siting, _with_trip_limit(siting, reach))
    if enough is None or enough.sum() >= p:
        return ()
    note = counted(
        "{count} site adds no cover: {enough} would cover everyone who can be covered.",
        "{count} sites add no cover: {enough} would cover everyone who can be covered.",
        p - int(enough.sum()),
        enough=enough.sum(),
    )
    return (note,)


def _with_trip_limit(siting: Siting, reach: Flags) -> Flags:
    return np.vstack([reach, siting.reach]) if len(siting.reach) else reach
