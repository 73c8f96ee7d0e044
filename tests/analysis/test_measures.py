import itertools
import math

import numpy as np
import pytest

from facloc import Plan, PMedian, Problem, load_case
from facloc.analysis.change import Change
from facloc.analysis.equity import spread_of
from facloc.analysis.measure import Measure


@pytest.mark.parametrize("seed", range(10))
def test_equity_figures_equal_their_definitions_person_by_person(seed):
    rng = np.random.default_rng(seed)
    travel, people = rng.random(12) * 50, rng.multinomial(200, np.ones(12) / 12)
    each = np.sort(np.repeat(travel, people))
    relative = each / each.mean()
    spread = spread_of(travel, people.astype(float), threshold=20)
    assert (spread.median, spread.ninetieth, spread.worst) == (each[99], each[179], each[-1])
    assert spread.mean == pytest.approx(each.mean())
    assert spread.within == pytest.approx((each <= 20).mean())
    assert spread.gini == pytest.approx(abs(relative[:, None] - relative).mean() / 2)
    assert spread.theil == pytest.approx((relative * np.log(relative)).mean())
    assert spread.palma == pytest.approx(each[180:].sum() / each[:80].sum())


def test_the_unserved_are_counted_apart_and_never_as_within_reach():
    spread = spread_of(np.array([0, 10, math.inf]), np.array([5.0, 3, 2]), threshold=99)
    assert (spread.unserved, spread.mean, spread.within, spread.palma) == (2, 3.75, 0.8, None)


def test_a_change_worked_out_by_hand(towns):
    problem = load_case(towns)
    before, after = (
        Measure(problem, PMedian(p=2), Plan.of(sites)) for sites in (["01", "02"], ["01", "05"])
    )
    assert after.trips.travel.tolist() == [0, 10, 25, 25, 0, 30, 65]
    assert after.load == {"01": 170, "05": 550}
    change = Change(before, after)
    assert change.extra_travel.tolist() == [0, 10, 10, -10, -60, -60, -60]
    assert (change.better_off, change.worse_off, change.switching) == (550, 70, 620)
    assert change.worst_hit() == [1, 2]
    assert change.moves() == [("02", "05")]
    sides = after.spread_by("side", threshold=10)
    assert sides["east"].mean == pytest.approx((40 * 30 + 200 * 65) / 540)
    assert sides["west"].within == pytest.approx(150 / 180)


@pytest.mark.parametrize(("closing", "opening"), [(3, 5), (6, 4), (7, 3), (4, 8)])
def test_few_moves_and_many_are_paired_with_the_least_travel(closing, opening):
    travel = np.random.default_rng(closing).random((12, 12))
    problem, old, new = Problem.from_matrix(travel), range(closing), range(12 - opening, 12)
    plans = (Plan.of(map(str, sites)) for sites in (old, new))
    moves = Change(*(Measure(problem, PMedian(p=1), plan) for plan in plans)).moves()
    pairs = [(int(closed), int(opened)) for closed, opened in moves if closed and opened]
    least = min(
        travel[list(closed), list(opened)].sum()
        for closed in itertools.combinations(old, min(closing, opening))
        for opened in itertools.permutations(new, len(closed))
    )
    assert len(moves) == max(closing, opening)
    assert sum(travel[pair] for pair in pairs) == pytest.approx(least)
