"""A real server on loopback, and a real Chromium that can reach nothing else."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from facloc.core.text import LANGUAGES
from facloc.regions.cases import load_region
from facloc.studies.scenario import Scenario, Setup
from facloc.studies.store import Store
from facloc.ui.frame import MENUS

ROOT = Path(__file__).parents[2]
FACLOC = (sys.executable, "-m", "facloc", "--no-browser", "--port")
STREAMLIT = (
    *(sys.executable, "-m", "streamlit", "run", "app.py"),
    *("--server.headless", "true", "--server.port"),
)
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# These about halve the processor time of a short visit. Benchmarks go without them.
FLAGS_FOR_SHORT_VISITS = [
    # Each window would load Chromium's own toolbar, as a page. The last four are Playwright's
    # choice, which this flag replaces.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,"
    "PreloadTopChromeWebUI,InitialWebUI,WebUIReloadButton,SpareRendererForSitePerProcess,"
    "PaintHolding,MediaRouter,OptimizationHints,HttpsUpgrades",
    # A page is gone before optimised code or a small heap would pay.
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --no-flush-bytecode "
    "--min-semi-space-size=64 --initial-old-space-size=512",
]
PATIENCE_MS = 180_000  # only a failure waits this long; a busy machine needs the margin
expect.set_options(timeout=PATIENCE_MS)
# A scroll closes an open list, and an expander that is still opening makes the page scroll.
_STILL_IN_VIEW = """async field => {
    const moves = one =>
        one.playState === "running" && one.effect.getComputedTiming().endTime < Infinity;
    field.style.scrollMarginBottom = "6rem";  // a field of several choices grows when typed in
    for (let frames = 0, top; frames < 3; ) {
        field.scrollIntoView({block: "nearest", behavior: "instant"});
        await new Promise(requestAnimationFrame);
        const now = field.getBoundingClientRect().top;
        frames = now === top && !document.getAnimations().some(moves) ? frames + 1 : 0;
        top = now;
    }
}"""
# It counts looks and not time, so that a busy browser is not taken for one at rest.
_AT_REST = """patience => new Promise((done, fail) => {
  let quiet = 0;
  const look = setInterval(() => {
    const app = document.querySelector('[data-testid=stApp]');
    quiet = app?.dataset.testScriptState === 'notRunning' ? quiet + 1 : 0;
    if (quiet > 5) done(clearInterval(look));
  }, 20);
  setTimeout(() => fail(new Error('The page did not come to rest')), patience);
})"""


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright, flags=()):
    arguments = [*CHROMIUM_FLAGS, *flags]
    return playwright.chromium.launch(executable_path=find_chromium(), args=arguments)


class Server:
    def __init__(self, home, command=FACLOC, folder=ROOT):
        self.home, self.command, self.folder = Path(home), command, folder
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.home.mkdir(parents=True, exist_ok=True)
        self.log = self.home / "server.log"

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)],
                cwd=self.folder,
                env={**os.environ, "FACLOC_HOME": str(self.home)},
                stdout=log,
                stderr=log,
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=1).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.kill()
        raise RuntimeError(self.log.read_text())

    def address_of(self, case, model):
        """One that opens on this question."""
        blobs = Store(self.home).blobs
        setup = Setup(region=blobs.put_region(load_region(case)), model=model)
        return f"{self.url}/?draft={blobs.put_draft(Scenario(setup=setup))}"

    def kill(self):
        self.process.kill()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.kill()


class Planner:
    """One browser window. `trouble` lists script errors, and requests to any other host."""

    def __init__(self, browser, *, tab_of=None, locale="en-GB", width=1366, height=768, **options):
        self.size = {"width": width, "height": height}
        self.context = (
            tab_of.context
            if tab_of
            else browser.new_context(locale=locale, viewport=self.size, **options)
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page, self.trouble = self.context.new_page(), []
        self.context.on("request", self._note_request)
        self.page.on("pageerror", lambda error: self.trouble.append(str(error)))
        self.messages_sent, self._awaited = 0, set()
        self.page.on("websocket", self._follow)
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.headline = self.page.locator("h2.headline")
        self.badge = self.page.locator(".stMarkdownBadge:visible")
        self.alerts = self.page.get_by_test_id("stAlert")

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob", "file") and address.hostname != "127.0.0.1":
            self.trouble.append(request.url)

    def _follow(self, socket):
        """`_awaited` holds the socket from the request for a run until the server begins one."""

        def sent(frame):
            self.messages_sent += 1
            if BackMsg.FromString(frame).HasField("rerun_script"):
                self._awaited.add(socket)

        def received(frame):
            if socket in self._awaited and ForwardMsg.FromString(frame).HasField("new_session"):
                self._awaited.discard(socket)

        self._awaited.clear()  # an earlier page's
        socket.on("framesent", sent)
        socket.on("framereceived", received)
        socket.on("close", lambda _: self._awaited.discard(socket))

    def reset(self):
        """Like a new window, but for the scripts that the browser has already loaded."""
        self.page.evaluate("try { localStorage.clear(); sessionStorage.clear(); } catch {}")
        self.page.goto("about:blank")
        self.page.unroute_all()
        self.page.set_viewport_size(self.size)
        self.page.mouse.move(0, 0)
        self.context.clear_cookies()

    def visit(self, url):
        self.page.goto(url)
        self.page.locator(".headline, [data-testid=stAlert]").first.wait_for()
        self.settle()

    def settle(self):
        """Until every run that the page has asked for is over, however slow the server is."""
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while time.monotonic() < deadline:
            if self._awaited:
                self.page.wait_for_timeout(20)
                continue
            sent = self.messages_sent
            self.page.evaluate(_AT_REST, PATIENCE_MS)
            if sent == self.messages_sent:
                return
        raise TimeoutError("The server did not run the page")

    def go_to(self, title):
        """The page of that title, in either language, through its menu."""
        position = next(
            position
            for position, (_, pages) in enumerate(MENUS)
            if title in [tr.say(one) for one in pages.values() for tr in LANGUAGES.values()]
        )
        self.page.get_by_test_id("stTopNavSection").locator("visible=true").nth(position).click()
        self.page.get_by_test_id("stTopNavDropdownLink").filter(has_text=title).click()
        self.settle()

    def press(self, label, within=None):
        buttons = (within or self.page).locator("button:visible")
        buttons.filter(has=self.page.get_by_text(label, exact=True)).first.click()
        self.settle()

    def unfold(self, label):
        self.sidebar.get_by_text(label, exact=True).click()
        self.settle()

    def enter(self, label, value):
        field = self.page.get_by_label(label, exact=True).locator("visible=true")
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def choose(self, label, option):
        field = self.page.get_by_role("combobox", name=label, exact=True)
        field.evaluate(_STILL_IN_VIEW)
        field.click()
        field.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        # Not `field.blur()`: while the page runs again, an old and a new field may both be there.
        self.page.evaluate("document.activeElement.blur()")
        self.settle()

    def drop(self, *paths):
        self.page.locator("input[type=file]").set_input_files(paths)
        for path in paths:
            self.page.get_by_role("heading", name=Path(path).name).first.wait_for()
        self.settle()

    def tab(self, label, part=None):
        self.page.get_by_role("tab", name=label, exact=True).click()
        self.settle()
        if part:
            self.press(part, self.page.get_by_role("tabpanel"))

    def save(self, name):
        self.press("Save")
        self.page.get_by_label("Name", exact=True).locator("visible=true").fill(name)
        self.press("Save as a new scenario")

    def map(self, name):
        return self.page.frame_locator(f".st-key-map-{name}-frame iframe")

    def site(self, name, on="plan-proposal"):
        """The site's marker, whose classes say whether it is kept, new, closed and so on."""
        drawn = self.map(on)
        return drawn.locator(".site").filter(has=drawn.get_by_role("img", name=name, exact=True))

    def let_clicks(self, action):
        """Choose what a click on a site does."""
        self.press("Edit")
        self.press(action)
        self.page.keyboard.press("Escape")

    def click_site(self, name):
        self.site(name).locator("svg").click()

    def click_point(self, label):
        self.page.locator(f'.vega-embed [aria-label="{label}"]').last.click(force=True)

    def offset(self, site, on):
        """Where a site is drawn inside its map, in pixels."""
        corner = "site => (box => [box.x, box.y].map(Math.round))(site.getBoundingClientRect())"
        return self.site(site, on).evaluate(corner)

    def drag(self, name, right, down):
        box, mouse = self.map(name).locator(".leaflet-container").bounding_box(), self.page.mouse
        x, y = box["x"] + 25, box["y"] + 150
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + right, y + down, steps=5)
        self.page.wait_for_timeout(200)  # at rest, so that the map does not glide on
        mouse.up()
        self.page.wait_for_timeout(600)  # longer than st_folium waits before it reports

    def edit_cell(self, row, column, value):
        """In the page's grid, by keyboard. Column -1 is the last."""
        grid, keys = self.page.get_by_test_id("stDataFrame"), self.page.keyboard
        grid.click(position={"x": 60, "y": 50})
        for key in ["ArrowDown"] * row + ["ArrowRight"] * (column % 20) + ["Enter"]:
            keys.press(key, delay=20)
        self.page.locator(".gdg-input").fill(value)
        keys.press("Enter")
        self.settle()

    def download(self, label, fold=None):
        if fold:
            self.page.get_by_text(fold, exact=True).click()
        with self.page.expect_download() as started:
            self.press(label)
        return Path(started.value.path()).read_bytes()

    def sheet(self, title):
        """The rows of a table, by their first cell."""
        return table_rows(self.page.locator(f'.sheet table[aria-label="{title}"]'))


def table_rows(table):
    table.wait_for()
    rows = table.evaluate("t => [...t.rows].map(r => [...r.cells].map(c => c.textContent.trim()))")
    return {first: rest for first, *rest in rows}
