"""The shortlist of sites, with a price on each quota and on the budget."""

import math

import numpy as np

from facloc.core.arrays import Flags
from facloc.models.solving.median.node import Node
from facloc.models.solving.median.ruled.instance import RuledIncumbent
from facloc.models.solving.median.ruled.pricing import STEPS_PER_PRICE, Pricing, limits_of
from facloc.models.solving.median.ruled.site_programme import SiteProgramme
from facloc.models.solving.median.shortlist import STEPS, Shortlist
from facloc.models.solving.median.site_prices import ROUNDING


class RuledShortlist(Shortlist):
    def __init__(self, best: RuledIncumbent, rank: int) -> None:
        super().__init__(best, rank)
        self.ruled = best.instance
        self.counts, self.room = limits_of(self.ruled)
        self.most_held = 0  # no more than a few: HiGHS is to take them
        self.prices = np.zeros(len(self.room))

    def _settle(self, node: Node) -> None:
        pricing = Pricing(self.ruled, node)
        pricing.charge(self.prices)
        pricing.step(2 * STEPS // STEPS_PER_PRICE, math.inf, self.best.search)
        self.prices, self.levy = pricing.prices, self.counts.T @ pricing.prices
        self.refund = float(self.prices @ (self.room + ROUNDING * (1 + abs(self.room))))

    def _rounded(self, node: Node) -> Flags:
        """Substitution may then break a rule, so this plan is offered as it is."""
        sites = np.union1d(node.sub.sites, node.sub.opened)
        rounding = SiteProgramme(self.ruled.among(sites))
        if (chosen := rounding.worthiest(self.share[sites] - 0.5, self.best.search)) is None:
            return self.best.flags(node.sub)
        self.best.offer(sites[chosen])
        return np.isin(node.sub.sites, sites[chosen])
