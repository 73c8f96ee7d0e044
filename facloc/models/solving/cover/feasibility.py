"""Sites that keep the rules: any of a given number, or the fewest that cover."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.reduction import reduced
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.median.reach import serve_everyone


def fewest_sites(
    siting: Siting,
    reach: Flags,
    *,
    most: int | None = None,
    enough: int | None = None,
    search: Search | None = None,
) -> tuple[Flags | None, float]:
    """The fewest sites that cover each row, and a bound.

    Any cover of `enough` sites ends the search. So does one of `most`, and no larger one counts.
    """
    reach, useful = reduced(reach[reach[:, siting.required].sum(axis=1) == 0], siting.protected)
    programme, opened = siting.cover_programme(reach)
    programme.upper[opened] = useful
    if most is not None:
        programme.rows((np.ones(len(opened)), opened), at_most=most)
    target = (most or enough or -math.inf) + 0.5
    found = programme.minimise(search or siting.search, enough=target)
    bound = math.ceil(found.bound - 1e-6) if math.isfinite(found.bound) else max(1, found.bound)
    return None if found.values is None else found.values > 0, bound


def first_plan(siting: Siting, count: int) -> Flags | Answer:
    """Some `count` sites that keep every rule, or the answer that there are none."""
    sites = siting.worthiest(np.zeros(len(siting.columns)), count)
    if siting.allows(sites):
        return sites
    found = serve_everyone(replace(siting, most=count), np.flatnonzero(sites), siting.search)
    return found if isinstance(found, Answer) else siting.worthiest(found, count)
