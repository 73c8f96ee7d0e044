"""Beds at the top level of a given plan: even out the load, or share what there is fairly.

Patients come from home or by referral, and any share of either may go to any unit in reach.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import diags_array, eye_array, hstack, kron

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.core.value import Value
from facloc.models.hierarchical.journeys import travel_between_sites
from facloc.models.hierarchical.perinatal import Referring
from facloc.models.search import Search
from facloc.models.solving.programme import Programme, Solution

POINTS, TOLERANCE = 8, 1e-7


class BedAllocation(Value):
    """One way to share the beds.

    `imbalance` is the highest occupancy less the lowest; `travel` is per patient served.
    """

    imbalance: float
    travel: float
    load: dict[str, float]


class Capacity(Value):
    """How far the beds meet the need.

    `need` and `met`, the share of it that gets a bed, are by place.

    Where all is met, `allocations` run from the least travel to the least imbalance. Where it is
    not, there is one: the fair one.
    """

    need: tuple[float, ...]
    met: tuple[float, ...]
    allocations: tuple[BedAllocation, ...]

    @property
    def unmet(self) -> Floats:
        unmet: Floats = np.multiply(self.need, np.subtract(1, self.met))
        return unmet

    @property
    def suffices(self) -> bool:
        return not self.unmet.any()


def share_beds(
    problem: Problem,
    model: Referring,
    plan: Plan,
    room: Mapping[str, float],
    *,
    reach: float | None = None,
) -> Capacity:
    """`room` is the demand that each top-level site can take; nobody is sent beyond `reach`."""
    sharing = _Sharing(problem, model, plan, room, np.inf if reach is None else reach)
    met = sharing.fairest_shares()
    allocations = [sharing.least_travel()]
    if (met == 1).all():
        allocations += sharing.more_even_than(allocations[0])
    return Capacity(need=sharing.need.tolist(), met=met.tolist(), allocations=tuple(allocations))


def top_level_trips(
    problem: Problem, model: Referring, plan: Plan, sites: Sequence[str]
) -> tuple[Floats, Floats]:
    """The shares that come from home and by referral, and their travel by [kind, place, site]."""
    problem = model.restricted(problem)
    went, flows = model.journeys(problem, plan), model.flows
    kinds = np.array([flows.direct, flows.birth * flows.referred])
    if not went.offering(3) or not (problem.demand * kinds.sum()).any():
        raise InputError(
            text(
                "No patient goes to the top level in this plan. Open a unit of that level, or "
                "raise the shares that go there."
            )
        )
    columns = problem.site_positions(sites)
    km = np.full((2, len(problem.demand), len(columns)), np.inf)
    km[0] = problem.routes.block(columns=columns)
    if born := {row: site for row, site in enumerate(went.birth.site) if site is not None}:
        senders = problem.site_positions(born.values())
        km[1, list(born)] = travel_between_sites(problem).block(senders, columns)
    return kinds, km


class _Sharing:
    """The linear programme that shares the beds.

    `sent[kind, place, unit]` is a share of the place's need, from home or by referral.
    """

    def __init__(
        self,
        problem: Problem,
        model: Referring,
        plan: Plan,
        room: Mapping[str, float],
        reach: float,
    ) -> None:
        self.units = model.journeys(problem, plan).offering(3)
        kinds, km = top_level_trips(problem, model, plan, self.units)
        self.need, places = problem.demand * kinds.sum(), len(problem.demand)
        possible = np.isfinite(km) & (km <= reach)
        self.travel = np.where(possible, km, 0) * self.need[:, np.newaxis] / self.need.sum()
        self.travel[1] *= model.flows.transfer
        self.room = np.array([room[unit] for unit in self.units]) / self.need.sum()
        self.room[self.room < TOLERANCE] = 0  # HiGHS cannot tell it from none, nor divide by it

        self.programme = programme = Programme()
        self.sent = programme.columns(np.zeros(km.shape), upper=possible)
        by_source = kron(eye_array(2 * places), np.ones((1, len(self.units))))
        self.kinds = kinds / kinds.sum()
        programme.rows((by_source, self.sent), at_most=np.repeat(self.kinds, places))
        self.by_place = hstack([eye_array(places)] * 2) @ by_source
        self.by_unit = kron([np.tile(self.need / self.need.sum(), 2)], eye_array(len(self.units)))
        programme.rows((self.by_unit * places, self.sent), at_most=self.room * places)

    def _least(self, columns: Positions, cost: Floats | float) -> tuple[Floats, Solution]:
        self.programme.cost[:] = 0
        self.programme.cost[columns] = cost
        # Presolve can take so narrow a region for an empty one.
        found = self.programme.minimise(Search(), options={"presolve": "off"})
        if found.values is None:
            raise RuntimeError("A programme that shares beds has no solution")
        return found.values, found

    def _within_limits(self, sent: Floats) -> Floats:
        """With every share cut back until no source sends, and no unit takes, too much."""
        sent = sent.clip(0, self.programme.upper[self.sent])
        sent *= _part_that_fits(sent.sum(axis=2), self.kinds[:, np.newaxis])[..., np.newaxis]
        sent *= _part_that_fits(self.by_unit @ sent.ravel(), self.room)
        return sent

    def fairest_shares(self) -> Floats:
        """Raise the least share as far as it goes, hold the places that stop it, and go on."""
        programme, met, rising = self.programme, np.ones(len(self.need)), self.need > 0
        floor, slack = programme.columns(0.0), programme.columns(np.zeros(len(met)), upper=~rising)
        above_floor = programme.rows(
            (self.by_place, self.sent),
            (-np.ones((len(met), 1)), floor),
            (eye_array(len(met)), slack),
            at_least=0,
        )
        held = programme.rows((self.by_place, self.sent), at_least=0)
        while rising.any():
            values, found = self._least(floor, -1)
            share = float(values[floor])
            stuck = rising
            if share < 1 - TOLERANCE and found.prices is not None:
                prices = np.abs(found.prices[above_floor]) * rising
                stuck = rising & (prices >= prices.max() * TOLERANCE)
                met[stuck] = max(share, 0)
            programme.at_least[held[stuck]] = share
            # HiGHS may overfill a unit by its tolerance, so hold only what is truly possible.
            possible = self.by_place @ self._within_limits(values[self.sent]).ravel() - TOLERANCE
            programme.at_least[held] = np.minimum(programme.at_least[held], possible)
            programme.upper[slack[stuck]] = 1
            rising = rising & ~stuck
        return met

    def least_travel(self) -> BedAllocation:
        sent = self._least(self.sent, self.travel)[0][self.sent]
        load = self.by_unit @ sent.ravel()
        occupancy = load[self.room > 0] / self.room[self.room > 0]
        return BedAllocation(
            imbalance=np.ptp(occupancy) if len(occupancy) else 0,
            travel=(sent * self.travel).sum() / load.sum() if load.sum() > TOLERANCE else 0,
            load=dict(zip(self.units, (load * self.need.sum()).tolist(), strict=True)),
        )

    def more_even_than(self, first: BedAllocation) -> list[BedAllocation]:
        """The least travel under ever tighter caps on the imbalance."""
        programme, with_beds = self.programme, self.room > 0
        occupancy = diags_array(1 / self.room[with_beds]) @ self.by_unit.tocsr()[with_beds]
        extremes, ones = programme.columns([0.0, 0.0]), np.ones((with_beds.sum(), 1))
        programme.rows((occupancy, self.sent), (-ones, extremes[0]), at_most=0)
        programme.rows((occupancy, self.sent), (-ones, extremes[1]), at_least=0)
        cap = programme.rows(([1, -1], extremes))
        least = self._least(extremes, np.array([1.0, -1.0]))[1].bound
        allocations = []
        if first.imbalance - least > 1e-4:
            for most in np.linspace(first.imbalance, least + TOLERANCE, POINTS)[1:]:
                programme.at_most[cap] = most
                allocations.append(self.least_travel())
        return allocations


def _part_that_fits(amount: Floats, limit: Floats) -> Floats:
    part: Floats = np.divide(limit, amount, out=np.ones_like(amount), where=amount > limit)
    return part
