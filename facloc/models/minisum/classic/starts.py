"""First plans: by greedy addition, or at random."""

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.minisum.classic.run import ENTRIES_PER_BLOCK, Run


def greedy_plan(run: Run, start: Flags) -> Flags:
    """Add the site that saves most, for as long as one pays or the rules ask for more.

    Savings only fall as sites open, so only the leader's is brought up to date. Once time is up,
    a large plan is completed on the savings as they stand.
    """
    is_open, paid = start.copy(), run.paid(start)
    gain = run.savings(paid, np.arange(run.sites)) - run.fixed
    while (addable := run.instance.additions(is_open)).any():
        site = _leader(run, paid, gain, addable)
        if gain[site] <= 0 and np.count_nonzero(is_open) >= run.instance.least:
            if run.instance.owed(is_open) <= 0:
                break
            site = _leader(run, paid, gain, addable & run.existing)
        is_open[site], paid = True, np.minimum(paid, run.trip_cost[site])
    return is_open


def _leader(run: Run, paid: Floats, gain: Floats, among: Flags) -> int:
    standing, checked = np.where(among, gain, -np.inf), set()
    while (site := int(standing.argmax())) not in checked:
        saving = np.maximum(paid - run.trip_cost[site], 0).sum()
        standing[site] = gain[site] = saving - run.fixed[site]
        checked.add(site)
        if run.sites * run.places > ENTRIES_PER_BLOCK and run.search.is_over():
            break
    return site


def random_plan(run: Run, start: Flags) -> Flags:
    """As many sites as the rules allow, drawn from the seed."""
    is_open = start.copy()
    while (addable := run.instance.additions(is_open)).any():
        is_open[run.random.choice(np.flatnonzero(addable))] = True
    return is_open
