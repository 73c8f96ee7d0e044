import itertools

import networkx as nx
import numpy as np
import pytest

from benchmarks.distances import ours_and_routed
from facloc.network import graph, shortest
from facloc.network.graph import RoadNetwork, by_networkx
from facloc.network.shortest import Arcs, by_scipy
from facloc.network.sphere import great_circle_km, great_circle_matrix
from facloc.regions.cases import load_region
from tests.towns import IDS, KM, write_towns


@pytest.mark.parametrize("most_shortcuts", [-1, 12, 10_000], ids=["plain", "a core", "no core"])
@pytest.mark.parametrize("seed", range(3))
def test_networkx_and_scipy_find_the_same_distances(monkeypatch, most_shortcuts, seed):
    monkeypatch.setattr(shortest, "FEWEST_SOURCES", 1)
    monkeypatch.setattr(shortest, "MOST_SHORTCUTS", most_shortcuts)
    random = np.random.default_rng(seed)
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(18, 18)).to_directed()
    # Dropped arcs leave one-way streets and dead ends; some lengths are zero, and many tie.
    ends = np.array(grid.edges)[random.random(len(grid.edges)) < 0.7]
    arcs = Arcs(len(grid), *ends.T, random.integers(0, 9, len(ends)) / 10).shortest()
    model = nx.create_empty_copy(grid)
    model.add_weighted_edges_from(zip(arcs.tail, arcs.head, arcs.travel, strict=True))
    many, few = random.permutation(len(grid))[:200], random.permutation(len(grid))[:40]
    for origins, destinations in ((many, few), (few, many)):
        expected = by_networkx(model, origins, destinations)
        assert np.isinf(expected).any()
        np.testing.assert_array_equal(by_scipy(arcs, origins, destinations), expected)


@pytest.fixture(params=[10**9, 0], ids=["networkx", "scipy"])
def either_library(request, monkeypatch):
    monkeypatch.setattr(graph, "LARGEST_FOR_NETWORKX", request.param)


def test_distances_and_routes_follow_the_road(tmp_path, either_library):
    network = RoadNetwork(load_region(write_towns(tmp_path, island=True)))
    np.testing.assert_array_equal(network.travel(IDS, IDS), abs(np.subtract.outer(KM, KM)))
    assert network.route("04", "01") == ("04", "03", "02", "01")
    assert network.route("08", "01") == ()
    assert network.reaches(["08", "07", "01"], ["01"]).tolist() == [False, True, True]
    assert len(set(network.parts([*IDS, "08"]))) == 2


def test_routes_are_shortest_and_stretches_hold_each_of_their_links_once(either_library):
    region = load_region("espirito-santo")
    network, places = RoadNetwork(region), region.places.id
    pairs = list(zip(places[5:], itertools.cycle(places[:5])))
    routes, travel = network.routes(pairs), network.travel(places, places[:5])
    for row, pair in enumerate(pairs):
        length = sum(network.link_travel(*link) for link in itertools.pairwise(routes[pair]))
        assert length == pytest.approx(travel[row + 5, row % 5])

    def links(paths):
        return [tuple(sorted(link)) for path in paths for link in itertools.pairwise(path)]

    assert sorted(links(network.stretches(pairs))) == sorted(set(links(routes.values())))


def test_the_matrix_of_great_circles_agrees_with_the_haversine():
    points = np.random.default_rng(0).uniform((-80, -180), (80, 180), (400, 2))
    matrix = great_circle_matrix(points, points)
    np.testing.assert_allclose(matrix, great_circle_km(points[:, None], points), atol=2e-6)
    assert (matrix == matrix.T).all()


def test_espirito_santo_is_close_to_routed_distances(test_data):
    ours, routed = ours_and_routed(test_data)
    assert len(ours) > 700
    assert np.abs(ours / routed - 1).mean() <= 0.05
