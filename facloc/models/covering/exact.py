"""The proven methods of set cover and backup cover."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP
from facloc.core.text import text
from facloc.models.covering.models import BackupCover, SetCover, WithinRadius
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import (
    against_quotas,
    cover_with,
)
from facloc.models.solving.cover.fewest import fewest_sites
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.cover.most.solver import MostCover
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.unreachable import left_out

SHARE_FOR_THE_COUNT = 0.6  # of backup cover's time; the rest goes to the second cover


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
    return siting.answer(siting.within(sites, reach), bound)


def backup_cover(problem: Problem, model: BackupCover, search: Search) -> Answer:
    siting = Siting.begin(problem, model, search)
    if isinstance(reach := _must_cover(siting, model, excusing=False), Answer):
        return reach
    clock = search.part(SHARE_FOR_THE_COUNT) if model.p is None else search
    cover, least = fewest_sites(siting, reach, enough=model.p, search=clock)
    if cover is None:
        return against_quotas(siting, reach) if math.isinf(least) else Answer()
    known = int(cover.sum())
    if model.p is not None and known > model.p:
        return _too_few_to_cover(model.p, least, known)
    count = model.p or known
    if (sites := siting.padded(cover, count)) is None:
        sites, is_settled = cover_with(siting, reach, count)
        if sites is None:
            return against_quotas(siting, reach, count) if is_settled else Answer()
    answer = _most_backup(siting, model, sites)
    if model.p is None and least < known:
        note = text(
            "{known} sites are the fewest found to cover everyone; at least {least} are needed. "
            "Allow more time, or give the number of sites.",
            known=known,
            least=least,
        )
        answer = replace(answer, bound=_bound_for_fewer(siting, answer), notes=(note,))
    return answer


def _bound_for_fewer(siting: Siting, answer: Answer) -> float | None:
    """A smaller cover backs up no more, since sites can be added to it unless an area is capped.

    A bound that the plan meets would call it optimal, which its count is not known to be.
    """
    is_capped = any(math.isfinite(one.at_most) for one in siting.quotas)
    is_met = (answer.bound or 0) <= (answer.objective or 0) * (1 + 2 * OPTIMAL_GAP)
    return None if is_capped or is_met else answer.bound


def _most_backup(siting: Siting, model: BackupCover, sites: Flags) -> Answer:
    """From a cover, among those of its size."""
    limit = min(model.radius, math.inf if siting.longest_trip is None else siting.longest_trip)
    layout = Layout.of(replace(siting, longest_trip=limit), (int(sites.sum()),))
    # No plan leaves a place out. To charge for that makes the linear programme tight.
    worth = model.weights(siting.problem)[siting.rows, np.newaxis] * [-1, 0, 1]
    coverage = Coverage.of(layout, [within(siting, model.radius)], worth)
    return MostCover(
        siting, coverage, 1 * sites, siting.search, lambda one: siting.plan(one > 0)
    ).solve()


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
