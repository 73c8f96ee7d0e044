"""One task on its way through the workers."""

import itertools
import threading
from dataclasses import dataclass, field
from typing import Any, Generic, cast

from facloc.core.result import Progress, Result, Status
from facloc.core.text import Text
from facloc.studies.tasks import Answer, Task

_serials = itertools.count()


@dataclass(eq=False)
class Job(Generic[Answer]):
    """One run of a task by the workers.

    Once `done` is set, it has an `answer` or `faults`, or was `stopped`, or nobody wanted it.

    `watchers` are the sessions that wait for it, each with the time when it was last there.
    """

    task: Task[Answer]
    done: threading.Event = field(default_factory=threading.Event)
    progress: Progress | None = None
    steps: tuple[int, int] | None = None
    answer: Answer | None = None
    faults: tuple[Text, ...] = ()
    stopped: bool = False
    serial: int = field(default_factory=lambda: next(_serials))
    watchers: dict[str, float] = field(default_factory=dict)
    stop_asked: bool = False
    queued: bool = False
    long: bool = False
    round: int = 0
    seconds: float = 0.0  # on a worker, so far

    @property
    def has_outcome(self) -> bool:
        return self.done.is_set() and bool(self.answer is not None or self.faults or self.stopped)

    @property
    def best_so_far(self) -> Result | None:
        if (best := self.progress) is None or best.plan is None:
            return None
        return Result(
            status=Status.FEASIBLE,
            method=self.task.setup.method or "",
            plan=best.plan,
            objective=best.objective,
            bound=best.bound,
            seconds=self.seconds,
        )

    def take(self, report: dict[str, Any]) -> None:
        if "progress" in report:
            self.progress = Progress.parse(report["progress"])
        elif "steps" in report:
            self.steps = tuple(report["steps"])
        elif "faults" in report:
            self.faults = tuple(Text(**fault) for fault in report["faults"])
        else:
            self.answer = cast(Answer, self.task.answer_type.parse(report["answer"]))
            self.stopped = report["stopped"]

    def cut_short(self) -> "Job[Answer]":
        """A finished copy with the best so far. Only a `Solve` reports one."""
        copy = Job(self.task, answer=cast(Answer | None, self.best_so_far), stopped=True)
        copy.done.set()
        return copy
