"""A Dask scheduler or worker on loopback: `dask_node.py scheduler|worker|doomed FOLDER`.

A worker logs each problem that it receives. A doomed one hangs in its third job, to be killed.
The other waits for that, or on a busy machine it could do all the jobs alone.
"""

import asyncio
import itertools
import sys
import threading
import time
from pathlib import Path

from distributed import Scheduler, Worker

from facloc.core.problem import Problem
from facloc.studies.sweep import cluster

ON_LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


def stay_on_loopback(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] != "127.0.0.1":
        raise SystemExit(f"{event} {arguments[1]} would leave loopback")


async def main(role, folder):
    meeting = {"scheduler_file": str(folder / "scheduler.json")}
    run_job, serials = cluster.run_job, itertools.count(1)

    def receive(problem, state):
        vars(problem).update(state)
        with (folder / f"{role}.received").open("a") as log:
            print(problem.digest, file=log)

    def run_or_hang(*job):
        if next(serials) == 3 and role == "doomed":
            (folder / "hanging").touch()
            threading.Event().wait()
        while role == "worker" and not (folder / "hanging").exists():
            time.sleep(0.02)
        return run_job(*job)

    Problem.__setstate__, cluster.run_job = receive, run_or_hang
    if role == "scheduler":
        node = Scheduler(port=0, **meeting, **ON_LOOPBACK)
    else:
        node = Worker(nthreads=1, local_directory=str(folder), **meeting, **ON_LOOPBACK)
    async with node:
        (folder / f"{role}.ready").write_text(node.address)
        await node.finished()


if __name__ == "__main__":
    sys.addaudithook(stay_on_loopback)
    asyncio.run(main(sys.argv[1], Path(sys.argv[2])))
