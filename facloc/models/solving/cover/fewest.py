"""The fewest sites that cover: local search takes one away at a time, until a bound says stop."""

import math
from collections.abc import Callable

import numpy as np

from facloc.core.arrays import Flags, toggled
from facloc.models.search import Search
from facloc.models.solving.cover.cover_programme import CoverProgramme, whole
from facloc.models.solving.cover.incidence import Incidence, thinned
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.cover.weighting import GROWTH, WORK_PER_ENTRY, Weighting
from facloc.models.solving.median.reach import greedy_cover
from facloc.models.solving.site_limits import SiteLimits


def fewest_sites(
    siting: Siting,
    reach: Flags,
    *,
    enough: int | None = None,
    only_enough: bool = False,
    search: Search | None = None,
    on_step: Callable[[str, Flags, float], object] = lambda phase, sites, bound: None,
) -> tuple[Flags | None, float]:
    """The fewest sites that cover each row, and a bound, which is inf if no number will do.

    Any cover of `enough` sites ends the search. With `only_enough`, so does a higher bound.
    """
    search = search or siting.search
    if not reach.any(axis=1).all():
        return None, math.inf
    best = greedy_cover(siting, reach)
    bound: float = int(siting.worthiest(np.zeros(len(best)), 1).sum())
    if (is_allowed := SiteLimits.allows(siting, best)) and search.is_over():
        return best, bound
    reach = thinned(reach)
    incidence = Incidence.of(reach).reduced(siting.required, siting.protected | best)
    programme = CoverProgramme(siting, incidence, search)
    if not is_allowed:  # by a quota, so every site is protected
        found = programme.build()[0].minimise(search, enough=len(best))
        if found.values is None:
            return None, whole(found.bound)
        best = found.values > 0
    weighting = Weighting(siting, best, len(reach), search)
    work = WORK_PER_ENTRY * (1.0 + incidence.entries)

    def goes_on(phase: str) -> bool:
        on_step(phase, best, bound)
        is_ruled_out = only_enough and bound > (enough or 0)
        return best.sum() > max(bound, enough or 0) and not is_ruled_out and not search.is_over()

    while goes_on("swaps"):
        if weighting.sites.sum() >= best.sum():
            weighting.sites = _without_least_missed(siting, incidence, weighting.sites)
        if weighting.sites.sum() < best.sum() and weighting.cover(incidence, work):
            best = weighting.sites
            weighting.forget()
            continue
        bound, most = max(bound, whole(programme.relaxed.bound)), int(best.sum()) - 1
        most = enough if only_enough and enough else most
        if goes_on("relaxation") and programme.is_worth(work, most):
            fewer, proven = programme.solve(most, work, enough or 0)
            best, bound = best if fewer is None else fewer, max(bound, proven)
            weighting.sites = weighting.sites if fewer is None else fewer
        work *= GROWTH
    return best, bound


def _without_least_missed(siting: Siting, incidence: Incidence, sites: Flags) -> Flags:
    """The same sites, if the limits let none close."""
    alone = incidence.covered_by(sites) == 1
    missed = np.diff(np.append(0, alone[incidence.rows.members].cumsum())[incidence.rows.start])
    opened = np.flatnonzero(sites & ~siting.required)
    fewer = (toggled(sites, site) for site in opened[np.argsort(missed[opened], kind="stable")])
    return next((one for one in fewer if SiteLimits.allows(siting, one)), sites)
