from playwright.sync_api import expect

import facloc

NAME = "<b onmouseover=alert(1)>{{ 7*7 }}</script>`${x}`"


def test_a_saved_map_works_offline_and_keeps_names_as_text(browser, tmp_path):
    problem = facloc.load_case("espirito-santo")
    closed, new = problem.existing[0], problem.site_ids[1]
    names = problem.site_names
    problem = problem.replace(site_names=(names[0], NAME, *names[2:]))
    problem = problem.replace(place_names=problem.site_names)
    plan = {*problem.existing, new} - {closed}
    facloc.evaluate(problem, facloc.PMedian(27), plan).map().save(tmp_path / "plan.html")
    with browser.new_context(offline=True) as context:
        page, trouble = context.new_page(), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.goto((tmp_path / "plan.html").as_uri())
        expect(page.locator(".site.kept")).to_have_count(26)
        expect(page.locator("footer")).to_contain_text("Distances are approximate")
        page.locator(".site.new svg").hover()
        expect(page.locator(".leaflet-tooltip")).to_contain_text(NAME)
        page.get_by_label("Today", exact=True).check()
        expect(page.locator(".site")).to_have_count(27)
        page.get_by_label("Difference").check()
        expect(page.locator(".legend")).to_contain_text("Change (km)")
    assert trouble == []
