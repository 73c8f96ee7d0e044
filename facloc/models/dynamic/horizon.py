"""A model over time in positions, as its solvers see it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.dynamic.scheduled import Scheduled
from facloc.models.solving.quota_rows import quota_rows
from facloc.models.solving.site_limits import Quota, SiteLimits


@dataclass(frozen=True, eq=False, kw_only=True)
class Horizon:
    """A schedule is flags by [period, site]. Places and sites stand in id order.

    `weight[period, place]` is demand times priority times the cost of travel. `before` are the
    sites open at the start, and at most `moves` of the `guarded` ones may ever close. `cap` is on
    each period's changes. A site may open only if `may_open`, and close only if `may_close`.
    The `quotas` hold in every period.
    """

    problem: Problem
    rows: Positions
    columns: Positions
    demand: Floats
    travel_cost: float
    longest_trip: float | None
    opening: Floats
    running: Floats
    closing: float
    before: Flags
    guarded: Flags
    moves: int
    may_open: Flags
    may_close: Flags
    wanted: Flags
    unwanted: Flags
    least: Positions
    most: Positions
    cap: Positions
    quotas: tuple[Quota, ...] = ()

    @classmethod
    def of(cls, problem: Problem, model: Scheduled) -> Self:
        demand, periods = model.forecast(problem).demand, range(model.period_count(problem))
        view, rows = model.view(problem), id_order(problem.place_ids)
        rows, columns, existing = rows[demand[:, rows].sum(axis=0) > 0], view.columns, view.existing
        opening, running = model.site_costs(problem)
        ruled = np.array([[*map(view.flags, model.ruled_in(period))] for period in periods])
        ranges = np.array([model.site_range(problem, period) for period in periods])
        caps = (model.cap_in(problem, period) for period in periods)
        return cls(
            problem=problem,
            rows=rows,
            columns=columns,
            demand=demand[:, rows],
            travel_cost=model.travel_cost,
            longest_trip=view.longest_trip,
            opening=opening[columns],
            running=running[columns],
            closing=model.closing_cost,
            before=existing,
            guarded=existing,
            moves=view.moves,
            may_open=~(existing & model.one_way),
            may_close=existing | (not model.one_way),
            wanted=ruled[:, 0] | view.required,
            unwanted=ruled[:, 1] | (view.high == 0),
            least=ranges[:, 0],
            most=ranges[:, 1],
            cap=np.array([len(columns) if cap is None else min(cap, len(columns)) for cap in caps]),
            quotas=view.quotas,
        )

    @property
    def weight(self) -> Floats:
        priority = self.problem.priority
        return self.demand * self.travel_cost * (1 if priority is None else priority[self.rows])

    @cached_property
    def quota_rows(self) -> tuple[Floats, Floats]:
        return quota_rows(self.quotas, len(self.columns))

    @property
    def period_count(self) -> int:
        return len(self.demand)

    @cached_property
    def limits(self) -> list[SiteLimits]:
        """Each period's limits on its sites, taken alone, without the quotas."""
        today, kept = 1 * self.guarded, max(0, int(self.guarded.sum()) - self.moves)
        periods = zip(
            1 * self.wanted,
            1 * ~self.unwanted,
            self.least.tolist(),
            self.most.tolist(),
            strict=True,
        )
        return [
            SiteLimits(low=low, high=high, today=today, least=least, most=most, kept=kept)
            for low, high, least, most in periods
        ]

    def travel(self, places: Positions | slice, sites: Flags | slice) -> Floats:
        """inf where the trip is not allowed."""
        travel = self.problem.routes.block(self.rows[places], self.columns[sites])
        if self.longest_trip is not None:
            travel[travel > self.longest_trip] = np.inf
        return travel

    def trip_costs(self, schedule: Flags) -> Floats:
        """By [period, place]."""
        trips = [self.travel(slice(None), sites).min(axis=1, initial=np.inf) for sites in schedule]
        costs: Floats = self.weight * np.where(self.demand > 0, trips, 0.0)
        return costs

    def changes(self, schedule: Flags) -> tuple[Flags, Flags]:
        """The openings and the closures, by [period, site]."""
        earlier = np.vstack([self.before, schedule[:-1]])
        return schedule & ~earlier, earlier & ~schedule

    def site_costs(self, schedule: Flags) -> Floats:
        """By site, over all periods."""
        opened, closed = self.changes(schedule)
        costs = schedule * self.running + opened * self.opening + closed * self.closing
        total: Floats = costs.sum(axis=0)
        return total

    def cost(self, schedule: Flags) -> float:
        return float(self.trip_costs(schedule).sum() + self.site_costs(schedule).sum())

    def misfits(self, schedule: Flags) -> Flags:
        """The sites that break a rule of their own."""
        opened, closed = self.changes(schedule)
        wrong = np.where(schedule, self.unwanted, self.wanted)
        wrong |= (opened & ~self.may_open) | (closed & ~self.may_close)
        return np.asarray(wrong.any(axis=0))

    def moved(self, schedule: Flags) -> Flags:
        return np.asarray(self.guarded & ~schedule.all(axis=0))

    def allows(self, schedule: Flags) -> bool:
        """Whether it keeps the rules. Whether it serves everyone shows in its cost."""
        counts, (opened, closed) = schedule.sum(axis=1), self.changes(schedule)
        return bool(
            ((self.least <= counts) & (counts <= self.most)).all()
            and ((opened | closed).sum(axis=1) <= self.cap).all()
            and self.moved(schedule).sum() <= self.moves
            and not self.misfits(schedule).any()
            and (self.spare(schedule) >= 0).all()
        )

    def spare(self, schedule: Flags) -> Floats:
        """By [period, row], what is left of each of the `quota_rows`."""
        use, limit = self.quota_rows
        return limit - schedule @ use.T

    def is_feasible(self, schedule: Flags) -> bool:
        return self.allows(schedule) and bool(np.isfinite(self.cost(schedule)))

    def next_period(self, past: Flags) -> Self:
        """The one period after `past`, with no thought of later ones."""
        now = slice(len(past), len(past) + 1)
        before, moved = past[-1] if len(past) else self.before, self.moved(past)
        return replace(
            self,
            demand=self.demand[now],
            before=before,
            guarded=self.guarded & ~moved,
            moves=self.moves - int(moved.sum()),
            wanted=self.wanted[now] | (before & ~self.may_close),
            unwanted=self.unwanted[now] | (~before & ~self.may_open),
            least=self.least[now],
            most=self.most[now],
            cap=self.cap[now],
        )

    def plan(self, schedule: Flags) -> Plan:
        ids = self.problem.site_ids
        return Plan.over_time([ids[column] for column in self.columns[row]] for row in schedule)
