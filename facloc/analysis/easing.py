"""The ways in which a rule can give way a little, short of being lifted."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from facloc.analysis.conditions import Condition
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.models.base import Model
from facloc.models.costs import Costed
from facloc.models.group_rules import SitesPerGroup
from facloc.models.new_site_rules import Eligible, MinLoad


class Ladder(NamedTuple):
    """Ever looser settings of one limit: a plan that keeps one step keeps all the later ones.

    `eased` gives a step's value of the rule, and the change in words.
    """

    steps: Sequence[Any]
    eased: Callable[[Any], tuple[Any, Text]]


def ladders(problem: Problem, model: Model, condition: Condition, plan: Plan) -> Iterator[Ladder]:
    """`plan` keeps all the other rules, so no ladder need go beyond it."""
    match condition.name, condition.value:
        case _, MinLoad() as rule:
            yield _lower_loads(problem, rule)
        case _, Eligible() as rule:
            yield from _wider_ranges(problem, rule)
        case _, SitesPerGroup() as rule:
            yield from _wider_quotas(problem, model, rule)
        case "max_moves", cap:
            yield Ladder(
                range(cap + 1, len(problem.existing) + model.count_today(problem, 1) + 1),
                lambda count: (count, text("Raise the cap on moves to {count}", count=count)),
            )
        case "max_changes", cap:
            yield Ladder(
                range(cap + 1, len(problem.site_ids) + 1),
                lambda count: (count, text("Raise the changes a period to {count}", count=count)),
            )
        case "budget", budget:
            enough = math.ceil(cast(Costed, model).spent(problem, plan))
            yield Ladder(
                range(math.floor(budget) + 1, enough + 1),
                lambda amount: (amount, text("Raise the budget to {amount}", amount=amount)),
            )
        case "longest_trip", limit:
            yield _longer_trips(problem, model, limit)


def _lower_loads(problem: Problem, rule: MinLoad) -> Ladder:
    scale = 10**problem.demand_decimals

    def eased(step: int) -> tuple[MinLoad, Text]:
        load = step / scale
        return MinLoad(load=load), text("Lower the least load to {load}", load=load)

    highest = min(math.ceil(rule.load * scale) - 1, math.floor(problem.total_demand * scale))
    return Ladder(range(highest, 0, -1), eased)


def _longer_trips(problem: Problem, model: Model, limit: float) -> Ladder:
    longest, scale = model.routes(problem).longest(), 10**problem.travel_decimals

    def eased(step: int) -> tuple[float, Text]:
        trip = step / scale
        return trip, text("Allow trips of {trip} {unit}", trip=trip, unit=problem.travel_unit)

    return Ladder(range(math.floor(limit * scale) + 1, math.ceil(longest * scale) + 1), eased)


def _wider_ranges(problem: Problem, rule: Eligible) -> Iterator[Ladder]:
    values, (least, most) = np.unique(rule.values(problem)), rule.limits
    label = problem.label_of(rule.value)

    def lower(limit: float) -> tuple[Eligible, Text]:
        words = text("Accept sites where “{value}” is {limit} or more", value=label, limit=limit)
        return rule.replace(at_least=limit), words

    def higher(limit: float) -> tuple[Eligible, Text]:
        words = text("Accept sites where “{value}” is {limit} or less", value=label, limit=limit)
        return rule.replace(at_most=limit), words

    # The last value would let in every site, which is to lift the rule.
    yield Ladder(values[values < least][:0:-1].tolist(), lower)
    yield Ladder(values[values > most][:-1].tolist(), higher)


def _wider_quotas(problem: Problem, model: Model, rule: SitesPerGroup) -> Iterator[Ladder]:
    group, quotas, view = problem.label_of(rule.column), rule.quotas(problem), model.view(problem)

    def lower(by: int) -> tuple[SitesPerGroup, Text]:
        words = text("Ask for {count} fewer in each area ({group})", count=by, group=group)
        if isinstance(least := _shifted(rule.at_least, -by), int):
            words = text(
                "Ask for at least {count} in each area ({group})", count=least, group=group
            )
            if not least:
                words = text("Ask for no least number in each area ({group})", group=group)
        elif len(least) == 1:
            [(area, count)] = least.items()
            words = text("Ask for at least {count} in {area}", count=count, area=area)
        return rule.replace(at_least=least), words

    def higher(by: int) -> tuple[SitesPerGroup, Text]:
        words = text("Allow {count} more in each area ({group})", count=by, group=group)
        if isinstance(most := _shifted(rule.at_most, by), int):
            words = text("Allow up to {count} in each area ({group})", count=most, group=group)
        elif len(most) == 1:
            [(area, count)] = most.items()
            words = text("Allow up to {count} in {area}", count=count, area=area)
        return rule.replace(at_most=most), words

    possible = {
        label: min(one.at_least, int((view.high[one.sites[view.columns]] >= rule.level).sum()))
        for label, one in quotas.items()
    }
    if short := [label for label, one in quotas.items() if possible[label] < one.at_least]:
        words = text("Ask only for the sites that are possible in {groups}", groups=short)
        if not any(possible[label] for label in short):
            words = text("Stop asking for a site in {groups}, where none may open", groups=short)
        yield Ladder([possible], lambda counts: (rule.replace(at_least=counts), words))
    highest = int(max((one.at_least for one in quotas.values()), default=0))
    yield Ladder(range(1, highest + (rule.at_most is not None)), lower)
    if rule.at_most is not None:
        yield Ladder(range(1, len(problem.site_ids)), higher)


def _shifted(limit: Any, by: int) -> int | dict[str, int]:
    if isinstance(limit, tuple):
        return {label: max(0, count + by) for label, count in limit}
    return max(0, int(limit) + by)
