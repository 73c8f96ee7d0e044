"""The parts that the families' solvers share."""

import itertools

import numpy as np
import pytest

from facloc.models.search import Answer, Search
from facloc.models.solving.programme import Programme
from facloc.models.solving.site_limits import SiteLimits
from facloc.models.solving.subgradient import Subgradient
from facloc.models.solving.travel_cuts import TravelCuts


def subsets(count):
    return np.array(list(itertools.product([False, True], repeat=count)))


@pytest.mark.parametrize("unit", [1e-14, 1, 1e24])
def test_a_programme_answers_in_the_unit_of_its_costs(unit):
    programme = Programme(size=10 * unit)
    taken = programme.columns(np.array([3, 5, 9]) * unit, integer=True)
    programme.rows(([2, 2, 3], taken), at_least=3)
    found = programme.minimise(Search())
    assert (found.values.tolist(), found.bound / unit) == ([1, 1, 0], pytest.approx(8))
    relaxed = programme.minimise(Search(), relaxed=True)  # the first, and half of the second
    assert (relaxed.bound / unit, *relaxed.prices / unit) == pytest.approx((5.5, 2.5))


def test_travel_cuts_end_at_the_best_pair_of_sites():
    cost = np.random.default_rng(0).random((9, 6))
    cost[0, :3] = np.inf
    totals = [cost[:, sites].min(axis=1).sum() for sites in subsets(6) if sites.sum() == 2]
    programme = Programme(size=totals[0])
    opened = programme.columns(np.zeros(6), integer=True)
    programme.rows((np.ones(6), opened), at_least=2, at_most=2)
    cuts = TravelCuts(programme, opened, cost)
    while cuts.add_broken((found := programme.minimise(Search())).values):
        assert found.bound <= min(totals) + 1e-9
    assert found.bound == pytest.approx(min(totals))


@pytest.mark.parametrize("kept", [0, 1, 2, 3])
def test_additions_are_the_sites_that_some_allowed_plan_adds(kept):
    none, today = np.zeros(6, dtype=int), np.array([1, 1, 1, 0, 0, 0])
    limits = SiteLimits(low=none, high=none + 1, today=today, least=3, most=3, kept=kept)
    plans = np.array([one for one in subsets(6) if one.sum() == 3 and one[:3].sum() >= kept])
    for is_open in subsets(6):
        if len(wider := plans[(plans >= is_open).all(axis=1)]):
            assert (limits.additions(is_open) == wider.any(axis=0) & ~is_open).all()


def test_subgradient_steps_halve_when_the_bound_stalls_and_keep_their_range():
    steps, slope = Subgradient(np.zeros(2), np.ones(2), patience=2, ceiling=5.5), np.array([1, -1])
    seen = [steps.prices.tolist() for _ in range(4) if steps.step(0, 1, slope)]
    assert seen == [[2, 0], [4, 0], [5, 0], [5.5, 0]]
    assert not steps.step(0, 1, np.array([0, -1]))


def test_a_part_of_a_search_ends_on_its_own_condition():
    search = Search()
    part = search.part(until=lambda own: own.phases)
    assert not part.is_over()
    part.end_phase("first", Answer())
    assert (part.is_over(), search.is_over(), search.phases) == (True, False, [])
