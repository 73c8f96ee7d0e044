"""Run jobs on a Dask cluster. This is the only module that imports Dask."""

import contextlib
import itertools
import secrets
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker

from facloc.core.errors import InputError
from facloc.core.text import text
from facloc.core.version import __version__
from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.work import GridPoint, Row, Settings, Subject, abandoned, run_job

SECONDS_TO_CONNECT = 10
JOBS_IN_FLIGHT = 2_000  # enough to keep a large cluster busy, without flooding its scheduler


@dataclass
class _Data(WorkerPlugin):
    """The scheduler hands a plugin once to each worker, including those that join later.

    Scattered data would be lost with the workers that hold it, and Dask drops and resends copies.
    """

    subjects: Mapping[str, Subject]
    settings: Settings

    def setup(self, worker: object) -> None:
        for subject in self.subjects.values():
            subject.freeze()


def on_cluster(sweep: Sweep, jobs: Sequence[GridPoint], address: str) -> Generator[Row, None, None]:
    """Rows as they finish. Dask gives a dead worker's jobs to the others."""
    needed = {job.region: sweep.subjects[job.region] for job in jobs}
    name = f"facloc-{secrets.token_hex(8)}"
    with _connect(address) as client:
        try:
            client.register_plugin(_Data(needed, sweep.settings), name=name)
            yield from _rows(client, name, jobs)
        except (OSError, CancelledError):
            raise InputError(
                text(
                    "The connection to the Dask scheduler at {address} was lost. Finished results "
                    "are saved: run the same command again.",
                    address=address,
                )
            ) from None
        except (ImportError, AttributeError, RuntimeError) as error:
            raise InputError(
                text(
                    "The cluster could not run the sweep ({error}). Install facloc {version} on "
                    "its scheduler and on every worker.",
                    error=str(error),
                    version=__version__,
                )
            ) from None
        finally:
            if client.status == "running":
                with contextlib.suppress(Exception):  # it must not hide why the sweep ended
                    client.unregister_worker_plugin(name)


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            text(
                "No Dask scheduler answers at {address} ({error}). Check the address, and that "
                "the scheduler is running.",
                address=address,
                error=str(error),
            )
        ) from None


def _rows(client: Client, name: str, jobs: Sequence[GridPoint]) -> Iterator[Row]:
    waiting, running, finishing = enumerate(jobs), {}, as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for number, job in itertools.islice(waiting, count):
            future = client.submit(_run, name, *job, key=f"{name}-{number}")
            running[future.key] = job
            finishing.add(future)

    submit(JOBS_IN_FLIGHT)
    for future in finishing:
        job = running.pop(future.key)
        try:
            row = future.result()
        except KilledWorker:
            row = abandoned(job)
        future.release()  # or Dask would solve it again if its worker died
        yield row
        submit(1)


def _run(name: str, region: str, p: int, draw: int) -> Row:
    data = get_worker().plugins.get(name)
    if not isinstance(data, _Data) or data.settings.version != __version__:
        raise RuntimeError(f"a worker has facloc {__version__}, and cannot use the data")
    return run_job(data.subjects[region], data.settings, GridPoint(region, p, draw))
