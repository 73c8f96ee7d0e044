"""Run jobs on processes of this machine.

`ProcessPoolExecutor` would give up every running job when one worker dies, and cannot tell which
job was to blame or which worker already has a region's data.
"""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Generator, Sequence
from multiprocessing.connection import Connection, wait

from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.work import (
    MOST_ATTEMPTS,
    GridPoint,
    Row,
    Settings,
    Subject,
    abandoned,
    run_job,
)


def on_processes(
    sweep: Sweep, jobs: Sequence[GridPoint], workers: int
) -> Generator[Row, None, None]:
    """Rows as they finish. A worker that dies is replaced, and its job is given out again."""
    waiting, attempts = deque(jobs), Counter[GridPoint]()
    crew: list[_Worker] = []
    try:
        while True:
            while len(crew) < min(workers, len(waiting) + sum(bool(one.job) for one in crew)):
                crew.append(_Worker(sweep))
            for worker in crew:
                if waiting and worker.job is None:
                    worker.give(waiting.popleft())
            busy = {worker.pipe: (worker, worker.job) for worker in crew if worker.job}
            if not busy:
                return
            ready = wait(list(busy))
            for worker, job in (busy[pipe] for pipe in busy if pipe in ready):
                if (row := worker.collect()) is not None:
                    yield row
                    continue
                worker.end()
                crew.remove(worker)
                attempts[job] += 1
                if attempts[job] < MOST_ATTEMPTS:
                    waiting.appendleft(job)
                else:
                    yield abandoned(job)
    finally:
        for worker in crew:
            worker.end()


class _Worker:
    def __init__(self, sweep: Sweep) -> None:
        context = multiprocessing.get_context("spawn")  # forking is unsafe beside threads
        self.pipe, far_end = context.Pipe()
        self.job: GridPoint | None = None
        self._unsent = dict(sweep.subjects)
        self._process = context.Process(target=_serve, args=(far_end, sweep.settings), daemon=True)
        self._process.start()
        far_end.close()

    def give(self, job: GridPoint) -> None:
        """A region's data goes with the first of its jobs only."""
        self.job = job
        with contextlib.suppress(OSError):  # a death is noticed when the row is collected
            self.pipe.send((job, self._unsent.pop(job.region, None)))

    def collect(self) -> Row | None:
        """None if the worker has died."""
        self.job = None
        try:
            row: Row = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return row

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the command, which ends us
    threading.Thread(target=_end_with_parent, daemon=True).start()
    subjects: dict[str, Subject] = {}
    with contextlib.suppress(EOFError, OSError):
        while True:
            job, subject = pipe.recv()
            if subject is not None:
                subject.freeze()
                subjects[job.region] = subject
            pipe.send(run_job(subjects[job.region], settings, job))


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(0)
