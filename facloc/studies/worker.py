"""A worker process: tasks come in and reports go out, one JSON object a line.

It is a plain subprocess because multiprocessing would run the dashboard's script again.
"""

import contextlib
import json
import os
import queue
import signal
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TextIO

from facloc.core.errors import InputError
from facloc.core.result import Progress
from facloc.core.text import text
from facloc.models.minisum.models import PMedian
from facloc.regions.build import problem_for
from facloc.regions.matrix_cache import share_matrices
from facloc.studies.store import Store
from facloc.studies.tasks import TASKS, Solve, batch_for

SECONDS_BETWEEN_STEPS = 0.1
NICENESS_OF_LONG_JOBS = 19
SOLVER_FAULT = text(
    "The solver met a fault in facloc itself. Nothing was lost: try other settings. The terminal "
    "that runs facloc has the details."
)


class Worker:
    def __init__(self, store: Store, reports: TextIO) -> None:
        self.store, self.reports = store, reports
        self.orders: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self.stop, self.give_way = threading.Event(), threading.Event()
        self.solver: int | None = None
        self.last_step = 0.0

    def listen(self, orders: TextIO) -> None:
        for line in orders:
            order = json.loads(line)
            if "stop" in order:
                self.stop.set()
            elif "give_way" in order:
                self.give_way.set()
                self.lower_priority()
            else:
                self.stop.clear()
                self.give_way.clear()
                self.orders.put(order)
        os._exit(0)  # the dashboard is gone, however it ended

    def lower_priority(self) -> None:
        if (solver := self.solver) is not None and self.give_way.is_set():
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, solver, NICENESS_OF_LONG_JOBS)

    def work(self) -> None:
        """A priority cannot be raised again. On Linux it is a thread's, so each job gets one."""
        while True:
            order = self.orders.get()
            if sys.platform == "linux":
                with ThreadPoolExecutor(1, initializer=self.become_solver) as thread:
                    thread.submit(self.attempt, order).result()
            else:
                self.attempt(order)
            self.solver = None

    def attempt(self, order: dict[str, Any]) -> None:
        try:
            self.carry_out(order)
        except InputError as error:
            self.report(faults=[fault.model_dump() for fault in error.faults])
        except MemoryError:
            raise  # the dashboard says so, and starts another worker
        except Exception:
            traceback.print_exc()
            self.report(faults=[SOLVER_FAULT.model_dump()])

    def become_solver(self) -> None:
        self.solver = threading.get_native_id()
        self.lower_priority()

    def carry_out(self, order: dict[str, Any]) -> None:
        task = TASKS[order["kind"]].parse(order["task"])
        problem = problem_for(self.store.blobs.region(task.setup.region), task.setup.assumptions)
        batch = batch_for(
            task.setup,
            should_stop=self.stop.is_set,
            on_progress=self.report_progress if isinstance(task, Solve) else None,
            on_step=self.report_step,
        )
        answer = task.run(problem, batch)
        self.report(answer=answer.model_dump(mode="json"), stopped=batch.should_stop())

    def report_progress(self, progress: Progress) -> None:
        self.report(progress=progress.model_dump(mode="json"))

    def report_step(self, done: int, total: int) -> None:
        if time.monotonic() - self.last_step > SECONDS_BETWEEN_STEPS:
            self.last_step = time.monotonic()
            self.report(steps=[done, total])

    def report(self, **message: Any) -> None:
        print(json.dumps(message), file=self.reports, flush=True)


def take_pipes() -> tuple[TextIO, TextIO]:
    """The pipes of orders and reports, moved off the standard streams, which libraries use.

    On Windows, loading SciPy's BLAS examines standard input, and waits for any read of it to end.
    """
    orders, reports = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    with Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # a library's prints are not reports
    return orders, reports


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the dashboard
    orders, reports = take_pipes()
    share_matrices(Path(sys.argv[1]))
    worker = Worker(Store(Path(sys.argv[1])), reports)
    threading.Thread(target=worker.listen, args=[orders], daemon=True).start()
    PMedian.warm_up()  # for the first page; other models load theirs when they are first asked
    worker.report(warm=True)
    worker.work()


if __name__ == "__main__":
    main()
