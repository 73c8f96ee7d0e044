"""How models with a number of sites, or with costs, are worded, begun and edited."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from facloc.core.defaults import SiteFigure
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.models.costs import Costed, in_full
from facloc.models.counted import Counted, MaybeCounted
from facloc.models.decision import Decision
from facloc.models.measured import Metric
from facloc.models.presenter import Parameter, Presenter
from facloc.models.savings import marginal_saving


class MaybeCountedPresenter(Presenter[MaybeCounted]):
    def settings(self) -> Iterator[Text]:
        if self.model.site_count is not None:
            yield text("Number of sites: {p}.", p=self.model.site_count)


class CountedPresenter(Presenter[Counted]):
    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return {"p": sites}


class CostedPresenter(Presenter[Costed]):
    subject = text("the total cost")
    lead_figure = "reading"

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Where the data has no costs, a round one at which about so many `sites` pay their way."""
        usual = super().usual(problem, sites)
        if problem.fixed_cost is not None:
            return usual
        last_and_next = marginal_saving(problem, sites)
        return usual | {"site_cost": float(f"{last_and_next:.2g}") or 1.0, "travel_cost": 1.0}

    def count_label(self, decision: Decision, problem: Problem, tr: Language) -> str:
        if decision.kind == "add" and "p" in self.kind.model_fields:
            return tr("Most sites to add to today's {today}", today=len(problem.existing))
        return super().count_label(decision, problem, tr)

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return text("Total cost"), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("cost units")

    def parameters(self, problem: Problem) -> Iterator[Parameter]:
        unit, no_limit = problem.travel_unit, text("No limit")
        yield Parameter(
            "site_cost",
            text("Cost of one site"),
            empty=None if problem.fixed_cost is None else text("Each site's own, from the data"),
            help=text(
                "What it costs to have a site open, whether it is new or one of today's: for "
                "example in a year, with building costs spread over the building's life."
            ),
        )
        yield Parameter(
            "travel_cost",
            text("Cost per person-{unit}", unit=unit),
            help=text(
                "For all of one person's trips in the same span of time. With 2 visits a year, "
                "there and back, at 0.50 per {unit}, it is 2.",
                unit=unit,
            ),
        )
        yield Parameter(
            "budget",
            text("Budget for the sites"),
            empty=no_limit,
            help=text("It pays for every open site, today's too, but not for travel."),
        )
        if "p" in self.kind.model_fields:
            yield Parameter("p", text("At most so many sites"), empty=no_limit)
        yield from super().parameters(problem)

    def settings(self) -> Iterator[Text]:
        yield from super().settings()
        if self.model.budget is not None:
            yield text("Budget for the sites: {budget}.", budget=in_full(self.model.budget))

    def site_figures(self) -> Iterator[SiteFigure]:
        yield from super().site_figures()
        if self.model.site_cost is None:
            yield "fixed_cost"

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        travel = {"rate": in_full(self.model.travel_cost), "unit": problem.travel_unit}
        if self.model.site_cost is None:
            yield text(
                "Site costs are from the data; {rate} per person-{unit} is assumed.", **travel
            )
            today = problem.site_positions(problem.existing)
            if len(today) and not self.model.fixed_costs(problem)[today].any():
                yield text("Today's sites cost nothing to keep open.")
        else:
            yield text(
                "Costs are assumed: {cost} per site and {rate} per person-{unit}.",
                cost=in_full(self.model.site_cost),
                **travel,
            )
        yield text("Both must be in one currency, and for the same span of time.")

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        """A plan that leaves someone out has no cost of travel, and so no total."""
        model, sites = self.model, self.model.spent(problem, plan)
        total = sites + model.travel_cost * model.total_travel(problem, plan)
        known = math.isfinite(total)
        yield Metric(text("Total cost"), total if known else None, "money", False, key="total_cost")
        yield Metric(text("Cost of sites"), sites, "money", False, key="site_cost")
        yield Metric(
            text("Cost of travel"),
            total - sites if known else None,
            "money",
            False,
            key="travel_cost",
        )
        yield from super().metrics(problem, plan)


def per_head(label: Text, problem: Problem, people: float) -> tuple[Text, float]:
    """An objective's scale, for a sum over so many `people`. Priority makes it a weighted mean."""
    if not problem.has_priority:
        return label, people or 1.0
    mean_priority = float(problem.weight.sum()) / (problem.total_demand or 1)
    return text("{label}, weighted by priority", label=label), people * mean_priority or 1.0


def average_trip(problem: Problem) -> tuple[Text, float]:
    label = text("Average trip ({unit})", unit=problem.travel_unit)
    return per_head(label, problem, problem.total_demand)


def percent_of_demand(label: Text, problem: Problem) -> tuple[Text, float]:
    return per_head(label, problem, problem.whole_demand / 100)


def usual_radius(problem: Problem, sites: int) -> float:
    """A round radius within which each of so many sites has about its share of the places."""
    reach = problem.routes.quantile(min(0.5, 1 / sites))
    return float(f"{reach:.1g}") if 0 < reach < np.inf else 1.0
