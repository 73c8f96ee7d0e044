"""The one way that today's network, a hand-made plan and a solver's plan are measured."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from facloc.analysis.equity import Spread, spread_of
from facloc.core.arrays import Flags, Floats
from facloc.core.groups import place_labels
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language
from facloc.core.trips import Cover, Parts, Service, Trips
from facloc.models.base import Model
from facloc.models.level_names import level_name
from facloc.models.measured import Metric
from facloc.models.presenter import Presenter, presenter_of


@dataclass(frozen=True, eq=False)
class Measure:
    """A plan on a problem, with trips assigned as `model` assigns them.

    A schedule's trips and demand are those of its last period; `periods` has each one's.
    """

    problem: Problem
    model: Model
    plan: Plan

    @cached_property
    def presenter(self) -> Presenter[Model]:
        return presenter_of(self.model)

    @cached_property
    def trips(self) -> Trips:
        return self.model.trips(self.problem, self.plan)

    @cached_property
    def real_trips(self) -> Trips:
        """`trips`, but whoever a border leaves with no site makes the trip across it.

        Averages and changes use these, or a region would improve them by having no site.
        """
        trips = self.trips
        if not self.model.trip_rules or not (barred := np.isinf(trips.travel)).any():
            return trips
        free = self._without_borders.trips
        sites = zip(trips.site, free.site, barred, strict=True)
        return replace(
            trips,
            site=tuple(other if crosses else own for own, other, crosses in sites),
            travel=np.where(barred, free.travel, trips.travel),
        )

    @cached_property
    def _without_borders(self) -> "Measure":
        rules = [rule for rule in self.model.rules if not rule.restricts_trips]
        return replace(self, model=self.model.replace(rules=rules))

    @cached_property
    def goes_outside(self) -> Flags:
        """The peopled places that are unserved only because of a border."""
        barred = np.isinf(self.trips.travel) & np.isfinite(self.real_trips.travel)
        return barred & (self.demand > 0)

    @cached_property
    def objective(self) -> float:
        return self.model.score(self.problem, self.plan)

    @cached_property
    def demand(self) -> Floats:
        """Everyone, including those whom the problem set aside as cut off."""
        return self._with_cut_off(self.model.measured_demand(self.problem))

    def _with_cut_off(self, demand: Floats) -> Floats:
        cut_off = [self.problem.cut_off.get(place, 0.0) for place in self.problem.place_ids]
        return demand + np.array(cut_off, dtype=np.float64)

    @cached_property
    def mean_travel(self) -> float | None:
        """The average of `real_trips`, over those who have one."""
        return self.spread(threshold=math.inf).mean

    @cached_property
    def unserved(self) -> dict[str, float]:
        """The demand of each place that reaches no open site."""
        rows = np.flatnonzero(np.isinf(self.trips.travel) & (self.demand > 0))
        return {self.problem.place_ids[row]: float(self.demand[row]) for row in rows}

    @cached_property
    def flows(self) -> Parts:
        """Each place with each site that it uses: first all main sites, then any others."""
        trips, parts = self.trips, self.trips.parts
        each = enumerate(zip(trips.site, self.demand.tolist(), trips.travel.tolist(), strict=True))
        flows = {(row, site): rest for row, (site, *rest) in each if site is not None}
        if parts is not None:
            pairs = zip(parts.row.tolist(), parts.site, strict=True)
            flows.update(zip(pairs, np.c_[parts.amount, parts.travel].tolist(), strict=True))
        amount, travel = np.reshape([*flows.values()], (-1, 2)).T
        rows = np.array([row for row, _ in flows], dtype=np.int64)
        return Parts(rows, tuple(site for _, site in flows), amount, travel)

    @cached_property
    def catchments(self) -> dict[str, list[int]]:
        """The rows of the places that use each open site."""
        rows: dict[str, list[int]] = {site: [] for site in self.plan.open}
        for row, site in enumerate(self.trips.site):
            if site is not None:
                rows[site].append(row)
        return rows

    @cached_property
    def load(self) -> dict[str, float]:
        """The demand that each open site receives, for the service of its own level."""
        if (own := self.presenter.loads(self.problem, self.plan)) is not None:
            return own
        if self.services:
            return {
                site: self.services[own - 1].load[site] for site, own in self.plan.levels.items()
            }
        return {site: float(self.demand[rows].sum()) for site, rows in self.catchments.items()}

    @cached_property
    def overload(self) -> dict[str, float] | None:
        """By how much each site is over capacity; None for a model in which none can be."""
        return self.presenter.overload(self.problem, self.plan)

    @cached_property
    def services(self) -> tuple[Service, ...]:
        return self.model.services(self.problem, self.plan)

    @cached_property
    def cover(self) -> Cover | None:
        return self.model.cover(self.problem, self.plan)

    def level_names(self, tr: Language) -> dict[int, str]:
        """Empty for a model without levels."""
        problem, top = self.problem, self.model.top_level
        return {one.level: level_name(problem, one.level, tr, top=top) for one in self.services}

    def cover_labels(self, tr: Language) -> list[str]:
        """What a place's `shortfall` means, by its value; empty for a model without cover."""
        cover = self.cover
        return [*map(tr.say, (self.presenter.share_label, *cover.lacks))] if cover else []

    def cover_shares(self, rows: list[int] | None = None) -> list[float]:
        """The share of the demand that is covered, then that with each kind of shortfall."""
        if self.cover is None:
            return []
        among = slice(None) if rows is None else rows
        demand, kinds = self.demand[among], len(self.cover.lacks) + 1
        uncovered = demand * (1 - self.cover.share[among])
        lacking = np.bincount(self.cover.shortfall[among], uncovered, kinds)[1:kinds]
        people = [demand @ self.cover.share[among], *lacking]
        return [float(count / (demand.sum() or 1)) for count in people]

    @cached_property
    def metrics(self) -> tuple[Metric, ...]:
        return tuple(self.presenter.metrics(self.problem, self.plan))

    @cached_property
    def periods(self) -> tuple["Measure", ...]:
        """Each period's network on that period's demand, as if it were a plan without periods."""
        each = self.presenter.periods(self.problem, self.plan)
        return tuple(_OnePeriod(self.problem, self.model, *period) for period in each)

    def at(self, level: int | None) -> "Measure":
        """One level's service alone, as if it were a plan without levels. None is the whole."""
        return self if level is None or not self.services else self._by_level[level - 1]

    @cached_property
    def _by_level(self) -> list["Measure"]:
        return [
            _OneService(self.problem, self.model, Plan.of(one.load), one, self)
            for one in self.services
        ]

    def rows_by(self, group: str) -> dict[str, list[int]]:
        """The rows of the places under each label of a group column."""
        rows: dict[str, list[int]] = {}
        for row, label in enumerate(place_labels(self.problem, group)):
            rows.setdefault(label, []).append(row)
        return dict(sorted(rows.items()))

    def spread(self, *, threshold: float, rows: list[int] | None = None) -> Spread:
        ruled = spread_of(*self.trips.weighted(self.demand, rows), threshold=threshold)
        if self.real_trips is self.trips:
            return ruled
        real = spread_of(*self.real_trips.weighted(self.demand, rows), threshold=threshold)
        outside = ruled.unserved - real.unserved
        return replace(real, unserved=ruled.unserved, within=ruled.within, outside=outside)

    def spread_by(self, group: str, *, threshold: float) -> dict[str, Spread]:
        """The spread within each label of a group column."""
        groups = self.rows_by(group).items()
        return {label: self.spread(threshold=threshold, rows=rows) for label, rows in groups}

    if not TYPE_CHECKING:  # release 0.1 had these; mypy refuses them in facloc's own code
        readings = property(lambda self: tuple(self.model.readings(self.problem, self.plan)))
        has_vehicles = property(lambda self: self.model.plan_kind == "vehicles")
        delivery = property(lambda self: self._of_model("delivery"))
        steps = property(lambda self: tuple(self._of_model("steps") or ()))

        def _of_model(self, name: str) -> Any:
            return (method := getattr(self.model, name, None)) and method(self.problem, self.plan)


@dataclass(frozen=True, eq=False)
class _OnePeriod(Measure):
    """One period of a schedule, on that period's demand."""

    demand_then: Floats

    @cached_property
    def demand(self) -> Floats:
        return self._with_cut_off(self.demand_then)


@dataclass(frozen=True, eq=False)
class _OneService(Measure):
    """One level's service, as a plan without levels."""

    service: Service
    whole: Measure

    @cached_property
    def _without_borders(self) -> Measure:
        return self.whole._without_borders.at(self.service.level)

    @cached_property
    def trips(self) -> Trips:
        return self.service.trips

    @cached_property
    def load(self) -> dict[str, float]:
        return dict(self.service.load)

    @cached_property
    def services(self) -> tuple[Service, ...]:
        return ()

    @cached_property
    def cover(self) -> Cover | None:
        return None
