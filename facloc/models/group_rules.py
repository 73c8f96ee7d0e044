"""Rules about groups of places and sites, such as health regions."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from facloc.core.bordered_travel import Bordered
from facloc.core.errors import InputError
from facloc.core.groups import Grouping
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.fields import Count
from facloc.models.level_names import level_words
from facloc.models.rules import Measuring, Rule
from facloc.models.solving.site_limits import Quota
from facloc.models.solving.view import View

# By problem: its copies with closed borders. None stands for the problem itself.
_RESTRICTED: WeakKeyDictionary[Problem, dict[tuple[str, bool], Problem | None]]
_RESTRICTED = WeakKeyDictionary()


class WithinGroup(Rule):
    """People use only the sites of their own group, and are referred only inside it.

    Today's network is measured alike, so the people of a group with no site are unserved.
    """

    name: ClassVar[str] = "within_group"
    positional: ClassVar[tuple[str, ...]] = ("column",)
    restricts_trips: ClassVar[bool] = True

    column: str = Field(description="A key of the problem's groups, such as health_region.")

    def restrict(self, problem: Problem, *, referrals: bool) -> Problem:
        known, key = _RESTRICTED.setdefault(problem, {}), (self.column, referrals)
        if key not in known:
            known[key] = self._with_closed_borders(problem, referrals)
            if (made := known[key]) is not None:
                _RESTRICTED[made] = {key: None}
        return known[key] or problem

    def _with_closed_borders(self, problem: Problem, referrals: bool) -> Problem | None:
        groups = Grouping.of(problem, self.column)
        groups.require_labels()
        places, sites = groups.of_places, groups.of_sites
        trips = {"travel": Bordered(problem.routes, places, sites)}
        is_mirrored = problem.place_ids == problem.site_ids
        if problem.has_return_travel or (is_mirrored and (places != sites).any()):
            trips["return_travel"] = Bordered(problem.routes_back, places, sites)
        if referrals and problem.site_routes is not None:
            own = np.where(sites < 0, sites.max() + 1, sites)  # those in no group reach each other
            trips["site_travel"] = Bordered(problem.site_routes, own, own)
        closed = {
            name: travel.dense() if travel.free.has_matrix else travel
            for name, travel in trips.items()
            if travel.bars_any()
        }
        return problem.replace(**closed) if closed else None

    def narrow(self, view: View) -> View:
        return view

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        """None: no trip crosses a border under any plan, though some may then be unserved."""
        yield from ()

    def words(self, problem: Problem) -> Text:
        return text("People are served inside their own area: {group}.", group=self.label(problem))

    def label(self, problem: Problem) -> Mapping[str, str]:
        return problem.label_of(self.column)


def _by_label(value: Any) -> Any:
    if hasattr(value, "items"):
        return tuple(sorted((str(label), count) for label, count in value.items()))
    return value


Limit = Annotated[Count | tuple[tuple[str, Count], ...], BeforeValidator(_by_label)]


class SitesPerGroup(Rule):
    """So many sites are open in each group, or in named ones; in a schedule, in each period."""

    name: ClassVar[str] = "sites_per_group"
    positional: ClassVar[tuple[str, ...]] = ("column", "at_least", "at_most")

    column: str = Field(description="A key of the problem's site_groups, such as health_region.")
    at_least: Limit = Field(default=0, description="One count for all groups, or one by label.")
    at_most: Limit | None = Field(default=None, description="Likewise.")
    level: PositiveInt = Field(default=1, description="Count only sites of this level or above.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for label in ("", *self._named):
            if (limits := self.limits(label))[0] > limits[1]:
                raise InputError(
                    text(
                        "At least {least} sites is more than at most {most}. Change one of them.",
                        least=limits[0],
                        most=limits[1],
                    )
                )
        return self

    @classmethod
    def of_one(
        cls, column: str, label: str | None, least: int | None, most: int | None, level: int = 1
    ) -> Self:
        """One pair of limits: for the group with that `label`, or else for each."""
        limits = {
            side: count if label is None else {label: count}
            for side, count in (("at_least", least), ("at_most", most))
            if count is not None
        }
        return cls.parse({"column": column, "level": level} | limits)

    @property
    def scope(self) -> tuple[str, list[str], int]:
        """Equal for two rules that count the same sites."""
        return self.column, self._named, self.level

    @property
    def _named(self) -> list[str]:
        by_label = [one for one in (self.at_least, self.at_most) if isinstance(one, tuple)]
        return sorted({label for pairs in by_label for label, _ in pairs})

    def limits(self, label: str) -> tuple[int, float]:
        """The fewest and the most sites in that group."""
        least, most = (
            dict(one).get(label) if isinstance(one, tuple) else one
            for one in (self.at_least, self.at_most)
        )
        return least or 0, math.inf if most is None else most

    def quotas(self, problem: Problem) -> dict[str, Quota]:
        """By label, for the groups that are limited, over the problem's own order of sites."""
        groups = Grouping.of(problem, self.column)
        groups.require_known(self._named)
        return {
            label: Quota(groups.of_sites == code, *limits, level=self.level)
            for code, label in enumerate(groups.labels)
            if (limits := self.limits(label)) != (0, math.inf)
        }

    def narrow(self, view: View) -> View:
        if self.level > view.top_level:
            raise InputError(
                text(
                    "This model has no level {levels}. Choose from 1 to {top}.",
                    levels=[str(self.level)],
                    top=view.top_level,
                )
            )
        quotas = self.quotas(view.problem).values()
        in_view = (one._replace(sites=one.sites[view.columns]) for one in quotas)
        return replace(view, quotas=(*view.quotas, *in_view))

    def contradictions(self, view: View) -> Iterator[Text]:
        quotas, few, many = self.quotas(view.problem), [], []
        for label, quota in quotas.items():
            inside = quota.sites[view.columns]
            if (view.high[inside] >= self.level).sum() < quota.at_least:
                few.append(label)
            if (view.low[inside] >= self.level).sum() > quota.at_most:
                many.append(label)
        if few:
            yield text(
                "Too few sites are allowed to reach the least number in {groups}. Lower that "
                "number, or allow more sites there.",
                groups=few,
            )
        if many:
            yield text(
                "More sites must be open than the most allowed in {groups}. Raise that number, "
                "or release a site there.",
                groups=many,
            )

    def violations(self, problem: Problem, model: Measuring, plan: Plan) -> Iterator[Text]:
        sizes = np.zeros(len(problem.site_ids), dtype=np.int64)
        sizes[problem.site_positions(plan.levels)] = list(plan.levels.values())
        counts = [(label, one, one.count(sizes)) for label, one in self.quotas(problem).items()]
        if few := [label for label, one, count in counts if count < one.at_least]:
            yield text("Fewer sites than the rule asks for in {groups}.", groups=few)
        if many := [label for label, one, count in counts if count > one.at_most]:
            yield text("More sites than the rule allows in {groups}.", groups=many)

    def words(self, problem: Problem) -> Text:
        what = text("Sites")
        if self.level > 1:
            what = text("Sites that offer “{level}”", level=level_words(problem, self.level))
        return text(
            "{sites} in each area ({group}): {limits}.",
            sites=what,
            group=problem.label_of(self.column),
            limits=self._limit_words(),
        )

    def _limit_words(self) -> Text:
        least, most = _limit_words(self.at_least or None), _limit_words(self.at_most)
        if least and most:
            return text("at least {least}, and at most {most}", least=least, most=most)
        if least:
            return text("at least {least}", least=least)
        return text("at most {most}", most=most) if most else text("any number")


def _limit_words(limit: int | tuple[tuple[str, int], ...] | None) -> Text | None:
    if limit is None or limit == ():
        return None
    if isinstance(limit, int):
        return text("{count}", count=limit)
    return text("{counts:all}", counts=[f"{count} ({label})" for label, count in limit])
