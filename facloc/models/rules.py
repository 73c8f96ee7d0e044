"""The planner's rules, as values that any model takes. See docs/extending.md for adding one."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Protocol, Self

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.ids import IdSet
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.value import Value, parse_by_name, saved_by_name
from facloc.models.fields import MoveCount, TripLength
from facloc.models.solving.view import View

RULES: dict[str, type["Rule"]] = {}


class Measuring(Protocol):
    """What a rule may ask a model about a plan."""

    def today(self, problem: Problem) -> Plan | None: ...
    def moves(self, problem: Problem, plan: Plan) -> int: ...
    def site_loads(self, problem: Problem, plan: Plan) -> dict[str, float]: ...
    def top_trips(self, problem: Problem, plan: Plan) -> Floats: ...


class Rule(Value):
    """A condition that a plan must keep. Give rules to a model as `rules=[…]`."""

    name: ClassVar[str]  # in saved studies
    each_period: ClassVar[bool] = True  # whether it holds for each period, or for a whole schedule
    restricts_trips: ClassVar[bool] = False  # whether it has a `restrict`, and so alters measures
    diverts_demand: ClassVar[bool] = False  # whether people are sent further in order to keep it

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "name" in vars(cls):
            if RULES.get(cls.name, cls).__module__ != cls.__module__:  # a notebook may redefine it
                raise TypeError(f"Another rule is already called {cls.name}")
            RULES[cls.name] = cls

    def restrict(self, problem: Problem, *, referrals: bool) -> Problem:
        """The problem without the trips that this rule bars, for solving and measuring alike."""
        return problem

    @abstractmethod
    def narrow(self, view: View) -> View:
        """The view without the plans that break this rule."""

    @abstractmethod
    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        """How any plan, such as one made by hand, breaks this rule."""

    @abstractmethod
    def words(self, problem: Problem) -> Text:
        """The rule as a sentence, for pages and reports."""

    def contradictions(self, view: View) -> Iterator[Text]:
        """Why no plan can keep this rule, in a view that all the rules have narrowed."""
        yield from ()


class FieldRule(Rule):
    """A rule that every model also has as the field of its `name`, where it is then kept."""

    @property
    def value(self) -> Any:
        return getattr(self, self.positional[0])

    @classmethod
    def of(cls, value: Any) -> Self:
        return cls.parse({cls.positional[0]: value})

    def joined(self, value: Any) -> Any:
        """The field's value that says both this rule and that `value`."""
        ours, theirs = self.value, self.of(value).value
        return ours + theirs if isinstance(ours, tuple) else min(ours, theirs)


class Required(FieldRule):
    """These sites must be open."""

    name: ClassVar[str] = "required"
    positional: ClassVar[tuple[str, ...]] = ("sites",)

    sites: IdSet = Field(description="The ids of the sites.")

    def narrow(self, view: View) -> View:
        return view.bounded(view.flags(self.sites), low=1)

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        open_sites = set(plan.open)
        if missing := [site for site in self.sites if site not in open_sites]:
            yield text("Required, but not open: {sites}.", sites=problem.names_of(missing))

    def words(self, problem: Problem) -> Text:
        return text("Required: {sites:all}.", sites=problem.names_of(self.sites))


class Forbidden(FieldRule):
    """These sites must not be open."""

    name: ClassVar[str] = "forbidden"
    positional: ClassVar[tuple[str, ...]] = ("sites",)

    sites: IdSet = Field(description="The ids of the sites.")

    def narrow(self, view: View) -> View:
        return view.bounded(view.flags(self.sites), high=0)

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        open_sites = set(plan.open)
        if banned := [site for site in self.sites if site in open_sites]:
            yield text("Forbidden, but open: {sites}.", sites=problem.names_of(banned))

    def words(self, problem: Problem) -> Text:
        return text("Banned: {sites:all}.", sites=problem.names_of(self.sites))


class MaxMoves(FieldRule):
    """At most so many of today's sites may close or lose a level, or of its vehicles leave."""

    name: ClassVar[str] = "max_moves"
    each_period: ClassVar[bool] = False
    positional: ClassVar[tuple[str, ...]] = ("count",)

    count: MoveCount = Field(description="The most moves.")

    def narrow(self, view: View) -> View:
        return replace(view, kept=max(view.kept, view.today_count - self.count))

    def contradictions(self, view: View) -> Iterator[Text]:
        closing = view.existing & (view.high == 0)
        if closing.sum() > self.count:
            yield text(
                "The bans close {count} of today's sites ({sites}), but at most {moves} may "
                "close. Raise the cap on moves to {count}, or lift a ban.",
                count=closing.sum(),
                sites=view.names(closing),
                moves=self.count,
            )

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        if (made := model.moves(problem, plan)) > self.count:
            yield counted(
                "The plan makes {count} move; the cap is {moves}.",
                "The plan makes {count} moves; the cap is {moves}.",
                made,
                moves=self.count,
            )

    def words(self, problem: Problem) -> Text:
        return text("Moves of today's sites: at most {count}.", count=self.count)


class LongestTrip(FieldRule):
    """Nobody may be further than this from an open site; with levels, from one of the top level."""

    name: ClassVar[str] = "longest_trip"
    positional: ClassVar[tuple[str, ...]] = ("limit",)

    limit: TripLength = Field(description="In the problem's unit of travel.")

    def narrow(self, view: View) -> View:
        before = np.inf if view.longest_trip is None else view.longest_trip
        return replace(view, longest_trip=min(self.limit, before))

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        too_far = (model.top_trips(problem, plan) > self.limit) & (problem.demand > 0)
        if too_far.any():
            yield text(
                "The trip is longer than {limit} {unit} from {places}.",
                limit=self.limit,
                unit=problem.travel_unit,
                places=[problem.place_names[row] for row in np.flatnonzero(too_far)],
            )

    def words(self, problem: Problem) -> Text:
        return text(
            "No trip from home may be longer than {limit} {unit}.",
            limit=self.limit,
            unit=problem.travel_unit,
        )


FIELD_RULES = (Required, Forbidden, MaxMoves, LongestTrip)
UNKNOWN_RULE = text(
    "This version has no rule called {name}. Update facloc, or choose from: {known}."
)
# A field of this type is saved with the rule's name, and read back as that rule.
AnyRule = Annotated[Rule, *saved_by_name(RULES, UNKNOWN_RULE)]


def as_rules(given: Any) -> list[Rule]:
    """From none, one or several, each as a value or in its saved form."""
    is_several = isinstance(given, Iterable) and not isinstance(given, Rule | dict)
    listed = given if is_several else [] if given is None else [given]
    rules = [parse_by_name(RULES, UNKNOWN_RULE, one) for one in listed]
    if not all(isinstance(rule, Rule) for rule in rules):
        raise InputError(text("rules must be a list of rules, such as [facloc.MaxMoves(2)]."))
    return rules
