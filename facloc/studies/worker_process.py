"""The dashboard's end of a worker process."""

import contextlib
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from facloc.core.resources import PACKAGE
from facloc.studies.job import Job

# NumPy's own threads outlive a job, and would keep their priority when it gives way.
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


class WorkerProcess:
    """A worker, as the server sees it.

    `began` is when it took up its `job`, and `recalled` when it was told to give that up.
    """

    def __init__(self, home: Path) -> None:
        # The path makes a checkout work without having been installed.
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "facloc.studies.worker", str(home)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONPATH": path, **ONE_THREAD},
        )
        self.warm = False
        self.job: Job[Any] | None = None
        self.began: float | None = None
        self.recalled: float | None = None

    def give(self, job: Job[Any]) -> None:
        self.job, job.queued, job.seconds = job, False, 0.0
        self.began, self.recalled = time.monotonic() if self.warm else None, None
        self.send(kind=type(job.task).__name__, task=job.task.model_dump(mode="json"))

    def warmed_up(self) -> None:
        self.warm, self.began = True, time.monotonic()

    def recall(self) -> None:
        if self.recalled is None:
            self.recalled = time.monotonic()
            self.send(stop=True)

    def send(self, **order: Any) -> None:
        # A dead worker is noticed by the thread that reads from it.
        with contextlib.suppress(OSError, ValueError):
            print(json.dumps(order), file=self.popen.stdin, flush=True)

    def reports(self) -> Iterator[str]:
        """Until the worker dies."""
        return (line for line in self.popen.stdout or () if line.endswith("\n"))

    def end(self) -> None:
        self.popen.kill()
        with contextlib.suppress(OSError), self.popen:
            pass
