"""What every model is: frozen parameters that know how to score and check a plan."""

import importlib
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.ids import IdSet
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Cover, Service, Trips, nearest_trips
from facloc.core.value import Value
from facloc.models.fields import MoveCount, TripLength
from facloc.models.released_names import ReleasedNames
from facloc.models.search import Answer, Search

Method = Callable[[Problem, Any, Search], Answer]


def late(module: str, name: str) -> Method:
    """A method that is imported when it is first run, because Numba and HiGHS load slowly."""

    def run(problem: Problem, model: Any, search: Search) -> Answer:
        method: Method = getattr(importlib.import_module(module), name)
        return method(problem, model, search)

    return run


class Model(ReleasedNames, Value):
    """The rules that all models share. Each field is also a command-line option."""

    name: ClassVar[str]
    maximises: ClassVar[bool] = False
    top_level: ClassVar[int] = 1
    plan_kind: ClassVar[str] = "sites"  # a model can measure any plan of its own kind

    required: IdSet = Field(default=(), description="Sites that must be open.")
    forbidden: IdSet = Field(default=(), description="Sites that must not be open.")
    max_moves: MoveCount | None = Field(
        default=None, description="At most so many of today's sites may close, or lose a level."
    )
    longest_trip: TripLength | None = Field(
        default=None, description="Nobody may travel further than this, in the unit of travel."
    )

    @classmethod
    @abstractmethod
    def methods(cls) -> Mapping[str, Method]:
        """The solution methods by name, the default first."""

    @classmethod
    def method_name(cls, asked: str | None = None) -> str:
        """The default method's, or `asked` once it is found among the methods."""
        known = list(cls.methods())
        if asked is None:
            return known[0]
        if asked not in known:
            raise InputError(
                text(
                    "There is no method called {method} for {model}. Choose from: {known}.",
                    method=str(asked),
                    model=cls.name,
                    known=known,
                )
            )
        return asked

    @classmethod
    def warm_up(cls) -> None:
        """Compile or load the kernels, so that no time limit pays for it."""

    @abstractmethod
    def score(self, problem: Problem, plan: Plan) -> float:
        """The objective of any plan, whether or not it keeps the rules."""

    @property
    def measure_key(self) -> Hashable:
        """Equal for two models that give any plan the same trips, cover and metrics."""
        return "trips"

    def loss(self, objective: float, best: float) -> float:
        """How much worse `objective` is than `best`; negative where it is better."""
        return best - objective if self.maximises else objective - best

    @property
    def site_count(self) -> int | None:
        """The number of sites asked for, where the model has one."""
        p = getattr(self, "p", None)
        return p if isinstance(p, int) else None

    @property
    def has_rules(self) -> bool:
        """Whether any of the rules that all models share is in force."""
        return any(getattr(self, rule) not in ((), None) for rule in Model.model_fields)

    @property
    def fewest_sites(self) -> int:
        """The least count that `with_site_count` takes."""
        return 1

    def with_site_count(self, count: int) -> Self:
        return self.replace(p=count)

    @property
    def pins(self) -> dict[str, int]:
        """The sites that are held at a level or a number of vehicles, in models that have those."""
        return {}

    def pinning(self, pins: dict[str, int]) -> Self:
        """A copy with these pins. A model with only open and closed sites requires them."""
        return self.requiring(*pins)

    @property
    def held_sites(self) -> tuple[str, ...]:
        """The sites that a rule names, and keeps open."""
        return (*self.required, *self.pins)

    def requiring(self, *sites: str) -> Self:
        """A copy in which these sites are required, even if they were forbidden."""
        return self.replace(
            required=self.required + sites, forbidden=set(self.forbidden) - set(sites)
        )

    def forbidding(self, *sites: str) -> Self:
        return self.releasing(*sites).replace(forbidden=self.forbidden + sites)

    def releasing(self, *sites: str) -> Self:
        gone = set(sites)
        free = self.replace(
            required=set(self.required) - gone, forbidden=set(self.forbidden) - gone
        )
        return free.pinning({site: size for site, size in self.pins.items() if site not in gone})

    def size(self, plan: Plan) -> int:
        """What `site_count` counts, in any plan."""
        return len(plan.facilities)

    def travel(self, problem: Problem) -> Floats:
        """By [place, site], in the direction in which this model's trips run."""
        return problem.travel

    def today(self, problem: Problem) -> Plan | None:
        """The existing sites as a plan of this model; None where none are known."""
        if not problem.existing:
            return None
        levels = problem.existing_levels
        return Plan.with_levels(
            {site: min(levels.get(site, 1), self.top_level) for site in problem.existing}
        )

    def top_sites(self, plan: Plan) -> tuple[str, ...]:
        """The sites of the highest level: all of them, in a model without levels."""
        return tuple(site for site, level in plan.levels.items() if level >= self.top_level)

    def moves(self, problem: Problem, plan: Plan) -> int:
        """How many of today's sites the plan closes or takes to a lower level."""
        today, levels = self.today(problem) or Plan.of(()), plan.levels
        return sum(levels.get(site, 0) < level for site, level in today.levels.items())

    def services(self, problem: Problem, plan: Plan) -> tuple[Service, ...]:
        """Who goes where at each level, lowest first, in a model that has levels."""
        return ()

    def cover(self, problem: Problem, plan: Plan) -> Cover | None:
        """Who is within reach, in a model that asks that."""
        return None

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float] | None:
        """What each open site receives, where that is not all the demand of its trips."""
        return None

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        """Who goes where."""
        return nearest_trips(problem, plan, self.travel(problem))

    def total_travel(self, problem: Problem, plan: Plan) -> float:
        """Σ demand × trip; inf if the plan leaves anyone out."""
        peopled = problem.demand > 0
        return float(problem.demand[peopled] @ self.trips(problem, plan).travel[peopled])

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        """Why no plan for `problem` can keep these rules, whatever the travel."""
        problem.site_positions(self.required + self.forbidden)
        if both := [site for site in self.required if site in self.forbidden]:
            yield text(
                "Both required and forbidden: {sites}. Remove one of the two rules.",
                sites=problem.names_of(both),
            )
        if len(self.forbidden) == len(problem.site_ids):
            yield text("Every site is forbidden. Allow at least one.")
        closing = [site for site in problem.existing if site in self.forbidden]
        if self.max_moves is not None and len(closing) > self.max_moves:
            yield text(
                "The bans close {count} of today's sites ({sites}), but at most {moves} may "
                "close. Raise the cap on moves to {count}, or lift a ban.",
                count=len(closing),
                sites=problem.names_of(closing),
                moves=self.max_moves,
            )

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        """The rules that `plan` does not keep."""
        open_sites = set(plan.open)
        if missing := [site for site in self.required if site not in open_sites]:
            yield text("Required, but not open: {sites}.", sites=problem.names_of(missing))
        if banned := [site for site in self.forbidden if site in open_sites]:
            yield text("Forbidden, but open: {sites}.", sites=problem.names_of(banned))
        if self.max_moves is not None and (made := self.moves(problem, plan)) > self.max_moves:
            yield counted(
                "The plan makes {count} move; the cap is {moves}.",
                "The plan makes {count} moves; the cap is {moves}.",
                made,
                moves=self.max_moves,
            )
        if self.longest_trip is not None:
            furthest = nearest_trips(
                problem, Plan.of(self.top_sites(plan)), self.travel(problem)
            ).travel
            too_far = (furthest > self.longest_trip) & (problem.demand > 0)
            if too_far.any():
                yield text(
                    "The trip is longer than {limit} {unit} from {places}.",
                    limit=self.longest_trip,
                    unit=problem.travel_unit,
                    places=[problem.place_names[row] for row in np.flatnonzero(too_far)],
                )

    def sizes_astray(
        self, problem: Problem, sizes: Mapping[str, int], low: Positions, high: Positions
    ) -> Iterator[Text]:
        """For `broken_rules`, where each site's level or vehicles must be from `low` to `high`."""
        told = self.required + self.forbidden
        astray = [
            site
            for site, least, most in zip(problem.site_ids, low, high, strict=True)
            if not least <= sizes.get(site, 0) <= most and site not in told
        ]
        if astray:
            yield text("Not as the rules allow: {sites}.", sites=problem.names_of(astray))

    def fewest_kept(self, problem: Problem) -> int:
        """How many of today's sites must stay open under `max_moves`."""
        return 0 if self.max_moves is None else max(0, len(problem.existing) - self.max_moves)

    def measured_demand(self, problem: Problem) -> Floats:
        """The demand by which a plan's trips are weighed."""
        return problem.demand
