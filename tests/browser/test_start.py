from playwright.sync_api import expect

from facloc.core.text import ENGLISH
from facloc.models.attendance.dispersion import PDispersion
from facloc.ui.pages import PAGES
from tests.browser.espirito_santo import best_average


def back_to_the_start(planner):
    planner.page.get_by_role("link", name="Start here").click()
    expect(planner.headline).to_have_text("What do you want to decide?")


def aim(planner):
    return planner.page.get_by_role("combobox", name="Aim", exact=True)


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


def test_a_card_sets_its_aim_and_keeps_the_work(at_home):
    at_home.enter("Number of sites", 20)
    back_to_the_start(at_home)
    at_home.press("Is there room for everyone?")
    expect(at_home.page.get_by_label("Capacity of each site", exact=True)).to_be_visible()
    expect(at_home.page.get_by_label("Number of sites", exact=True)).to_have_value("27")  # today's

    back_to_the_start(at_home)
    at_home.page.get_by_text("Keep vaccine stores").click(force=True)  # anywhere on the card
    expect(aim(at_home)).to_have_value(ENGLISH.say(PDispersion.title))

    back_to_the_start(at_home)
    at_home.press("Where should they be?")
    expect(at_home.headline).to_contain_text(f"{best_average(p=20)} km")
