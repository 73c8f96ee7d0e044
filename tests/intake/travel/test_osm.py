import csv
import math
import re

import numpy as np
import osmium
import pytest

from facloc import InputError
from facloc.core.region import Places, Sites
from facloc.intake.source import Source
from facloc.intake.travel.osm_tags import speed_in
from facloc.network.sphere import great_circle_km
from facloc.regions.connect import travel_kind
from tests.travel import connected, extract, problem_of, region_of, said

# A and B are 2 km apart by the street under test, and 4 km by the way round.
ENDS = region_of({"A": (0, 0), "B": (2, 0)})
NODES = {1: (0, 0), 2: (1, 0), 3: (2, 0), 4: (2, 1), 5: (0, 1)}


def there_and_back(tags, gate=None, **options):
    nodes = NODES | {2: (1, 0, gate or {})}
    travel = problem_of(
        ENDS, extract(nodes, ([1, 2, 3], tags), ([3, 4, 5, 1], {})), **options
    ).travel
    return round(travel[0, 1], 3), round(travel[1, 0], 3)


@pytest.mark.parametrize(
    ("tags", "by_car", "on_foot"),
    [
        ({}, (2, 2), (2, 2)),
        ({"oneway": "yes"}, (2, 4), (2, 2)),
        ({"oneway": "-1"}, (4, 2), (2, 2)),
        ({"oneway": "reversible"}, (4, 4), (2, 2)),
        ({"oneway": "yes", "oneway:motor_vehicle": "no"}, (2, 2), (2, 2)),
        ({"oneway:foot": "yes"}, (2, 2), (2, 4)),
        ({"junction": "roundabout"}, (2, 4), (2, 2)),
        ({"highway": "motorway"}, (2, 4), (4, 4)),
        ({"highway": "motorway", "oneway": "no"}, (2, 2), (4, 4)),
        ({"highway": "footway"}, (4, 4), (2, 2)),
        ({"highway": "footway", "access": "yes"}, (4, 4), (2, 2)),
        ({"highway": "pedestrian", "motor_vehicle": "yes"}, (2, 2), (2, 2)),
        ({"highway": "construction"}, (4, 4), (4, 4)),
        ({"access": "private"}, (4, 4), (4, 4)),
        ({"access": "destination"}, (2, 2), (2, 2)),
        ({"access": "no", "foot": "yes"}, (4, 4), (2, 2)),
        ({"access": "no", "vehicle": "yes"}, (2, 2), (4, 4)),
        ({"motor_vehicle": "no", "motorcar": "yes"}, (2, 2), (2, 2)),
        ({"motor_vehicle:backward": "no"}, (2, 4), (2, 2)),
    ],
)
def test_ways_are_used_as_their_tags_allow(tags, by_car, on_foot):
    assert there_and_back(tags) == by_car
    assert there_and_back(tags, mode="walk") == on_foot


@pytest.mark.parametrize(
    ("gate", "by_car", "on_foot"),
    [
        ({"barrier": "bollard"}, 4, 2),
        ({"barrier": "bollard", "motorcar": "yes"}, 2, 2),
        ({"barrier": "toll_booth"}, 2, 2),
        ({"barrier": "gate"}, 2, 2),
        ({"barrier": "gate", "access": "private"}, 4, 4),
        ({"barrier": "gate", "locked": "yes"}, 4, 4),
        ({"barrier": "fence"}, 4, 4),
    ],
)
def test_barriers_stop_those_they_are_for(gate, by_car, on_foot):
    assert there_and_back({}, gate)[0] == by_car
    assert there_and_back({}, gate, mode="walk")[0] == on_foot


def test_minutes_come_from_the_limit_or_else_from_a_stated_assumption():
    assert there_and_back({"maxspeed": "60", "maxspeed:backward": "40"}, unit="min") == (2, 3)
    assert there_and_back({"maxspeed": "BR:urban"}, unit="min") == (4.8, 4.8)
    assert there_and_back({}, unit="min", speed_kph=20) == (6, 6)
    assert there_and_back({"maxspeed": "60"}, unit="min", mode="walk", speed_kph=4) == (30, 30)
    about = connected(ENDS, extract(NODES, ([1, 2, 3], {})), unit="min").region.about
    assert "assumed speeds" in about.caution["en"]
    assert "OpenStreetMap contributors" in about.sources[0]["en"]


def test_speed_limits_are_read_in_their_unit():
    assert speed_in("50 mph") == pytest.approx(80.4672)
    assert (speed_in("60;40"), speed_in("80 km/h")) == (40, 80)
    assert all(math.isnan(speed_in(word)) for word in ("none", "signals", "0", ""))


def test_a_bridge_is_not_joined_to_what_it_crosses():
    nodes = {1: (-1, 0), 2: (1, 0), 3: (0, -1), 4: (0, 1), 5: (1, 1)}
    town = extract(nodes, ([1, 2, 5, 4], {}), ([3, 4], {"bridge": "yes"}))
    travel = problem_of(region_of({"W": (-1, 0), "S": (0, -1)}), town).travel
    assert travel[0, 1] == pytest.approx(6, abs=1e-3)


