"""The model that adds whole units of capacity, at today's sites or at new ones."""

import math
from collections.abc import Hashable, Iterator, Mapping
from functools import cache
from typing import ClassVar, Literal, Self
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import Field, model_validator

from facloc.core.arrays import Flags, Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.trips import Cover, Trips, nearest_trips
from facloc.models.base import Method, Model, late
from facloc.models.fields import Amount, BySite, Count, Positive, Radius
from facloc.models.sizing.allocation import Allocation
from facloc.models.solving.view import Feature, View

Aim = Literal["most", "worst-first"]

BUDGET_ROUNDING = 1e-12
MOST_UNITS, LARGEST = 10**9, 10**15
PLANS_REMEMBERED = 16
TIES_UNPROVEN = text("Among plans that meet this aim equally, one with less travel may exist.")
_LACKS = text("Too far"), text("Near, but full")
_allocations: WeakKeyDictionary[Problem, dict[Hashable, Allocation]] = WeakKeyDictionary()


class AddCapacity(Model):
    """Add at most `units` beds, machines or counters, at today's sites or at new ones.

    Demand may be divided among the sites within `radius`. The aim "most" serves the most demand.
    "worst-first" raises the lowest share served, among the places that a permitted site can
    reach, and then serves the most. Of equal plans, less travel is better, then fewer units.
    Today's sites stay open unless they are forbidden.
    """

    name: ClassVar[str] = "add-capacity"
    maximises: ClassVar[bool] = True
    plan_kind: ClassVar[str] = "units"
    positional: ClassVar[tuple[str, ...]] = ("units", "unit_capacity", "radius", "min_new")

    units: Count = Field(description="The most units to add.")
    unit_capacity: Positive = Field(description="The demand that one unit serves.")
    radius: Radius = Field(description="The longest trip that counts, in the unit of travel.")
    min_new: Count = Field(default=1, description="The fewest units at a new site.")
    max_new: Count | None = Field(default=None, description="The most new sites.")
    aim: Aim = Field(default="most", description="Serve the most, or the worst-served first.")
    unit_cost: Amount | None = Field(default=None, description="What one unit costs.")
    site_cost: Amount | None = Field(
        default=None, description="What a new site costs, besides its units; or else the data's."
    )
    budget: Amount | None = Field(default=None, description="The most to spend on both.")
    site_units: BySite = Field(default=(), description="Sites that get exactly so many units.")

    @model_validator(mode="after")
    def _within_arithmetic(self) -> Self:
        limits = dict.fromkeys(("units", "min_new", "site_units"), MOST_UNITS)
        limits |= dict.fromkeys(("unit_capacity", "unit_cost", "site_cost", "budget"), LARGEST)
        for name, most in limits.items():
            values = self.pins.values() if name == "site_units" else [getattr(self, name) or 0]
            if max(values, default=0) > most:
                raise InputError(
                    text("{name} is too large. Give at most {most}.", name=name, most=most)
                )
        return self

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {name: late("facloc.models.sizing.solver", name) for name in ("exact", "greedy")}

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        return {"quotas", "priority"}

    @classmethod
    def warm_up(cls) -> None:
        _warm_up()

    @property
    def trip_limit(self) -> float:
        return self.radius if self.longest_trip is None else min(self.radius, self.longest_trip)

    @property
    def least_new(self) -> int:
        return max(1, self.min_new)

    @property
    def measure_key(self) -> Hashable:
        counted = (self.all_rules, self.site_units, self.max_new == 0) * (self.aim != "most")
        return self.name, self.unit_capacity, self.trip_limit, self.aim, counted

    def with_site_count(self, count: int) -> Self:
        """What a sweep varies here is the units."""
        return self.replace(units=count)

    @property
    def has_rules(self) -> bool:
        return super().has_rules or bool(self.site_units)

    @property
    def pins(self) -> dict[str, int]:
        return dict(self.site_units)

    def pinning(self, pins: dict[str, int]) -> Self:
        return self.replace(site_units=pins)

    @property
    def held_sites(self) -> tuple[str, ...]:
        return (*self.required, *(site for site, units in self.site_units if units))

    def barring(self, problem: Problem, *sites: str) -> Self:
        """One of today's gets no units, but stays open."""
        todays = dict.fromkeys(set(sites) & set(problem.existing), 0)
        free = self.releasing(*sites).forbidding(*set(sites) - set(todays))
        return free.pinning(free.pins | todays)

    def barred(self, problem: Problem) -> tuple[str, ...]:
        return (*self.forbidden, *(site for site, units in self.site_units if not units))

    def view(self, problem: Problem) -> View:
        view = super().view(problem)
        view = view.bounded(view.existing & (view.high > 0), low=1)
        view = view.bounded(view.sizes(self.pins) > 0, low=1)
        unwanted = view.flags(self.barred(problem)) | (self.max_new == 0)
        return view.bounded(unwanted & ~view.existing, high=0)

    def capacity_today(self, problem: Problem) -> Floats:
        """By site, in demand: the data's capacity, or else its supply; 0 where no site stands."""
        today, sites = np.zeros(len(problem.site_ids)), problem.site_positions(problem.existing)
        if problem.supply is not None:
            today[sites] = problem.supply[sites] * self.unit_capacity
        if problem.capacity is not None:
            assumed = problem.defaults["capacity"].sites if "capacity" in problem.defaults else ()
            known = problem.site_positions(set(problem.existing).difference(assumed))
            today[known] = problem.capacity[known]
        return today

    def capacities(self, problem: Problem, plan: Plan) -> dict[str, float]:
        """What each open site can serve, with its added units."""
        today = self.capacity_today(problem)[problem.site_positions(plan.open)].tolist()
        added = plan.added
        return {
            site: before + added.get(site, 0) * self.unit_capacity
            for site, before in zip(plan.open, today, strict=True)
        }

    def opening_costs(self, problem: Problem) -> Floats:
        """By site; today's cost nothing to open."""
        costs = np.full(len(problem.site_ids), self.site_cost or 0.0)
        if self.site_cost is None and problem.fixed_cost is not None:
            costs = problem.fixed_cost.copy()
        costs[problem.site_positions(problem.existing)] = 0
        return costs

    def spent(self, problem: Problem, plan: Plan) -> float:
        sites = math.fsum(self.opening_costs(problem)[problem.site_positions(plan.open)])
        return sites + (self.unit_cost or 0) * sum(plan.added.values())

    def reachable(self, problem: Problem) -> Flags:
        """By place, whether one of today's sites, or one that may open, is within the radius."""
        view = self.view(problem)
        permitted = Plan.of(view.ids(view.existing | (view.high > 0)))
        return nearest_trips(problem, permitted, view.routes).travel <= self.trip_limit

    def allocation(self, problem: Problem, plan: Plan) -> Allocation:
        known, key = _allocations.setdefault(problem, {}), (self.measure_key, self.trip_rules, plan)
        if (found := known.get(key)) is None:
            if len(known) >= PLANS_REMEMBERED:
                known.clear()
            found = known[key] = self._allocate(problem, plan)
        return found

    def _allocate(self, problem: Problem, plan: Plan) -> Allocation:
        from facloc.models.sizing.flows import Pairs  # these load Numba
        from facloc.models.sizing.sharing import share_out

        rows, travel = problem.peopled_rows, self.routes(problem)
        pairs = Pairs.within(self.trip_limit, travel, rows, problem.site_positions(plan.open))
        capacity = np.array(list(self.capacities(problem, plan).values()), dtype=np.float64)
        demand, priority = problem.demand[rows], priority_of(problem)
        sharing = share_out(pairs, demand, priority, capacity, self.owed(problem))
        return Allocation.of(problem, plan, sharing, nearest_trips(problem, plan, travel))

    def owed(self, problem: Problem) -> Floats | None:
        """By peopled place, the demand of which all must have an equal share first."""
        if self.aim == "most":
            return None
        return (problem.demand * self.reachable(problem))[problem.peopled_rows]

    def score(self, problem: Problem, plan: Plan) -> float:
        sharing = self.allocation(problem, plan).sharing
        return sharing.served if self.aim == "most" else sharing.floor

    def unmet(self, problem: Problem, plan: Plan) -> Floats:
        """By place, the demand that finds no room within the radius."""
        return self.allocation(problem, plan).unmet

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        return self.allocation(problem, plan).trips

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        return self.allocation(problem, plan).loads

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        found, demand = self.allocation(problem, plan), problem.demand
        too_far = found.nearest.travel > self.trip_limit
        missed = np.divide(found.unmet, demand, out=1.0 * too_far, where=demand > 0)
        return Cover(np.where(too_far, 1, 2 * (found.unmet > 0)), _LACKS, (1 - missed).clip(0, 1))

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        problem.site_positions(self.pins)
        yield from super().contradictions(problem)
        is_priced = (self.unit_cost, self.site_cost) != (None, None)
        if self.budget is not None and not is_priced and problem.fixed_cost is None:
            yield text("A budget needs costs. Give the cost of a unit or of a new site.")
        if not problem.existing and self.units < self.least_new:
            yield text(
                "There is no site today, and a new one takes {least} or more units. Add at least "
                "that many, or allow smaller sites.",
                least=self.least_new,
            )

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        added, today = plan.added, set(problem.existing)
        new = [site for site in plan.open if site not in today]
        if (total := sum(added.values())) > self.units:
            yield text("Units added: {count}; the limit is {most}.", count=total, most=self.units)
        if self.max_new is not None and len(new) > self.max_new:
            yield text(
                "New sites: {count}; the limit is {most}.", count=len(new), most=self.max_new
            )
        if small := [site for site in new if added.get(site, 0) < self.least_new]:
            yield text(
                "New sites below the least size of {least}: {sites}.",
                least=self.least_new,
                sites=problem.names_of(small),
            )
        if wrong := [site for site, units in self.site_units if added.get(site, 0) != units]:
            yield text("Not as the rules allow: {sites}.", sites=problem.names_of(wrong))
        spent = self.spent(problem, plan)
        if self.budget is not None and spent > self.budget * (1 + BUDGET_ROUNDING):
            yield text(
                "The plan costs {spent}; the budget is {budget}.", spent=spent, budget=self.budget
            )


def priority_of(problem: Problem) -> Floats:
    """By peopled place."""
    rows = problem.peopled_rows
    return np.ones(len(rows)) if problem.priority is None else problem.priority[rows]


@cache
def _warm_up() -> None:
    from facloc.models.sizing.flows import run_every_kernel

    run_every_kernel()
