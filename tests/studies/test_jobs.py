import io
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from facloc import PMedian
from facloc.regions.cases import load_region
from facloc.studies.jobs import WORKER_DIED, Jobs
from facloc.studies.scenario import Setup
from facloc.studies.tasks import Solve
from facloc.studies.worker import Worker
from tests.towns import MAZE_MODEL, write_maze

PATIENCE = 120


@pytest.fixture
def gone():
    """The sessions whose browser has closed."""
    return set()


@pytest.fixture
def jobs(store, gone):
    started = Jobs(store, workers=1, is_there=lambda session: session not in gone)
    yield started
    started.close()


def task(store, folder, model):
    region = store.blobs.put_region(load_region(folder))
    return Solve(setup=Setup(region=region, model=model, time_limit=None))


@pytest.fixture
def easy(store, towns):
    return task(store, towns, PMedian(p=3))


@pytest.fixture
def running(store, jobs, tmp_path):
    job = jobs.submit(task(store, write_maze(tmp_path / "maze"), MAZE_MODEL), watcher="first")
    until(lambda: job.progress and job.progress.plan and job.progress.bound)
    return job


def until(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def finished(job):
    assert job.done.wait(PATIENCE)
    return job


def test_an_answer_outlives_the_workers(store, jobs, easy):
    assert finished(jobs.submit(easy)).answer.plan.open == ("01", "05", "07")
    jobs.close()
    assert Jobs(store, workers=0).submit(easy).answer.status == "optimal"


@pytest.mark.slow
def test_a_refreshed_page_finds_its_solve_and_a_stop_keeps_the_best(jobs, running, gone):
    assert jobs.submit(running.task, watcher="second") is running
    seen = running.progress
    gone.add("first")
    assert jobs.stop(running, watcher="second") is running
    result = finished(running).answer
    assert (running.stopped, result.status) == (True, "feasible")
    assert seen.bound <= result.bound < result.objective <= seen.objective
    assert jobs.submit(running.task).answer == result


@pytest.mark.slow
def test_a_dead_worker_gives_a_message_and_the_next_solve_works(jobs, running, easy):
    os.kill(jobs.worker_ids[0], signal.SIGTERM)
    assert finished(running).faults == (WORKER_DIED,)
    assert finished(jobs.submit(easy)).answer.status == "optimal"


def test_a_fault_in_the_code_is_not_blamed_on_memory(store, capsys):
    reports = io.StringIO()
    Worker(store, reports).attempt({"kind": "unheard of"})
    assert "a fault in facloc itself" in reports.getvalue()
    assert "KeyError" in capsys.readouterr().err


PIPES = """
import os
from facloc.studies.worker import take_pipes
orders, reports = take_pipes()
print("a library's print", flush=True)
print(os.read(0, 9), orders.read(), file=reports, flush=True)
"""


def test_libraries_in_a_worker_reach_neither_its_orders_nor_its_reports():
    ran = subprocess.run(
        [sys.executable, "-c", PIPES], input="order", capture_output=True, text=True, check=True
    )
    assert ran.stdout == "b'' order\n"


@pytest.mark.slow
def test_a_solve_that_nobody_waits_for_frees_its_worker(jobs, running, easy):
    jobs.leave(running, watcher="first")
    assert not running.has_outcome
    assert finished(jobs.submit(easy)).answer.status == "optimal"


def test_a_refusal_comes_back_in_words(store, jobs, towns):
    (fault,) = finished(jobs.submit(task(store, towns, PMedian(p=9)))).faults
    assert "Choose from 1 to 7" in str(fault)


@pytest.mark.slow
def test_a_stop_leaves_the_search_to_the_other_session(store, jobs, running):
    jobs.submit(running.task, watcher="second")
    own = jobs.stop(running, watcher="second")
    assert (own.done.is_set(), own.stopped, own.answer.status) == (True, True, "feasible")
    assert len(own.answer.plan.open) == MAZE_MODEL.p
    assert not running.stop_asked
    assert (list(running.watchers), store.blobs.answer(running.task.key)) == (["first"], None)


@pytest.mark.slow
def test_a_quick_solve_passes_long_ones_and_a_closed_session_gives_up_its_turn(
    jobs, running, easy, gone, monkeypatch
):
    until(lambda: running.long)
    second = jobs.submit(Solve(setup=running.task.setup.replace(seed=1)), watcher="second")
    until(lambda: second.long and second.queued)
    assert finished(jobs.submit(easy, watcher="third")).answer.status == "optimal"
    assert (running.done.is_set(), running.queued, second.queued) == (False, False, True)
    if sys.platform == "linux":
        threads = psutil.Process(jobs.worker_ids[0]).threads
        until(lambda: any(os.getpriority(os.PRIO_PROCESS, one.id) >= 10 for one in threads()))
        at_ease = [one for one in threads() if os.getpriority(os.PRIO_PROCESS, one.id) < 10]
        assert len(at_ease) == 2  # those that wait for orders; none of NumPy's

    monkeypatch.setattr("facloc.studies.jobs.SECONDS_TO_COME_BACK", 0.01)
    gone.add("first")
    assert not finished(running).has_outcome
    until(lambda: not second.queued)
    assert finished(jobs.stop(second, watcher="second")).stopped


def test_a_queued_solve_can_be_stopped(store, easy):
    jobs = Jobs(store, workers=0)
    queued = jobs.submit(easy)
    stopped = jobs.stop(queued)
    jobs.close()
    assert (queued.queued, stopped.has_outcome, stopped.answer) == (True, True, None)


@pytest.mark.slow
def test_only_the_latest_failures_stay_in_memory(store, jobs, towns, monkeypatch):
    monkeypatch.setattr("facloc.studies.jobs.MOST_UNSTORED", 2)
    failed = [finished(jobs.submit(task(store, towns, PMedian(p=p)))) for p in (9, 10, 11)]
    # The forgotten one last: when it fails again, it pushes out another.
    assert [jobs.submit(job.task) is job for job in failed[::-1]] == [True, True, False]
