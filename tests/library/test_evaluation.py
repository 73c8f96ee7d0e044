import re

import folium
import numpy as np
import pytest
import shapely

import facloc
from facloc.models.presenter import presenter_class, usual_model
from facloc.models.registry import MODELS

ONE = facloc.PMedian(1)
MARKUP = "<img src=x onerror=alert(1)> {{ 7*7 }} </script> $a$"


def test_the_frames_have_the_geometry_that_came_in(towns):
    areas = towns.set_geometry(towns.to_crs(31984).buffer(900)).set_index("code")
    problem = facloc.load_data(places=areas, sites=towns, existing=towns.iloc[[0]], detour=1)
    found = facloc.evaluate(problem, ONE, ["d"])
    assert found.places.to_crs(31984).area.tolist() == pytest.approx(areas.area.tolist(), rel=0.01)
    assert found.sites.geometry.y.to_dict() == pytest.approx({"a": -19.0, "d": -19.3})
    assert found.sites.status.to_dict() == {"a": "closed", "d": "new"}
    ends = shapely.get_coordinates(found.flows.geometry[1])
    assert ends == pytest.approx(np.array([[-40, -19.1], [-40, -19.3]]), abs=0.001)


def test_a_state_keeps_its_geometry_after_replace():
    state = facloc.load_case("SE")
    rows = [state.place_names.index(name) for name in ("Lagarto", "Aracaju")]
    fewer = state.replace(
        place_ids=tuple(state.place_ids[row] for row in rows),
        place_names=("Lagarto", "Aracaju"),
        travel=state.travel[rows],
        demand=[1, 2],
        groups={},
        period_demand=None,
        period_names=(),
        existing=(),
    )
    for problem in (state.replace(priority=state.demand), fewer):
        found = facloc.evaluate(problem, ONE, ["2800308"])
        assert found.places.geometry["2800308"].contains(shapely.Point(-37.07, -10.93))
        assert "Lagarto" in found.map().get_root().render()


def test_where_a_problem_came_from_is_no_part_of_its_key():
    problem = facloc.load_case("SE")
    assert problem.digest == problem.replace(region=None, notes=()).digest


@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_a_map_that_fetches_nothing(name):
    problem = facloc.load_case(presenter_class(MODELS[name]).usual_case)
    model = usual_model(MODELS[name], problem, len(problem.existing))
    drawn = facloc.evaluate(problem, model, model.today(problem)).map()
    assert isinstance(drawn, folium.Map)
    assert not re.search(r"https?://", drawn.get_root().render())


def test_without_coordinates_there_are_plain_frames_and_a_remedy(towns):
    matrix = towns[["population"]].set_axis(towns.code).set_axis(["depot"], axis=1)
    unplaced = facloc.load_data(places=towns, matrix=matrix, unit="km")
    for problem in (facloc.Problem.from_matrix([[1]]), unplaced):
        found = facloc.evaluate(problem, ONE, problem.site_ids)
        assert "geometry" not in found.places
        with pytest.raises(facloc.InputError, match=r"facloc\.load_data"):
            found.map()


def test_a_map_refuses_a_level_that_the_model_lacks(towns):
    with pytest.raises(facloc.InputError, match="no such level"):
        facloc.evaluate(facloc.load_data(places=towns, detour=1), ONE, ["a"]).map(level=2)


def test_users_text_stays_text_in_a_notebook():
    problem = facloc.Problem.from_matrix([[1]], site_ids=[MARKUP], travel_unit=MARKUP)
    result = facloc.solve(problem, ONE)
    for shown in (problem, result, facloc.evaluate(problem, ONE, result)):
        assert "&lt;img" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()
