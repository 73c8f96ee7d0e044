import pytest
from playwright.sync_api import sync_playwright

from facloc.studies.store import Store
from tests.browser.driver import Planner, Server, find_chromium, launch


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        pytest.skip("put Chromium on PATH; on Debian: sudo apt-get install chromium")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def served_store(server):
    return Store(server.home)


@pytest.fixture
def new_planner(browser):
    """Every window must end with no script error and no request to another host."""
    planners = []

    def open_window(**options):
        planners.append(Planner(browser, **options))
        return planners[-1]

    yield open_window
    for planner in planners:
        planner.context.close()
    assert [trouble for planner in planners for trouble in planner.trouble] == []


@pytest.fixture
def planner(new_planner):
    return new_planner()


@pytest.fixture
def at_home(planner, server):
    planner.visit(server.url)
    planner.site("Viana").wait_for()
    return planner
