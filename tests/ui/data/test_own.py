"""A planner brings files as they are, and reaches today against proposed."""

from pathlib import Path

import networkx as nx
import pytest

GUESSES = Path(__file__).parents[2] / "intake" / "guesses"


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


def test_both_typos_of_a_workbook_are_named_at_once_and_mended_on_their_cards(page):
    page.visit("own_data")
    page.drop(GUESSES / "county-two-typos.xlsx")
    assert page.headline == "A new region from your files"
    towns, minutes = page.alerts[:2]
    assert "Towns, row 5: Population is “4OOO”" in towns
    assert "Travel minutes, row 3: Njoro is “3O”" in minutes
    page.enter("Row 3, column Njoro", "30")
    page.enter("Row 5, column Population", "4000")
    page.press("Use this data")
    # Molo, Njoro, Gilgil and Subukia: (3000 × 50 + 2000 × 25 + 4000 × 30 + 1000 × 45) / 21,000.
    assert "21,000 people" in page.headline
    assert "17.4 min" in page.headline


def test_every_filter_stays_in_sight_and_a_question_has_one_field(page, tmp_path):
    rows = [
        f"{town},{year},{kind},{count}"
        for town in ("Serra", "Viana")
        for year, count in ((2021, 100), (2022, 7))
        for kind in ("dengue", "zika")
    ]
    (cases := tmp_path / "cases.csv").write_text("\n".join(["town,year,disease,cases", *rows]))
    page.visit("own_data")
    page.drop(cases)
    page.choose("Keep only rows where year is", "2022")
    page.unfold("More columns and options")
    page.choose("Keep only rows where", "disease")
    page.choose("Keep only rows where disease is", "zika")
    page.reload()
    assert page.field("Keep only rows where year is").values == ["2022"]
    assert page.field("Keep only rows where disease is").values == ["zika"]
    assert "2 rows used." in page.text
    assert "Totals: 14 (cases)" in page.text


@pytest.mark.parametrize(
    ("files", "label", "answer"),
    [
        (["garbled-names-a.zip"], "Encoding", "cp1251"),
        (
            ["four-places.csv", "unit-against-coordinates-a.csv"],
            "The file's numbers are in",
            "metres",
        ),
    ],
)
def test_a_doubt_about_a_file_is_settled_on_its_card(page, files, label, answer):
    page.visit("own_data")
    page.drop(*(GUESSES / name for name in files))
    before = page.alerts
    page.choose(label, answer)
    assert before[0] not in page.alerts
    assert not page.field("Use this data").disabled


def test_a_choice_that_comes_back_under_its_old_label_changes_nothing(page):
    page.visit("own_data")
    page.drop(GUESSES / "four-places.csv", GUESSES / "unit-against-coordinates-a.csv")
    before = page.alerts
    page.enter("The file's numbers are in", "An earlier wording")
    assert page.alerts == before


def test_a_matrix_with_no_sign_but_its_labels_gives_the_trips(page, tmp_path):
    files = {
        "towns.csv": "name,lat,lon,people\nAlto,1,10,100\nBaixo,1,10.1,300\nCerro,1,10.2,100",
        "clinics.csv": "clinic,town\nNorth,Alto\nSouth,Cerro",
        "export.csv": "town,North,South\nAlto,2,30\nBaixo,14,16\nCerro,30,6",
    }
    for name, rows in files.items():
        (tmp_path / name).write_text(rows)
    page.visit("own_data")
    page.drop(*(tmp_path / name for name in files))
    page.press("Use this data")
    assert "10.0 km" in page.headline  # (100 × 2 + 300 × 14 + 100 × 6) / 500
