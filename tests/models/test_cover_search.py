"""The searches on a radius, a count and a distance, where no relaxation settles them."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from facloc import (
    MarketShare,
    MaxAttendance,
    PCenter,
    PDispersion,
    Problem,
    SetCover,
    SitesPerGroup,
    solve,
)
from facloc.models.attendance import spreading
from facloc.models.covering import center
from facloc.models.search import Search
from facloc.models.solving.cover.incidence import Incidence
from facloc.models.solving.cover.weighting import Weighting
from tests.models.checks import check_default_method


def plans(sites, count):
    return np.array(list(itertools.combinations(range(sites), count)))


def fewest(reach):
    rows = LinearConstraint(reach, lb=1)
    return round(
        milp(np.ones(reach.shape[1]), constraints=rows, integrality=1, bounds=Bounds(0, 1)).fun
    )


@pytest.fixture
def no_local_search(monkeypatch):
    monkeypatch.setattr(Weighting, "cover", lambda *_: False)
    monkeypatch.setattr(spreading, "parted", lambda siting, graph, start, *_: start)


def test_a_p_center_on_hard_places_alone_proves_what_enumeration_finds(monkeypatch):
    monkeypatch.setattr(center, "MOST_ENTRIES", 0)
    monkeypatch.setattr(center, "FEWEST_ADDED", 1)
    check_default_method("p-center", 50, first_seed=1000)


@pytest.mark.parametrize("name", ["p-center", "set-cover"])
def test_highs_keeps_every_rule_without_local_search(no_local_search, name):
    check_default_method(name, 40, first_seed=2000)


@pytest.mark.parametrize("seed", range(4))
def test_travel_at_random_is_solved_without_local_search(no_local_search, monkeypatch, seed):
    monkeypatch.setattr(center, "MOST_PLACES_PER_SITE", seed % 2 * 100)
    random = np.random.default_rng(seed)
    travel, apart = random.random((50, 18)), random.random((18, 18))
    np.fill_diagonal(apart, 0)
    problem, every = Problem.from_matrix(travel).replace(site_travel=apart), plans(18, 4)
    pairs = np.minimum(apart, apart.T)[every[:, plans(4, 2)[:, 0]], every[:, plans(4, 2)[:, 1]]]
    for model, best in (
        (PCenter(4), travel[:, every].min(axis=2).max(axis=0).min()),
        (SetCover(0.4), fewest(travel <= 0.4)),
        (PDispersion(4), pairs.min(axis=1).max()),
    ):
        bounds = []
        result = solve(problem, model, on_progress=lambda now, seen=bounds: seen.append(now.bound))
        assert (result.status, result.objective) == ("optimal", best), model
        assert all(model.loss(bound, best) <= 0 for bound in bounds)


def test_a_reduced_cover_needs_as_many_sites_and_has_no_nested_rows():
    points = np.random.default_rng(0).random((80, 2))
    reach, none = np.linalg.norm(points[:, None] - points, axis=2) < 0.25, np.zeros(80, dtype=bool)
    smaller = Incidence.of(reach).reduced(none, none).matrix().toarray() > 0
    assert fewest(smaller) == fewest(reach)
    assert not any((one <= other).all() for one, other in itertools.permutations(smaller, 2))


def test_thinning_long_lists_changes_no_optimum(monkeypatch):
    monkeypatch.setattr("facloc.models.solving.cover.incidence.LONG_LISTS", 0)
    check_default_method("set-cover", 40, first_seed=3000)


@pytest.mark.parametrize("aim", [MaxAttendance, MarketShare])
def test_with_no_time_the_sites_are_at_the_largest_places(aim):
    km = np.arange(5) * 100
    towns = Problem.from_matrix(abs(km[:, None] - km), demand=[1, 1, 50, 1, 70])
    result = solve(towns, aim(p=2, half_at=10), time_limit=0)
    assert result.plan.open == ("2", "4")
    assert result.objective <= result.bound <= 123


def test_local_search_covers_within_quotas_and_moves():
    """On a line of 60 towns, 12 sites cover only from the middle of each five."""
    km = np.arange(60)
    start = np.isin(km, [0, 2, 7, 8, 12, 29, 30, 32, 37, 42, 58, 59])
    problem = Problem.from_matrix(abs(km[:, None] - km)).replace(
        groups={"side": [*"W" * 30, *"E" * 30]}, existing=[str(one) for one in km[start]]
    )
    for moves, is_possible in ((6, True), (5, False)):
        model = PCenter(12, max_moves=moves, rules=[SitesPerGroup("side", at_most=6)])
        view = model.view(problem)
        incidence = Incidence.of(view.travel <= 2).reduced(view.required, np.ones(60, dtype=bool))
        search = Weighting(view, start[view.columns], 60, Search())
        assert search.cover(incidence, 1e6) == is_possible
        assert view.allows(search.sites)
