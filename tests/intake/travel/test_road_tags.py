"""The same roads give the same travel in every format."""

import io
import json
import zipfile

import geopandas as gpd
import networkx as nx
import pyogrio
import pytest

from facloc import InputError
from facloc.intake.source import Source
from facloc.regions import matrix_cache
from facloc.regions.connecting import maps
from tests.travel import connected, extract, layer, lon_lat, problem_of, region_of, said

# A and B are 2 km apart by the street under test, and 4 km by the way round.
ENDS = region_of({"A": (0, 0), "B": (2, 0)})
NODES = {1: (0, 0), 2: (1, 0), 3: (2, 0), 4: (2, 1), 5: (0, 1)}
STREET, ROUND = [1, 2, 3], [3, 4, 5, 1]
PLAIN = {"highway": "residential"}


def as_osm(tags):
    return extract(NODES, (STREET, tags), (ROUND, {}))


def as_columns(tags, others=PLAIN):
    return layer([*map(NODES.get, STREET), tags], [*map(NODES.get, ROUND), others])


def as_graph(tags, graph_type=nx.MultiDiGraph):
    """As OSMnx has it: an edge for each direction that `oneway` and `junction` allow."""
    graph = graph_type(crs="epsg:4326")
    for node in (1, 3):
        x, y = lon_lat(*NODES[node])
        graph.add_node(node, x=x, y=y)
    for nodes, its, metres in ((STREET, tags, 2000), (ROUND, PLAIN, 4000)):
        one_way = its.get("oneway") in ("yes", "-1") or its.get("junction") == "roundabout"
        along = nodes[::-1] if its.get("oneway") == "-1" else nodes
        for order in [along] if one_way or not graph.is_directed() else [along, along[::-1]]:
            line = ", ".join("{} {}".format(*lon_lat(*NODES[node])) for node in order)
            known = {"osmid": metres, "length": metres, "oneway": one_way, "from": order[0]}
            known |= {"reversed": order is not along, "geometry": f"LINESTRING ({line})"}
            graph.add_edge(order[0], order[-1], **{k: str(v) for k, v in (its | known).items()})
    file = io.BytesIO()
    nx.write_graphml(graph, file)
    return Source("town.graphml", file.getvalue())


def by_gdal(source, folder, suffix=".gpkg"):
    """GDAL's own conversion, which packs most tags into `other_tags`."""
    (folder / source.name).write_bytes(source.content)
    return saved(pyogrio.read_dataframe(folder / source.name, layer="lines"), folder, suffix)


def saved(frame, folder, suffix):
    frame.to_file(folder / f"roads{suffix}")
    if suffix != ".shp":
        return Source(f"roads{suffix}", (folder / f"roads{suffix}").read_bytes())
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for part in folder.glob("roads.*"):
            archive.write(part, part.name)
    return Source("roads.zip", content.getvalue())


def trips(source, **options):
    travel = problem_of(ENDS, source, **options).travel
    return round(travel[0, 1], 2), round(travel[1, 0], 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tags", "by_car", "on_foot"),
    [
        ({}, (2, 2), (2, 2)),
        ({"highway": "steps"}, (4, 4), (2, 2)),
        ({"highway": "footway"}, (4, 4), (2, 2)),
        ({"highway": "cycleway"}, (4, 4), (4, 4)),
        ({"highway": "pedestrian", "motor_vehicle": "yes"}, (2, 2), (2, 2)),
        ({"highway": "motorway", "oneway": "yes"}, (2, 4), (4, 4)),
        *(
            ({"highway": closed}, (4, 4), (4, 4))
            for closed in ("proposed", "construction", "abandoned", "raceway", "unheard_of")
        ),
        ({"access": "no"}, (4, 4), (4, 4)),
        ({"access": "private", "foot": "yes"}, (4, 4), (2, 2)),
        ({"junction": "roundabout"}, (2, 4), (2, 2)),
        ({"oneway": "-1"}, (4, 2), (2, 2)),
        ({"oneway": "reversible"}, (4, 4), (2, 2)),
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, (2, 2), (2, 2)),
        ({"motor_vehicle:forward": "no"}, (4, 2), (2, 2)),
        ({"oneway:foot": "yes"}, (2, 2), (2, 4)),
    ],
    ids=str,
)
def test_every_format_gives_the_same_trips(tags, by_car, on_foot, tmp_path):
    tags = PLAIN | tags
    sources = [as_osm(tags), as_columns(tags | {"osm_id": 1}), by_gdal(as_osm(tags), tmp_path)]
    if tags.get("oneway") != "reversible":  # OSMnx keeps only true or false
        sources.append(as_graph(tags))
    for source in sources:
        assert (trips(source), trips(source, mode="walk")) == (by_car, on_foot), source.name


@pytest.mark.parametrize("highway", ["footway;steps", "residential; steps", "sidewalk", "crossing"])
def test_a_footway_by_another_name_is_for_walkers_with_or_without_an_id(highway):
    for source in (as_columns({"highway": highway}), as_osm({"highway": highway})):
        assert (trips(source), trips(source, mode="walk")) == ((4, 4), (2, 2))


