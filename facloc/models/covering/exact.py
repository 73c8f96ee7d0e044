"""The proven methods of maximal cover, set cover and backup cover."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array

from facloc.core.arrays import Flags
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Progress
from facloc.core.text import Text, counted, text
from facloc.models.covering.models import BackupCover, MaxCover, SetCover, WithinRadius
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import (
    against_quotas,
    cover_with,
    first_plan,
)
from facloc.models.solving.cover.fewest import fewest_sites
from facloc.models.solving.cover.reduction import undominated
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.median.incumbent import Incumbent
from facloc.models.solving.median.options import sort_options
from facloc.models.solving.median.reach import greedy_cover
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.median.three_phase import three_phase
from facloc.models.solving.unreachable import left_out

MOST_TRIPS_IN_A_TABLE = 9_000_000
SHARE_FOR_THE_COUNT = 0.7  # of backup cover's time; the rest goes to the second cover


def max_cover(problem: Problem, model: MaxCover, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(sites := first_plan(siting, model.p), Answer):
        return sites
    if len(siting.rows) * len(siting.columns) > MOST_TRIPS_IN_A_TABLE:
        return _large_max_cover(siting, model, sites)
    reach, weight = siting.travel <= model.radius, model.weights(problem)[siting.rows]
    coverable = reach.sum(axis=1) > 0
    most = float(weight[coverable].sum())
    if not len(weight):
        return siting.answer(sites, 0.0)

    whole = siting.search_cover(_with_trip_limit(siting, reach[coverable]), sites)
    if whole is None:
        useful = undominated(_with_trip_limit(siting, reach).T) | siting.protected
        sites, bound = _most_cover(siting, model, sites, useful)
    else:
        sites, bound = whole, most
    search.end_phase("branch-and-bound", siting.answer(sites, bound))

    def covered(plan: Flags) -> float:
        return float(weight[reach[:, plan].sum(axis=1) > 0].sum())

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


def _most_cover(
    siting: Siting, model: MaxCover, sites: Flags, useful: Flags
) -> tuple[Flags, float]:
    """A p-median among the `useful` sites, in which a place beyond the radius costs its weight."""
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
        search.report(now.phase, lambda: siting.answer(*outcome(now.plan, now.bound)))

    found = three_phase(instance, replace(search.part(on_progress=relay), seed=0))
    return outcome(found.plan, found.bound)


def _large_max_cover(siting: Siting, model: MaxCover, sites: Flags) -> Answer:
    """With no table of every trip, and only substitution to shorten the trips."""
    problem, search = siting.problem, siting.search
    sites, bound = _most_cover(siting, model, sites, np.ones_like(sites))
    search.end_phase("branch-and-bound", answer := siting.answer(sites, bound))
    trips = trips_to(siting, np.flatnonzero(sites))
    if not np.isfinite(trips).all():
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


def _must_cover(siting: Siting, model: WithinRadius, *, excusing: bool) -> Flags | Answer:
    """By place, the sites of which it needs one; or the answer that some place has none."""
    problem, shortest = siting.problem, siting.travel.min(axis=1)
    limit = math.inf if siting.longest_trip is None else siting.longest_trip
    radius = np.full(len(shortest), min(model.radius, limit))
    if excusing:
        radius[shortest > model.radius] = limit
    if (beyond := shortest > radius).any():
        ids, who = left_out(problem, siting.rows[beyond])
        reason = text(
            "No allowed site is within {radius} {unit} of {names} (demand {people}).",
            radius=radius[beyond].max(),
            unit=problem.travel_unit,
            **who,
        )
        remedy = text(
            "Add a site there, or choose set cover for the rest (--cover-the-rest)."
        ).on_page(text("Add a site there, or tick “Cover the rest” under set cover."))
        if math.isfinite(shortest.max()):
            remedy = text(
                "{enough} {unit} would work. Or cover the rest, by set cover (--cover-the-rest).",
                enough=math.ceil(shortest.max() * 10) / 10,
                unit=problem.travel_unit,
            ).on_page(
                text(
                    "{enough} {unit} would work. Or tick “Cover the rest” under set cover.",
                    enough=math.ceil(shortest.max() * 10) / 10,
                    unit=problem.travel_unit,
                )
            )
        return Answer(reason=text("{cause} {remedy}", cause=reason, remedy=remedy), unserved=ids)
    return siting.travel <= radius[:, np.newaxis]


def _first_cover(siting: Siting, reach: Flags) -> Flags | Answer:
    """Any number of sites that cover each row and keep the quotas."""
    if siting.allows(greedy := greedy_cover(siting.without_quotas, reach)):
        return greedy
    found, bound = fewest_sites(siting, reach, enough=len(greedy))
    if found is None:
        return against_quotas(siting, reach) if math.isinf(bound) else Answer()
    return found


def set_cover(problem: Problem, model: SetCover, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(reach := _must_cover(siting, model, excusing=model.cover_the_rest), Answer):
        return reach

    def tell(phase: str, sites: Flags, bound: float) -> None:
        search.report(phase, lambda: siting.answer(sites, bound))

    sites, bound = fewest_sites(siting, reach, on_step=tell)
    if sites is None:
        return against_quotas(siting, reach) if math.isinf(bound) else Answer()
    search.end_phase("mip", siting.answer(sites, bound))
    return siting.answer(sites if search.is_over() else siting.within(sites, reach), bound)


def backup_cover(problem: Problem, model: BackupCover, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(reach := _must_cover(siting, model, excusing=False), Answer):
        return reach
    if isinstance(cover := _first_cover(siting, reach), Answer):
        return cover
    cover, least = _small_cover(siting, reach, cover, model.p)
    known = int(cover.sum())
    if model.p is not None and known > model.p:
        return _too_few_to_cover(model.p, least, known)
    count, weight = model.p or known, model.weights(problem)[siting.rows]
    if (sites := siting.padded(cover, count)) is None:
        sites, is_settled = cover_with(siting, reach, count)
        if sites is None:
            return against_quotas(siting, reach, count) if is_settled else Answer()
    near = siting.travel <= model.radius
    programme, opened = siting.cover_programme(reach)
    programme.cost[opened], programme.size = 0, weight.sum()
    twice = programme.columns(-weight)
    programme.rows((np.ones(len(opened)), opened), at_least=count, at_most=count)
    programme.rows((near, opened), (-eye_array(len(twice)), twice), at_least=1)
    found = programme.minimise(search, start=np.append(sites, near[:, sites].sum(axis=1) > 1) * 1.0)
    if found.values is not None:
        sites = found.values[opened] > 0
    answer = siting.answer(sites, None)
    if model.p is None and least < known:  # the best plan may have fewer sites, so no bound holds
        note = text(
            "{known} sites are the fewest found to cover everyone; at least {least} are needed. "
            "Allow more time, or give the number of sites.",
            known=known,
            least=least,
        )
        answer = replace(answer, notes=(note,))
    else:
        bound = float(np.clip(-found.bound, answer.objective, weight.sum()))
        answer = replace(answer, bound=bound)
    search.end_phase("mip", answer)
    return answer


def _small_cover(
    siting: Siting, reach: Flags, cover: Flags, enough: int | None
) -> tuple[Flags, float]:
    """The smallest cover found, or any with `enough` sites, and a bound on its size."""
    search, loose = siting.search, siting.without_quotas
    least = int(loose.worthiest(np.zeros(len(cover)), 1).sum())
    while cover.sum() > max(enough or 0, least) and not search.is_over():
        fewer = siting.search_cover(reach, loose.worthiest(cover, int(cover.sum()) - 1))
        if fewer is None:
            break
        cover = fewer
    if cover.sum() <= max(enough or 0, least) or search.is_over():
        return cover, least
    clock = search.part(SHARE_FOR_THE_COUNT) if enough is None else search
    fewest, bound = fewest_sites(siting, reach, enough=enough, search=clock)
    return cover if fewest is None or fewest.sum() > cover.sum() else fewest, max(least, bound)


def _too_few_to_cover(p: int, least: float, known: int) -> Answer:
    """Advice names a count that is `known` to work, which the `least` may not."""
    works = text("{known} sites would work.", known=known)
    if least <= p:
        return Answer(notes=(works,))
    if least < known:
        cause = text(
            "Covering everyone once takes at least {least} sites, but p is {p}.", least=least, p=p
        ).on_page(text("Covering everyone once takes at least {least} sites.", least=least))
        return Answer(reason=text("{cause} {remedy}", cause=cause, remedy=works))
    reason = text(
        "Covering everyone once takes {least} sites, but p is {p}. Raise it to {least}.",
        least=known,
        p=p,
    ).on_page(text("Covering everyone once takes {least} sites. Allow that many.", least=known))
    return Answer(reason=reason)
