"""The textbook integer programme [1–6], handed to HiGHS as it stands."""

import math

import numpy as np
from scipy.sparse import coo_array, eye_array

from facloc.core.text import Text, text
from facloc.models.minisum.classic.run import Run
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits


def integer_programme(run: Run) -> Text | None:
    """HiGHS starts from `run`'s plan, which serves everyone. Returns why none fits, if so."""
    keeps_quotas = SiteLimits.allows(run.instance, run.solution)
    if run.cost == 0 and keeps_quotas:
        run.bound = 0.0
        return None
    site, place = np.nonzero(run.trip_cost < run.penalty)
    pair, ones = np.arange(len(site)), np.ones(len(site))
    programme = Programme(run.cost or run.penalty)
    opened = run.instance.add_to(programme, run.fixed)
    served = programme.columns(run.trip_cost[site, place])
    by_place = coo_array((ones, (place, pair)), shape=(run.places, len(pair)))
    at_site = coo_array((ones, (pair, site)), shape=(len(pair), run.sites))
    programme.rows((by_place, served), at_least=1, at_most=1)
    programme.rows((eye_array(len(pair)), served), (-at_site, opened), at_most=0)

    nearest = np.flatnonzero(run.solution)[run.trip_cost[run.solution].argmin(axis=0)]
    start = np.append(run.solution, site == nearest[place]) * 1.0 if keeps_quotas else None
    if not keeps_quotas:  # the greedy plan knows nothing of them
        run.cost = math.inf

    def note(bound: float) -> None:
        if np.isfinite(bound):
            run.bound = bound
            if run.has_plan:
                run.report()

    found = programme.minimise(run.search, start=start, on_bound=note)
    note(found.bound)
    if found.values is not None:
        run.offer(found.values[opened] > 0)
    if found.bound == math.inf and not keeps_quotas:
        return text("No plan keeps all these rules and reaches everyone. Loosen one.")
    return None
