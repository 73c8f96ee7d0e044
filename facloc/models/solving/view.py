"""A problem under a model's rules, in positions: what rules narrow and solvers read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.ids import id_order
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.travel import LARGE_MATRIX, Travel
from facloc.models.solving.site_limits import SiteLimits

# What a method must declare before it is given it. Every method keeps the rest of the view.
Feature = Literal["quotas", "least load", "priority"]


@dataclass(frozen=True, eq=False, kw_only=True)
class View(SiteLimits):
    """The places with demand (`rows`) and the sites (`columns`) of `problem`, both in id order.

    That order makes an answer independent of the order of the data. Each place needs an open
    site within `longest_trip`, and each new site draws `least_load` or more. `today_count` is the
    number of today's sites, or of its vehicles. `problem` has no trip that a rule bars.
    """

    problem: Problem
    routes: Travel  # the problem's travel, in the direction of the model's trips
    rows: Positions
    columns: Positions
    today_count: int = 0
    top_level: int = 1
    longest_trip: float | None = None
    least_load: float = 0

    @classmethod
    def unruled(cls, problem: Problem, today: Mapping[str, int], largest: int = 1) -> "View":
        """Any number of sites, each of any size up to the `largest`."""
        columns, sizes = id_order(problem.site_ids), np.zeros(len(problem.site_ids), dtype=np.int64)
        sizes[problem.site_positions(today)] = list(today.values())
        return View(
            problem=problem,
            routes=problem.routes,
            rows=problem.peopled_rows,
            columns=columns,
            low=np.zeros_like(sizes),
            high=np.full_like(sizes, largest),
            today=sizes[columns],
            today_count=len(today),
            least=1,
            most=len(columns),
        )

    @classmethod
    def extending(cls, view: "View", **more: Any) -> Self:
        """A solver's own kind of view, with its further fields."""
        return cls(**{field.name: getattr(view, field.name) for field in fields(View)} | more)

    def bounded(self, sites: Flags, *, low: Any = 0, high: Any = None) -> Self:
        """With the size of these sites at least `low` and at most `high`, as well."""
        highest = self.high if high is None else np.minimum(self.high, high)
        return replace(
            self,
            low=np.where(sites, np.maximum(self.low, low), self.low),
            high=np.where(sites, highest, self.high),
        )

    def among(self, sites: Positions, others_open: Flags | None = None) -> Self:
        fewer = super().among(sites, others_open)
        return replace(fewer, columns=self.columns[sites], most=min(fewer.most, len(sites)))

    def without_forbidden(self) -> Self:
        return self if self.high.all() else self.among(np.flatnonzero(self.high))

    @property
    def features(self) -> set[Feature]:
        used: dict[Feature, Any] = {
            "quotas": self.quotas,
            "least load": self.least_load,
            "priority": self.problem.has_priority,
        }
        return {feature for feature, is_used in used.items() if is_used}

    @property
    def ties_sites(self) -> bool:
        """Whether a rule beyond the counts makes one site's opening depend on another's."""
        return bool(self.quotas or self.least_load)

    @property
    def moves(self) -> int:
        """How many of today's sites or vehicles may move."""
        return self.today_count - self.kept

    @cached_property
    def weight(self) -> Floats:
        """What each place counts for in the objective."""
        return self.problem.weight[self.rows]

    @property
    def matrix(self) -> Floats:
        """`routes` whole: by the problem's rows and columns, not the view's."""
        return self.routes.dense()

    @cached_property
    def travel(self) -> Floats:
        """By [place, site]. It is a copy, which the solvers of the largest problems do without."""
        if self.routes.has_matrix or len(self.rows) * len(self.columns) > LARGE_MATRIX:
            return self.matrix[np.ix_(self.rows, self.columns)]
        return self.routes.block(self.rows, self.columns)

    @cached_property
    def reach(self) -> Flags:
        """By [place, site], the trips within `longest_trip`; no rows where there is no limit."""
        if self.longest_trip is None:
            return np.zeros((0, len(self.columns)), dtype=np.bool_)
        return self.travel <= self.longest_trip

    def shortest(self, sites: Flags | Positions) -> Floats:
        """Each place's trip to the nearest of these sites."""
        return self.routes.shortest(self.columns[sites], self.rows)

    def allows(self, sizes: Flags | Positions) -> bool:
        return super().allows(sizes) and not self._too_far(sizes > 0).any()

    def replacements(self, staying: Flags | Positions) -> Flags:
        free, too_far = super().replacements(staying), self._too_far(staying > 0)
        if self.routes.has_matrix or self.longest_trip is None:
            free &= self.reach[too_far].all(axis=0)
        else:
            for _, trips in self.routes.blocks(self.rows[too_far], self.columns):
                free &= (trips <= self.longest_trip).all(axis=0)
        return free

    def _too_far(self, is_open: Flags) -> Flags:
        if self.routes.has_matrix or self.longest_trip is None:
            return np.logical_not(self.reach[:, is_open].any(axis=1))
        return self.shortest(is_open) > self.longest_trip

    def flags(self, sites: Iterable[str]) -> Flags:
        """Which of the columns have these ids."""
        listed = np.zeros(len(self.problem.site_ids), dtype=np.bool_)
        listed[self.problem.site_positions(sites)] = True
        return listed[self.columns]

    def sizes(self, by_site: Mapping[str, int]) -> Positions:
        return np.array([by_site.get(site, 0) for site in self.ids()], dtype=np.int64)

    def ids(self, sites: Flags | Positions | slice = slice(None)) -> list[str]:
        return [self.problem.site_ids[column] for column in self.columns[sites]]

    def names(self, sites: Flags | Positions) -> tuple[str, ...]:
        return self.problem.names_of(self.ids(sites))

    def plan(self, sites: Flags | Positions) -> Plan:
        return Plan.of(self.ids(sites))
