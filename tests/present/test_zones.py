"""Today's sites and new ones are measured alike, and the result says how."""

import numpy as np
import pytest

from facloc import MaxCover, PCenter, PMedian, load_data, solve
from facloc.cli.answers import as_data
from facloc.core.assumptions import Assumptions, Plot
from facloc.core.text import ENGLISH
from facloc.present import premises, wording
from facloc.present.comparison import Comparison
from facloc.regions.cases import load_region
from facloc.studies.outcome import Dataset, Outcome
from facloc.studies.scenario import Scenario, Setup
from tests.regions.own.files import TOWNS, assembled, given, problem_of

KM = 111.195 * 1.3  # for each degree on the equator, with the usual detour
CLINICS = "id,name,lat,lon\nx,First,0,10.01\ny,Second,0,9.98\nz,Roadside,0,10.2\n"
WITH_AREAS = (  # discs of radius 3 km
    "id,name,lat,lon,population,area_km2\n"
    "a,Alto,0,10,10,28.274\nb,Baixo,0,10.1,20,28.274\nc,Cerro,0,10.3,40,28.274\n"
)


def outcome_of(region, model, **assumed):
    dataset = Dataset(region, Assumptions(**assumed))
    setup = Setup(region=region.digest, assumptions=dataset.assumptions, model=model)
    return Outcome(Scenario(setup=setup, result=solve(dataset.problem, model)), dataset)


def trips_from(problem, place, *sites):
    return problem.travel[problem.place_ids.index(place), problem.site_positions(sites)]


def warned(outcome):
    return " ".join(wording.warnings(outcome, ENGLISH))


def test_a_trip_inside_a_zone_is_zero_to_every_site_there():
    done = assembled(places=TOWNS, existing=CLINICS)
    problem = problem_of(done)
    assert trips_from(problem, "a", "a", "x", "y").tolist() == [0, 0, 0]
    expected = np.multiply([0.09, 0.12, 0.1], KM)  # the roadside clinic lies in no town
    np.testing.assert_allclose(trips_from(problem, "b", "x", "y", "z"), expected, rtol=1e-4)
    said = premises.data_caution(Dataset(done.region, Assumptions()), ENGLISH)
    assert "count as zero. That holds for every site" in said
    assert "nearest zone, if within 5 km" in said


def test_the_estimate_from_the_area_holds_for_every_site_and_plot_there():
    region = assembled(places=WITH_AREAS, existing=CLINICS).region
    plot = Plot(name="Field", lat=0.01, lon=10)
    for estimated, km in ((False, 0), (True, 2)):
        problem = Dataset(region, Assumptions(inner_trips=estimated, plots=[plot])).problem
        found = trips_from(problem, "a", "a", "x", "y", plot.site)
        np.testing.assert_allclose(found, km, atol=1e-3)


@pytest.mark.parametrize("model", [PMedian(3), PMedian(4), MaxCover(3, 1), PCenter(3)])
def test_a_facility_is_not_moved_within_its_zone_for_nothing(model):
    existing = "id,name,lat,lon\nx,First,0,10.01\ny,Second,0,10.11\nz,Third,0,10.29\n"
    outcome = outcome_of(assembled(places=TOWNS, existing=existing).region, model)
    assert set(outcome.measure.plan.open) >= {"x", "y", "z"}


def test_sites_that_all_have_addresses_keep_their_trips():
    sites = "id,name,lat,lon\ns,School,0,10.02\nt,Depot,0,10.31\n"
    problem = problem_of(assembled(places=TOWNS, sites=sites, existing=CLINICS))
    np.testing.assert_allclose(trips_from(problem, "a", "x", "s"), [KM / 100, KM / 50], rtol=1e-4)


def test_the_library_s_notes_give_the_rule(tmp_path):
    for name, content in (("places", TOWNS), ("existing", CLINICS)):
        (tmp_path / f"{name}.csv").write_text(content)
    files = {path.stem: path for path in tmp_path.glob("*.csv")}
    assert "Trips inside a zone count as zero." in load_data(**files, detour=1.3).notes


def test_the_rule_outlasts_a_newer_demand():
    base = assembled(places=TOWNS, existing=CLINICS).region
    problem = problem_of(assembled(base, demand="id,population\na,5\nb,6\nc,7\n"))
    assert trips_from(problem, "a", "x", "y").tolist() == [0, 0]


def test_a_region_stored_without_zones_keeps_its_figures_and_is_warned_of():
    region = assembled(places=TOWNS, existing=CLINICS).region
    assert "charged for trips" not in warned(outcome_of(region, PMedian(1)))
    stored = outcome_of(region.replace(roads=region.roads.replace(zones={})), PMedian(1))
    assert stored.today.trips.travel[0] == pytest.approx(KM / 100, rel=1e-4)
    assert "charged for trips inside their zone" in warned(stored)


def test_a_facility_that_is_measured_at_its_town_is_said_to_be():
    matrix = "id,a,b,c\na,0,15,45\nb,15,0,30\nc,45,30,0\n"
    existing = "name,lat,lon\nFirst,0,10.02\nSecond,0,10.3\n"
    region = assembled(places=TOWNS, existing=existing, travel=matrix).region
    said = premises.data_caution(Dataset(region, Assumptions()), ENGLISH)
    assert "1 of today's facilities is measured at its place's point, 2.2 km from" in said


def test_zones_are_too_coarse_for_many_sites_or_a_small_radius():
    region = assembled(places=WITH_AREAS).region
    assert not warned(outcome_of(region, PMedian(1)))
    assert "up to 86% of the people have a site in" in warned(outcome_of(region, PMedian(2)))
    assert "too coarse for a radius of 2 km" in warned(outcome_of(region, MaxCover(1, 2)))
    assert not warned(outcome_of(region, MaxCover(1, 4)))
    assert not warned(outcome_of(load_region("espirito-santo"), PMedian(27)))


def test_rio_s_health_units_gain_nothing_by_moving_inside_their_bairro(test_data):
    import geopandas as gpd
    import pandas as pd

    bairros = test_data / "geo/bairros_160_pop2010_shapefile.zip"
    units = test_data / "geo/municipal_health_units_344.csv"
    places = given(bairros, columns={"demand": ("population",)})
    outcome = outcome_of(assembled(places=places, existing=given(units)).region, PMedian(342))

    listed, zones = pd.read_csv(units).query("Flg_Ativo == 1"), gpd.read_file(bairros).to_crs(4326)
    points = gpd.points_from_xy(listed.lon, listed.lat)
    has_unit = np.array([points.within(zone).any() for zone in zones.geometry])
    # Simplified outlines may put a unit on a border into the next bairro.
    assert (has_unit != (outcome.today.trips.travel == 0)).sum() <= 2
    assert len(outcome.change.sites.opened) == (outcome.today.trips.travel > 0).sum()
    assert as_data(outcome)["inner_trips"] == "zero"
    assert "zones are too coarse" in as_data(outcome)["warnings"][-1]
    assert "zones are too coarse" in Comparison([outcome], ENGLISH).warnings()[-1]
