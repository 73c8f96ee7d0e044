"""How attendance, market share and dispersion are worded, begun and edited."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.models.attendance.decay import DECAYS, Attending
from facloc.models.attendance.dispersion import PDispersion, longest_route
from facloc.models.attendance.models import (
    Competing,
    MarketShare,
    MaxAttendance,
    TargetShare,
)
from facloc.models.measured import Metric
from facloc.models.presenter import Presenter
from facloc.models.presenters import percent_of_demand, usual_radius

MOST_LISTED = 6


class AttendingPresenter(Presenter[Attending]):
    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return super().usual(problem, sites) | {"half_at": usual_radius(problem, sites)}

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        yield Metric(
            text("Expected to come"),
            self.model.attendance(problem, plan),
            "count",
            True,
            key="attendance",
        )

    def greatest_share(self, plans: list[str], share: float, tr: Language) -> str:
        return tr(
            "{figure} is greatest in {plans}: {value}.",
            figure=self.share_label,
            plans=plans,
            value=tr.percent(share),
        )

    def gains_and_losses(self, **values: str) -> Text:
        return text(
            "{gain} more {who} are expected from some places, and {lose} fewer from others.",
            **values,
        )

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return percent_of_demand(text("{label} (%)", label=self.share_label), problem)

    def objective_unit(self, problem: Problem) -> Text:
        return text("of demand expected")

    def settings(self) -> Iterator[Text]:
        yield from super().settings()
        if self.model.decay == "power":
            yield text("Exponent of the decay: {power}.", power=self.model.power)

    def cautions(self, problem: Problem) -> Iterator[Text]:
        unit = problem.travel_unit
        yield text(
            "Assumed, not measured: a site's pull halves at {half} {unit} ({decay}).",
            half=self.model.half_at,
            unit=unit,
            decay=DECAYS[self.model.decay],
        )
        if self.model.cutoff is not None:
            yield text(
                "Nobody comes from beyond {cutoff} {unit}.", cutoff=self.model.cutoff, unit=unit
            )


class MaxAttendancePresenter(Presenter[MaxAttendance]):
    title = text("Most attendance")
    subject = text("expected attendance")
    share_label = text("Attendance")


class CompetingPresenter(Presenter[Competing]):
    for_analysts = True
    subject = text("our expected share")
    share_label = share_legend = text("Our share")
    quick = False

    @property
    def competitors(self) -> tuple[str, ...]:
        return self.model.competitors

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        if self.model.competitors:
            yield text("Competitors: {sites}.", sites=problem.names_of(self.model.competitors))
        if self.model.assumed_rival is not None:
            yield text(
                "Assumed, not data: everyone has a competitor {travel} {unit} away.",
                travel=self.model.assumed_rival,
                unit=problem.travel_unit,
            )
        yield text(
            "Assumed attractiveness: {ours} for ours, 1 for theirs.", ours=self.model.attractiveness
        )
        yield from self._by_site_in_words(problem)
        yield text("Trips shown are to the nearest of ours.")

    def _by_site_in_words(self, problem: Problem) -> Iterator[Text]:
        ours, theirs = self.model.site_attractiveness, self.model.competitor_attractiveness
        if len(ours + theirs) > MOST_LISTED:
            named = problem.names_of(dict(ours + theirs))
            yield text("It is set by site at {sites}.", sites=named)
            return
        for site, value in ours:
            yield text("Ours at {site}: {value}.", site=problem.names_of([site]), value=value)
        for site, value in theirs:
            yield text("Theirs at {site}: {value}.", site=problem.names_of([site]), value=value)


class MarketSharePresenter(Presenter[MarketShare]):
    title = text("Largest share against competitors")


class TargetSharePresenter(Presenter[TargetShare]):
    title = text("Fewest sites for a target share")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """The target is today's share, or else that of sites beside the largest places."""
        usual, rows = super().usual(problem, sites), problem.peopled_rows
        largest = rows[np.argsort(-problem.demand[rows], kind="stable")[:sites]]
        columns = id_order(problem.site_ids)
        beside = columns[problem.routes.block(largest, columns).argmin(axis=1)]
        plan = problem.today or Plan.of({problem.site_ids[column] for column in beside})
        won = cls.kind(target=0, **usual).attendance(problem, plan)
        return usual | {"target": math.floor(100 * won / (problem.whole_demand or 1)) / 100}

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return text("Sites"), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("sites")

    def settings(self) -> Iterator[Text]:
        yield text("Target share: {target:.1%}.", target=self.model.target)
        yield from super().settings()


class PDispersionPresenter(Presenter[PDispersion]):
    for_analysts = True
    title = text("Sites far apart")
    subject = text("the least distance between the sites")
    quick = False
    lead_figure = "reading"
    between_sites = True

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return {"p": max(2, sites)}

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        least = self.model.score(problem, plan) if len(plan.open) > 1 else None
        yield Metric(text("Nearest two sites"), least, "travel", True, key="least_distance")

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return text("Nearest two sites ({unit})", unit=problem.travel_unit), 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("{unit}", unit=problem.travel_unit)

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text("This aim spreads the sites; where people live only breaks ties.")
        between = problem.site_routes
        if between is not None and any(np.isinf(part.max()) for _, part in between.blocks()):
            yield text(
                "Sites with no route between them are assumed {travel:.1f} {unit} apart, like the "
                "longest route.",
                travel=longest_route(problem),
                unit=problem.travel_unit,
            )
