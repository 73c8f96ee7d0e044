import re

from playwright.sync_api import expect

from facloc.regions.cases import load_region
from facloc.studies.scenario import Scenario, Setup
from tests.browser.espirito_santo import best_average, ids
from tests.towns import MAZE_MODEL, write_maze


def on_the_table(planner):
    return planner.page.locator("p.headline")


def test_clicks_and_the_list_open_close_require_and_ban(at_home):
    at_home.click_site("Viana")
    expect(at_home.site("Viana")).to_have_class(re.compile("candidate"))
    at_home.choose("Site to change", "Pancas")
    expect(at_home.site("Pancas")).to_have_class(re.compile("new"))
    expect(at_home.badge).to_contain_text("Chosen by hand")
    at_home.press("Optimise the rest")
    expected = best_average(required=ids("Pancas"), forbidden=ids("Viana"))
    expect(at_home.headline).to_contain_text(f"to {expected} km")

    at_home.press("Ban")
    at_home.click_site("Linhares")
    expect(at_home.site("Linhares")).to_have_class(re.compile("closed banned"))
    at_home.press("Require")
    at_home.click_site("Alegre")
    expected = best_average(required=ids("Pancas", "Alegre"), forbidden=ids("Viana", "Linhares"))
    expect(at_home.headline).to_contain_text(f"to {expected} km")


def test_a_click_on_either_curve_opens_that_plan(at_home):
    at_home.go_to("What if?")
    rows = at_home.sheet("Fewest moves")
    assert [rows[str(n)][0] for n in range(5)] == [best_average(max_moves=n) for n in range(5)]
    assert rows["2"][3].count("→") == 2
    at_home.click_point("Moves: 2")
    expect(on_the_table(at_home)).to_contain_text(f"to {best_average(max_moves=2)} km; 2 sites")
    at_home.enter("Cost of one move (person-km), optional", 1_000_000)
    expect(at_home.page.get_by_text("At that cost, 1 move pays best.")).to_be_visible()

    at_home.press("Undo")
    at_home.press("How many sites")
    today = float(best_average(max_moves=0))
    enough = next(p for p in range(22, 28) if float(best_average(p)) <= today)
    expect(at_home.headline).to_contain_text(f"needs only {enough} sites")
    at_home.click_point("Sites: 10")
    expect(on_the_table(at_home)).to_contain_text(f"to {best_average(10)} km")


def test_why_not_here_alternatives_and_robustness(at_home):
    at_home.go_to("What if?")
    at_home.press("Why not here")
    at_home.choose("Site", "Pancas")
    expected = best_average(required=ids("Pancas"))
    expect(at_home.headline).to_contain_text(re.compile(f"Requiring Pancas .* to {expected}"))
    at_home.press("Alternatives")
    average = at_home.sheet("Alternatives")["1"][0]
    assert float(best_average()) < float(average) <= float(best_average()) * 1.051
    at_home.press("Open no. 1")
    expect(on_the_table(at_home)).to_contain_text(f"to {average} km")
    at_home.press("Robustness")
    expect(at_home.headline).to_contain_text("Over 50 draws")
    expect(at_home.page.get_by_text("Chosen in every draw")).to_be_visible()


def test_assumptions_are_added_shown_and_removed(at_home):
    at_home.page.get_by_text("Assumptions and limits").click()
    at_home.enter("Longest allowed trip (km)", 50)
    expect(at_home.headline).to_contain_text(f"to {best_average(longest_trip=50)} km")
    at_home.enter("Longest allowed trip (km)", "")
    expect(at_home.headline).to_contain_text(f"to {best_average()} km")

    at_home.choose("Add an assumption", "Demand grows or shrinks")
    at_home.enter("By (%)", 100)
    at_home.press("Add")
    expect(at_home.headline).to_contain_text("7,667,424 people")
    at_home.press("Remove")

    at_home.choose("Add an assumption", "A new road opens")
    at_home.choose("From", "Pancas")
    at_home.choose("To", "Colatina")
    at_home.press("Add")
    expect(at_home.map("plan-proposal").locator("path.new-link")).to_be_attached()
    expect(at_home.headline).not_to_contain_text(f"from {best_average(max_moves=0)} km")
    at_home.press("Remove")
    at_home.choose("Add an assumption", "A road closes")
    at_home.press("Add")
    expect(at_home.map("plan-proposal").locator("path.closed-link")).to_be_attached()

    at_home.page.get_by_text("Count trips inside a zone").click()
    expect(at_home.page.locator(".st-key-verdict")).to_contain_text("estimated from its area")


def test_a_long_solve_shows_progress_survives_a_refresh_and_stops(
    planner, server, served_store, tmp_path
):
    region = served_store.blobs.put_region(load_region(write_maze(tmp_path)))
    draft = Scenario(setup=Setup(region=region, model=MAZE_MODEL, time_limit=300))
    planner.page.goto(f"{server.url}/?draft={served_store.blobs.put_draft(draft)}")
    progress = planner.page.get_by_text(re.compile(r"best plan so far; the bound is \d"))
    expect(progress).to_be_visible()
    planner.page.reload()
    expect(progress).to_be_visible()
    planner.page.get_by_role("button", name="Stop").click()
    expect(planner.page.get_by_text("before it had a proof")).to_be_visible()
    planner.settle()
    stopped_at = planner.headline.inner_text()
    planner.page.reload()
    expect(planner.headline).to_have_text(stopped_at)
    expect(planner.badge).to_contain_text(re.compile(r"Within .*% of the best"))
    expect(progress).to_have_count(0)
