"""What passes between `solve` and a method: the clock, progress, and the answer."""

import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from facloc.core.plan import Plan
from facloc.core.result import Phase, Progress
from facloc.core.text import Text
from facloc.models.interrupts import raise_interrupt

SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A method's claim, which `solve` checks. Without a plan, a `reason` proves infeasibility."""

    plan: Plan | None = None
    objective: float | None = None
    bound: float | None = None
    reason: Text | None = None
    unserved: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()


@dataclass(kw_only=True)
class Search:
    """One run of a method. Methods ask `is_over` between short steps."""

    time_limit: float = math.inf
    seed: int = 0
    on_progress: Callable[[Progress], object] | None = None
    should_stop: Callable[[], bool] | None = None
    until: Callable[["Search"], object] | None = None
    phases: list[Phase] = field(default_factory=list)
    _started: float = field(default_factory=time.perf_counter)
    _last_report: float = -math.inf
    _stopped: bool = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.time_limit - self.seconds)

    def is_over(self) -> bool:
        raise_interrupt()
        if not self._stopped:
            self._stopped = bool(
                self.seconds_left == 0
                or (self.should_stop and self.should_stop())
                or (self.until and self.until(self))
            )
        return self._stopped

    def part(
        self,
        share: float = 1.0,
        looks: float = math.inf,
        *,
        until: Callable[["Search"], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> "Search":
        """A step that ends with this search, after a `share` of its time left, after so many
        `looks` at the clock, or once `until` holds of it.

        Counting looks keeps a plan the same on every machine.
        """
        counter = itertools.count()
        return Search(
            time_limit=self.seconds_left * share,
            seed=self.seed,
            on_progress=on_progress,
            should_stop=lambda: next(counter) > looks or self.is_over(),
            until=until,
        )

    def report(self, phase: str, best: Callable[[], Answer]) -> None:
        """Tell the listener, at a readable pace; `best` is called only when it is told."""
        if self.seconds - self._last_report >= SECONDS_BETWEEN_REPORTS:
            self._tell(phase, best)

    def end_phase(self, phase: str, best: Answer) -> None:
        self.phases.append(
            Phase(name=phase, objective=best.objective, bound=best.bound, seconds=self.seconds)
        )
        self._tell(phase, lambda: best)

    def _tell(self, phase: str, best: Callable[[], Answer]) -> None:
        if self.on_progress is None:
            return
        answer = best()
        self._last_report = self.seconds
        self.on_progress(
            Progress(
                phase=phase,
                plan=answer.plan,
                objective=answer.objective,
                bound=answer.bound,
                seconds=self._last_report,
            )
        )
