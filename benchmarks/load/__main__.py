"""Many browser sessions solve and save on Espírito Santo while a national solve runs.

python -m benchmarks.load [--sessions 20] [--seconds 300] [--think 10 30]
"""

import argparse
import asyncio
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.async_api import Browser, Error, Page

from benchmarks.load.browser import chromium, level_priorities
from benchmarks.load.meter import Meter
from benchmarks.load.session import Session, new_page
from facloc import PCenter, PMedian
from facloc.regions.cases import load_region
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Store
from tests.browser.driver import Server

TARGET_SECONDS = 3
NATIONAL_MODEL = PCenter(p=100)
SECONDS_TO_OPEN = 240
OPENING_AT_ONCE = 3
READINGS = 12
MOST_LATE_GROWTH = 0.02


async def start_national(browser: Browser, url: str, store: Store) -> Page:
    region, page = store.blobs.put_region(load_region("BR")), await new_page(browser)
    draft = Scenario(setup=Setup(region=region, model=NATIONAL_MODEL, time_limit=None))
    await page.goto(f"{url}/cover?draft={store.blobs.put_draft(draft)}")
    return page


async def is_searching(national: Page, seconds: float) -> bool:
    try:
        await national.get_by_text("best plan so far").wait_for(timeout=1000 * seconds)
    except Error:
        return False
    return True


async def arrive(browser: Browser, url: str, store: Store, count: int) -> list[Session]:
    """Those whose page has opened in time."""
    door, sessions = asyncio.Semaphore(OPENING_AT_ONCE), []

    async def enter(number: int) -> None:
        async with door:
            session = Session(number, await new_page(browser), store)
            level_priorities()
            try:
                await session.open(url)
            except Error:
                await session.open(url)  # as a planner would reload
            sessions.append(session)

    entering = asyncio.gather(*map(enter, range(count)), return_exceptions=True)
    try:
        for failure in filter(None, await asyncio.wait_for(entering, SECONDS_TO_OPEN)):
            print(f"a page did not open: {failure}")
    except TimeoutError:
        print(f"not every page opened in {SECONDS_TO_OPEN} s")
    return sessions


def tell_times(sessions: list[Session]) -> bool:
    """Whether the target is met."""
    times = {kind: [x for one in sessions for x in one.seconds[kind]] for kind in ("solve", "save")}
    times["all"] = times["solve"] + times["save"]
    for kind, seconds in times.items():
        if seconds:
            median, slow, worst = np.percentile(seconds, [50, 95, 100])
            print(
                f"{kind}: {len(seconds)} responses, median {median:.2f} s, "
                f"95th percentile {slow:.2f} s, worst {worst:.2f} s"
            )
    return bool(times["all"] and np.percentile(times["all"], 95) < TARGET_SECONDS)


async def meet(url: str, store: Store, meter: Meter, options: argparse.Namespace) -> list[str]:
    """What went wrong."""
    async with chromium() as browser:
        started = time.monotonic()
        national = await start_national(browser, url, store)
        searching = await is_searching(national, SECONDS_TO_OPEN)
        print(f"the national page opens in {time.monotonic() - started:.0f} s")
        sessions = await arrive(browser, url, store, options.sessions)
        print(f"{len(sessions)} sessions are open after {time.monotonic() - started:.0f} s")
        level_priorities()
        until = time.monotonic() + options.seconds
        working = asyncio.gather(*(one.work(until, options.think) for one in sessions))
        for _ in range(READINGS):
            meter.read()
            await asyncio.sleep(options.seconds / READINGS)
        await working
        meter.read()
        met = tell_times(sessions)
        meter.tell()
        searching &= await is_searching(national, 10)
        await browser.close()
    checks = {
        "every session opened": len(sessions) == options.sessions,
        "the national solve ran throughout": searching,
        f"the 95th percentile is under {TARGET_SECONDS} s": met,
        "memory levels off": meter.late_growth() < MOST_LATE_GROWTH,
    }
    troubles = [trouble for session in sessions for trouble in session.check()]
    checks["every session saw only its own plans and saves"] = not troubles
    for claim, holds in checks.items():
        print(f"{claim}: {'yes' if holds else 'NO'}")
    return troubles + [f"not so: {claim}" for claim, holds in checks.items() if not holds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, default=20, choices=range(1, 51), metavar="1-50")
    parser.add_argument("--seconds", type=float, default=300, help="once all pages are open")
    parser.add_argument("--think", type=float, nargs=2, default=(10, 30), metavar=("LEAST", "MOST"))
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    print("between actions, a planner thinks for {:g} to {:g} s".format(*options.think))
    PMedian.warm_up()
    NATIONAL_MODEL.warm_up()
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        meter = Meter(server.process.pid)
        troubles = asyncio.run(meet(server.url, Store(Path(home)), meter, options))
        if "Traceback" in (log := server.log.read_text()):
            troubles.append(log)
    sys.exit("\n".join(troubles) or None)


if __name__ == "__main__":
    main()
