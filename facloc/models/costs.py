"""What the models share in which sites and travel cost money."""

import math
from collections.abc import Hashable, Iterator
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.ids import id_key
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.base import Metric, Model
from facloc.models.fields import Amount, Positive
from facloc.models.savings import greedy_savings

ROUNDING = 1e-12  # so that costs of 0.1 and 0.2 fit a budget of 0.3
LARGEST = 1e18


class Costed(Model):
    """The objective is the open sites' costs plus `travel_cost` × demand × travel."""

    subject: ClassVar[Text] = text("the total cost")
    lead_figure: ClassVar[Literal["mean", "worst", "reading"]] = "reading"

    site_cost: Amount | None = Field(
        default=None, description="What every site costs, in place of the costs in the data."
    )
    travel_cost: Positive = Field(
        default=1.0, description="What it costs for one of the demand to travel one km or minute."
    )
    budget: Amount | None = Field(
        default=None, description="The open sites may cost at most this much together."
    )

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Where the data has no costs, a round one at which about so many `sites` pay their way."""
        usual = super().usual(problem, sites)
        if problem.fixed_cost is not None:
            return usual
        last_and_next = greedy_savings(problem, sites + 1)[-2:].mean()
        return usual | {"site_cost": float(f"{last_and_next:.2g}") or 1.0, "travel_cost": 1.0}

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        return text("Total cost"), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("cost units")

    def settings(self) -> Iterator[Text]:
        yield from super().settings()
        if self.budget is not None:
            yield text("Budget for the sites: {budget}.", budget=in_full(self.budget))

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        travel = {"rate": in_full(self.travel_cost), "unit": problem.travel_unit}
        if self.site_cost is None:
            yield text(
                "Site costs are from the data; {rate} per person-{unit} is assumed.", **travel
            )
        else:
            yield text(
                "Costs are assumed: {cost} per site and {rate} per person-{unit}.",
                cost=in_full(self.site_cost),
                **travel,
            )
        yield text("Both must be in one currency, and for the same span of time.")

    @property
    def has_rules(self) -> bool:
        return super().has_rules or self.budget is not None

    @property
    def measure_key(self) -> Hashable:
        return super().measure_key, self.site_cost, self.travel_cost

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        """A plan that leaves someone out has no cost of travel, and so no total."""
        total, sites = self.score(problem, plan), self.spent(problem, plan)
        known = math.isfinite(total)
        yield Metric(text("Total cost"), total if known else None, "money", False)
        yield Metric(text("Cost of sites"), sites, "money", False)
        yield Metric(text("Cost of travel"), total - sites if known else None, "money", False)
        yield from super().metrics(problem, plan)

    def fixed_costs(self, problem: Problem) -> Floats:
        """What it costs to have each site open."""
        same = self.site_cost
        costs = problem.fixed_cost if same is None else np.full(len(problem.site_ids), same)
        if costs is None:
            raise InputError(
                text(
                    "This model needs each site's cost, and the data has none. Give fixed_cost "
                    "with the sites, or one site_cost for all."
                )
            )
        return costs

    def spent(self, problem: Problem, plan: Plan) -> float:
        """What the plan's sites cost together."""
        return math.fsum(self.fixed_costs(problem)[problem.site_positions(plan.open)])

    @property
    def spending_limit(self) -> float:
        """The budget, with room for rounding error; inf where there is none."""
        return math.inf if self.budget is None else self.budget * (1 + ROUNDING)

    def cheapest_plan(self, problem: Problem) -> Plan:
        """The sites that cost least under the rules about sites, whomever they leave out."""
        # In ids, not by `site_rules`: `contradictions` asks before the rules are known to agree.
        cost = dict(zip(problem.site_ids, self.fixed_costs(problem), strict=True))
        free = set(cost) - {*self.required, *self.forbidden}
        by_cost = sorted(free, key=lambda site: (cost[site], id_key(site)))
        existing = set(problem.existing)
        missing = max(0, self.fewest_kept(problem) - len(existing.intersection(self.required)))
        kept = [site for site in by_cost if site in existing][:missing]
        return Plan.of([*self.required, *kept] or by_cost[:1])

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        self.fixed_costs(problem)
        yield from super().contradictions(problem)
        if not 1 / LARGEST <= self.travel_cost <= LARGEST or (self.site_cost or 0) > LARGEST:
            yield text("A cost is too large or too small to compute with. Use another unit.")
        elif self.budget is not None:
            yield from self.budget_faults(problem)

    def budget_faults(self, problem: Problem) -> Iterator[Text]:
        """A model whose solver can name a truer least budget may leave this to it."""
        if (least := self.spent(problem, self.cheapest_plan(problem))) > self.spending_limit:
            yield text(
                "The budget is {budget}, but the cheapest sites that the rules allow cost "
                "{least}. Raise the budget to at least {least}.",
                budget=in_full(self.budget or 0),
                least=in_full(least),
            )

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        if self.budget is not None and (spent := self.spent(problem, plan)) > self.spending_limit:
            yield text(
                "The sites cost {spent}; the budget is {budget}.",
                spent=in_full(spent),
                budget=in_full(self.budget),
            )


def in_full(amount: float) -> Text:
    """With all its decimals: rounded, a small rate would read 0, and a budget might not do."""
    decimals = np.format_float_positional(amount, 13, fractional=False, trim="-").partition(".")[2]
    return Text(template=f"{{amount:.{len(decimals.rstrip('0'))}f}}", values={"amount": amount})
