"""Several solves under one Stop button and one progress bar."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from facloc.core.problem import Problem
from facloc.core.result import Progress, Result, Status
from facloc.models.base import Model
from facloc.models.solve import solve

Step = TypeVar("Step")


@dataclass(frozen=True, kw_only=True)
class Batch:
    """A series of solves.

    `time_limit` is per solve. `on_step` hears how many steps are done, and of how many.
    """

    method: str | None = None
    time_limit: float | None = 60
    seed: int = 0
    should_stop: Callable[[], bool] = lambda: False
    on_progress: Callable[[Progress], object] | None = None
    on_step: Callable[[int, int], object] = lambda done, total: None

    def solve(self, problem: Problem, model: Model) -> Result:
        return solve(
            problem,
            model,
            method=self.method,
            time_limit=self.time_limit,
            seed=self.seed,
            on_progress=self.on_progress,
            should_stop=self.should_stop,
        )

    def attempt(self, problem: Problem, model: Model) -> Result:
        """Solve a variant that nobody typed: contradictory rules are an answer, not an error."""
        if (reason := next(model.contradictions(problem), None)) is not None:
            return Result(status=Status.INFEASIBLE, method=self.method or "", reason=reason)
        return self.solve(problem, model)

    def over(self, steps: Sequence[Step]) -> Iterator[Step]:
        for done, step in enumerate(steps):
            if self.should_stop():
                return
            self.on_step(done, len(steps))
            yield step

    def bisect(self, works: Callable[[int], bool], too_few: int, enough: int) -> int:
        """The least count above `too_few` that works, or the least known to when stopped."""
        while enough - too_few > 1 and not self.should_stop():
            middle = (enough + too_few) // 2
            too_few, enough = (too_few, middle) if works(middle) else (middle, enough)
        return enough
