"""The work that a worker process can be given. A task's content is the key of its answer."""

import hashlib
from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar, Generic, Self, TypeVar, cast

from pydantic import Field, field_validator

from facloc.analysis.alternatives import Alternatives, alternatives
from facloc.analysis.batch import Batch
from facloc.analysis.capacity import Capacity, share_beds
from facloc.analysis.clashes import Clash, find_clash
from facloc.analysis.curves import Curve, decision_curve, moves_curve, sites_curve
from facloc.analysis.extra_beds import ExtraBeds, extra_beds
from facloc.analysis.fleet_size import FleetCurve, fleet_curve
from facloc.analysis.methods import Trials, try_methods
from facloc.analysis.priority import STRENGTHS, priority_curve
from facloc.analysis.robustness import Robustness, Uncertainty, robustness
from facloc.analysis.rule_prices import RulePrices, rule_prices
from facloc.analysis.sensitivity import Sensitivity, sensitivity
from facloc.analysis.simulation import Simulation, simulate
from facloc.analysis.site_prices import SitePrices, site_prices
from facloc.analysis.units_curve import UnitsCurve, units_curve
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import Result
from facloc.core.value import Value
from facloc.core.version import __version__
from facloc.models.decision import Decision
from facloc.models.fleet.base import Fleet
from facloc.models.hierarchical.perinatal import Referring
from facloc.models.presenter import presenter_of
from facloc.models.sizing.models import AddCapacity
from facloc.studies.scenario import Scenario, Setup

Answer = TypeVar("Answer", bound=Value)
REVISION = 4  # raise it with a correction to any result, so that no cached answer outlives that
SECONDS_TO_PRICE_A_RULE = 15


class Task(Value, Generic[Answer]):
    answer_type: ClassVar[type[Value]]

    setup: Setup

    @field_validator("setup")
    @classmethod
    def _without_standard(cls, setup: Setup) -> Setup:
        """No answer depends on it, so it must not be in the key."""
        return setup if setup.standard is None else setup.replace(standard=None)

    @abstractmethod
    def run(self, problem: Problem, batch: Batch) -> Answer: ...

    @property
    def key(self) -> str:
        return hashlib.sha256(
            f"{__version__} {REVISION} {type(self).__name__} {self.digest}".encode()
        ).hexdigest()


class Solve(Task[Result]):
    answer_type = Result

    def run(self, problem: Problem, batch: Batch) -> Result:
        return batch.solve(problem, self.setup.model)


class TraceMoves(Task[Curve]):
    answer_type = Curve

    def run(self, problem: Problem, batch: Batch) -> Curve:
        return moves_curve(problem, self.setup.model, batch)


class TraceSites(Task[Curve]):
    answer_type = Curve

    counts: tuple[int, ...]

    def run(self, problem: Problem, batch: Batch) -> Curve:
        return sites_curve(problem, self.setup.model, batch, counts=self.counts)


class TraceDecision(Task[Curve]):
    answer_type = Curve

    decision: Decision
    counts: tuple[int, ...]

    def run(self, problem: Problem, batch: Batch) -> Curve:
        return decision_curve(problem, self.setup.model, batch, self.decision, self.counts)


class TracePriority(Task[Curve]):
    """The setup's priority has a strength of 1."""

    answer_type = Curve

    def run(self, problem: Problem, batch: Batch) -> Curve:
        return priority_curve(problem, self.setup.model, batch, STRENGTHS)


class PriceSites(Task[SitePrices]):
    answer_type = SitePrices

    sites: tuple[str, ...]

    def run(self, problem: Problem, batch: Batch) -> SitePrices:
        return site_prices(problem, self.setup.model, batch, self.sites)


