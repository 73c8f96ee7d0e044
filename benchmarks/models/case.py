"""One timed solve, and how it stands against its target."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from benchmarks.speed.clock import peak_gigabytes
from facloc import Model, Problem, Progress, solve

OVERRUN = 1  # seconds past its limit that a solve may take
HEADER = (
    f"{'case':46}{'objective':>16}{'off':>9}{'gap':>9}{'plan s':>8}{'time s':>8}{'GB':>6}  target"
)

# Another tool's objective for the same question, within so many seconds; None if it has no plan.
Peer = Callable[[Problem, Model, float], float | None]


@dataclass(frozen=True, kw_only=True)
class Case:
    """`off` (from the `published` value), `gap`, `plan_in` and `gigabytes` are targets.

    The search ends as soon as they are all met, unless the case has none.
    """

    name: str
    problem: Callable[[], Problem]
    model: Model | Callable[[Problem], Model]
    seconds: float
    published: float | None = None
    off: float | None = None
    gap: float | None = None
    plan_in: float = math.inf
    gigabytes: float = math.inf
    peer: tuple[str, Peer] | None = None

    def run(self, *, with_peer: bool) -> bool:
        """Prints its line, and says whether the targets are met."""
        problem = self.problem()
        model = self.model if isinstance(self.model, Model) else self.model(problem)
        first_plan, is_met = math.inf, False

        def note(best: Progress) -> None:
            nonlocal first_plan, is_met
            if best.plan is not None:
                first_plan = min(first_plan, time.perf_counter() - started)
                is_met = not self._short_of(model, best.objective, best.gap)

        has_target = self.off is not None or self.gap is not None
        started = time.perf_counter()
        result = solve(
            problem,
            model,
            time_limit=self.seconds,
            on_progress=note,
            should_stop=lambda: has_target and is_met,
        )
        seconds, peak = time.perf_counter() - started, peak_gigabytes()
        first_plan = math.inf if result.plan is None else min(first_plan, seconds)
        missed = self._short_of(model, result.objective, result.gap)
        missed += ["plan"] * (result.plan is None or first_plan > self.plan_in)
        missed += ["time"] * (seconds > self.seconds + OVERRUN)
        missed += ["memory"] * (peak > self.gigabytes)
        line = (
            f"{self.name:46}{_shown(result.objective, ',.2f'):>16}"
            f"{_shown(self._off(model, result.objective), '.3%'):>9}"
            f"{_shown(result.gap, '.3%'):>9}{first_plan:8.2f}{seconds:8.2f}{peak:6.2f}  "
        )
        line += f"MISSED: {', '.join(missed)}" if missed else "met"
        if with_peer and self.peer:
            line += self._beside_peer(problem, model, result.objective, seconds)
        print(line, flush=True)
        return not missed

    def _off(self, model: Model, objective: float | None) -> float | None:
        if self.published is None or objective is None:
            return None
        return model.loss(objective, self.published) / self.published

    def _short_of(self, model: Model, objective: float | None, gap: float | None) -> list[str]:
        found = {"off": (self._off(model, objective), self.off), "gap": (gap, self.gap)}
        return [
            name
            for name, (value, target) in found.items()
            if target is not None and (value is None or value > target + 1e-6)
        ]

    def _beside_peer(self, problem: Problem, model: Model, own: float | None, took: float) -> str:
        assert self.peer is not None
        name, run = self.peer
        started = time.perf_counter()
        value = run(problem, model, self.seconds)
        seconds = time.perf_counter() - started
        found = "no plan" if value is None or not own else f"{model.loss(value, own) / own:+.2%}"
        return f"; {name} {found} in {seconds:.1f} s, {seconds / took:.1f} times as long"


def _shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)
