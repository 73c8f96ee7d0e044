"""A bound on a linear programme that is too large for the simplex method.

Primal-dual steps (Chambolle and Pock, 2011) are drawn back to their last restart (Lu and Yang,
2024). Any prices give a Lagrangean bound, so it holds however early the steps end.
"""

import math

import numpy as np

from facloc.core.arrays import Floats
from facloc.models.search import Search
from facloc.models.solving.programme import Programme

FIRST_PACE = 2.0


class FirstOrder:
    """The best `bound` so far, with its `best_prices` and `reduced` costs, and the latest `values`.

    Every column needs finite limits. The first `totals` rows each fix a plain sum of columns.
    """

    def __init__(
        self, programme: Programme, start: Floats, usual_price: float, totals: int
    ) -> None:
        """A row's price moves in proportion to its dearest column, or else to `usual_price`."""
        self.programme, self.matrix, self.totals = programme, programme.matrix().tocsr(), totals
        self.turned, sizes = self.matrix.T.tocsr(), abs(self.matrix)
        per_unit = sizes.copy()
        per_unit.data = abs(programme.cost)[sizes.indices] / sizes.data
        dearest = per_unit.max(axis=1).toarray()
        # Rows without a cost share that price with the others that hold their busiest column.
        crowding = sizes.sign() * ((dearest == 0) @ sizes.sign())
        scale = np.where(dearest > 0, dearest, usual_price / crowding.max(axis=1).toarray().clip(1))
        scale[:totals] = usual_price
        self._price_step = scale / sizes.sum(axis=1).clip(1)
        self._value_step = 1 / (scale @ sizes).clip(1e-100)
        self._pace = FIRST_PACE  # of the prices, against that of the values
        self.values, self.prices = start, np.zeros(len(scale))
        self.bound, self.reduced, self.best_prices = -math.inf, programme.cost, self.prices

    def advance(self, steps: int, search: Search) -> None:
        programme, values, prices = self.programme, self.values, self.prices
        price_step, value_step = self._price_step * self._pace, self._value_step / self._pace
        floor, ceiling = price_step * programme.at_least, price_step * programme.at_most
        for step in range(steps):
            moved = values - value_step * (programme.cost - self.turned @ prices)
            np.minimum(np.maximum(moved, programme.lower, out=moved), programme.upper, out=moved)
            beyond = 2 * moved - values
            pushed = price_step * (self.matrix @ beyond) - prices
            priced = np.minimum(np.maximum(pushed, floor), ceiling) - pushed
            if search.is_over():
                break
            values = beyond + (self.values - beyond) / (step + 2)
            prices = 2 * priced - prices
            prices += (self.prices - prices) / (step + 2)
        price_way = ((priced - self.prices) ** 2 / self._price_step).sum()
        value_way = ((moved - self.values) ** 2 / self._value_step).sum()
        if price_way > 0 and value_way > 0:
            self._pace = math.sqrt(self._pace * math.sqrt(price_way / value_way))
        self.values, self.prices = moved, priced
        self._keep_bound(priced.copy())

    def _keep_bound(self, prices: Floats) -> None:
        programme = self.programme
        reduced = programme.cost - self.turned @ prices
        for row in range(self.totals):  # its best price is that of the last column to be filled
            own = self.matrix.indices[self.matrix.indptr[row] : self.matrix.indptr[row + 1]]
            own = own[np.argsort(reduced[own])]
            filled = programme.lower[own].sum() + (programme.upper - programme.lower)[own].cumsum()
            if len(own):
                change = reduced[own[(filled >= programme.at_least[row]).argmax()]]
                prices[row] += change
                reduced[own] -= change
        sides = np.select([prices > 0, prices < 0], [programme.at_least, programme.at_most])
        bound = prices @ sides + reduced @ np.where(reduced > 0, programme.lower, programme.upper)
        if bound > self.bound:
            self.bound, self.reduced, self.best_prices = float(bound), reduced, prices
