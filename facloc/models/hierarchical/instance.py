"""A referral model in positions, as the kernels see it."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions, blocks
from facloc.models.hierarchical.journeys import Flows, travel_between_sites
from facloc.models.solving.quota_rows import sides
from facloc.models.solving.view import View

LEVELS = 4  # closed, and three levels
BASIC, BIRTH, DIRECT = range(3)  # the services; each is offered from the level one higher
CELLS_IN_A_BLOCK = 2**18

# Its sites, the level from which each counts, its sign and its limit.
Row = tuple[Positions, Positions | int, float, float]


class Limits(NamedTuple):
    """Row by row: `sign` × the number of its sites that have their `level` or more ≤ `most`."""

    start: Positions
    site: Positions
    level: Positions
    sign: Floats
    most: Floats

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self:
        sites, levels, sign, most = zip(*rows, strict=True)
        return cls(
            start=np.cumsum([0, *map(len, sites)]),
            site=np.concatenate(sites),
            level=np.concatenate(list(map(np.full, map(len, sites), levels))),
            sign=np.array(sign, dtype=np.float64),
            most=np.array(most, dtype=np.float64),
        )

    @property
    def rows(self) -> list[Row]:
        sites, levels = (np.split(one, self.start[1:-1]) for one in (self.site, self.level))
        return list(zip(sites, levels, self.sign, self.most, strict=True))


class Instance(NamedTuple):
    """A referral model as the kernels see it. Places and sites stand in id order.

    A trip for a service costs `weight[service, place]` × `travel[site, place]`, and a referral
    `referred[place]` × `onward[from, to]`. One that is impossible costs `barred`, which is more
    than any plan without one; so does a direct trip beyond the `longest`.
    """

    travel: Floats
    weight: Floats
    referred: Floats
    onward: Floats
    transfer: float  # what a referral counts, against a trip as long to give birth
    longest: float
    barred: float
    nearest: bool
    allowed: Flags  # by [site, level]
    counts: Positions  # by level
    today: Positions  # each site's level
    moves: int
    limits: Limits  # the cap on moves, then the quotas

    def cost(self, service: int, trips: Floats) -> Floats:
        """By place, for a trip so long."""
        weight = self.weight[service]
        cost: Floats = np.multiply(weight, trips, out=np.zeros_like(trips), where=weight > 0)
        if service == DIRECT:
            cost[trips > self.longest] = np.inf
        np.minimum(cost, self.barred, out=cost)
        return cost


def may_offer(allowed: Flags, service: int) -> Flags:
    return np.asarray(allowed[:, service + 1 :].any(axis=1))


def must_offer(allowed: Flags, service: int) -> Flags:
    return ~np.asarray(allowed[:, : service + 1].any(axis=1))


def as_three_levels(levels: Positions, counts: tuple[int, ...]) -> Positions:
    """A model with fewer levels has the upper ones."""
    return np.where(levels > 0, levels + LEVELS - 1 - len(counts), 0)


def build(view: View, flows: Flows, units: tuple[int, ...]) -> Instance:
    """`units` is the number of facilities of each of the model's levels."""
    columns, demand = view.columns, view.weight
    travel = np.empty((len(columns), len(view.rows)))
    for part, table in view.routes.blocks(view.rows, columns, CELLS_IN_A_BLOCK):
        travel[:, part] = table.T
    weight = np.outer([flows.basic, flows.birth, flows.direct], demand)
    transfer = float(flows.referred * flows.transfer * (flows.birth > 0))
    referred, onward = weight[BIRTH] * transfer if transfer else 1 * demand, _onward(view, flows)
    dearest = weight.sum() * _longest(travel) + referred.sum() * _longest(onward)

    low, high, today = (as_three_levels(one, units) for one in (view.low, view.high, view.today))
    if not view.moves:
        low = np.maximum(low, today)
    counts = np.array([len(columns) - sum(units), *[0] * (LEVELS - 1 - len(units)), *units])
    level, existing = np.arange(LEVELS), np.flatnonzero(today)
    rows: list[Row] = [(existing, today[existing], -1, view.moves - len(existing))]
    for one, sign, most in sides(view.quotas):
        rows.append((np.flatnonzero(one.sites), one.level + LEVELS - 1 - len(units), sign, most))
    return Instance(
        travel=travel,
        weight=weight,
        referred=referred,
        onward=onward,
        transfer=transfer,
        longest=np.inf if view.longest_trip is None else float(view.longest_trip),
        barred=float(4 * dearest) or 1.0,
        nearest=flows.nearest,
        allowed=(low[:, np.newaxis] <= level) & (level <= high[:, np.newaxis]) & (counts > 0),
        counts=counts.astype(np.int64),
        today=today,
        moves=view.moves,
        limits=Limits.of(rows),
    )


def _onward(view: View, flows: Flows) -> Floats:
    """The problem's own matrix where that will do, since a copy is large."""
    between, columns = travel_between_sites(view.problem).dense(), view.columns
    if not np.array_equal(columns, np.arange(len(between))):
        between = between[np.ix_(columns, columns)]
    if not flows.referred * flows.birth:
        between = np.zeros(between.shape)
    elif not flows.transfer:  # it costs nothing, but needs a route
        between = np.where(np.isinf(between), np.inf, 0.0)
    onward = np.ascontiguousarray(between).view()
    onward.flags.writeable = False  # always, or each kernel would be compiled twice
    return onward


def _longest(matrix: Floats) -> float:
    """The largest finite value."""
    parts = (matrix[part] for part in blocks(len(matrix), matrix.shape[1], CELLS_IN_A_BLOCK))
    return max(float(one.max(initial=0, where=one < np.inf)) for one in parts)
