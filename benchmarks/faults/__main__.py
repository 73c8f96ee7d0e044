"""Kill the server during saves, kill its workers and fill its disk. Linux only.

python -m benchmarks.faults [--kills 20]
"""

import argparse
import tempfile

from playwright.sync_api import sync_playwright

from benchmarks.faults.office import Office
from benchmarks.faults.trials import fill_the_disk, kill_during_saves, kill_workers, small_disk
from tests.browser.driver import Planner, Server, launch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    kills = parser.parse_args().kills
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home:
        browser = launch(playwright)
        planner = Planner(browser)
        with small_disk() as disk, Server(disk or f"{home}/limited") as server:
            print(fill_the_disk(Office(server, planner), disk), flush=True)
        with Server(home) as server:
            office = Office(server, planner)
            print(kill_workers(office), flush=True)
            print(kill_during_saves(office, kills))
    print("every acknowledged save is stored, and the database is sound")


if __name__ == "__main__":
    main()
