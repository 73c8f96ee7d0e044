"""Where some trips are impossible or too long: a plan that serves all, or proof that none does."""

import math
import sys

import numpy as np

from facloc.core.arrays import Flags, Positions
from facloc.core.text import text
from facloc.models.search import Answer, Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.median.scoring import trips_to
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits
from facloc.models.solving.unreachable import left_out, out_of_reach

CELLS_PER_ROUND, MOST_CELLS = 5_000_000, 200_000_000


def missed_by(instance: Instance, sites: Positions) -> Positions:
    """The problem's rows that have no allowed trip to these sites."""
    return instance.rows[trips_to(instance, sites) > _longest(instance)]


def reach_of(instance: Instance, rows: Positions) -> Flags:
    """By [row of the problem, site], the allowed trips."""
    reach = np.empty((len(rows), len(instance.columns)), dtype=np.bool_)
    for part, trips in instance.routes.blocks(rows, instance.columns):
        reach[part] = trips <= _longest(instance)
    return reach


def reach_of_some(instance: Instance, rows: Positions) -> Flags:
    """That of a round's worth of them, with none twice."""
    step = math.ceil(len(rows) * len(instance.columns) / CELLS_PER_ROUND)
    return np.array([*{row.tobytes(): row for row in reach_of(instance, rows[::step])}.values()])


def _longest(instance: Instance) -> float:
    return sys.float_info.max if instance.longest_trip is None else instance.longest_trip


def greedy_cover(limits: SiteLimits, reach: Flags) -> Flags:
    """Add the site that reaches most of the rows left; each row must have one."""
    gain = reach.sum(axis=0)
    sites = limits.worthiest(gain, 1)
    left = np.ones(len(reach), dtype=np.bool_)
    reached = reach[:, sites].sum(axis=1) > 0
    while (left := left & ~reached).any():
        gain -= reach[reached].sum(axis=0)
        sites[best := gain.argmax()] = True
        reached = left & reach[:, best]
    return sites


def serve_everyone(instance: Instance, attempt: Positions, search: Search) -> Flags | Answer:
    """Sites that leave nobody out, after `attempt` did; or else the answer to give."""
    everywhere = np.arange(len(instance.columns))
    if (hopeless := out_of_reach(instance, instance.shortest(everywhere))) is not None:
        return hopeless
    if instance.routes.has_matrix:
        cover, fewest = _cover(instance, reach_of(instance, instance.rows), search)
    else:
        cover, fewest = _cover_in_rounds(instance, search)
    if cover is not None and cover.sum() <= instance.most:
        return cover
    if fewest == math.inf:  # only quotas can rule out every number of sites
        reason = text("No plan keeps all these rules and reaches everyone. Loosen one.")
        return Answer(reason=reason)
    if not math.isfinite(fewest) or fewest < instance.most + 0.01:
        return Answer()
    ids, who = left_out(instance.problem, missed_by(instance, attempt))
    enough = len(instance.columns) if cover is None else int(cover.sum())
    reason = text(
        "With p = {p} and these rules, no plan reaches everyone: one try leaves out "
        "{names} (demand {people}). Raise the number of sites to {enough}.",
        p=instance.most,
        enough=enough,
        **who,
    ).on_page(
        text(
            "With these rules, no plan reaches everyone: one try leaves out {names} "
            "(demand {people}). It can be done with {enough} sites in all.",
            enough=enough,
            **who,
        )
    )
    return Answer(reason=reason, unserved=ids)


def _cover(instance: Instance, reach: Flags, search: Search) -> tuple[Flags | None, float]:
    """Few enough sites that reach these rows, or else the fewest found; and a bound on those."""
    if (greedy := greedy_cover(instance, reach)).sum() <= instance.most:
        return greedy, 0
    if search.is_over():
        return None, 0
    programme = Programme()
    opened = instance.add_to(programme, np.ones(reach.shape[1]), (1, math.inf))
    programme.rows((reach, opened), at_least=1)
    found = programme.minimise(search, enough=instance.most + 0.5)
    return None if found.values is None else found.values > 0, found.bound


def _cover_in_rounds(instance: Instance, search: Search) -> tuple[Flags | None, float]:
    """The same for all places, which get their rows as the covers leave them out."""
    reach = np.zeros((0, len(instance.columns)), dtype=np.bool_)
    sites, whole = instance.worthiest(np.zeros(len(instance.columns)), 1), None
    while True:
        while len(missed := missed_by(instance, np.flatnonzero(sites))):
            if search.is_over() or reach.size > MOST_CELLS:
                return whole, 0
            reach = np.vstack([reach, more := reach_of_some(instance, missed)])
            sites = greedy_cover(instance.bounded(sites, low=1), more)
        if whole is None or sites.sum() < whole.sum():
            whole = sites
        if whole.sum() <= instance.most:
            return whole, 0
        partial, fewest = _cover(instance, reach, search)
        if partial is None or partial.sum() > instance.most:
            return whole, fewest
        sites = partial
