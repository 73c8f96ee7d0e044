from playwright.sync_api import expect

from facloc.core.text import PORTUGUESE
from facloc.ui.frame import MENUS, START
from tests.browser.audit import blemishes

SPOILT = """<div class="sheet"><div style="width: 2000px">site_cost</div></div><input>
<p>Number of sites</p><p>With the same 3 sites</p><p data-testid="stException">Oops</p>"""


def test_every_page_is_uncut_labelled_and_in_portuguese_on_a_tablet(new_planner, server):
    planner = new_planner(locale="pt-BR", width=820, height=1180)
    page = planner.page
    planner.visit(f"{server.url}/{START}")
    found = {START: blemishes(planner)}
    for name, title in (one for _, pages in MENUS for one in pages.items()):
        planner.go_to(PORTUGUESE.say(title))
        expect(planner.sidebar.get_by_role("heading").first).to_have_text(PORTUGUESE.say(title))
        expect(planner.headline.first).to_be_visible()
        for frame in page.locator("[class*=st-key-map-] iframe").all():
            frame.content_frame.locator(".site").first.wait_for()
        planner.settle()
        found[name] = blemishes(planner)
        if name in ("schedule", "levels"):  # the widest table and the longest legend
            page.set_viewport_size({"width": 1024, "height": 768})
            planner.settle()
            found[f"{name}, on its side"] = blemishes(planner)
            page.set_viewport_size({"width": 820, "height": 1180})
        if name == "cost":
            cost = page.get_by_label("Custo de uma unidade", exact=True)
            expect(cost).to_have_value("1.200.000")
            aim = page.locator("[data-chosen]").filter(has=page.get_by_label("Objetivo"))
            expect(aim).to_have_attribute("data-chosen", aim.locator("input").input_value())
            assert aim.bounding_box()["height"] > cost.bounding_box()["height"] + 4  # two lines
    assert {name: some for name, some in found.items() if some} == {}
    expect(page.locator("html")).to_have_attribute("lang", "pt-BR")


def test_the_audit_sees_each_kind_of_blemish(planner):
    planner.page.set_content(SPOILT)
    found = blemishes(planner)
    assert set(found) == {"error", "cut off", "nameless", "English", "raw"}
    assert {"Number of sites", "With the same"} <= set(found["English"])
