"""What happens to the sites from one plan to another, and the words for it."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, counted, text
from facloc.models.base import Model
from facloc.models.level_names import held_at, level_name

MOST_TO_PERMUTE = 6  # quicker than to import SciPy's optimisers, which takes half a second


@dataclass(frozen=True, eq=False)
class SiteChanges:
    """The sites that open, close or change size. A family that counts other things rewords it."""

    label: ClassVar[Text] = text("Sites")  # what is counted
    statuses: ClassVar[Mapping[str, Text]] = {}  # in place of the usual words for a site's change

    problem: Problem
    model: Model
    before: Plan
    after: Plan

    @cached_property
    def opened(self) -> tuple[str, ...]:
        return _only_in(self.after, self.before)

    @cached_property
    def closed(self) -> tuple[str, ...]:
        return _only_in(self.before, self.after)

    @cached_property
    def raised(self) -> tuple[str, ...]:
        """The sites that stay open, at a higher level or with more vehicles."""
        return _larger_in(self.after, self.before)

    @cached_property
    def lowered(self) -> tuple[str, ...]:
        return _larger_in(self.before, self.after)

    @property
    def kept_count(self) -> int:
        return len(self.after.open) - len(self.opened)

    def steps(self) -> dict[str, int]:
        """By site, the vehicles or levels that it gains, or loses; the largest gain first."""
        was, now = self.before.sizes, self.after.sizes
        steps = ((site, now.get(site, 0) - was.get(site, 0)) for site in was | now)
        return dict(sorted((pair for pair in steps if pair[1]), key=lambda pair: -pair[1]))

    def moves(self) -> list[tuple[str | None, str | None]]:
        """Closed sites paired with new ones so that they move least; None for those left over.

        Only those of the lowest level, since a move joins like with like.
        """
        was, now = self.before.levels, self.after.levels
        closed = [site for site in self.closed if was[site] == 1]
        opened = [site for site in self.opened if now[site] == 1]
        if self.problem.site_routes is None:
            distance = np.zeros((len(closed), len(opened)))
        else:
            between = map(self.problem.site_positions, (closed, opened))
            distance = np.minimum(self.problem.site_routes.block(*between), 1e12)
        paired = {closed[row]: opened[column] for row, column in _cheapest_pairs(distance)}
        return [
            *((site, paired.get(site)) for site in closed),
            *((None, site) for site in opened if site not in paired.values()),
        ]

    @staticmethod
    def count(plan: Plan) -> int:
        return len(plan.open)

    @classmethod
    def size(cls, plan: Plan) -> Text:
        return counted("{count} site", "{count} sites", cls.count(plan))

    @staticmethod
    def pinned(size: int) -> Text:
        """What a rule holds a site at, in a model without levels."""
        return counted("{count} vehicle", "{count} vehicles", size)

    @staticmethod
    def size_note(plan: Plan, today: Plan | None) -> Text | None:
        """What stands under the count, among the key figures."""
        if today is None:
            return None
        new = len(_only_in(plan, today))
        if new:
            return text("{kept} kept + {new} new", kept=len(plan.open) - new, new=new)
        closed = len(_only_in(today, plan))
        return counted("{count} closes", "{count} close", closed) if closed else text("as today")

    @staticmethod
    def same_size(count: int) -> Text:
        """The opening of a sentence."""
        return counted("With the same {count} site", "With the same {count} sites", count)

    @staticmethod
    def enough(count: int, today: int) -> Text:
        """That `count` would give the service for which there are `today`."""
        if count >= today:
            return text("Under these rules, today's service needs {count} sites.", count=count)
        return counted(
            "Today's service needs only {count} site instead of {today}, if it is well placed.",
            "Today's service needs only {count} sites instead of {today}, if they are well placed.",
            count,
            today=today,
        )

    def counts(self) -> Iterator[Text]:
        moved = min(len(self.opened), len(self.closed))
        if moved:
            yield counted("{count} site moves", "{count} sites move", moved)
        if opening := len(self.opened) - moved:
            yield counted("{count} site opens", "{count} sites open", opening)
        if closing := len(self.closed) - moved:
            yield counted("{count} site closes", "{count} sites close", closing)
        if raised := len(self.raised):
            yield counted("{count} site is upgraded", "{count} sites are upgraded", raised)
        if lowered := len(self.lowered):
            yield counted("{count} site is downgraded", "{count} sites are downgraded", lowered)

    def actions(self, names: Callable[[Iterable[str]], str], tr: Language) -> Iterator[Text]:
        """What is done where, as the subject of a sentence. The highest level comes first."""
        now, top = self.after.levels, self.model.top_level
        for level in range(top, 1, -1):
            name = level_name(self.problem, level, tr, top=top)
            if raised := [site for site in self.raised if now[site] == level]:
                yield text("upgrading {sites} to “{level}”", sites=names(raised), level=name)
            if new := [site for site in self.opened if now[site] == level]:
                yield text("opening {sites} as “{level}”", sites=names(new), level=name)
        opened = [site for site in self.opened if now[site] == 1]
        if opened and self.closed:
            yield text("replacing {old} with {new}", old=names(self.closed), new=names(opened))
        elif opened:
            yield text("opening {sites}", sites=names(opened))
        elif self.closed:
            yield text("closing {sites}", sites=names(self.closed))
        if self.lowered:
            yield text("downgrading {sites}", sites=names(self.lowered))

    def short_counts(self) -> Iterator[Text]:
        """Few enough words for a scenario's name."""
        yield counted("{count} new site", "{count} new", len(self.opened))
        if self.raised:
            yield counted("{count} upgrade", "{count} upgrades", len(self.raised))

    def phrases(self, tr: Language) -> Iterator[str]:
        """Each change of level, then each closed site with the new one that takes its place."""
        yield from self._level_phrases(tr)
        for closed, opened in self.moves():
            first, *second = self.problem.names_of(filter(None, (closed, opened)))
            if second:
                yield " → ".join([first, *second])
            else:
                yield tr("close {site}", site=first) if closed else tr("open {site}", site=first)

    def _level_phrases(self, tr: Language) -> Iterator[str]:
        """For each site that has, or had, a level above the lowest; the highest first."""
        before, after = self.before.levels, self.after.levels
        changed = [*self.opened, *self.raised, *self.closed, *self.lowered]
        highest = {site: max(before.get(site, 0), after.get(site, 0)) for site in changed}
        for site in sorted(changed, key=lambda site: -highest[site]):
            if highest[site] > 1:
                was, now = (
                    held_at(self.problem, plan, site, tr, top=self.model.top_level) or tr("none")
                    for plan in (self.before, self.after)
                )
                yield f"{self.problem.names_of([site])[0]} ({was} → {now})"


def _only_in(plan: Plan, other: Plan) -> tuple[str, ...]:
    known = set(other.open)
    return tuple(site for site in plan.open if site not in known)


def _larger_in(plan: Plan, other: Plan) -> tuple[str, ...]:
    sizes = other.sizes
    return tuple(site for site, size in plan.sizes.items() if size > sizes.get(site, size))


def _cheapest_pairs(distance: Floats) -> list[tuple[int, int]]:
    """As many rows with a column each as there can be, at the least total."""
    rows, columns = distance.shape
    if max(rows, columns) > MOST_TO_PERMUTE:
        from scipy.optimize import linear_sum_assignment

        return list(zip(*linear_sum_assignment(distance), strict=True))
    pairings = (
        [(row, column) for row, column in enumerate(order[:rows]) if column < columns]
        for order in itertools.permutations(range(max(rows, columns)))
    )
    return min(pairings, key=lambda pairs: sum(distance[pair] for pair in pairs))
