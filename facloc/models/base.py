"""What every model is: frozen parameters that know how to score and check a plan."""

import importlib
import operator
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.ids import IdSet
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.travel import Travel
from facloc.core.trips import Cover, Service, Trips, loads, nearest_trips
from facloc.core.value import Value
from facloc.models.fields import MoveCount, TripLength
from facloc.models.released_names import ReleasedNames
from facloc.models.rules import FIELD_RULES, AnyRule, FieldRule, Rule, as_rules
from facloc.models.search import Answer, Search
from facloc.models.solving.view import Feature, View

Method = Callable[[Problem, Any, Search], Answer]


def late(module: str, name: str) -> Method:
    """A method that is imported when it is first run, because Numba and HiGHS load slowly."""

    def run(problem: Problem, model: Any, search: Search) -> Answer:
        method: Method = getattr(importlib.import_module(module), name)
        return method(problem, model, search)

    return run


class Model(ReleasedNames, Value):
    """A question about where facilities should go: parameters, rules, an objective and methods.

    Models are frozen; `replace` makes a changed copy. Every model takes the rules below.
    """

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
    # Saved only when there are some, so that a study without any keeps its form.
    rules: tuple[AnyRule, ...] = Field(
        default=(), exclude_if=operator.not_, description="Further rules, such as [MaxMoves(2)]."
    )

    @model_validator(mode="before")
    @classmethod
    def _rules_into_fields(cls, given: Any) -> Any:
        """A rule that has a field is kept there, so that one question has one form."""
        if not isinstance(given, dict):
            return given
        fields: dict[str, Any] = given | {"rules": []}
        for rule in as_rules(given.get("rules")):
            if not isinstance(rule, FieldRule):
                fields["rules"].append(rule)
            elif fields.get(rule.name) is None:
                fields[rule.name] = rule.value
            else:
                fields[rule.name] = rule.joined(fields[rule.name])
        return fields

    @property
    def all_rules(self) -> tuple[Rule, ...]:
        """The rules in force: those of the four fields, then `rules`."""
        values = ((kind, getattr(self, kind.name)) for kind in FIELD_RULES)
        return (*(kind.of(value) for kind, value in values if value not in ((), None)), *self.rules)

    @property
    def trip_rules(self) -> tuple[Rule, ...]:
        """Those that bar some trips, so that any plan is measured differently under them."""
        return tuple(rule for rule in self.rules if rule.restricts_trips)

    def restricted(self, problem: Problem) -> Problem:
        """The problem without the trips that the rules bar. A method is given this one."""
        for rule in self.trip_rules:
            problem = rule.restrict(problem, referrals=self.top_level > 1)
        return problem

    def view(self, problem: Problem) -> View:
        """The problem under this model's rules, as its methods see it."""
        view = self.unruled_view(self.restricted(problem))
        for rule in self.all_rules:
            view = rule.narrow(view)
        return view

    def unruled_view(self, problem: Problem) -> View:
        today = {
            site: min(problem.existing_levels.get(site, 1), self.top_level)
            for site in problem.existing
        }
        view = replace(View.unruled(problem, today, self.top_level), top_level=self.top_level)
        count = self.site_count
        return view if count is None else replace(view, least=count, most=count)

    @classmethod
    @abstractmethod
    def methods(cls) -> Mapping[str, Method]:
        """The solution methods by name, the default first."""

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        """What that method can heed, beyond the rules that every method keeps."""
        return set()

    def needs_matrix(self, method: str) -> bool:
        """Whether that method reads the whole of `travel`, which may be too large to build."""
        return True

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
        """Whether anything but the number of sites limits the plan."""
        return bool(self.all_rules)

    @property
    def fewest_sites(self) -> int:
        """The least count that `with_site_count` takes."""
        return 1

    def with_site_count(self, count: int) -> Self:
        return self.replace(p=count)

    @property
    def decision_fields(self) -> set[str]:
        """Those that `from_today` sets."""
        return {"p", "max_moves"} & type(self).model_fields.keys()

    def count_asked(self, level: int) -> int:
        """The sites or vehicles asked for: those of one `level`, in a model that has levels."""
        return self.site_count or 0

    def count_today(self, problem: Problem, level: int) -> int:
        return self.size(self.today(problem) or Plan.of(()))

    def room_to_add(self, problem: Problem, level: int) -> int:
        return len(problem.site_ids) - len(problem.existing)

    def from_today(self, problem: Problem, step: int, moves: int, level: int) -> Self:
        """A copy that asks for `step` more than today, with at most so many `moves`."""
        count = self.count_today(problem, level) + step
        return self.with_site_count(count).replace(max_moves=moves)

    def redesigning(self) -> Self:
        """A copy without the limits that `from_today` sets."""
        return self.replace(max_moves=None)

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

    def barring(self, problem: Problem, *sites: str) -> Self:
        """A copy in which these sites cannot get what the question gives out."""
        return self.forbidding(*sites)

    def barred(self, problem: Problem) -> tuple[str, ...]:
        return self.forbidden

    def releasing(self, *sites: str) -> Self:
        gone = set(sites)
        free = self.replace(
            required=set(self.required) - gone, forbidden=set(self.forbidden) - gone
        )
        return free.pinning({site: size for site, size in self.pins.items() if site not in gone})

    def size(self, plan: Plan) -> int:
        """What `site_count` counts, in any plan."""
        return len(plan.facilities)

    def routes(self, problem: Problem) -> Travel:
        """By [place, site], in the direction in which this model's trips run."""
        return self.restricted(problem).routes

    def travel(self, problem: Problem) -> Floats:
        """`routes` as a whole matrix."""
        return Model.routes(self, problem).dense()  # a subclass's `routes` may call this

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

    def top_trips(self, problem: Problem, plan: Plan) -> Floats:
        """Each place's trip to the nearest of `top_sites`."""
        return nearest_trips(problem, Plan.of(self.top_sites(plan)), self.routes(problem)).travel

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

    def site_loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        """What each open site receives, in a model without levels."""
        if (own := self.loads(problem, plan)) is not None:
            return own
        return loads(plan.open, (self.trips(problem, plan).site, problem.demand))

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        """Who goes where."""
        return nearest_trips(problem, plan, self.routes(problem))

    def total_travel(self, problem: Problem, plan: Plan, *, weighted: bool = False) -> float:
        """Σ demand × trip, `weighted` by priority or not; inf if the plan leaves anyone out."""
        peopled, weight = problem.demand > 0, problem.weight if weighted else problem.demand
        return float(weight[peopled] @ self.trips(problem, plan).travel[peopled])

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        """Why no plan for `problem` can keep these rules, whatever the travel."""
        if not (rules := self.all_rules):
            return
        problem.site_positions(self.required + self.forbidden)  # to name all unknown ids at once
        view = Model.view(self, problem)  # a family words the clashes of its own rules
        if (both := view.low > view.high).any():
            yield text(
                "Both required and forbidden: {sites}. Remove one of the two rules.",
                sites=view.names(both),
            )
        if not view.high.any():
            yield text("Every site is forbidden. Allow at least one.")
        for rule in rules:
            yield from rule.contradictions(view)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        """The rules that `plan` does not keep."""
        for rule in self.all_rules:
            yield from rule.violations(problem, self, plan)

    def sizes_out_of_bounds(self, problem: Problem, sizes: Mapping[str, int]) -> Iterator[Text]:
        """For `broken_rules`, in a family whose own rules bound a site's level or vehicles."""
        view, shared = self.view(problem), Model.view(self, problem)
        held = view.sizes(sizes)
        told = np.where(held > 0, shared.high == 0, shared.required)  # by the rules themselves
        if (wrong := ((held < view.low) | (held > view.high)) & ~told).any():
            yield text("Not as the rules allow: {sites}.", sites=view.names(wrong))

    def measured_demand(self, problem: Problem) -> Floats:
        """The demand by which a plan's trips are weighed."""
        return problem.demand
