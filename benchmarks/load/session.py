"""One planner of the meeting: a browser context that solves and saves, and times each."""

import asyncio
import random
import time
from collections import defaultdict
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

from playwright.async_api import Browser, Error, Page

from facloc import PMedian, solve
from facloc.regions.cases import DEFAULT_CASE, load_region
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Store

PATIENCE_MS = 30_000
FIRST_SITE_COUNT, SITE_COUNTS = 4, range(5, 41)

# The page keeps the time itself, from the key or click to the first look that finds the response.
_STOPWATCH = """
for (const kind of ['keydown', 'pointerdown'])
  addEventListener(kind, event => { window.actedAt = event.timeStamp }, true);
window.openSites = () => [...document.querySelector('.st-key-map-plan-proposal-frame iframe')
  ?.contentDocument?.querySelectorAll('.site:is(.kept, .new) [role=img]') ?? []]
  .map(site => site.getAttribute('aria-label'));
window.toasts = () => [...document.querySelectorAll('[data-testid=stToast]')]
  .map(toast => toast.textContent);
window.atRest = () =>
  document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning';
"""
_DRAWN = """count => openSites().length === count && atRest()
  && !document.querySelector('.st-key-stop-Solve')
  && [performance.now() - window.actedAt, openSites()]"""
_SAVED = """name => toasts().some(words => words.includes(name)) && atRest()
  && [performance.now() - window.actedAt, toasts()]"""


async def new_page(browser: Browser) -> Page:
    context = await browser.new_context(locale="en-GB", viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    await context.add_init_script(_STOPWATCH)
    return await context.new_page()


@dataclass(frozen=True)
class Sight:
    """The open sites that the map showed for a question."""

    model: PMedian
    names: list[str]


class Session:
    """Each requires a site of its own, so no answer comes from another's solve or the disk."""

    def __init__(self, number: int, page: Page, store: Store) -> None:
        self.page, self.store, self.region = page, store, load_region(DEFAULT_CASE)
        self.name, self.random = f"planner {number:02}", random.Random(number)
        sites = self.region.sites.id
        self.model = PMedian(p=FIRST_SITE_COUNT, required=(sites[number % len(sites)],))
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.sights: list[Sight] = []
        self.saves: dict[str, PMedian] = {}
        self.troubles: list[str] = []

    async def open(self, url: str) -> None:
        setup = Setup(region=self.store.blobs.put_region(self.region), model=self.model)
        await self.page.goto(f"{url}/?draft={self.store.blobs.put_draft(Scenario(setup=setup))}")
        await self.page.wait_for_function(
            _DRAWN, arg=self.model.p, polling=200, timeout=2 * PATIENCE_MS
        )

    async def work(self, until: float, think: tuple[float, float]) -> None:
        """Another number of sites and a save, in turn. A missed response counts as a slow one."""
        counts = self.random.sample(SITE_COUNTS, len(SITE_COUNTS))
        pause, saving = self.random.uniform(0, sum(think) / 2), False
        while time.monotonic() + pause < until:
            await asyncio.sleep(pause)
            kind = "save" if saving else "solve"
            counts.append(counts.pop(0))
            try:
                seconds = await (self._save() if saving else self._solve(counts[0]))
            except Error as error:
                seconds = PATIENCE_MS / 1000
                self.troubles.append(f"a {kind} had no response: {error.message.splitlines()[0]}")
            self.seconds[kind].append(seconds)
            pause, saving = self.random.uniform(*think), not saving

    async def _solve(self, count: int) -> float:
        field = self.page.locator('input[aria-label="Number of sites"]')
        await field.fill(str(count))
        await field.press("Enter")
        self.model = self.model.replace(p=count)
        seconds, names = await self._response(_DRAWN, count)
        self.sights.append(Sight(self.model, names))
        return seconds

    async def _save(self) -> float:
        name = f"{self.name} save {len(self.seconds['save']):03}"
        field = self.page.locator('input[aria-label="Name"]:visible')
        await self.page.locator('[class*="st-key-save-"] [data-testid=stPopoverButton]').click()
        await asyncio.sleep(2)  # to type the name
        await field.fill(name)
        await self.page.get_by_test_id("stBaseButton-primaryFormSubmit").click()
        seconds, toasts = await self._response(_SAVED, name)
        self.saves[name] = self.model
        self.troubles += [f"was told “{words}”" for words in toasts if self.name not in words]
        return seconds

    async def _response(self, condition: str, argument: object) -> tuple[float, list[str]]:
        found = await self.page.wait_for_function(condition, arg=argument, polling=50)
        milliseconds, seen = await found.json_value()
        return milliseconds / 1000, seen

    def check(self) -> list[str]:
        """Each map against a solve of its own question, and its study against its own saves."""
        troubles = list(self.troubles)
        for sight in self.sights:
            setup = Setup(region=self.region.digest, model=sight.model)
            problem = self.store.outcome(Scenario(setup=setup)).dataset.problem
            plan = solve(problem, sight.model).plan
            if not plan or sorted(sight.names) != sorted(
                map(self.region.names.__getitem__, plan.open)
            ):
                troubles.append(f"saw a plan of {sight.model.p} sites that is not its own")
        study = parse_qs(urlsplit(self.page.url).query).get("study", [""])[0]
        stored = {one.scenario.name: one.scenario.model for one in self.store.scenarios(study)}
        if stored != self.saves:
            troubles.append(f"saved {list(self.saves)}, but its study holds {list(stored)}")
        return [f"{self.name} {trouble}" for trouble in troubles]
