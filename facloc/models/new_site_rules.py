"""What a new site must have. Today's sites are exempt."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from facloc.core.arrays import Flags, Floats
from facloc.core.errors import InputError
from facloc.core.groups import HOW_TO_GIVE_VALUES
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.fields import Amount
from facloc.models.rules import Measuring, Rule
from facloc.models.solving.site_limits import LOAD_TOLERANCE
from facloc.models.solving.view import View


class Eligible(Rule):
    """A site may open, or rise in level, only where a value qualifies. Today's may stay.

    A site whose value is not known does not qualify.
    """

    name: ClassVar[str] = "eligible"
    positional: ClassVar[tuple[str, ...]] = ("value", "at_least", "at_most")

    value: str = Field(description="A key of the problem's site_values, such as population.")
    at_least: float | None = Field(default=None, description="The least that qualifies.")
    at_most: float | None = Field(default=None, description="The most that qualifies.")

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise InputError(text("Say which values qualify. Give a least or a most."))
        if (limits := self.limits)[0] > limits[1]:
            raise InputError(
                text(
                    "No value is at least {least} and at most {most}. Change one of them.",
                    least=limits[0],
                    most=limits[1],
                )
            )
        return self

    @property
    def limits(self) -> tuple[float, float]:
        least, most = self.at_least, self.at_most
        return -math.inf if least is None else least, math.inf if most is None else most

    def values(self, problem: Problem) -> Floats:
        if self.value not in problem.site_values:
            remedy = HOW_TO_GIVE_VALUES.on_page(text("Remove that rule."))
            if problem.site_values:
                remedy = text("Choose from: {known}.", known=list(problem.site_values)).on_page(
                    remedy.page_wording
                )
            raise InputError(
                text(
                    "The sites have no value called {name}. {remedy}",
                    name=self.value,
                    remedy=remedy,
                )
            )
        return np.array(problem.site_values[self.value], dtype=np.float64)

    def qualifying(self, problem: Problem) -> Flags:
        """By site, in the problem's order."""
        values, (least, most) = self.values(problem), self.limits
        return (least <= values) & (values <= most)

    def narrow(self, view: View) -> View:
        failing = ~self.qualifying(view.problem)[view.columns]
        if view.top_level == 1:  # another vehicle at one of today's bases is no new site
            return view.bounded(failing & ~view.existing, high=0)
        return view.bounded(failing, high=view.today)

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        today = (model.today(problem) or Plan.of(())).levels
        raised = [site for site, level in plan.levels.items() if level > today.get(site, 0)]
        qualifies = self.qualifying(problem)[problem.site_positions(raised)]
        if failing := [site for site, ok in zip(raised, qualifies, strict=True) if not ok]:
            yield text(
                "Not eligible by “{value}”: {sites}.",
                value=problem.label_of(self.value),
                sites=problem.names_of(failing),
            )

    def words(self, problem: Problem) -> Text:
        least, most = self.limits
        if self.at_most is None:
            limits = text("at least {least}", least=least)
        elif self.at_least is None:
            limits = text("at most {most}", most=most)
        else:
            limits = text("at least {least}, and at most {most}", least=least, most=most)
        return text(
            "New sites only where “{value}” is {limits}.",
            value=problem.label_of(self.value),
            limits=limits,
        )


class MinLoad(Rule):
    """Each new site draws at least this demand, as the model itself assigns it.

    The minisum and capacitated models take it; the others refuse it.
    """

    name: ClassVar[str] = "min_load"
    positional: ClassVar[tuple[str, ...]] = ("load",)
    diverts_demand: ClassVar[bool] = True

    load: Amount = Field(description="In the problem's unit of demand.")

    def narrow(self, view: View) -> View:
        return replace(view, least_load=max(view.least_load, self.load))

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        today, enough = set(problem.existing), self.load * (1 - LOAD_TOLERANCE)
        loads = model.site_loads(problem, plan).items()
        if small := [site for site, load in loads if site not in today and load < enough]:
            yield text(
                "New sites that draw less than {load}: {sites}.",
                load=self.load,
                sites=problem.names_of(small),
            )

    def words(self, problem: Problem) -> Text:
        return text("Each new site draws a demand of at least {load}.", load=self.load)
