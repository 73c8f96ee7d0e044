import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import connected_components, dijkstra

from facloc import load_case
from facloc.core.brazil import STATE_CODES
from facloc.network.sphere import great_circle_km
from facloc.regions.state_roads import FOLDER, state_roads, travel_caveats
from scripts.highways import as_matrix

NUMBER = {code: number for number, (code, _) in STATE_CODES.items()}
MANAUS, TEFE = "1302603", "1304203"


def network(code):
    roads = state_roads(code, ())
    points = pd.DataFrame(roads.junctions.model_dump()).set_index("id")
    return points, pd.DataFrame(roads.links.model_dump())


def travel(network, unit, starts, ends):
    points, links = network
    graph = as_matrix(links, points.index, links[unit])
    found = dijkstra(graph, indices=[points.index.get_loc(start) for start in starts])
    return found[:, [points.index.get_loc(end) for end in ends]]


@pytest.fixture(scope="module")
def brazil():
    return network("BR")


def test_every_seat_is_connected(brazil):
    points, links = brazil
    assert points.index.str.isdigit().sum() == 5570
    assert connected_components(as_matrix(links, points.index, links["km"]))[0] == 1


def test_no_link_is_shorter_than_the_straight_line_or_faster_than_a_car(brazil):
    points, links = brazil
    ends = (points.loc[links[side], ["lat", "lon"]].to_numpy() for side in ("start", "end"))
    assert (links["km"] >= great_circle_km(*ends) - 0.01).all()
    assert (links["minutes"] >= links["km"] / 2 - 0.01).all()


@pytest.mark.parametrize("code", ["AM", "PA", "PE", "ES", "GO"])
@pytest.mark.parametrize("unit", ["km", "minutes"])
def test_a_state_has_the_travel_of_all_brazil(brazil, code, unit):
    seats = brazil[0].index[brazil[0].index.str.startswith(NUMBER[code])]
    np.testing.assert_allclose(
        travel(network(code), unit, seats[::8], seats), travel(brazil, unit, seats[::8], seats)
    )


def test_espirito_santo_has_the_travel_of_all_brazil(brazil):
    problem = load_case("espirito-santo")
    expected = travel(brazil, "km", problem.place_ids[::8], problem.site_ids)
    np.testing.assert_allclose(problem.travel[::8], expected)


def test_tefe_is_reached_only_by_river(brazil):
    links = brazil[1]
    assert set(links.loc[(links["start"] == TEFE) | (links["end"] == TEFE), "kind"]) == {"boat"}
    # It is 520 km from Manaus as the crow flies, which a car would drive in under 9 hours.
    assert travel(brazil, "minutes", [MANAUS], [TEFE]).item() > 9 * 60


def test_routes_from_another_source_are_matched(brazil, test_data):
    path = test_data / "road-distances" / "rondonia_sample.csv"
    trips = pd.read_csv(path, dtype={"start": str, "end": str})
    for unit in ("km", "minutes"):
        ours = travel(brazil, unit, trips["start"], trips["end"]).diagonal()
        assert (ours / trips[unit] - 1).abs().mean() < 0.065


def test_a_state_quotes_its_own_error_or_says_that_it_cannot():
    bahia = pd.read_csv(FOLDER / "errors.csv", index_col=0).loc["BA"]
    _, (_, error, short), _ = travel_caveats("BA")
    assert f"{bahia['km']:.1%} in km and {bahia['minutes']:.1%} in minutes" in error["en"]
    assert f"{bahia['short_km']:.1%} nos km".replace(".", ",") in short["pt"]
    assert "Too few routed trips are" in travel_caveats("DF")[1][1]["en"]
    assert "Too few routed trips under 50 km" in travel_caveats("AM")[1][2]["en"]


def test_espirito_santo_quotes_the_errors_of_its_state():
    caveats = load_case("espirito-santo").region.about.caveats
    assert all(caveat in caveats for caveat in travel_caveats("ES")[1])
