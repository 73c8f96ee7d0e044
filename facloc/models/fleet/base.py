"""What all models of vehicles share: the rules, and the queue that measures any deployment."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import compress
from typing import ClassVar, Self

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats, Positions
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.travel import Travel
from facloc.models.base import Model
from facloc.models.fields import BySite, Count, Positive, Radius
from facloc.models.fleet import erlang
from facloc.models.fleet.districts import Districts, Queues
from facloc.models.fleet.queueing import Hypercube, hypercube
from facloc.models.solving.cover.most.warm_up import warm_up_annealing
from facloc.models.solving.view import Feature, View

MOST_VEHICLES = 2000
MOST_MEASURED_EXACTLY = 12  # beyond this, a page would wait for the exact hypercube

_TIME_UNITS = {
    1.0: "h hr hrs hour hours hora horas",
    60.0: "min mins minute minutes minuto minutos",
    3600.0: "s sec secs second seconds seg segundo segundos",
}


def units_in_an_hour(problem: Problem) -> float | None:
    """None unless the travel is a time."""
    unit = problem.travel_unit.strip(" .").lower()
    return next((count for count, names in _TIME_UNITS.items() if unit in names.split()), None)


@dataclass(frozen=True, eq=False)
class Delivery:
    """What the queue makes of a deployment. `bases` is each vehicle's; the arrays are by place.

    `at_once` is the chance of a free vehicle within the radius, and `after_waiting` that of one
    that comes free soon enough to arrive within the same time.
    """

    cube: Hypercube | Queues
    bases: tuple[str, ...]
    at_once: Floats
    after_waiting: Floats
    response_minutes: Floats


class Fleet(Model):
    """Place `p` vehicles; several may share a base. Demand is in calls an hour.

    Travel runs from the base to the place. A move is one of today's vehicles that leaves its base.
    """

    maximises: ClassVar[bool] = True
    plan_kind: ClassVar[str] = "vehicles"

    p: Count = Field(description="The number of vehicles.")
    radius: Radius = Field(description="A base within so many km or min answers a call in time.")
    service_minutes: Positive = Field(
        default=60, description="How many minutes a call keeps a vehicle."
    )
    speed: Positive = Field(
        default=30, description="Distance per hour, such as km/h. Unused where travel is a time."
    )
    queue: Count | None = Field(
        default=None, description="How many calls may wait; by default all."
    )
    site_vehicles: BySite = Field(
        default=(), description="By site: the exact number of vehicles that it must have."
    )
    todays_bases_only: bool = Field(default=False, description="Open no new base.")

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return {"priority", "quotas"}

    @classmethod
    def warm_up(cls) -> None:
        _warm_up()
        warm_up_annealing()

    def routes(self, problem: Problem) -> Travel:
        return self.restricted(problem).routes_back

    def travel(self, problem: Problem) -> Floats:
        return Fleet.routes(self, problem).dense()

    def travel_per_hour(self, problem: Problem) -> float:
        """What turns travel into time: `speed` for a distance, and the unit itself for a time."""
        return units_in_an_hour(problem) or self.speed

    def standard_minutes(self, problem: Problem) -> float:
        """The radius as a time."""
        return 60 * self.radius / self.travel_per_hour(problem)

    def load(self, problem: Problem) -> float:
        """How many vehicles the calls keep busy, on average."""
        return problem.total_demand * self.service_minutes / 60

    def is_overloaded(self, calls: float, vehicles: int) -> bool:
        """Whether their queue would grow without end."""
        return self.queue is None and vehicles <= calls * self.service_minutes / 60 * (1 + 1e-12)

    def districts(self, problem: Problem) -> Districts:
        return _districts(problem, self.trip_rules)

    def in_reach(self, problem: Problem, plan: Plan) -> Positions:
        """By place, the vehicles within the radius."""
        near = self.routes(problem).block(columns=problem.site_positions(plan.open)) <= self.radius
        return near.astype(np.int64) @ np.array(list(plan.sizes.values()), dtype=np.int64)

    def delivery(self, problem: Problem, plan: Plan) -> Delivery | None:
        """None where there is no vehicle, or the queue would grow without end."""
        return _delivery(self, problem, plan)

    @property
    def measure_key(self) -> Hashable:
        rules = {*Model.model_fields, "p", "site_vehicles", "todays_bases_only"}
        return self.name, self.model_dump_json(exclude=rules)

    def today(self, problem: Problem) -> Plan | None:
        counts = {site: problem.existing_vehicles.get(site, 1) for site in problem.existing}
        return Plan.with_vehicles(counts) if counts else None

    def size(self, plan: Plan) -> int:
        return sum(plan.sizes.values())

    def room_to_add(self, problem: Problem, level: int) -> int:
        return MOST_VEHICLES - self.count_today(problem, level)

    def moves(self, problem: Problem, plan: Plan) -> int:
        today, now = self.today(problem) or Plan.of(()), plan.sizes
        return sum(max(0, count - now.get(site, 0)) for site, count in today.sizes.items())

    def with_more(self, plan: Plan, site: str, count: int) -> Plan:
        return Plan.with_vehicles(plan.sizes | {site: max(0, plan.sizes.get(site, 0) + count)})

    @property
    def has_rules(self) -> bool:
        return super().has_rules or bool(self.site_vehicles or self.todays_bases_only)

    @property
    def pins(self) -> dict[str, int]:
        return dict(self.site_vehicles)

    def pinning(self, pins: dict[str, int]) -> Self:
        return self.replace(site_vehicles=pins)

    def unruled_view(self, problem: Problem) -> View:
        today = (self.today(problem) or Plan.of(())).sizes
        view, routes = View.unruled(problem, today, MOST_VEHICLES), self.routes(problem)
        return replace(
            view, routes=routes, today_count=sum(today.values()), least=self.p, most=self.p
        )

    def view(self, problem: Problem) -> View:
        view = super().view(problem)
        pins = view.sizes(
            {site: min(count, MOST_VEHICLES + 1) for site, count in self.pins.items()}
        )
        view = view.bounded(view.flags(self.pins), low=pins, high=pins)
        return view.bounded(~view.existing & self.todays_bases_only, high=0)

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from list(super().contradictions(problem)) or self._misfits(problem)

    def _misfits(self, problem: Problem) -> Iterator[Text]:
        view = self.view(problem)
        low, high, today = view.low, view.high, view.today
        most = min(int(high.sum()), MOST_VEHICLES)
        if (torn := low > high).any():
            yield text(
                "The rules disagree about {sites}. Remove one of them.",
                sites=view.names(torn),
            )
        elif not max(1, low.sum()) <= self.p <= most:
            yield text(
                "The fleet is {p}, but these rules take from {least} to {most} vehicles. Choose "
                "within that.",
                p=self.p,
                least=max(1, low.sum()),
                most=most,
            ).on_page(
                text(
                    "These rules take from {least} to {most} vehicles in all. Change the "
                    "number to fit, or loosen the rules.",
                    least=max(1, low.sum()),
                    most=most,
                )
            )
        else:
            stay = today.clip(low, high)
            needed = int(np.maximum(0, today - stay).sum() + max(0, stay.sum() - self.p))
            if needed > view.moves:
                yield text(
                    "This fleet and these rules take {needed} of today's vehicles from their "
                    "bases, but the cap on moves is {cap}. Raise it to {needed}.",
                    needed=needed,
                    cap=view.moves,
                )

    def overload(self, problem: Problem) -> Iterator[Text]:
        if self.p <= self.load(problem):
            yield erlang.overloaded(self.p, self.load(problem))

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        if self.size(plan) != self.p:
            yield text(
                "Vehicles: {count}; the question asks for {p}.", count=self.size(plan), p=self.p
            )
        yield from self.sizes_out_of_bounds(problem, plan.sizes)


@lru_cache(maxsize=8)  # each holds tables by place and vehicle
def _delivery(model: Fleet, problem: Problem, plan: Plan) -> Delivery | None:
    bases = tuple(site for site, count in plan.sizes.items() for _ in range(count))
    if not bases or (model.queue is None and len(bases) <= model.load(problem)):
        return None
    travel = model.routes(problem).block(columns=problem.site_positions(bases))
    if not model.trip_rules:
        return _one_queue(model, problem.demand, travel, bases, model.travel_per_hour(problem))
    return _by_district(model, problem, travel, bases)


def _one_queue(
    model: Fleet, calls: Floats, travel: Floats, bases: tuple[str, ...], per_hour: float
) -> Delivery:
    cube = hypercube(
        calls,
        np.argsort(travel, kind="stable"),
        60 / model.service_minutes,
        math.inf if model.queue is None else model.queue,
        bases=bases,
        method="exact" if len(bases) <= MOST_MEASURED_EXACTLY else "approximate",
    )
    return Delivery(
        cube=cube,
        bases=bases,
        at_once=(cube.at_once * (travel <= model.radius)).sum(axis=1),
        after_waiting=cube.waits_at_most((model.radius - travel) / per_hour).mean(axis=1),
        response_minutes=60 * cube.response_times(travel / per_hour),
    )


def _by_district(
    model: Fleet, problem: Problem, travel: Floats, bases: tuple[str, ...]
) -> Delivery:
    districts, per_hour = model.districts(problem), model.travel_per_hour(problem)
    homes = districts.of_sites[problem.site_positions(bases)]
    at_once, after_waiting, waiting = np.zeros((3, len(travel)))
    minutes, lost = np.full(len(travel), np.inf), np.ones(len(travel))
    dispatch, workloads = np.zeros(travel.shape), np.zeros(len(bases))
    for district in np.intersect1d(homes, districts.of_places):
        rows, own = districts.of_places == district, homes == district
        calls, block = problem.demand[rows], np.ix_(rows, own)
        if model.is_overloaded(float(calls.sum()), int(own.sum())):
            waiting[rows], lost[rows], workloads[own], dispatch[block] = 1, 0, 1, 1 / own.sum()
            continue
        one = _one_queue(model, calls, travel[block], tuple(compress(bases, own)), per_hour)
        at_once[rows], after_waiting[rows] = one.at_once, one.after_waiting
        waiting[rows], lost[rows] = one.cube.wait_probability, one.cube.loss_probability
        dispatch[block], workloads[own] = one.cube.dispatch, one.cube.workloads
        minutes[rows] = one.response_minutes
    shares = problem.demand / (problem.total_demand or 1)
    queues = Queues(dispatch, workloads, float(shares @ waiting), float(shares @ lost))
    return Delivery(queues, bases, at_once, after_waiting, minutes)


_districts = lru_cache(maxsize=8)(Districts.of)


@cache
def _warm_up() -> None:
    hypercube([1], [[0, 1]], [1, 1], method="exact")
    hypercube([1], [[0, 1]], [1, 1], method="approximate")