class PriceRules(Task[RulePrices]):
    answer_type = RulePrices

    best: Result | None = None

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        """Against the scenario's own answer, whose timing must not be in the key."""
        best = scenario.result and scenario.result.replace(seconds=0, phases=())
        return cls(setup=scenario.setup, best=best)

    def run(self, problem: Problem, batch: Batch) -> RulePrices:
        seconds = batch.time_limit and min(batch.time_limit, SECONDS_TO_PRICE_A_RULE)
        return rule_prices(problem, self.setup.model, replace(batch, time_limit=seconds), self.best)


class FindClash(Task[Clash]):
    answer_type = Clash

    def run(self, problem: Problem, batch: Batch) -> Clash:
        return find_clash(problem, self.setup.model, batch)


class FindAlternatives(Task[Alternatives]):
    answer_type = Alternatives

    within: float = Field(ge=0)

    def run(self, problem: Problem, batch: Batch) -> Alternatives:
        model = self.setup.model
        return alternatives(
            problem, model, batch, within=self.within, count=4 if presenter_of(model).quick else 2
        )


class CheckRobustness(Task[Robustness]):
    answer_type = Robustness

    plan: Plan
    uncertainty: Uncertainty

    def run(self, problem: Problem, batch: Batch) -> Robustness:
        return robustness(problem, self.setup.model, batch, self.plan, self.uncertainty)


class Vary(Task[Sensitivity]):
    answer_type = Sensitivity

    plan: Plan
    field: str
    values: tuple[float, ...]

    def run(self, problem: Problem, batch: Batch) -> Sensitivity:
        return sensitivity(problem, self.setup.model, batch, self.plan, self.field, self.values)


class ShareBeds(Task[Capacity]):
    answer_type = Capacity

    plan: Plan
    room: dict[str, float]

    def run(self, problem: Problem, batch: Batch) -> Capacity:
        model, reach = cast(Referring, self.setup.model), self.setup.assumptions.beds.reach
        return share_beds(problem, model, self.plan, self.room, reach=reach)


class AddBeds(Task[ExtraBeds]):
    answer_type = ExtraBeds

    plan: Plan
    room: dict[str, float]
    reach: float

    def run(self, problem: Problem, batch: Batch) -> ExtraBeds:
        model, beds = cast(Referring, self.setup.model), self.setup.assumptions.beds
        return extra_beds(problem, model, self.plan, self.room, beds, self.reach, batch)


class Simulate(Task[Simulation]):
    answer_type = Simulation

    plan: Plan

    def run(self, problem: Problem, batch: Batch) -> Simulation:
        model = cast(Fleet, self.setup.model)
        return simulate(problem, model, self.plan, baseline=model.today(problem), batch=batch)


class SizeFleet(Task[FleetCurve]):
    answer_type = FleetCurve

    target: float

    def run(self, problem: Problem, batch: Batch) -> FleetCurve:
        return fleet_curve(problem, cast(Fleet, self.setup.model), batch, target=self.target)


class SizeUnits(Task[UnitsCurve]):
    answer_type = UnitsCurve

    target: float

    def run(self, problem: Problem, batch: Batch) -> UnitsCurve:
        return units_curve(problem, cast(AddCapacity, self.setup.model), batch, target=self.target)


class TryMethods(Task[Trials]):
    answer_type = Trials

    methods: tuple[str, ...]

    def run(self, problem: Problem, batch: Batch) -> Trials:
        return try_methods(problem, self.setup.model, batch, self.methods)


TASKS: dict[str, type[Task[Any]]] = {
    task.__name__: task
    for task in (
        Solve,
        TraceMoves,
        TraceSites,
        TraceDecision,
        TracePriority,
        PriceSites,
        PriceRules,
        FindClash,
        FindAlternatives,
        CheckRobustness,
        Vary,
        ShareBeds,
        AddBeds,
        Simulate,
        SizeFleet,
        SizeUnits,
        TryMethods,
    )
}


def batch_for(setup: Setup, **listeners: Any) -> Batch:
    return Batch(method=setup.method, time_limit=setup.time_limit, seed=setup.seed, **listeners)
