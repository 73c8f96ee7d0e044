from playwright.sync_api import expect


def test_the_tiles_credit_links_to_openstreetmap_s_licence(at_home):
    tiles = "https://tile.openstreetmap.org/"
    at_home.page.route(f"{tiles}**", lambda route: route.fulfill(status=204))
    at_home.page.get_by_role("button", name="Layers").click()
    at_home.page.get_by_text("Street map").click()
    link = at_home.map("plan-proposal").get_by_role("link", name="OpenStreetMap")
    expect(link).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    expect(link).to_have_attribute("target", "_blank")
    at_home.page.goto("about:blank")  # so that no more tiles are asked for
    at_home.trouble[:] = [one for one in at_home.trouble if not one.startswith(tiles)]
