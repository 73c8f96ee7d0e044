"""A planner brings files as they are, and reaches today against proposed."""

import re

import networkx as nx
from playwright.sync_api import expect


def test_bahia_with_tabnet_and_the_inss_list(at_home, test_data):
    planner, folder = at_home, test_data / "spreadsheets"
    planner.choose("Region", "Bahia")
    expect(planner.page.get_by_text("population is of mixed years")).to_be_visible()
    planner.go_to("Use your own data")
    planner.drop(folder / "tabnet_sih_dec2019_latin1.csv", folder / "inss_unidades_organicas.csv")
    expect(planner.alerts.first).to_contain_text("Several columns could be “Demand”")
    expect(planner.page.get_by_role("button", name="Use this data")).to_be_disabled()
    planner.choose("Demand", "Internações")
    planner.press("Use this data")
    # Bahia's rows add up to 66,477 admissions, and its 131 agencies are in 116 towns.
    expect(planner.headline).to_contain_text("same 116 sites, the average trip for 66,477")
    expect(planner.headline).to_contain_text("today")
    expect(planner.badge).to_contain_text("Proven best")
    expect(planner.page.get_by_text("population is of mixed years")).to_have_count(0)
    planner.go_to("Who is in reach?")
    expect(planner.headline).to_contain_text("66,477")


def test_porto_alegre_from_the_grid_and_openstreetmap(planner, server, test_data):
    planner.visit(f"{server.url}/own_data")
    planner.drop(test_data / "osm" / "poa.osm.pbf", test_data / "osm" / "poa_hexgrid.csv")
    planner.choose("Facilities today", "healthcare")
    expect(
        planner.page.get_by_text(re.compile(r"in 1,227 places; \d+ sites today"))
    ).to_be_visible()
    planner.press("Use this data")
    expect(planner.headline).to_contain_text(re.compile(r"falls from .* km today to"))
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


def test_a_graph_of_footways_can_be_walked(planner, server, tmp_path):
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": 10.0, "y": 1.0}), (2, {"x": 10.01, "y": 1.0})])
    graph.add_edge(1, 2, highway="footway", length=1200.0)
    nx.write_graphml(graph, paths := tmp_path / "paths.graphml")
    (towns := tmp_path / "towns.csv").write_text("name,lat,lon,people\nA,1,10,5\nB,1,10.01,7\n")
    planner.visit(f"{server.url}/own_data")
    planner.drop(towns, paths)
    expect(planner.alerts.first).to_contain_text("only highway=footway")
    planner.choose("By", "Walking")
    planner.press("Use this data")
    expect(planner.headline).to_contain_text("12 people")
