"""What the rules about single sites mean over time, and how a schedule is edited by hand."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Self

from pydantic import Field

from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.base import Model
from facloc.models.fields import BySite
from facloc.models.minisum.models import PMedian


class TimedRules(Model):
    """A model whose rules about sites can begin in a later period.

    `required` and `forbidden` hold in every period. The two rules here count periods from 1.
    """

    open_from: BySite = Field(
        default=(), description="By site: the period from which it must be open; the first is 1."
    )
    closed_from: BySite = Field(
        default=(), description="By site: the period from which it must be closed; the first is 1."
    )

    @abstractmethod
    def period_count(self, problem: Problem) -> int: ...

    def ruled_in(self, period: int) -> tuple[set[str], set[str]]:
        """The sites that must be open, and those that must be closed, in a period from 0."""
        return (
            {*self.required, *(site for site, first in self.open_from if first <= period + 1)},
            {*self.forbidden, *(site for site, first in self.closed_from if first <= period + 1)},
        )

    def alone_in(self, period: int, sites: int) -> PMedian:
        """The static model with that period's rules."""
        wanted, unwanted = map(tuple, self.ruled_in(period))
        rules = tuple(rule for rule in self.all_rules if rule.each_period)
        return PMedian(p=sites, required=wanted, forbidden=unwanted, rules=rules)

    def broken_in(self, plan: Plan, period: int) -> tuple[list[str], list[str]]:
        """The sites that are wrongly closed, and those that are wrongly open."""
        (wanted, unwanted), sites = self.ruled_in(period), set(plan.in_period(period).open)
        return sorted(wanted - sites), sorted(unwanted & sites)

    @property
    def has_rules(self) -> bool:
        return super().has_rules or bool(self.open_from or self.closed_from)

    @property
    def held_sites(self) -> tuple[str, ...]:
        return (*self.required, *dict(self.open_from))

    def size(self, plan: Plan) -> int:
        return len(plan.open)

    def moves(self, problem: Problem, plan: Plan) -> int:
        """How many of today's sites are closed at any time."""
        return len(set(problem.existing) - plan.always_open)

    def requiring(self, *sites: str) -> Self:
        return super().requiring(*sites)._untimed(sites)

    def releasing(self, *sites: str) -> Self:
        return super().releasing(*sites)._untimed(sites)

    def _untimed(self, sites: tuple[str, ...]) -> Self:
        timed = {
            rule: [pair for pair in getattr(self, rule) if pair[0] not in sites]
            for rule in ("open_from", "closed_from")
        }
        return self.replace(**timed)

    def timed_phrases(self, problem: Problem) -> Iterator[tuple[str, Text]]:
        """Each site that has a rule with a period, and that rule in words."""
        for site, first in self.open_from:
            name = problem.names_of([site])[0]
            yield site, text("{site} must be open from period {first}.", site=name, first=first)
        for site, first in self.closed_from:
            name = problem.names_of([site])[0]
            yield site, text("{site} must be closed from period {first}.", site=name, first=first)

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from super().contradictions(problem)
        count, timed = self.period_count(problem), self.open_from + self.closed_from
        problem.site_positions(site for site, _ in timed)
        if outside := [site for site, first in timed if not 1 <= first <= count]:
            yield text(
                "The rule for {sites} names a period that the schedule does not have. Choose from "
                "1 to {count}, or remove it.",
                sites=problem.names_of(outside),
                count=count,
            )
        if both := set.intersection(*self.ruled_in(count - 1)) & set(dict(timed)):
            yield text(
                "Both required and forbidden: {sites}. Remove one of the two rules.",
                sites=problem.names_of(sorted(both)),
            )


def switched(plan: Plan, site: str, first: int, *, is_open: bool) -> Plan:
    """The schedule with `site` open, or closed, from period `first` (counted from 0) on."""
    periods = [set(plan.in_period(period).open) for period in range(plan.period_count or 1)]
    for sites in periods[first:]:
        (sites.add if is_open else sites.discard)(site)
    if not all(periods[first:]):
        raise InputError(text("That would leave a period without any site. Open another first."))
    return Plan.over_time(periods)
