import re

from playwright.sync_api import expect

from tests.browser.espirito_santo import best_average, ids


def test_it_opens_on_the_solved_comparison_with_both_maps_drawn(at_home):
    expect(at_home.headline).to_have_text(
        "With the same 27 sites, the average trip for 3,833,712 people falls from "
        f"{best_average(max_moves=0)} km today to {best_average()} km; 4 sites move."
    )
    expect(at_home.badge).to_contain_text("Proven best")
    expect(at_home.page.get_by_text("Distances are approximate")).to_be_in_viewport()
    expect(at_home.page.locator(".legend")).to_be_in_viewport()
    today, proposal = at_home.map("plan-today"), at_home.map("plan-proposal")
    expect(today.locator(".site")).to_have_count(27)
    shapes = set()
    for kind, count in (("kept", 23), ("new", 4), ("closed", 4)):
        expect(proposal.locator(f".site.{kind}")).to_have_count(count)
        shapes.add(re.sub(r"#\w+", "", proposal.locator(f".site.{kind} svg").first.inner_html()))
    assert len(shapes) == 3, "they differ in more than colour"
    for drawn in (today, proposal):
        expect(drawn.locator("path.place")).to_have_count(78)
        expect(drawn.locator("path.route")).to_be_visible()
    assert at_home.offset("Serra", "plan-today") == at_home.offset("Serra", "plan-proposal")


def test_the_planner_changes_the_count_the_demand_and_the_rules(at_home):
    at_home.enter("Number of sites", 11)
    expect(at_home.headline).to_contain_text(f"to {best_average(11)} km")
    at_home.choose("Who counts", "Aged 60 or over (estimate)")
    expect(at_home.headline).to_contain_text(f"to {best_average(11, 'aged_60')} km")
    at_home.choose("Must be open", "Apiacá")
    at_home.choose("Must not be open", "Serra")
    expected = best_average(11, "aged_60", required=ids("Apiacá"), forbidden=ids("Serra"))
    expect(at_home.headline).to_contain_text(f"to {expected} km")

    at_home.go_to("What if?")
    expect(at_home.page.get_by_label("Number of sites", exact=True)).to_have_value("11")
    at_home.go_to("Where should they be?")
    at_home.page.reload()
    expect(at_home.headline).to_contain_text(f"to {expected} km")


def test_an_impossible_request_gets_a_remedy_and_can_be_undone(at_home):
    at_home.enter("Number of sites", 0)
    expect(at_home.alerts).to_contain_text("Choose from 1 to 78")
    expect(at_home.headline).to_contain_text("the same 27 sites")
    at_home.choose("Moves allowed", "None: keep all of today's")
    at_home.enter("Number of sites", 25)
    expect(at_home.alerts).to_contain_text("needs 2 closures")
    at_home.press("Undo")
    expect(at_home.headline).to_contain_text("no site changes")


def test_catchments_and_the_detail_tabs(at_home):
    fills = "places => new Set(places.map(place => place.getAttribute('fill'))).size"
    places = at_home.map("plan-proposal").locator("path.place")
    by_trip = places.first.get_attribute("fill")
    at_home.press("Layers")
    at_home.page.get_by_text("Colour by catchment").click()
    expect(places.first).not_to_have_attribute("fill", by_trip)
    assert places.evaluate_all(fills) > 3
    at_home.page.keyboard.press("Escape")
    for tab, words in {
        "Sites": "Marataízes",
        "Municipalities": "Águia Branca",
        "By area": "Litoral Norte",
        "Trips": "Share of demand",
        "Data caveats": "detour factor",
        "How it was solved": "dual ascent",
    }.items():
        at_home.tab(tab)
        expect(at_home.page.get_by_role("tabpanel")).to_contain_text(words)


def test_the_paper_s_case_has_one_map_on_every_page(at_home):
    at_home.page.get_by_role("combobox", name="Region").click()
    at_home.page.get_by_role("option", name="1980").click()
    expect(at_home.headline).to_contain_text("2,600,618 people is")
    expect(at_home.map("plan-proposal").locator("path.place")).to_have_count(53)
    expect(at_home.page.locator("iframe")).to_have_count(1)
    for page in ("What if?", "Which plan is better?", "What is the data?", "Saved studies"):
        at_home.go_to(page)
        expect(at_home.headline).to_be_visible()
        expect(at_home.alerts).to_have_count(0)


def test_the_region_page_shows_demand_network_sites_and_sources(at_home):
    at_home.go_to("What is the data?")
    expect(at_home.headline).to_contain_text("3,833,712 people in 78 places; 27 sites today")
    expect(at_home.map("region-region").locator("path.road")).to_be_visible()
    expect(at_home.map("region-region").locator(".site.open")).to_have_count(27)
    expect(at_home.page.get_by_text("© OpenStreetMap contributors")).to_be_visible()
    expect(at_home.page.get_by_role("link", name="openstreetmap.org/copyright")).to_be_visible()


def test_the_language_follows_the_browser_and_the_switch(new_planner, server):
    planner = new_planner(locale="pt-BR")
    planner.visit(server.url)
    expect(planner.headline).to_contain_text("a viagem média de 3.833.712 pessoas")
    planner.enter("Número de unidades", 12)
    expect(planner.headline).to_contain_text(f"para {best_average(12).replace('.', ',')} km")
    planner.press("English")
    planner.page.reload()
    expect(planner.headline).to_contain_text(f"to {best_average(12)} km")
