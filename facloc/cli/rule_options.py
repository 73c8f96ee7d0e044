"""The options that give the planner's rules, to `facloc solve` and `facloc sweep`."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, NamedTuple

import typer

from facloc.core.errors import InputError
from facloc.core.groups import Grouping
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.intake.numbers import typed_number
from facloc.intake.schema import NO, YES, plain
from facloc.models.group_rules import SitesPerGroup, WithinGroup
from facloc.models.new_site_rules import Eligible, MinLoad
from facloc.models.rules import Rule

Within = Annotated[
    list[str] | None,
    typer.Option(metavar="GROUP", help="Serve people inside their own, such as health_region."),
]
Eligibility = Annotated[
    list[str] | None,
    typer.Option(metavar="VALUE>=N", help='New sites only where, say, "population>=50000".'),
]
PerGroup = Annotated[
    list[str] | None,
    typer.Option(
        metavar="GROUP>=N",
        help='Open sites in each: "health_region>=1". In one: "health_region:Ilhéus<=2". Of a '
        'level: "health_region@3>=1".',
    ),
]
LeastLoad = Annotated[
    list[str] | None, typer.Option(metavar="N", help="The least demand that a new site draws.")
]

_EXAMPLES = {
    "--within": "health_region",
    "--eligible": '"population>=50000"',
    "--per-group": '"health_region>=1"',
    "--min-load": "5000",
}
_COMPARISON = re.compile(r"([^<>=]+)(>=|<=|=)([^<>=]+)")
_LEFT_OUT = ("none", "nenhum")

Limits = dict[tuple[Any, ...], tuple[Any, Any]]  # the least and the most, by what they limit


class Typed(NamedTuple):
    """One option, as it was typed."""

    flag: str
    words: str

    def __str__(self) -> str:
        return f"{self.flag} {self.words}"

    def refusal(self) -> InputError:
        return InputError(
            text(
                "{option} cannot be “{typed}”. Write it like this: {option} {example}",
                option=self.flag,
                typed=self.words,
                example=_EXAMPLES[self.flag],
            )
        )

    def number(self, words: str) -> float:
        if self.flag == "--eligible" and plain(words) in YES | NO:
            return float(plain(words) in YES)
        number = typed_number(words.strip())
        if isinstance(number, str) or not math.isfinite(number):
            raise self.refusal()
        if self.flag != "--eligible" and (
            number < 0 or (self.flag == "--per-group" and number % 1)
        ):
            raise self.refusal()
        return number

    def comparison(self) -> tuple[str, float | None, float | None]:
        """What is compared, its least and its most."""
        if (found := _COMPARISON.fullmatch(self.words)) is None:
            raise self.refusal()
        limit, sign = self.number(found[3]), found[2]
        return found[1].strip(), None if sign == "<=" else limit, None if sign == ">=" else limit


def typed_rules(
    within: Within, eligible: Eligibility, per_group: PerGroup, min_load: LeastLoad
) -> list[Typed]:
    given = zip(_EXAMPLES, (within, eligible, per_group, min_load), strict=True)
    return [Typed(flag, words) for flag, entries in given for words in entries or ()]


def rules_for(typed: Iterable[Typed], problem: Problem) -> list[Rule]:
    """Limits on one thing make one rule, so that it has one price."""
    groups = {key: problem.label_of(key) for key in (*problem.groups, *problem.site_groups)}
    values = {key: problem.label_of(key) for key in problem.site_values}
    rules: list[Rule] = []
    ranges: Limits = {}
    quotas: Limits = {}
    for one in typed:
        if one.flag == "--within":
            rules.append(WithinGroup(column=_key(one.words, groups)))
        elif one.flag == "--min-load":
            rules.append(MinLoad(load=one.number(one.words)))
        elif one.flag == "--eligible":
            name, least, most = one.comparison()
            _tighten(ranges, (_key(name, values),), least, most)
        else:
            name, least, most = one.comparison()
            _tighten(quotas, _scope(name, groups, problem), least, most)
    for (value,), (least, most) in ranges.items():
        rules.append(Eligible(value=value, at_least=least, at_most=most))
    for (column, area, level), limits in quotas.items():
        least, most = (None if limit is None else int(limit) for limit in limits)
        rules.append(SitesPerGroup.of_one(column, area, least, most, level))
    return list(dict.fromkeys(rules))


def variants(typed: Iterable[Typed]) -> list[tuple[Typed, ...]]:
    """Every combination of the listed values, as in `--min-load none,3000,5000`."""
    choices = itertools.product(*map(_alternatives, typed))
    return [tuple(filter(None, choice)) for choice in choices]


def _alternatives(typed: Typed) -> list[Typed | None]:
    name, sign, listed = typed.words.rpartition("=")
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", listed.strip()):
        raise InputError(
            text(
                "“{typed}” could be one number or several. Write one without commas, or put a "
                "space after each comma.",
                typed=listed,
            )
        )
    parts = dict.fromkeys(part.strip() for part in listed.split(","))
    return [
        None if part.lower() in _LEFT_OUT else Typed(typed.flag, name + sign + part)
        for part in parts
    ]


def _tighten(limits: Limits, key: tuple[Any, ...], least: float | None, most: float | None) -> None:
    before = limits.get(key, (None, None))
    limits[key] = (
        max((one for one in (before[0], least) if one is not None), default=None),
        min((one for one in (before[1], most) if one is not None), default=None),
    )


def _scope(
    words: str, groups: Mapping[str, Mapping[str, str]], problem: Problem
) -> tuple[str, str | None, int]:
    """The column, the one area if any, and the level."""
    level = 1
    if found := re.fullmatch(r"(.*)@(\d{1,3})", words):
        words, level = found[1], int(found[2])
    name, _, area = words.partition(":")
    column = _key(name, groups)
    areas = {label: {"en": label} for label in Grouping.of(problem, column).labels}
    return column, _key(area, areas) if area else None, level


def _key(typed: str, labels: Mapping[str, Mapping[str, str]]) -> str:
    """By key or by label, whatever the case and accents. The rule refuses any other name."""
    if (typed := typed.strip()) in labels:
        return typed
    for_key = {key: (key, *label.values()) for key, label in labels.items()}
    found = [key for key, names in for_key.items() if plain(typed) in map(plain, names)]
    return found[0] if len(found) == 1 else typed
