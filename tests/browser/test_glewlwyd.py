"""Sign-in and sign-out against a real provider."""

from playwright.sync_api import expect

from tests.browser.glewlwyd import glewlwyd
from tests.browser.hosted import ALLOWED, hosted
from tests.browser.test_sign_in import shows_only


def test_in_with_a_password_and_out_of_both(new_planner, tmp_path):
    with glewlwyd(tmp_path) as provider, hosted(tmp_path, provider.issuer, "/facloc") as site:
        provider.add_client(site.url)
        password, planner = (
            provider.add_user("planner", ALLOWED),
            new_planner(ignore_https_errors=True),
        )
        page = planner.page

        def click(name):
            page.get_by_role("button", name=name).first.click()

        planner.visit(f"{site.url}/start")
        click("Sign in")
        page.locator("#username").fill("planner")
        page.locator("#password").fill(password)
        page.keyboard.press("Enter")
        page.get_by_role("checkbox").check()
        with page.expect_response("**/auth/scheme/*"):
            click("Grant access")
        click("Continue")
        expect(planner.sidebar).to_contain_text(f"Signed in as {ALLOWED}")

        click("Sign out")
        expect(page.get_by_text("The client facloc wishes you to close")).to_be_visible()
        click("Logout")
        expect(page.get_by_text("Session closed")).to_be_visible()
        planner.visit(f"{site.url}/start")
        shows_only(planner, "Sign in to facloc")
        click("Sign in")
        expect(page.locator("#password")).to_be_visible()
    assert "Traceback" not in site.log.read_text()
