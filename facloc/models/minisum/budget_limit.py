"""A budget for an instance's sites."""

import math
from dataclasses import dataclass, replace

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.models.solving.median.instance import Instance


@dataclass(frozen=True, eq=False)
class BudgetLimit:
    """The open sites' `prices`, by site of the instance, may add up to `limit`."""

    instance: Instance
    prices: Floats
    limit: float

    def spent(self, is_open: Flags) -> float:
        return math.fsum(self.prices[is_open])

    def allows(self, is_open: Flags) -> bool:
        return self.spent(is_open) <= self.limit

    @property
    def most_sites(self) -> int:
        """How many sites the budget pays for, if they are the cheapest."""
        required = self.instance.required
        others = np.sort(self.prices[~required]).cumsum()
        return int(required.sum() + (self.spent(required) + others <= self.limit).sum())

    @property
    def is_only_a_count(self) -> bool:
        """Whether it pays for any plan of the instance's most sites, as with equal prices."""
        required = self.instance.required
        dearest = np.sort(self.prices[~required])[::-1][: self.instance.most - required.sum()]
        return math.fsum([*self.prices[required], *dearest]) <= self.limit

    def trimmed(self, is_open: Flags) -> Flags:
        """Close the site that saves least for its price until the rest fit, or none may close."""
        instance, is_open, sites = self.instance, is_open.copy(), np.flatnonzero(is_open)
        cost = replace(instance, columns=instance.columns[sites]).cost(slice(None))
        best_two = np.empty((len(cost), 2), dtype=np.int64)
        unsettled = np.ones(len(cost), dtype=np.bool_)
        while not self.allows(is_open) and is_open.sum() > 1:
            best_two[unsettled] = cost[unsettled].argpartition(1, axis=1)[:, :2]
            nearest, second = np.take_along_axis(cost, best_two, axis=1).T
            loss = np.bincount(best_two[:, 0], second - nearest, len(sites))
            held = instance.required | ~is_open | (self.prices == 0)
            if instance.owed(is_open) >= 0:
                held |= instance.existing
            free = np.flatnonzero(~held[sites] & np.isfinite(loss))
            if not len(free):
                break
            closing = free[(loss[free] / self.prices[sites[free]]).argmin()]
            is_open[sites[closing]], cost[:, closing] = False, np.inf
            unsettled = np.asarray((best_two == closing).any(axis=1))
        return is_open
