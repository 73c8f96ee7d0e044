"""Sites that keep the rules: any of a given number, or why there are none."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.text import text
from facloc.models.search import Answer
from facloc.models.solving.cover.cover_programme import CoverProgramme
from facloc.models.solving.cover.fewest import fewest_sites
from facloc.models.solving.cover.incidence import Incidence
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.median.reach import missed_by, reach_of, serve_everyone
from facloc.models.solving.unreachable import beyond_longest_trip

ROWS_PER_ROUND = 50


def cover_with(siting: Siting, reach: Flags, count: int) -> tuple[Flags | None, bool]:
    """Exactly `count` sites that cover each row, and whether that question was settled."""
    fewer, bound = fewest_sites(siting, reach, enough=count, only_enough=True)
    if fewer is None or fewer.sum() > count:
        return None, bound > count
    if (sites := siting.padded(fewer, count)) is not None:
        return sites, True
    return CoverProgramme(siting, Incidence.of(reach), siting.search).exactly(count)


def most_sites(siting: Siting) -> int:
    """A bound on the size of any plan that keeps the rules."""
    programme, opened = siting.cover_programme(siting.reach)
    programme.cost[opened] = -1
    return int(np.clip(1e-6 - programme.minimise(siting.search).bound, 0, len(opened)))


def against_quotas(siting: Siting, reach: Flags, count: int | None = None) -> Answer:
    """Why no plan, or none of `count` sites, keeps the quotas and covers each row."""
    fewest, least = fewest_sites(siting, reach)
    if count is not None and fewest is not None and least > count:
        reason = text(
            "With the limits on sites in each area, this takes at least {least} sites in all, not "
            "{count}. Allow more sites, or loosen those limits.",
            least=least,
            count=count,
        )
    elif count is not None and fewest is not None and (most := most_sites(siting)) < count:
        reason = text(
            "The limits on sites in each area leave room for at most {most} sites in all, not "
            "{count}. Ask for fewer sites, or loosen those limits.",
            most=most,
            count=count,
        )
    else:
        reason = text(
            "No plan does what is asked within the limits on sites in each area. Loosen those "
            "limits, or another rule."
        )
    return Answer(reason=reason)


def populous_plan(siting: Siting, count: int) -> Flags | Answer:
    """A first plan that prefers the sites nearest to the largest places."""
    largest = np.argsort(-siting.weight, kind="stable")[: 2 * count]
    nearest = siting.routes.block(siting.rows[largest], siting.columns).argmin(axis=1)
    worth = np.zeros(len(siting.columns))
    np.add.at(worth, nearest, siting.weight[largest])
    return first_plan(siting, count, worth)


def first_plan(siting: Siting, count: int, worth: Floats | None = None) -> Flags | Answer:
    """Some `count` sites that keep every rule, or the answer that there are none."""
    sites = siting.worthiest(np.zeros(len(siting.columns)) if worth is None else worth, count)
    if sites.sum() == count and siting.allows(sites):
        return sites
    if siting.quotas:
        if (stranded := beyond_longest_trip(siting, siting.high > 0)) is not None:
            return stranded
        return _within_quotas(siting, sites, count)
    found = serve_everyone(replace(siting, most=count), np.flatnonzero(sites), siting.search)
    return found if isinstance(found, Answer) else siting.worthiest(found, count)


def _within_quotas(siting: Siting, attempt: Flags, count: int) -> Flags | Answer:
    """Without a matrix, places get their rows only as the plans leave them out."""
    if not siting.routes.has_matrix and siting.longest_trip is not None:
        free = replace(siting, quotas=(), most=count)  # a greedy cover often fits the quotas
        cover = serve_everyone(free, np.flatnonzero(attempt), siting.search.part(0.5))
        if not isinstance(cover, Answer) and (sites := siting.padded(cover, count)) is not None:
            return sites
    reach = siting.reach if siting.routes.has_matrix else np.zeros((0, len(siting.columns)), bool)
    while True:
        sites, is_settled = cover_with(siting, reach, count)
        if sites is None:
            return against_quotas(siting, reach, count) if is_settled else Answer()
        if siting.longest_trip is None:
            return sites
        if not len(missed := missed_by(siting, np.flatnonzero(sites))):
            return sites
        if siting.search.is_over():
            return Answer()
        more = reach_of(siting, missed[:: math.ceil(len(missed) / ROWS_PER_ROUND)])
        reach = np.vstack([reach, more])
