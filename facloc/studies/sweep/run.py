"""Do the jobs that a results file lacks."""

import contextlib
import importlib.util
import re
from collections.abc import Callable, Generator, Sequence

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.journal import Journal
from facloc.studies.sweep.processes import on_processes
from facloc.studies.sweep.work import GridPoint, Row, run_job


def missing_jobs(sweep: Sweep, journal: Journal) -> list[GridPoint]:
    return [job for job in sweep.jobs if job not in journal.rows]


def run_sweep(
    sweep: Sweep,
    journal: Journal,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    on_row: Callable[[Row], object] = lambda row: None,
) -> list[Row]:
    """Every job's row, in the order of the jobs. `on_row` hears of new ones, once saved."""
    if scheduler is not None:
        check_scheduler(scheduler)
    journal.begin()
    if jobs := missing_jobs(sweep, journal):
        with contextlib.closing(_rows(sweep, jobs, workers, scheduler)) as rows:
            for row in rows:
                journal.add(row)
                on_row(row)
    return [journal.rows[job] for job in sweep.jobs]


def check_scheduler(address: str) -> None:
    if importlib.util.find_spec("distributed") is None:
        raise InputError(
            text(
                "--scheduler needs Dask, which is not installed. In facloc's folder, run: "
                'pip install ".[dask]". Or leave out --scheduler, to use this machine.'
            )
        )
    parts = re.fullmatch(r"(?:tcp://|tls://)?(?:[\w.-]+|\[[\da-fA-F:.]+\]):(\d{1,5})", address)
    if parts is None or not 0 < int(parts[1]) < 2**16:
        raise InputError(
            text(
                "--scheduler cannot be “{address}”. Give a host and a port, such as "
                "tcp://127.0.0.1:8786.",
                address=address,
            )
        )


def _rows(
    sweep: Sweep, jobs: Sequence[GridPoint], workers: int, scheduler: str | None
) -> Generator[Row, None, None]:
    if scheduler is not None:
        from facloc.studies.sweep.cluster import on_cluster  # Dask is an extra, and slow to load

        return on_cluster(sweep, jobs, scheduler)
    if workers > 1:
        return on_processes(sweep, jobs, workers)
    return (run_job(sweep.subjects[job.region], sweep.settings, job) for job in jobs)
