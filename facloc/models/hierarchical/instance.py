"""A referral model in positions, as the kernels see it."""

from typing import NamedTuple

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.models.hierarchical.journeys import Flows, travel_between_sites, weighted
from facloc.models.solving.quota_rows import quota_rows, row_levels
from facloc.models.solving.view import View

LEVELS = 4  # closed, and three levels


class Instance(NamedTuple):
    """A referral model as the kernels see it.

    Costs are by [site, place], for the place's whole demand. Both stand in id order.

    A trip that is impossible costs `barred`, which is more than any plan without one. A referral
    from one site to another costs `referred[place]` × `onward[from, to]`.

    The quotas hold where Σ_site `quota_use[site, its level]` ≤ `quota_limit`, row by row.
    """

    travel: Floats
    basic: Floats
    birth: Floats
    direct: Floats
    referred: Floats
    onward: Floats
    barred: float
    nearest: bool
    allowed: Flags  # by [site, level]
    counts: Positions  # by level
    today: Positions  # each site's level
    moves: int
    quota_use: Floats  # by [site, level, row]
    quota_limit: Floats


def as_three_levels(levels: Positions, counts: tuple[int, ...]) -> Positions:
    """A model with fewer levels has the upper ones."""
    return np.where(levels > 0, levels + LEVELS - 1 - len(counts), 0)


def build(view: View, flows: Flows, units: tuple[int, ...]) -> Instance:
    """`units` is the number of facilities of each of the model's levels."""
    problem, columns, demand = view.problem, view.columns, view.weight
    travel = np.ascontiguousarray(view.matrix[np.ix_(view.rows, columns)].T)
    basic, birth, direct = (
        weighted(share, travel) * demand for share in (flows.basic, flows.birth, flows.direct)
    )
    if view.longest_trip is not None:
        direct[travel > view.longest_trip] = np.inf
    onward = weighted(
        flows.referred * flows.transfer,
        travel_between_sites(problem).block(columns, columns),
        needed=flows.referred * flows.birth > 0,
    )
    referred = demand * (flows.birth or 1)

    def worst(cost: Floats) -> Floats:
        largest: Floats = cost.max(axis=0, initial=0, where=np.isfinite(cost))
        return largest

    dearest = sum(worst(cost).sum() for cost in (basic, birth, direct))
    barred = float(4 * (dearest + referred.sum() * worst(onward).max())) or 1.0

    low, high, today = (as_three_levels(one, units) for one in (view.low, view.high, view.today))
    if not view.moves:
        low = np.maximum(low, today)
    counts = np.array([len(columns) - sum(units), *[0] * (LEVELS - 1 - len(units)), *units])
    level = np.arange(LEVELS)
    use, limit = quota_rows(view.quotas, len(columns))
    counted = level[:, np.newaxis] >= as_three_levels(np.array(row_levels(view.quotas)), units)
    return Instance(
        travel=travel,
        basic=np.minimum(basic, barred),
        birth=np.minimum(birth, barred),
        direct=np.minimum(direct, barred),
        referred=referred,
        onward=np.ascontiguousarray(onward),
        barred=barred,
        nearest=flows.nearest,
        allowed=(low[:, np.newaxis] <= level) & (level <= high[:, np.newaxis]) & (counts > 0),
        counts=counts.astype(np.int64),
        today=today,
        moves=view.moves,
        quota_use=np.ascontiguousarray(use.T[:, np.newaxis] * counted),
        quota_limit=limit,
    )
