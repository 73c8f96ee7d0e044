"""A Chromium that shares the processor with the server on equal terms."""

import asyncio
import contextlib
import os
import subprocess
import tempfile
from collections.abc import AsyncIterator
from pathlib import Path

import psutil  # type: ignore[import-untyped]
from playwright.async_api import Browser, async_playwright

from tests.browser.driver import CHROMIUM_FLAGS, find_chromium

FLAGS = [
    *CHROMIUM_FLAGS,
    "--headless",
    "--remote-debugging-port=0",
    "--disable-extensions",
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-renderer-backgrounding",
]
SECONDS_TO_START = 60


@contextlib.asynccontextmanager
async def chromium() -> AsyncIterator[Browser]:
    """Playwright would start it in a session of its own.

    Linux divides the processor between sessions before it looks at priorities, so the national
    solve would then take half of it from the browsers, however far it gave way.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        as_root = ["--no-sandbox"] * (os.geteuid() == 0)
        command = [find_chromium(), *FLAGS, *as_root, f"--user-data-dir={profile}", "about:blank"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                port = await asyncio.wait_for(_port(Path(profile)), SECONDS_TO_START)
                async with async_playwright() as playwright:
                    yield await playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}")
            finally:
                process.terminate()


async def _port(profile: Path) -> str:
    notice = profile / "DevToolsActivePort"
    while not (notice.exists() and (words := notice.read_text().split())):
        await asyncio.sleep(0.1)
    return words[0]


def level_priorities() -> None:
    """Where it may, Chromium raises its own priority, and would starve the server under test."""
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error, OSError):
            for thread in process.threads():
                if os.getpriority(os.PRIO_PROCESS, thread.id) < 0:
                    os.setpriority(os.PRIO_PROCESS, thread.id, 0)
