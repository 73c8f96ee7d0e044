from playwright.sync_api import expect

from facloc.core.text import ENGLISH
from facloc.models.attendance.dispersion import PDispersion
from facloc.ui.pages import PAGES


def test_all_cards_are_in_view_on_a_laptop_and_a_tablet_in_both_languages(planner, server):
    planner.visit(f"{server.url}/start")
    cards = planner.page.locator('[class*="st-key-card-"]')
    for language in ("English", "Português"):
        planner.page.set_viewport_size({"width": 1366, "height": 768})
        planner.press(language)
        for width, height in ((1366, 768), (820, 1180)):
            planner.page.set_viewport_size({"width": width, "height": height})
            expect(cards).to_have_count(sum(len(page.cards) for page in PAGES))
            for card in cards.all():
                expect(card).to_be_in_viewport(ratio=0.99)


def test_a_click_anywhere_on_a_card_sets_its_aim(at_home):
    at_home.page.get_by_role("link", name="Start here").click()
    expect(at_home.headline).to_have_text("What do you want to decide?")
    at_home.settle()
    at_home.page.get_by_text("Keep vaccine stores").click(force=True)
    aim = at_home.page.get_by_role("combobox", name="Aim", exact=True)
    expect(aim).to_have_value(ENGLISH.say(PDispersion.title))
