"""Real regions, from one state to a country's worth of places."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial

from benchmarks.speed.clock import gap_within, timed
from facloc import PMedian
from facloc.core.assumptions import Assumptions
from facloc.regions.build import problem_for
from facloc.regions.states import load_state


def brazil() -> None:
    """The goal is a gap of 0.1%."""
    started = time.perf_counter()
    problem = problem_for(load_state("BR"), Assumptions())
    print(f"{problem}: read and routed in {time.perf_counter() - started:.1f} s")
    for p in (100, 1400):
        print(f"p = {p}: {timed(problem, PMedian(p=p), goal=gap_within(0.001), time_limit=30)}")


def command() -> None:
    words = ["solve", "p-median", "--case", "espirito-santo", "--p", "27"]
    seconds = []
    with tempfile.TemporaryDirectory() as home:
        for _ in range(5):
            started = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "facloc", *words],
                env=os.environ | {"FACLOC_HOME": home},
                check=True,
                capture_output=True,
            )
            seconds.append(time.perf_counter() - started)
    print(f"facloc solve: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")


def first_map() -> None:
    from playwright.sync_api import sync_playwright

    from benchmarks.dashboard import seconds_until_drawn
    from tests.browser.driver import Planner, Server, launch

    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        browser = launch(playwright)
        with Server(home) as server:
            for label in ("the moment that the server answers", *["on a running server"] * 3):
                planner = Planner(browser)
                visit = partial(planner.page.goto, f"{server.url}/locate")
                seconds = seconds_until_drawn(planner, visit, ".site.new")
                print(f"the first map, {label}: {seconds:.2f} s")
                planner.context.close()