def test_an_editor_s_negative_ids_and_nodes_beyond_the_edge_do_no_harm():
    drawn = extract({-1: (0, 0), -2: (2, 0)}, ([-1, -2], {}))
    clipped = extract(NODES, ([1, 99, 3], {}), ([98, 3, 4, 5, 1], {}))
    assert problem_of(ENDS, drawn).travel[0, 1] == pytest.approx(2, abs=1e-3)
    assert problem_of(ENDS, clipped).travel[0, 1] == pytest.approx(4, abs=1e-3)


def town(edit=lambda xml: xml):
    xml = extract(NODES, ([1, 2, 3], {}), ([3, 4, 5, 1], {})).content.decode()
    return Source("town.osm", edit(xml).encode())


def km_in(source):
    return round(problem_of(ENDS, source).travel[0, 1], 3)


def without_nodes(xml):
    return re.sub("<node.*</node>", "", xml)


@pytest.mark.parametrize("ids", [True, False], ids=["out geom", "out tags geom"])
def test_overpass_s_coordinates_on_the_ways_are_used(ids):
    def out_geom(xml):
        for node, place in re.findall(r'<node id="(\d)" ([^>]*)>', xml):
            xml = xml.replace(f'ref="{node}"', f'ref="{node}" ' * ids + place)
        return without_nodes(xml)

    travel = problem_of(region_of({"A": (1, 0), "B": (0.5, 1)}), town(out_geom)).travel
    assert travel[0, 1] == pytest.approx(2.5, abs=1e-3)


def test_a_pbf_with_locations_on_its_ways_needs_only_its_tagged_nodes(tmp_path):
    nodes = NODES | {2: (1, 0, {"barrier": "bollard"})}
    xml = osmium.io.FileBuffer(extract(nodes, ([1, 2, 3], {}), ([3, 4, 5, 1], {})).content, "osm")
    path = tmp_path / "town.osm.pbf"
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf,locations_on_ways=true")) as writer:
        for one in osmium.FileProcessor(xml).with_locations():
            if one.tags:
                writer.add(one)
    assert km_in(Source.at(path)) == 4


@pytest.mark.parametrize("late", ["2", "531", "54321"])
def test_nodes_may_follow_their_way_in_any_order(late):
    def moved(xml):
        for node in late:
            xml = re.sub(f'(<node id="{node}".*?</node>)(.*)</osm>', r"\2\1</osm>", xml)
        return xml

    assert km_in(town(moved)) == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('<way id="1"', "<way action='delete' id='1'"),
        ('<way id="1"', '<way id="1" visible="false"'),
        ('<way id="2"', '<way id="1" version="2" visible="false"/><way id="2"'),
    ],
    ids=["in an editor", "invisible", "in a later version"],
)
def test_a_deleted_way_is_no_road(old, new):
    assert km_in(town(lambda xml: xml.replace(old, new))) == 4


def test_of_two_merged_extracts_the_later_version_of_a_way_holds():
    later = '<way id="1" version="2"><nd ref="1"/><nd ref="2"/><tag k="highway" v="steps"/></way>'
    assert km_in(town(lambda xml: xml.replace("</osm>", f"{later}</osm>"))) == 4


def test_an_answer_that_overpass_could_not_finish_is_refused():
    def remarked(words):
        return town(lambda xml: xml.replace("</osm>", f"<remark> {words} </remark></osm>"))

    for cause in ('Query timed out in "print" at line 1', "Query run out of memory"):
        with pytest.raises(InputError, match=f"incomplete.*{cause}"):
            connected(ENDS, remarked(f"runtime error: {cause}"))
    assert km_in(remarked("runtime remark: Timeout is 180.")) == 2


def test_missing_nodes_are_reported():
    with pytest.raises(InputError, match="roads but not their coordinates"):
        connected(ENDS, town(without_nodes))
    clipped = town(lambda xml: xml.replace('ref="2"', 'ref="99"'))
    assert "1 road has nodes that the file lacks" in said(connected(ENDS, clipped))


def test_a_damaged_or_roadless_extract_is_refused():
    whole = extract(NODES, ([1, 2], {}))
    with pytest.raises(InputError, match="cannot be read as OpenStreetMap"):
        connected(ENDS, Source("cut.osm", whole.content[:200]))
    with pytest.raises(InputError, match="holds no roads"):
        connected(ENDS, extract(NODES, ([1, 2], {"highway": "steps"})))


def test_porto_alegre_has_one_way_streets_and_only_its_islands_cut_off(test_data):
    with (test_data / "osm" / "poa_hexgrid.csv").open(encoding="utf-8") as file:
        cells = list(csv.DictReader(file))
    ids, lat, lon = ([cell[key] for cell in cells] for key in ("id", "lat", "lon"))
    points = {"id": ids, "name": ids, "lat": lat, "lon": lon}
    region = region_of(ids).replace(places=Places(**points), sites=Sites(**points), located=True)
    source = Source.at(test_data / "osm" / "poa.osm.pbf")
    assert travel_kind(source) == "osm"
    problem = problem_of(region, source)
    assert len(problem.cut_off) < 20
    at = np.column_stack([region.places.lat, region.places.lon])
    crow, routed = great_circle_km(at[:, None], at), np.isfinite(problem.travel)
    assert (problem.travel >= crow - 1e-3).all()
    assert 1.2 < np.median(problem.travel[routed & (crow > 1)] / crow[routed & (crow > 1)]) < 1.6
    assert (problem.travel != problem.travel.T).mean() > 0.5
