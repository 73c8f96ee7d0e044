"""What every method that minimises keeps while it searches: its best plan and its bound."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

from facloc.core.plan import Plan
from facloc.models.search import Answer, Search

Solution = TypeVar("Solution")


class BestSoFar(ABC, Generic[Solution]):
    """The best `solution` found, in the method's own form, its `cost`, and a `bound` on any cost.

    A method without a bound leaves it at −inf. `phase` is the one under way.
    """

    # Of the cost: tighter than the gap that counts as optimal, and wider than rounding error.
    tolerance: ClassVar[float] = 1e-9

    def __init__(
        self, search: Search, solution: Solution, cost: float = math.inf, bound: float = 0.0
    ) -> None:
        self.search, self.solution, self.cost, self.bound = search, solution, cost, bound
        self.phase = ""

    @abstractmethod
    def plan(self) -> Plan: ...

    @property
    def has_plan(self) -> bool:
        """Whether the solution serves everyone."""
        return self.cost < math.inf

    @property
    def cutoff(self) -> float:
        """A bound this high shows that no cheaper plan exists."""
        return self.cost * (1 - self.tolerance)

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def is_done(self) -> bool:
        """Whether there is nothing left to gain, or no time."""
        return self.is_proven or self.search.is_over()

    def keep(self, solution: Solution, cost: float) -> bool:
        """Take a solution that keeps the rules, if it is the best yet."""
        if is_better := cost < self.cost:
            self.solution, self.cost = solution, cost
        return is_better

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)

    def answer(self) -> Answer:
        if not self.has_plan:
            return Answer()
        bound = None if self.bound == -math.inf else max(0.0, min(self.bound, self.cost))
        return Answer(plan=self.plan(), objective=self.cost, bound=bound)

    def report(self, phase: str = "") -> None:
        self.search.report(phase or self.phase, self.answer)

    def end_phase(self, phase: str = "") -> None:
        self.search.end_phase(phase or self.phase, self.answer())
