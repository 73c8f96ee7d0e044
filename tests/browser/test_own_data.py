"""A planner brings files as they are, and reaches today against proposed."""

import re
from pathlib import Path

from playwright.sync_api import expect


def test_porto_alegre_from_the_grid_and_openstreetmap(planner, server, test_data):
    planner.visit(f"{server.url}/own_data")
    planner.drop(test_data / "osm" / "poa.osm.pbf", test_data / "osm" / "poa_hexgrid.csv")
    planner.choose("Facilities today", "healthcare")
    expect(
        planner.page.get_by_text(re.compile(r"in 1,227 places; \d+ sites today"))
    ).to_be_visible()
    planner.press("Use this data")
    expect(planner.headline).to_contain_text(re.compile(r"shortens the trip by .* km on average"))
    for side in ("today", "proposal"):
        expect(planner.map(f"plan-{side}").locator("canvas").first).to_be_visible()


def test_a_failed_upload_changes_nothing_and_can_be_mended_in_place(at_home, tmp_path):
    planner, path = at_home, tmp_path / "*x* towns.csv"
    path.write_text("name,lat,lon,people\n=1+1,1,10,-5\n</script>,1,10.1,7\n", encoding="utf-8")
    planner.go_to("Use your own data")
    assert (
        planner.download("Places, as a new region", fold="Templates to fill in").count(b"\n") == 4
    )
    planner.drop(path)
    expect(planner.alerts.first).to_contain_text("*x* towns.csv, row 2")
    planner.page.set_viewport_size({"width": 820, "height": 1180})
    check, card = (planner.page.locator(f".st-key-uploads-{part}") for part in ("check", "files"))
    assert check.bounding_box()["y"] < card.bounding_box()["y"]
    planner.page.set_viewport_size({"width": 1366, "height": 768})
    planner.go_to("Where should they be?")
    expect(planner.headline).to_contain_text("27 sites")

    planner.go_to("Use your own data")
    planner.page.get_by_text("See and edit the rows").click()
    planner.settle()
    planner.edit_cell(row=0, column=-1, value="5")
    planner.page.get_by_test_id("stDataFrame").hover()
    planner.page.get_by_role("button", name="Add a row").hover()  # Streamlit says "Add row"
    expect(planner.page.get_by_test_id("stTooltipContent")).to_have_text("Add a row")
    planner.press("Use this data")
    expect(planner.headline).to_contain_text("for 12 people")
    expect(planner.site("</script>")).to_be_visible()


def test_dropped_files_outlast_a_refresh(planner, server, tmp_path):
    (path := tmp_path / "towns.csv").write_text("name,lat,lon,people\nA,1,10,5\nB,1,10.1,7\n")
    planner.visit(f"{server.url}/own_data")
    planner.drop(path)
    planner.page.wait_for_url(re.compile("files="))
    planner.page.reload()
    expect(planner.page.get_by_text("12 people in 2 places")).to_be_visible()


def test_one_workbook_gives_a_capacity_plan_on_the_planner_s_own_figures(planner, server):
    planner.visit(f"{server.url}/own_data")
    planner.drop(Path(__file__).parents[1] / "intake" / "guesses" / "county.xlsx")
    expect(planner.headline).to_have_text("A new region from your files")
    planner.press("Use this data")
    planner.choose("Aim", "Least travel, within capacity")
    planner.enter("Capacity of the 3 sites without one", 3500)
    # Gilgil's 4,000 people fit in no new site, and Naivasha's 9,000 cannot take them beside its own
    # 6,000. So they go to Nakuru, and Molo and Njoro open: (4000 × 40 + 1000 × 45) / 21,000 min.
    expect(planner.headline).to_contain_text("Opening Molo and Njoro")
    expect(planner.headline).to_contain_text("to 9.8 min")