def test_every_format_gives_the_same_minutes_and_says_the_same(tmp_path):
    tags = PLAIN | {"source:maxspeed": "sign", "maxspeed:backward": "40", "maxspeed": "60"}
    for write in (as_osm, as_graph, as_columns, lambda its: by_gdal(as_osm(its), tmp_path)):
        assert trips(write(tags), unit="min") == (2, 3)
        connection = connected(ENDS, write(PLAIN | {"access": "no"}))
        sentence = "1 line is left out because cars cannot use it: access=no (1)."
        assert sentence in said(connection)
        assert sentence in [one["en"] for one in connection.region.about.caveats]


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"highway": ["residential", "steps"]}, (9.6, 9.6)),
        ({"highway": ["primary", "service"]}, (8, 8)),
        (PLAIN | {"access": ["yes", "no"]}, (9.6, 9.6)),
        (PLAIN | {"maxspeed": ["60", "40"]}, (3, 3)),
        (PLAIN | {"maxspeed": "60", "speed_kph": 30}, (4, 4)),
    ],
)
def test_ways_that_osmnx_joined_are_as_strict_as_the_strictest(tags, expected):
    as_text = {key: str(value) for key, value in tags.items()}
    for source in (as_graph(tags), as_columns(tags), as_columns(as_text)):
        assert trips(source, unit="min") == expected


def test_a_layer_s_own_speed_outranks_its_limit_where_it_has_one():
    assert trips(as_columns({"maxspeed": 60, "velocidade": 40}), unit="min") == (3, 3)
    assert trips(as_columns({"maxspeed": 60}, {"velocidade": 10}), unit="min") == (2, 2)


def test_an_undirected_graph_keeps_its_one_way_streets():
    assert trips(as_graph(PLAIN | {"oneway": "-1"}, nx.MultiGraph)) == (4, 2)


def test_a_graph_of_footways_is_refused_for_cars_with_the_reason():
    paths = Source("walk.graphml", as_graph(PLAIN).content.replace(b"residential", b"footway"))
    with pytest.raises(InputError, match=r"only highway=footway \(2\)"):
        connected(ENDS, paths)


def test_geofabrik_s_classes_and_letters():
    def geofabrik(fclass, oneway="B", other="B"):
        row = {"osm_id": "1", "maxspeed": 0, "bridge": "F", "tunnel": "F"}
        street = row | {"fclass": fclass, "oneway": oneway}
        return as_columns(street, row | {"fclass": "residential", "oneway": other})

    assert trips(geofabrik("track_grade3"), unit="min") == (8, 8)
    assert trips(geofabrik("unknown"), unit="min") == (4, 4)
    assert trips(geofabrik("primary", "F", other="F")) == (2, 4)
    [credit] = connected(ENDS, geofabrik("primary")).region.about.sources
    assert credit["en"].endswith("https://www.openstreetmap.org/copyright")


def test_a_planner_s_own_classes_and_rows_are_roads_but_rivers_are_not(tmp_path):
    assert trips(as_columns({"highway": "BR-101"})) == (2, 2)
    assert trips(as_columns({"highway": "Proposed"})) == (4, 4)
    assert trips(as_columns({}, PLAIN | {"osm_id": 7})) == (2, 2)
    assert not connected(ENDS, as_columns(PLAIN)).region.about.sources
    river = as_osm({"highway": "x"}).content.replace(b'"highway" v="x"', b'"waterway" v="river"')
    assert trips(by_gdal(Source("town.osm", river), tmp_path)) == (4, 4)


@pytest.mark.parametrize("packed", ['"bridge"=>"yes"', json.dumps({"bridge": "yes"})])
def test_a_bridge_in_the_packed_tags_is_not_joined_to_the_road_below(packed):
    roads = layer([(-1, 0), (1, 0), (1, 1), (0, 1)], [(0, -1), (0, 1), {"other_tags": packed}])
    travel = problem_of(region_of({"W": (-1, 0), "S": (0, -1)}), roads).travel
    assert travel[0, 1] == pytest.approx(6, abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*(truncated|laundered)")
def test_what_a_shapefile_cuts_short_is_read_or_reported(tmp_path):
    frame = gpd.read_file(io.BytesIO(as_columns(PLAIN | {"motor_vehicle": "no"}).content))
    assert trips(saved(frame, tmp_path, ".shp")) == (4, 4)
    wordy = by_gdal(as_osm({"junction": "roundabout", "surface": "x" * 250}), tmp_path, ".shp")
    assert trips(wordy) == (2, 4)
    assert "1 row has its other_tags cut short" in said(connected(ENDS, wordy))


def test_a_kept_matrix_is_not_served_for_another_reading_of_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(matrix_cache, "SECONDS_WORTH_KEEPING", 0)
    monkeypatch.setattr(matrix_cache, "_folder", tmp_path)
    ends, source = region_of({"West": (0, 0), "East": (2, 0)}), as_graph({"highway": "steps"})
    with monkeypatch.context() as lenient:
        lenient.setattr("facloc.intake.travel.osm_tags._is_usually_open", lambda *_: True)
        assert problem_of(ends, source).travel[0, 1] == pytest.approx(2)
    assert list(tmp_path.glob("*.npy"))
    maps.from_map.cache_clear()  # as a restart does
    maps._drawn.cache_clear()
    assert problem_of(ends, source).travel[0, 1] == pytest.approx(4)
