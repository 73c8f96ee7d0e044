import itertools
import multiprocessing
import os
import socket
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from facloc import InputError, PMedian, Problem, load_case
from facloc.studies.sweep import processes, work
from facloc.studies.sweep.grid import Sweep
from facloc.studies.sweep.journal import Journal
from facloc.studies.sweep.run import run_sweep
from facloc.studies.sweep.work import GridPoint, Settings, Subject, drawn


def subject(seed, size=7):
    rng = np.random.default_rng(seed)
    travel, demand = rng.integers(1, 99, (size + 2, size)), rng.integers(0, 50, size + 2)
    return Subject(Problem.from_matrix(travel, demand=demand), PMedian(p=1))


SMALL = Sweep({"a": subject(1), "b": subject(2, size=5)}, [2, 6], draws=2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.jsonl"


def results(sweep, path, **options):
    rows = run_sweep(sweep, Journal(path, sweep), **options)
    return [row.replace(seconds=0) for row in rows]


def redone(sweep, path):
    done = []
    return results(sweep, path, on_row=lambda row: done.append(row.job)), done


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    """Acre has fewer than 30 sites."""
    subjects = {code: Subject(load_case(code), PMedian(p=1)) for code in ("AC", "SE")}
    sweep = Sweep(subjects, [4, 9, 30], draws=5)
    return sweep, results(sweep, tmp_path_factory.mktemp("serial") / "results.jsonl")


def test_rows_equal_enumeration_and_too_many_sites_is_a_row_with_its_reason(path):
    rows = results(SMALL, path)
    assert [row.job for row in rows] == list(itertools.product("ab", [2, 6], range(3)))
    for row in rows:
        if row.job[:2] == ("b", 6):
            assert row.status == "invalid"
            assert "Choose from 1 to 5" in str(row.notes[0])
            continue
        problem = drawn(SMALL.subjects[row.job.region].problem, SMALL.settings, row.job.draw)
        plans = itertools.combinations(range(len(problem.site_ids)), row.job.p)
        best = min(problem.demand @ problem.travel[:, plan].min(axis=1) for plan in plans)
        assert (row.status, len(row.open)) == ("optimal", row.job.p)
        assert row.objective == pytest.approx(best)
        assert row.mean_travel == pytest.approx(best / problem.total_demand)


def test_draws_have_the_stated_noise_and_differ_by_draw_seed_and_region():
    problem, settings = Problem.from_matrix(np.ones((20_000, 1))), Settings(noise=0.3)
    assert drawn(problem, settings, 0) is problem
    first = drawn(problem, settings, 1)
    assert (first.demand.mean(), first.demand.std()) == pytest.approx((1, 0.3), abs=0.01)
    assert np.array_equal(first.travel, problem.travel)
    elsewhere = problem.replace(place_ids=tuple(f"9{place}" for place in problem.place_ids))
    for other in (
        drawn(problem, settings, 2),
        drawn(problem, settings.replace(seed=1), 1),
        drawn(elsewhere, settings, 1),
    ):
        assert abs(np.corrcoef(first.demand, other.demand)[0, 1]) < 0.03


def test_a_job_gives_the_same_row_in_any_sweep_and_a_sweep_can_grow(path, tmp_path):
    part = results(Sweep({"b": SMALL.subjects["b"]}, [2], draws=1), path)
    rows, done = redone(SMALL, path)
    assert rows == results(SMALL, tmp_path / "fresh.jsonl")
    assert set(SMALL.jobs) - set(done) == {row.job for row in part}


def test_a_file_cut_off_anywhere_resumes_with_only_what_is_missing(path):
    sweep = Sweep({"a": subject(1)}, [2, 3, 4])
    rows, whole = results(sweep, path), path.read_bytes()
    ends = [at for at, byte in enumerate(whole) if byte == ord("\n")]
    for cut in [0, *(end + shift for end in ends for shift in (-20, 0, 1))]:
        path.write_bytes(whole[:cut])
        saved = sum(end <= cut for end in ends[2:])  # the settings and the region come first
        assert redone(sweep, path) == (rows, sweep.jobs[saved:])
        assert redone(sweep, path) == (rows, [])


@pytest.mark.parametrize(
    ("other", "differing"),
    [
        (Sweep({"a": subject(3)}, [2]), r"data \(a\)"),
        (Sweep({"a": subject(1)._replace(model=PMedian(p=1, required=["0"]))}, [2]), "required"),
        (
            Sweep(SMALL.subjects, [2], settings=Settings(seed=1, time_limit=5)),
            "time-limit and seed",
        ),
        (Sweep(SMALL.subjects, [2], settings=Settings(noise=0.5)), "noise"),
    ],
)
def test_results_for_other_data_or_settings_are_refused_and_left_alone(path, other, differing):
    results(SMALL, path)
    before = path.read_bytes()
    with pytest.raises(InputError, match=differing):
        results(other, path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("content", [b"my notes\n", b'{"mine": 1}\n', b"\xff\x00"])
def test_a_file_that_is_no_sweep_is_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match="not a sweep's results"):
        results(SMALL, path)
    assert path.read_bytes() == content


def test_a_job_that_fails_spares_the_others_and_is_tried_again(path, monkeypatch):
    def drawn_or_not(problem, settings, draw):
        if draw == 1:
            raise MemoryError
        return drawn(problem, settings, draw)

    sweep = Sweep({"a": subject(1)}, [2], draws=2)
    with monkeypatch.context() as patch:
        patch.setattr(work, "drawn", drawn_or_not)
        assert [row.status for row in results(sweep, path)] == ["optimal", "failed", "optimal"]
    assert redone(sweep, path)[1] == [GridPoint("a", 2, 1)]


@pytest.mark.slow
def test_local_workers_get_the_data_once_and_a_killed_one_loses_nothing(states, path, monkeypatch):
    (sweep, serial), pickled, given, sent = states, [], [], Counter()
    give = processes._Worker.give

    def give_and_count(worker, job):
        given.append(job)
        if len(given) == 8:
            worker._process.kill()
        pickled.clear()
        give(worker, job)
        sent.update((worker._process.pid, problem.digest) for problem in pickled)

    monkeypatch.setattr(Problem, "__getstate__", lambda one: pickled.append(one) or vars(one))
    monkeypatch.setattr(processes._Worker, "give", give_and_count)
    assert results(sweep, path, workers=2) == serial
    assert len(given) == len(serial) + 1
    assert set(sent.values()) == {1}
    assert len({worker for worker, _ in sent}) == 3
    assert multiprocessing.active_children() == []


def test_a_job_that_ends_every_worker_is_given_up(path, monkeypatch):
    def kill(worker, job):
        worker.job = job
        worker._process.kill()

    monkeypatch.setattr(processes._Worker, "give", kill)
    (row,) = results(Sweep({"a": subject(1)}, [2]), path, workers=2)
    assert (row.status, row.notes) == ("failed", (work.WORKER_DIED,))


def wait_for(file):
    deadline = time.monotonic() + 120
    while not file.exists():
        assert time.monotonic() < deadline, f"no {file.name}"
        time.sleep(0.02)


@pytest.fixture
def nodes(tmp_path):
    script = Path(__file__).with_name("dask_node.py")
    environment = os.environ | {"PYTHONPATH": str(script.parents[2])}
    started = {
        role: subprocess.Popen([sys.executable, script, role, tmp_path], env=environment)
        for role in ("scheduler", "worker", "doomed")
    }
    yield started
    for process in started.values():
        process.kill()
        process.wait()


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_results(nodes, states, tmp_path, path):
    from distributed import Client

    sweep, serial = states
    for role in nodes:
        wait_for(tmp_path / f"{role}.ready")
    address = (tmp_path / "scheduler.ready").read_text()

    def kill_midway():
        try:
            wait_for(tmp_path / "hanging")
        finally:
            nodes["doomed"].kill()

    with ThreadPoolExecutor(1) as killer:
        killed = killer.submit(kill_midway)
        assert results(sweep, path, scheduler=address) == serial
        killed.result()
    assert redone(sweep, path) == (serial, [])
    digests = [one.problem.digest for one in sweep.subjects.values()]
    for role in ("worker", "doomed"):
        assert (tmp_path / f"{role}.received").read_text().split() == digests
    with Client(address, set_as_default=False) as client:
        (plugins,) = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    assert [name for name in plugins if name.startswith("facloc")] == []


def test_a_scheduler_that_does_not_answer_is_named(path, monkeypatch):
    monkeypatch.setattr("facloc.studies.sweep.cluster.SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            results(SMALL, path, scheduler=address)
