import itertools
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from facloc import ExpectedCover, SetCover, load_case
from facloc.regions.cases import load_region
from facloc.studies.scenario import Scenario, Setup
from tests.browser.driver import table_rows


def test_cover_names_who_is_left_out_and_every_aim_answers(at_home):
    problem = load_case("espirito-santo")
    near = problem.travel <= 50
    best = max(
        problem.demand @ near[:, pair].any(axis=1) for pair in itertools.combinations(range(78), 2)
    )
    at_home.go_to("Who is in reach?")
    at_home.enter("Within reach means (km)", 50)
    at_home.enter("Number of sites", 2)
    expect(at_home.headline).to_contain_text(f"to {best / problem.total_demand:.1%}")
    expect(at_home.page.locator(".legend")).to_contain_text("Not covered")
    at_home.tab("Not covered")
    expect(at_home.page.get_by_role("tabpanel")).to_contain_text("Linhares")
    at_home.tab("By radius")
    assert at_home.sheet("By radius")["50.0"][2] == f"{100 * best / problem.total_demand:.1f}"
    at_home.tab("By number of sites")
    expect(at_home.page.get_by_role("tabpanel").locator(".vega-embed")).to_be_visible()
    at_home.save("Two")

    at_home.choose("Aim", "Shorten the longest trip")
    radius = min(
        problem.travel[:, pair].min(axis=1).max() for pair in itertools.combinations(range(78), 2)
    )
    expect(at_home.headline).to_contain_text(re.compile(f"the longest trip .* to {radius:.2f} km"))
    at_home.save("Center")
    for aim in ("Cover everyone with the fewest sites", "Cover everyone, and the most twice"):
        at_home.choose("Aim", aim)
        expect(at_home.headline).to_contain_text("100.0%")
        expect(at_home.badge).to_contain_text("Proven best")
    at_home.go_to("Which plan is better?")
    assert at_home.sheet("Summary")["Covered"][1] == f"{best / problem.total_demand:.1%}"


def test_a_place_out_of_reach_comes_with_an_offer(planner, server, served_store, towns):
    region = served_store.blobs.put_region(load_region(towns))
    draft = Scenario(setup=Setup(region=region, model=SetCover(30, forbidden=["07"])))
    planner.visit(f"{server.url}/?draft={served_store.blobs.put_draft(draft)}")
    expect(planner.alerts).to_contain_text("35 km would work")
    planner.press("Cover the rest")
    expect(planner.headline).to_contain_text("to 72.2%")


def test_where_five_more_ambulances_help_most_checked_by_simulation(at_home, tmp_path):
    at_home.save("Another region")
    at_home.go_to("Is a vehicle free?")
    expect(at_home.headline).to_contain_text("the same fleet of 71")
    for words in (
        "Plain cover promises",
        "The queue delivers",
        "spread of vehicles is an assumption",
    ):
        expect(at_home.page.get_by_text(words).first).to_be_in_viewport()
    at_home.choose("Moves allowed", "None: keep all of today's")
    at_home.enter("Vehicles (today: 71)", 76)
    expect(at_home.headline).to_contain_text("5 are added")
    expect(at_home.badge).to_contain_text("Proven best")

    rio, model = load_case("rio-ambulance"), ExpectedCover(76, 5)
    near, reach = model.in_reach(rio, model.today(rio)), rio.travel.T <= 5
    busy = rio.total_demand / 76
    for _ in range(5):  # the proven plan can be no worse than five greedy steps
        near = near + reach[:, np.argmax(rio.demand * busy**near @ reach)]
    shown = float(re.search(r"today to ([\d.]+)%", at_home.headline.inner_text())[1])
    assert shown >= round(100 * rio.demand @ (1 - busy**near) / rio.total_demand, 1)
    drawn = at_home.map("plan-proposal").locator(".site text")
    assert sum(map(int, drawn.all_text_contents())) == 76

    at_home.tab("Simulation")
    before, simulated_before, after, simulated_after = (
        float(cell.split("%")[0]) for cell in at_home.sheet("Simulation")["The queue delivers"]
    )
    assert simulated_after - simulated_before == pytest.approx(after - before, abs=2)
    expect(
        at_home.page.get_by_text(re.compile(r"that is \+[\d.]+ ± [\d.]+ points"))
    ).to_be_visible()
    at_home.tab("Fleet size")
    expect(at_home.page.get_by_role("tabpanel")).to_contain_text("the smallest fleet found is")
    at_home.tab("Vehicles")
    at_home.save("Five more")

    at_home.click_site("Santa Cruz")
    expect(at_home.headline).to_contain_text("With 77 vehicles")
    at_home.press("Take one")
    at_home.click_site("Guaratiba")
    expect(at_home.headline).to_contain_text("With 76 vehicles")
    at_home.save("By hand")
    at_home.tab("Today's vehicles")
    at_home.enter("Its vehicles today", 1)
    expect(at_home.headline).to_contain_text("instead of 72")
    at_home.press("Undo")

    at_home.go_to("Which plan is better?")
    summary = at_home.sheet("Summary")
    assert summary["Vehicles"] == ["71", "76", "76"]
    assert summary["The queue delivers"][:2] == [f"{before}%", f"{after}%"]
    report = tmp_path / "report.html"
    report.write_bytes(at_home.download("Report (HTML, prints to PDF)"))
    at_home.go_to("Is a vehicle free?")
    at_home.enter("Vehicles (today: 71)", 20)
    expect(at_home.alerts.last).to_contain_text("Use 25 vehicles or more")
    at_home.page.goto(report.as_uri())
    assert table_rows(at_home.page.locator("#summary table")) == summary
    expect(at_home.page.locator("h1")).to_have_text("Rio de Janeiro: ambulances")
