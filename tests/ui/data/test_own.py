"""A planner brings files as they are, and reaches today against proposed."""

import networkx as nx


def test_bahia_with_tabnet_and_the_inss_list(home, test_data):
    folder = test_data / "spreadsheets"
    home.choose("Region", "Bahia")
    assert "14,141,626" in home.headline
    home.go_to("Use your own data")
    home.drop(folder / "tabnet_sih_dec2019_latin1.csv", folder / "inss_unidades_organicas.csv")
    assert "Several columns could be “Demand”" in home.alerts[0]
    assert home.field("Use this data").disabled
    home.choose("Demand", "Internações")
    home.press("Use this data")
    # Bahia's rows add up to 66,477 admissions, and its 131 agencies are in 116 towns.
    assert "same 116 sites, the average trip for 66,477" in home.headline
    assert "today" in home.headline
    assert "Proven best" in home.badge
    assert "14,141,626" not in home.headline
    home.go_to("Who is in reach?")
    assert "66,477" in home.headline


def test_a_graph_of_footways_can_be_walked(page, tmp_path):
    graph = nx.MultiGraph(crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": 10.0, "y": 1.0}), (2, {"x": 10.01, "y": 1.0})])
    graph.add_edge(1, 2, highway="footway", length=1200.0)
    nx.write_graphml(graph, paths := tmp_path / "paths.graphml")
    (towns := tmp_path / "towns.csv").write_text("name,lat,lon,people\nA,1,10,5\nB,1,10.01,7\n")
    page.visit("own_data")
    page.drop(towns, paths)
    assert "only highway=footway" in page.alerts[0]
    page.choose("By", "Walking")
    page.press("Use this data")
    assert "12 people" in page.headline
