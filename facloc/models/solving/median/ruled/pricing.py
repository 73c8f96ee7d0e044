"""The Lagrangean bound with a price on each quota and on the budget.

A price is added to the fixed cost of the sites that it counts, so the tuned steps serve as they
are. Between rounds of them, each price moves with what the shares overdraw. Any prices give a
valid bound.
"""

import math

import numpy as np
from scipy.sparse import csr_array

from facloc.core.arrays import Floats
from facloc.models.search import Search
from facloc.models.solving.median.lagrangean import ROUNDING
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.ruled.instance import RuledInstance

STEPS_PER_PRICE = 4


class Pricing:
    """The limits are `counts` · shares ≤ `room`, over the free sites of `sub`."""

    def __init__(self, instance: RuledInstance, node: Node) -> None:
        self.node = node
        self.sub = sub = node.sub
        counts, room = limits_of(instance)
        self.counts, self.room = counts[:, sub.sites], room - counts[:, sub.opened].sum(axis=1)
        self._by_site, self._squares = self.counts.T.tocsr(), self.counts.power(2)
        self.prices = np.zeros(len(room))

    def step(self, rounds: int, enough: float, search: Search) -> None:
        node, share = self.node, self.node.dual.share
        for _ in range(rounds):
            before = share.copy()
            node.step(STEPS_PER_PRICE, enough)
            if node.bound >= enough or search.is_over():
                return
            # How fast each count answers its price: by the sites that have a share, or else by one.
            pace = STEPS_PER_PRICE / node.stake
            usual = self._squares @ pace / np.diff(self.counts.indptr).clip(min=1)
            response = self._squares @ (pace * (share + before > 0)) + usual
            overdrawn = self.counts @ (2 * share - before) - self.room
            rise = overdrawn / np.where(response > 0, response, np.inf)
            self.charge((self.prices + rise).clip(min=0))

    def charge(self, prices: Floats) -> None:
        self.prices, sub = prices, self.sub
        refund = prices @ self.room + ROUNDING * prices @ (1 + abs(self.room))
        self.node.sub = sub._replace(
            fixed=sub.fixed + self._by_site @ prices, settled=sub.settled - float(refund)
        )


def limits_of(instance: RuledInstance) -> tuple[csr_array, Floats]:
    """The quotas and the budget, as counts by [limit, site] that stay within some room."""
    limits = [(1.0 * one.sites, one.at_most) for one in instance.quotas if one.at_most < math.inf]
    limits += [(-1.0 * one.sites, -one.at_least) for one in instance.quotas if one.at_least > 0]
    if instance.budget < math.inf:
        limits.append((instance.budget_shares, 1))
    counts = np.array([row for row, _ in limits]).reshape(len(limits), len(instance.columns))
    return csr_array(counts), np.array([room for _, room in limits], dtype=np.float64)
