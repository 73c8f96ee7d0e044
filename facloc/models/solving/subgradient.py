"""Plain subgradient steps (Held, Wolfe and Crowder, 1974)."""

import math

import numpy as np

from facloc.core.arrays import Floats


class Subgradient:
    """Multipliers, `prices`, from 0 to `ceiling`. Each moves in proportion to its `scale`.

    Steps are halved whenever `patience` of them in a row bring the bound no nearer.
    """

    def __init__(
        self, prices: Floats, scale: Floats, patience: int, ceiling: Floats | float = math.inf
    ) -> None:
        self.prices, self.scale, self.patience, self.ceiling = prices, scale, patience, ceiling
        self._record, self._factor, self._stalled = -math.inf, 2.0, 0

    def step(self, bound: float, target: float, slope: Floats) -> bool:
        """Along the `slope` of a lower `bound`, towards the `target`. False where it is flat.

        A method that maximises gives the negatives of all three.
        """
        self._stalled = 0 if bound > self._record else self._stalled + 1
        self._record = max(self._record, bound)
        if self._stalled == self.patience:
            self._factor, self._stalled = self._factor / 2, 0
        slope = np.where((self.prices > 0) | (slope > 0), slope, 0)
        if length := float((slope**2 @ self.scale).sum()):
            size = self._factor * (target - bound) / length
            self.prices = np.clip(self.prices + size * self.scale * slope, 0, self.ceiling)
        return bool(length)
