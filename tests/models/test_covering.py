import csv
import itertools

import numpy as np
import pytest

from benchmarks import cover_data, orlib
from facloc import BackupCover, MaxCover, PCenter, Problem, SetCover, SitesPerGroup, solve
from facloc.models.presenter import presenter_of
from tests.models.checks import check_default_method


def test_maximal_cover_without_a_table_of_trips_proves_what_enumeration_finds(monkeypatch):
    monkeypatch.setattr("facloc.models.covering.most.MOST_TRIPS_IN_A_TABLE", 0)
    check_default_method("max-cover", 200, first_seed=1000, ties=False)


@pytest.fixture(scope="module")
def plain():
    rng = np.random.default_rng(0)
    points = rng.random((60, 2)) * 100
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    return Problem.from_matrix(travel, demand=rng.integers(1, 50, 60))


def test_no_swap_improves_on_greedy_interchange(plain):
    result = solve(plain, MaxCover(5, 17), method="greedy-interchange")
    sites = {int(site) for site in result.plan.open}
    assert result.bound is None
    for leaving, entering in itertools.product(sites, range(60)):
        near = plain.travel[:, [*sites - {leaving}, entering]].min(axis=1) <= 17
        assert plain.demand @ near <= result.objective


@pytest.mark.parametrize("method", ["lagrangean", "surrogate"])
def test_both_relaxations_bound_closely(plain, method):
    assert solve(plain, MaxCover(5, 17), method=method).gap < 0.02


def test_a_village_out_of_reach_is_named_with_the_radius_that_works_and_an_offer():
    villages = Problem.from_matrix([[2], [4], [31]], demand=[5, 6, 70], place_names="ABC")
    result = solve(villages, SetCover(30))
    assert (result.status, result.unserved) == ("infeasible", ("2",))
    assert "of C (demand 70). 31 km would work. Or cover the rest" in result.message
    assert solve(villages, SetCover(30, cover_the_rest=True)).objective == 1


def test_people_count_unless_places_are_asked_for():
    problem = Problem.from_matrix([[0, 9], [9, 0], [9, 0]], demand=[1000, 10, 10])
    by_people = solve(problem, model := MaxCover(1, 1))
    assert (by_people.plan.open, by_people.objective) == (("0",), 1000)
    (places,) = presenter_of(model).metrics(problem, by_people.plan)
    assert (str(places.label), places.value) == ("Places covered, of 3", 1)
    assert solve(problem, MaxCover(1, 1, weight="places")).plan.open == ("1",)


def test_sites_that_add_no_cover_are_counted():
    km = np.array([0, 1, 2, 50, 51, 52])
    result = solve(Problem.from_matrix(abs(km[:, None] - km)), MaxCover(5, 1))
    assert result.message.startswith("3 sites add no cover")


def test_a_p_center_of_many_places_and_few_sites():
    travel = np.random.default_rng(0).random((10_000, 15))
    best = min(travel[:, pair].min(axis=1).max() for pair in itertools.combinations(range(15), 2))
    result = solve(Problem.from_matrix(travel), PCenter(2))
    assert (result.status, result.objective) == ("optimal", best)


def test_the_san_francisco_values_of_spopt(test_data):
    problem = cover_data.read_san_francisco(test_data / "benchmarks" / "spopt_sf")
    most = solve(problem, MaxCover(4, 5000))
    assert most.objective == 875_247
    assert MaxCover(4, 5000, weight="places").score(problem, most.plan) == 205 - 21
    assert [solve(problem, SetCover(metres)).objective for metres in (5000, 8000)] == [8, 3]
    assert solve(problem, PCenter(4)).objective == pytest.approx(7403.06, abs=0.01)
    backup = solve(problem, BackupCover(5000, weight="places"))
    # spopt also counts as backed up the tracts that only one site can reach at all.
    only_one = ((problem.travel <= 5000).sum(axis=1) == 1).sum()
    assert 100 * (backup.objective + only_one) / 205 == pytest.approx(81.4634146)


@pytest.mark.parametrize("name", ["swain55", "mclp_sjc"])
def test_the_known_maximal_covers(test_data, name):
    folder = test_data / "benchmarks" / name
    with (folder / "optima.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == "MCLP"]
    assert len(rows) > 10
    for row in rows:
        given = dict(pair.split("=") for pair in row["parameters"].split(";"))
        is_swain = name == "swain55"
        problem = (
            cover_data.read_swain(folder)
            if is_swain
            else cover_data.read_sjc(folder, row["instance"])
        )
        result = solve(problem, MaxCover(int(given["p"]), float(given["S"])))
        assert (result.status, result.objective) == ("optimal", float(row["value"])), row


def test_the_40_published_radii_are_proven(test_data):
    folder = test_data / "benchmarks" / "orlib_pmed"
    radii = orlib.published_optima(folder, "p-center")
    assert len(radii) == 40
    for name, radius in radii.items():
        problem, median = orlib.read_p_median(folder / f"{name}.txt")
        result = solve(problem, PCenter(median.p))
        assert (result.status, result.objective) == ("optimal", radius), name


@pytest.mark.parametrize("least", [1, 2])
def test_backup_cover_keeps_a_cover_that_is_not_proven_the_smallest(monkeypatch, least):
    """Nine places round a ring need three sites, but the proof runs out of time."""
    steps = abs(np.subtract.outer(range(9), range(9)))
    ring = Problem.from_matrix(np.minimum(steps, 9 - steps))
    cut_short = np.arange(9) % 3 == 0, least
    monkeypatch.setattr("facloc.models.covering.exact.fewest_sites", lambda *_, **__: cut_short)
    found = solve(ring, BackupCover(1))
    assert (found.status, len(found.plan.open), found.bound) == ("feasible", 3, None)
    assert f"3 sites are the fewest found to cover everyone; at least {least}" in found.message
    too_few = solve(ring, BackupCover(1, p=1))
    assert too_few.status == ("infeasible" if least > 1 else "unknown")
    assert too_few.message.endswith("3 sites would work.")


def test_a_cover_that_quotas_rule_out_is_told_the_number_of_sites_that_it_takes():
    """One site covers all of the north, but each place in the south needs its own."""
    travel = np.where(np.eye(4), 0, 9)
    travel[:2, :2] = 0
    problem = Problem.from_matrix(travel).replace(groups={"area": [*"NNSS"]})
    model = PCenter(3, longest_trip=1, rules=[SitesPerGroup("area", at_least={"N": 2})])
    assert "at least 4 sites in all, not 3" in solve(problem, model).message
