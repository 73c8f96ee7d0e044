"""The rules about sites that every solver keeps, in positions."""

import math
from typing import TYPE_CHECKING, Protocol

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions

if TYPE_CHECKING:
    from facloc.models.solving.programme import Programme


class SiteRules(Protocol):
    """All of `required` are open, and `kept` or more of `existing`."""

    @property
    def required(self) -> Flags: ...
    @property
    def existing(self) -> Flags: ...
    @property
    def kept(self) -> int: ...


def worthiest(rules: SiteRules, worth: Floats, least: int, most: int) -> Flags:
    """From `least` to `most` sites, of the most worth in all."""
    chosen, order = rules.required.copy(), np.argsort(-worth, kind="stable")
    owed = max(0, rules.kept - int((chosen & rules.existing).sum()))
    chosen[order[(rules.existing & ~chosen)[order]][:owed]] = True
    rest, count = order[~chosen[order]], int(chosen.sum())
    wanted = min(max(int((worth[rest] > 0).sum()), least - count), most - count)
    chosen[rest[: max(0, wanted)]] = True
    return chosen


def site_columns(
    programme: "Programme", rules: SiteRules, cost: Floats, least: int = 1, most: float = math.inf
) -> Positions:
    """One whole column for each site, from `least` to `most` of them open."""
    opened = programme.columns(cost, lower=rules.required, whole=True)
    programme.rows((np.ones(len(opened)), opened), at_least=least, at_most=most)
    programme.rows((rules.existing, opened), at_least=rules.kept)
    return opened
