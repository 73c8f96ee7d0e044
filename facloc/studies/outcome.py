"""A scenario measured on its data, ready to be shown."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.analysis.standard import usual_threshold
from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.region import Region
from facloc.core.result import Bounds
from facloc.core.text import Text, text
from facloc.models.base import Model
from facloc.models.presenter import presenter_class
from facloc.regions.build import problem_for
from facloc.regions.need import need_of
from facloc.regions.plots import with_plots
from facloc.studies.scenario import Scenario


@dataclass(frozen=True)
class Dataset:
    """The data and the assumptions on which plans are measured."""

    region: Region
    assumptions: Assumptions

    def __post_init__(self) -> None:
        object.__setattr__(self, "region", with_plots(self.region, self.assumptions.plots))

    @property
    def problem(self) -> Problem:
        return problem_for(self.region, self.assumptions)


def with_need_for(kind: type[Model], data: Dataset) -> Dataset:
    """A model that counts need starts from the usual one, unless the planner has given hers."""
    if not presenter_class(kind).counts_need:
        return data
    need = need_of(data.region, data.assumptions)
    return replace(data, assumptions=data.assumptions.replace(need=need))


@dataclass(frozen=True, eq=False)
class Outcome:
    """A scenario with its data: its own, unless it is re-scored on another and `measured_by`."""

    scenario: Scenario
    dataset: Dataset
    measured_by: Model | None = None

    @property
    def rescored(self) -> bool:
        return self.measured_by is not None

    @classmethod
    def of(cls, scenario: Scenario, region: Region) -> "Outcome":
        return cls(scenario, Dataset(region, scenario.setup.assumptions))

    @cached_property
    def measure(self) -> Measure:
        return Measure(
            self.dataset.problem,
            self.measured_by or self.scenario.model,
            self.scenario.plan or Plan.of(()),
        )

    @cached_property
    def today(self) -> Measure | None:
        problem, model = self.dataset.problem, self.measure.model
        return Measure(problem, model, plan) if (plan := model.today(problem)) else None

    @cached_property
    def change(self) -> Change | None:
        """From today to this plan."""
        return Change(self.today, self.measure) if self.today else None

    @cached_property
    def standard(self) -> float:
        """The trip that counts as good access: the model's radius, the planner's, or the usual."""
        for given in (getattr(self.measure.model, "radius", None), self.scenario.setup.standard):
            if given is not None:
                return float(given)
        return usual_threshold((self.today or self.measure).at(self.measure.model.top_level))

    @cached_property
    def broken_rules(self) -> tuple[Text, ...]:
        if self.rescored:
            return ()
        return tuple(self.scenario.model.broken_rules(self.dataset.problem, self.measure.plan))

    @property
    def gap(self) -> float | None:
        """How far from the best the plan can be; None where the solver's bound says nothing."""
        result, objective = self.scenario.result, self.measure.objective
        if result is None or self.rescored or self.broken_rules or math.isinf(objective):
            return None
        return Bounds(objective=objective, bound=result.bound).gap

    @property
    def figures(self) -> dict[str, float]:
        """The numbers by which a replay knows that nothing has changed."""
        figures = {
            "objective": self.measure.objective,
            "total_demand": float(self.measure.demand.sum()),
            "mean_travel": self.measure.mean_travel,
            "today_mean_travel": self.today.mean_travel if self.today else None,
        }
        return {name: x for name, x in figures.items() if x is not None and math.isfinite(x)}

    def to_save(self, name: str, notes: str = "") -> Scenario:
        return self.scenario.replace(name=name, notes=notes, figures=self.figures)

    def is_measured_like(self, other: "Outcome") -> bool:
        return (
            self.dataset.region.without_plots.digest == other.dataset.region.without_plots.digest
            and self.dataset.assumptions.for_solving.replace(plots=())
            == other.dataset.assumptions.for_solving.replace(plots=())
            and self.scenario.model.measure_key == self.measuring_model(other).measure_key
            and set(self.scenario.model.trip_rules) == set(other.scenario.model.trip_rules)
        )

    def with_plots_of(self, others: Iterable["Outcome"]) -> "Outcome":
        """With their plots of land as sites too, so that their plans can be measured like it."""
        region, assumed = self.dataset.region.without_plots, self.dataset.assumptions
        plots = {plot.site: plot for plot in assumed.plots}
        for other in others:
            if other.dataset.region.places.id == region.places.id and region.located:
                for plot in other.dataset.assumptions.plots:
                    plots.setdefault(plot.site, plot)
        if len(plots) == len(assumed.plots):
            return self
        return replace(self, dataset=Dataset(region, assumed.replace(plots=tuple(plots.values()))))

    def like(self, basis: "Outcome") -> "Outcome":
        """The same plan measured as `basis` is: on its data, assumptions, shares and radii."""
        dataset, model = basis.dataset, basis.scenario.model
        if model.plan_kind != self.scenario.model.plan_kind:
            raise InputError(
                text(
                    "“{name}” and “{basis}” answer different questions, and no one measure fits "
                    "both. Leave one of them out.",
                    name=self.scenario.name,
                    basis=basis.scenario.name,
                )
            )
        own_count, count = self.measure.plan.period_count, len(basis.measure.periods)
        if own_count and count and own_count != count:
            raise InputError(
                text(
                    "“{name}” and “{basis}” differ in their number of periods, and no one measure "
                    "fits both. Leave one of them out.",
                    name=self.scenario.name,
                    basis=basis.scenario.name,
                )
            )
        own, other = self.dataset.region, dataset.region
        sites = set(other.sites.id)
        if self.is_measured_like(basis) and sites.issuperset(own.sites.id):
            return Outcome(self.scenario, dataset)
        missing = [
            own.names[site]
            for site in dict.fromkeys(one.site for one in self.measure.plan.facilities)
            if site not in sites or math.dist(own.positions[site], other.positions[site]) > 0.01
        ]
        if missing:
            raise InputError(
                text(
                    "“{name}” cannot be measured on the data of “{basis}”, which has no site at "
                    "{sites}. Measure all on another scenario's data, or leave this one out.",
                    basis=basis.scenario.name,
                    name=self.scenario.name,
                    sites=missing,
                )
            )
        return Outcome(self.scenario, dataset, measured_by=self.measuring_model(basis))

    def measuring_model(self, basis: "Outcome") -> Model:
        """That of `basis`, less a least load that this plan was not made to meet.

        With capacities, people would be sent past their nearest site to make that load up, and
        the rule would seem to shorten trips.
        """
        own, model = self.scenario.model.rules, basis.scenario.model
        rules = [rule for rule in model.rules if rule in own or not rule.diverts_demand]
        return model if len(rules) == len(model.rules) else model.replace(rules=rules)
