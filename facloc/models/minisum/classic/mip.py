"""The textbook integer programme [1–6], handed to HiGHS as it stands."""

import math

import numpy as np
from scipy.sparse import coo_array, eye_array

from facloc.models.minisum.classic.run import Run
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits

# HiGHS's tolerances are absolute, so costs are scaled to give the first plan this value.
SCALED_COST = 1e6


def integer_programme(run: Run) -> None:
    """`run` must hold a plan that serves everyone, from which HiGHS starts."""
    keeps_quotas = SiteLimits.allows(run.instance, run.best)
    if run.best_cost == 0 and keeps_quotas:
        run.bound = 0.0
        return
    instance, scale = run.instance, SCALED_COST / (run.best_cost or run.penalty)
    site, place = np.nonzero(run.cost < run.penalty)
    pair, ones = np.arange(len(site)), np.ones(len(site))
    programme = Programme()
    fixed = scale * run.fixed
    opened = instance.add_to(programme, fixed)
    served = programme.columns(scale * run.cost[site, place])
    by_place = coo_array((ones, (place, pair)), shape=(run.places, len(pair)))
    at_site = coo_array((ones, (pair, site)), shape=(len(pair), run.sites))
    programme.rows((by_place, served), at_least=1, at_most=1)
    programme.rows((eye_array(len(pair)), served), (-at_site, opened), at_most=0)

    nearest = np.flatnonzero(run.best)[run.cost[run.best].argmin(axis=0)]
    start = np.append(run.best, site == nearest[place]) * 1.0 if keeps_quotas else None
    if not keeps_quotas:  # the greedy plan knows nothing of them
        run.best_cost = math.inf

    def note(bound: float) -> None:
        if np.isfinite(bound):
            run.bound = bound / scale
            run.report()

    found = programme.minimise(run.search, start=start, on_bound=note)
    run.is_infeasible = found.bound == math.inf and not keeps_quotas
    note(found.bound)
    if found.values is not None:
        run.offer(found.values[opened] > 0)
