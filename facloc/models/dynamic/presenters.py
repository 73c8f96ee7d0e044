"""How schedules are worded, begun and edited."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.defaults import SiteFigure
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import ENGLISH, Language, Text, text
from facloc.models.decision import Decision
from facloc.models.dynamic.forecast import data_periods, is_history
from facloc.models.dynamic.models import USUAL_PERIODS, DynamicPMedian, PhaseInOut
from facloc.models.dynamic.scheduled import Scheduled
from facloc.models.dynamic.timed_rules import TimedRules, switched
from facloc.models.measured import Measured, Metric
from facloc.models.presenter import Presenter


class TimedRulesPresenter(Presenter[TimedRules]):
    def toggled(self, plan: Plan, site: str, level: int | None = None) -> Plan:
        return switched(plan, site, 0, is_open=site not in plan.always_open)

    def objects_to(self, plan: Plan, site: str) -> bool:
        periods = range(plan.period_count or 1)
        return any(
            site in sites for period in periods for sites in self.model.broken_in(plan, period)
        )

    def keeping(self, plan: Plan, sites: Iterable[str]) -> TimedRules:
        """Each site is held as it ends, from the period of its last change."""
        decided, final = set(sites), set(plan.open)
        model = self.model.releasing(*decided)
        for site in decided:
            periods, is_open = plan.periods_of(site), site in final
            unlike = (k for k in range(plan.period_count) if (k in periods) != is_open)
            if (first := max(unlike, default=-1) + 2) == 1:
                model = model.requiring(site) if is_open else model.forbidding(site)
            else:
                rule = "open_from" if is_open else "closed_from"
                model = model.replace(**{rule: (*getattr(model, rule), (site, first))})
        return model


class ScheduledPresenter(Presenter[Scheduled]):
    quick = False
    over_time = True
    assumes_nearest = True

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return {"growth": "trend"} if is_history(problem) else {}

    def periods(self, problem: Problem, plan: Plan) -> Iterator[tuple[Plan, Floats]]:
        for period, demand in enumerate(self.model.forecast(problem).demand):
            yield plan.in_period(period), demand

    def period_names(self, problem: Problem, tr: Language) -> list[str]:
        names = self.model.forecast(problem).names
        return [name if isinstance(name, str) else tr.say(name) for name in names]

    def as_data(self, measure: Measured) -> dict[str, Any]:
        names = self.period_names(measure.problem, ENGLISH)
        steps = self.model.steps(measure.problem, measure.plan)
        schedule = [
            {
                "period": name,
                "open": step.network.open,
                "opened": step.opened,
                "closed": step.closed,
                "total_demand": float(step.demand.sum()),
                "mean_travel": then.mean_travel,
                "cost": step.cost if math.isfinite(step.cost) else None,
            }
            for name, step, then in zip(names, steps, measure.periods, strict=True)
        ]
        return {"schedule": schedule}

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        label, divisor = self._true_scale(problem)
        if problem.priority is None or not problem.has_priority:
            return label, divisor
        if not self.model.has_costs(problem):
            divisor = float((self.model.forecast(problem).demand * problem.priority).sum()) or 1.0
        return text("{label}, weighted by priority", label=label), divisor

    def _true_scale(self, problem: Problem) -> tuple[Text, float]:
        if self.model.has_costs(problem):
            return text("Cost over all periods"), 1.0
        label = text("Average trip over all periods ({unit})", unit=problem.travel_unit)
        return label, float(self.model.forecast(problem).demand.sum()) or 1.0

    def objective_unit(self, problem: Problem) -> Text:
        if self.model.has_costs(problem):
            return text("cost units")
        return text("person-{unit}", unit=problem.travel_unit)

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        label, divisor = self._true_scale(problem)
        value = sum(step.cost for step in self.model.steps(problem, plan)) / divisor
        shown = value if math.isfinite(value) else None
        if self.model.has_costs(problem):
            yield Metric(label, shown, "money", more_is_better=False, key="total_cost")
        else:
            yield Metric(
                text("Average over all periods"),
                shown,
                "travel",
                more_is_better=False,
                key="overall_mean_travel",
            )

    def settings(self) -> Iterator[Text]:
        if self.model.max_changes is not None:
            yield text(
                "Openings and closures a period: at most {count}.", count=self.model.max_changes
            )

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        if (assumed := self.model.forecast(problem).assumed) is not None:
            yield assumed
        if self.model.opening_cost:
            yield text("Assumed: an opening costs {cost}.", cost=self.model.opening_cost)
        if self.model.closing_cost:
            yield text("Assumed: a closure costs {cost}.", cost=self.model.closing_cost)
        if self.model.has_costs(problem):
            yield text(
                "Assumed: a person-{unit} costs {cost} in each period.",
                unit=problem.travel_unit,
                cost=self.model.travel_cost,
            )
        yield from (phrase for _, phrase in self.model.timed_phrases(problem))


class DynamicPMedianPresenter(Presenter[DynamicPMedian]):
    title = text("So many sites in each period")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        count = USUAL_PERIODS if is_history(problem) else data_periods(problem) or USUAL_PERIODS
        counts = sites + max(1, sites // 20) * np.arange(1, count + 1)
        return super().usual(problem, sites) | {
            "p": np.minimum(counts, len(problem.site_ids)).tolist(),
            "opening_cost": usual_site_cost(problem, sites) if problem.fixed_cost is None else None,
        }

    def first_decisions(self, problem: Problem) -> Iterator[Decision]:
        yield Decision("add", len(self.model.p))
        yield from super().first_decisions(problem)

    def site_figures(self) -> Iterator[SiteFigure]:
        yield from super().site_figures()
        if self.model.opening_cost is None:
            yield "fixed_cost"

    def settings(self) -> Iterator[Text]:
        yield text("Sites by period: {counts}.", counts=" → ".join(map(str, self.model.p)))
        yield from super().settings()


class PhaseInOutPresenter(Presenter[PhaseInOut]):
    title = text("Phase sites in and out")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        cost = usual_site_cost(problem, sites) if problem.fixed_cost is None else None
        return super().usual(problem, sites) | {"site_cost": cost}

    def site_figures(self) -> Iterator[SiteFigure]:
        yield from super().site_figures()
        if self.model.site_cost is None:
            yield "fixed_cost"

    def cautions(self, problem: Problem) -> Iterator[Text]:
        if self.model.site_cost is not None:
            yield text(
                "Assumed: an open site costs {cost} in each period.", cost=self.model.site_cost
            )
        yield from super().cautions(problem)


def usual_site_cost(problem: Problem, sites: int) -> float:
    """A round figure to start from: one site's share of all demand × travel in a period."""
    columns = problem.site_positions(problem.existing)
    if not len(columns):
        columns = id_order(problem.site_ids)[:: max(1, len(problem.site_ids) // sites)]
    trips = np.nan_to_num(problem.routes.shortest(columns), posinf=0)
    return float(f"{problem.demand @ trips / len(columns):.0e}")
