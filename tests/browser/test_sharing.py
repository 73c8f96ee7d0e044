"""Two planners who have signed in, and an administrator beside the running server."""

from playwright.sync_api import expect

from facloc import PMedian
from facloc.studies.backup import back_up
from facloc.studies.restore import restore_from
from facloc.studies.store import Store
from tests.browser.hosted import ALLOWED, CONSULTANT, hosted, provider
from tests.browser.test_sign_in import sign_in
from tests.towns import solved


def test_a_study_is_shared_taken_back_deleted_and_restored(new_planner, towns, tmp_path):
    with provider() as issuer, hosted(tmp_path, issuer, "") as site:
        store = Store(site.home).seen_by(ALLOWED)
        scenario = solved(towns, PMedian(p=2), "Two sites", store=store).scenario
        link = f"{site.url}/studies?study={store.create_study('Clinics', [scenario]).id}"
        owner, guest = (new_planner(ignore_https_errors=True) for _ in range(2))
        for planner, name in ((owner, ALLOWED), (guest, CONSULTANT)):
            planner.visit(f"{site.url}/start")
            sign_in(planner, name)
            planner.visit(link)
        expect(guest.alerts).to_contain_text("not shared with you")

        owner.press("Share")
        owner.enter("E-mail address", CONSULTANT.upper())
        expect(owner.page.get_by_text("Can view")).to_be_visible()
        guest.visit(link)
        expect(guest.headline.first).to_have_text("Clinics")
        expect(guest.page.get_by_role("button", name="Delete")).to_have_count(0)

        editor = new_planner(tab_of=guest)
        editor.visit(link.replace("/studies", "/own_data"))
        editor.press("Demand by place")
        rows = editor.page.get_by_test_id("stDataFrame")
        expect(rows.first).to_be_visible()

        owner.press("Remove")
        editor.press("Português")
        expect(editor.alerts.first).to_contain_text("no longer shared with you")
        expect(rows).to_have_count(0)
        guest.press("Duplicate the study")
        expect(guest.alerts).to_contain_text("no longer shared with you")
        expect(guest.page.get_by_text("Two sites")).to_have_count(0)
        assert store.seen_by(CONSULTANT).studies() == []

        back_up(site.home, tmp_path / "backup")
        owner.page.keyboard.press("Escape")
        owner.press("Delete the study")
        expect(owner.page.get_by_text("This study is deleted.")).to_be_visible()
        restore_from(tmp_path / "backup", site.home)
        owner.visit(link)
        expect(owner.page.get_by_text("Two sites")).to_be_visible()
    assert "Traceback" not in site.log.read_text()
