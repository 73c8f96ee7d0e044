"""Run tasks in warm worker processes, in fair turns, and keep their answers on disk."""

import contextlib
import json
import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies import turns
from facloc.studies.job import Job
from facloc.studies.store import Store
from facloc.studies.tasks import Answer, Task
from facloc.studies.worker_process import WorkerProcess

__all__ = ["WORKER_DIED", "Job", "Jobs"]

WORKER_DIED = text(
    "The solver stopped unexpectedly, perhaps for want of memory. Nothing was lost: try again."
)
SECONDS_OF_A_QUICK_JOB = 1.5
PAIRS_OF_A_LARGE_REGION = 1_000_000  # places × sites; its jobs count as long from the start
SECONDS_TO_GIVE_UP_A_JOB = 1.0
SECONDS_TO_COME_BACK = 20.0
SECONDS_BETWEEN_ROUNDS = 0.2
MOST_UNSTORED = 32


class Jobs:
    """The queue of jobs, and the worker processes that run them.

    Equal tasks share one job, so a page that is refreshed finds its solve still running.

    At most `workers` jobs run long, and one more process is kept for quick ones.
    `is_there` tells whether a watcher's browser is still connected.
    """

    def __init__(
        self, store: Store, *, workers: int = 2, is_there: Callable[[str], bool] = lambda _: True
    ) -> None:
        self._store, self._most_long, self._is_there = store, workers, is_there
        self._lock = threading.Lock()
        self._jobs: dict[str, Job[Any]] = {}
        self._unstored: dict[str, Job[Any]] = {}  # failed, or finished on a full disk
        self._processes: list[WorkerProcess] = []
        self._round = 0
        self._closed = threading.Event()
        with self._lock:
            self._hire(workers)
        threading.Thread(target=self._keep_time, daemon=True).start()

    @property
    def worker_ids(self) -> list[int]:
        return [process.popen.pid for process in self._processes]

    def submit(self, task: Task[Answer], *, watcher: str = "") -> Job[Answer]:
        key, region = task.key, self._store.blobs.region(task.setup.region)
        with self._lock:
            for process in self._processes:
                if process.job and process.job.long and watcher not in process.job.watchers:
                    process.send(give_way=True)
            if key in self._unstored:
                return self._unstored[key]
            if (job := self._jobs.get(key)) is None:
                job = Job(task)
                if (stored := self._store.blobs.answer(key)) is not None:
                    job.take(json.loads(stored))
                    job.done.set()
                    return job
                job.long = len(region.places.id) * len(region.sites.id) > PAIRS_OF_A_LARGE_REGION
                job.round = turns.round_for(watcher, self._jobs.values(), self._round)
                job.queued, self._jobs[key] = True, job
            job.watchers[watcher] = time.monotonic()
            self._deal()
            return job

    def stop(self, job: Job[Answer], *, watcher: str = "") -> Job[Answer]:
        """The job that ends with the best so far: a copy, if others still wait for this one."""
        with self._lock:
            if self._jobs.get(job.task.key) is not job:
                return job
            process = next((one for one in self._processes if one.job is job), None)
            if process is None or process.recalled or self._others_wait(job, watcher):
                self._leave(job, watcher)
                return job.cut_short()
            job.stop_asked = True
            process.send(stop=True)
            return job

    def leave(self, job: Job[Any], *, watcher: str = "") -> None:
        """A job that nobody waits for any more gives up its worker, and keeps no answer."""
        with self._lock:
            self._leave(job, watcher)

    def forget(self, task: Task[Any]) -> None:
        """Drop a stopped or failed job's outcome, so that the task runs again."""
        with self._lock:
            self._unstored.pop(task.key, None)
        self._store.blobs.drop_answer(task.key)

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for process in self._processes:
                process.popen.kill()

    def _others_wait(self, job: Job[Any], watcher: str) -> bool:
        return any(other != watcher and self._is_there(other) for other in job.watchers)

    def _leave(self, job: Job[Any], watcher: str) -> None:
        job.watchers.pop(watcher, None)
        if not self._others_wait(job, watcher):
            self._drop(job)

    def _drop(self, job: Job[Any]) -> None:
        if self._jobs.get(job.task.key) is job:
            del self._jobs[job.task.key]
            job.done.set()
        for process in self._processes:
            if process.job is job:
                process.recall()

    def _queued(self) -> list[Job[Any]]:
        return [job for job in self._jobs.values() if job.queued]

    def _hire(self, count: int) -> None:
        while len(self._processes) < count:
            self._processes.append(process := WorkerProcess(self._store.database.path.parent))
            threading.Thread(target=self._listen, args=(process,), daemon=True).start()

    def _deal(self) -> None:
        """Give free workers their next jobs."""
        if self._closed.is_set() or not self._jobs or not self._most_long:
            return
        self._hire(self._most_long + any(job.long for job in self._jobs.values()))
        for process in sorted(self._processes, key=lambda one: not one.warm):
            running = [one.job for one in self._processes if one.job]
            soon_free = any(one.warm and one.job and not one.job.long for one in self._processes)
            if process.job or (soon_free and not process.warm):
                continue
            if job := turns.next_up(self._queued(), running, self._most_long):
                self._round = max(self._round, job.round)
                process.give(job)

    def _keep_time(self) -> None:
        while not self._closed.wait(SECONDS_BETWEEN_ROUNDS):
            try:
                with self._lock:
                    self._drop_abandoned()
                    self._make_room()
                    self._deal()
            except OSError:  # no memory for another process; there may be later
                logging.getLogger(__name__).exception("A worker did not start")

    def _drop_abandoned(self) -> None:
        """One that is in nobody's way may reach its time limit, for whoever reopens its address."""
        now = time.monotonic()
        for job in list(self._jobs.values()):
            seen = {one: now if self._is_there(one) else at for one, at in job.watchers.items()}
            job.watchers = {one: at for one, at in seen.items() if now - at < SECONDS_TO_COME_BACK}
            if not job.watchers and (self._queued() or job.task.setup.time_limit is None):
                self._drop(job)

    def _make_room(self) -> None:
        now, queued = time.monotonic(), self._queued()
        working = {one.job: one for one in self._processes if one.job and not one.recalled}
        for job, process in working.items():
            job.seconds = now - (process.began or now)
            job.long |= job.seconds > SECONDS_OF_A_QUICK_JOB
        spare = turns.to_send_back(queued, list(working), self._most_long)
        if spare is not None and not spare.stop_asked:
            working[spare].recall()
        # Compiling and building a matrix do not hear a stop.
        if queued and all(one.job and (one.job.long or one.recalled) for one in self._processes):
            for one in self._processes:
                if one.warm and now - (one.recalled or now) > SECONDS_TO_GIVE_UP_A_JOB:
                    one.popen.kill()

    def _listen(self, process: WorkerProcess) -> None:
        try:
            for line in process.reports():
                self._hear(process, line)
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
        with self._lock:
            self._processes.remove(process)
            if process.job is not None and not process.recalled:
                process.job.faults = (WORKER_DIED,)
            self._release(process, stored=False)
        process.end()

    def _hear(self, process: WorkerProcess, line: str) -> None:
        report = json.loads(line)
        with self._lock:
            if (job := process.job) is None or "warm" in report:
                process.warmed_up()
                return
            if not (process.recalled and report.get("stopped")):
                job.take(report)
        if "progress" in report or "steps" in report:
            return
        stored = False
        if job.answer is not None:
            with contextlib.suppress(InputError):  # on a full disk, it stays in memory instead
                self._store.blobs.put_answer(job.task.key, line)
                stored = True
        with self._lock:
            self._release(process, stored=stored)
            self._deal()

    def _release(self, process: WorkerProcess, *, stored: bool) -> None:
        job, process.job, process.recalled = process.job, None, None
        if job is None or self._jobs.get(job.task.key) is not job:
            return
        if job.answer is None and not job.faults:
            job.queued = True
            return
        if not stored:
            self._unstored[job.task.key] = job
            if len(self._unstored) > MOST_UNSTORED:
                del self._unstored[next(iter(self._unstored))]
        self._drop(job)
