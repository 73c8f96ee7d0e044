from playwright.sync_api import expect


def test_sao_paulos_tracts_go_from_files_to_an_export_with_no_matrix(planner, server, test_data):
    files = (test_data / "geo" / f"sao_paulo_{name}.csv" for name in ("tracts_2010", "clinics"))
    planner.visit(f"{server.url}/own_data")
    planner.drop(*files)
    planner.press("Use this data")
    expect(planner.headline).to_contain_text("With 457 sites instead of 455")
    expect(planner.map("plan-proposal").locator(".site.new")).to_have_count(2)
    planner.press("Export")
    assert len(planner.download("Places (CSV)").splitlines()) == 1 + 18_363
    planner.page.keyboard.press("Escape")
    planner.go_to("Where are the gaps?")
    expect(planner.headline).to_contain_text("Shortfall within 2 km")
    expect(planner.page.get_by_test_id("stDataFrame")).to_be_visible()
    assert not [one for one in server.home.glob("matrices/*") if one.stat().st_size > 1e9]
