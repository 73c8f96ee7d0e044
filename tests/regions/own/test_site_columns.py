import math

import pandas as pd
import pytest

from facloc import Eligible, InputError, PMedian, load_case, load_data, solve
from facloc.core.assumptions import Assumptions, Plot
from facloc.regions.build import problem_for
from facloc.regions.cases import load_region
from facloc.regions.services import known_services

pytestmark = pytest.mark.filterwarnings("ignore::facloc.DataWarning")

PLACES = pd.DataFrame(
    {
        "id": ["a", "b"],
        "name": ["Alto", "Baixo"],
        "lat": [-20.0, -20.0],
        "lon": [-41.0, -40.5],
        "population": [10, 20],
        "district": ["West", "East"],
    }
)
SITES = pd.DataFrame({"id": ["x", "y", "z"], "lat": [-20.1] * 3, "lon": [-40.9, -40.8, -40.6]})


def test_a_site_takes_the_group_of_the_nearest_place_and_that_is_said():
    problem = load_data(places=PLACES, sites=SITES)
    assert problem.site_groups == {"district": ("West", "West", "East")}
    assert any("from the nearest place" in note for note in problem.notes)


def test_a_sites_own_row_goes_first():
    sites = SITES.assign(District=[None, "EAST", "Nowhere"], floor=[120, None, 80])
    problem = load_data(places=PLACES, sites=sites, column={"sites.values": "floor"})
    assert problem.site_groups == {"district": ("West", "East", "East")}
    assert problem.site_values["floor"] == pytest.approx((120, math.nan, 80), nan_ok=True)
    assert any("No place has Nowhere" in note for note in problem.notes)


def test_a_site_and_a_plot_take_the_zone_in_which_they_lie():
    """The beach of Mosqueiro is in Aracaju, though other seats are nearer."""
    lat, lon = -11.08, -37.135
    listed = load_data(state="SE", sites=pd.DataFrame({"id": ["x"], "lat": [lat], "lon": [lon]}))
    plot = Assumptions(plots=[Plot(name="Beach", lat=lat, lon=lon)])
    for problem in (listed, problem_for(load_region("SE"), plot)):
        assert problem.site_values["population"][-1] == 602_757


@pytest.mark.parametrize("name", known_services())
def test_each_services_supply_is_a_value(name):
    problem, service = load_case("BA", service=name), known_services()[name]
    columns = [problem.site_values[column] for column in service.sites]
    rows = zip(problem.site_ids, *columns, strict=True)
    assert {site for site, *cells in rows if max(cells) > service.above} == set(problem.existing)


def test_population_marked_as_a_value_is_still_the_demand():
    places = PLACES.assign(poor=[3, 4])
    problem = load_data(places=places, column={"places.values": "population"})
    assert problem.demand.tolist() == [10, 20]
    assert problem.site_values == {"population": (10, 20), "poor": (3, 4)}


def test_a_column_serves_without_being_marked_as_a_value():
    places = PLACES.assign(poor=[4, 3])
    problem = load_data(places=places)
    assert (
        solve(problem, PMedian(p=1, rules=[Eligible("poor", 4)])).plan.open == problem.site_ids[:1]
    )
    with pytest.raises(InputError, match="Choose from: population and poor"):
        load_data(places=places, priority="rich")
