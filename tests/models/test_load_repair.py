"""A plan whose sites fall short of their load is mended with no search."""

import numpy as np
import pytest

from facloc import MinLoad, PMedian, Problem
from facloc.models.search import Search
from facloc.models.solving.median.ruled.instance import RuledIncumbent, RuledInstance
from facloc.models.solving.median.ruled.repair import repair_loads


def repaired(problem, p, load, guide):
    instance = RuledInstance.around(PMedian(p=p, rules=[MinLoad(load)]).instance(problem))
    best = RuledIncumbent(instance, Search())
    repair_loads(best, np.array(guide))
    return best


def on_a_road(kilometres, demand):
    return Problem.from_matrix(abs(np.subtract.outer(kilometres, kilometres)), demand=demand)


def test_a_remote_site_gives_way_to_the_best_that_leaves_no_other_short():
    """Km 20 would save most, but draws only 9. Km 2 draws 11, and saves more than km 1."""
    problem = on_a_road([-50, 0, 1, 2, 20], demand=[1, 10, 8, 2, 9])
    best = repaired(problem, p=2, load=11, guide=[0, 1])
    assert best.solution.tolist() == [1, 3]
    assert best.cost == 1 * 50 + 8 * 1 + 9 * 18


def test_a_load_out_of_reach_leaves_no_plan():
    assert not repaired(on_a_road([0, 1, 2], [5, 5, 5]), p=2, load=6, guide=[0, 2]).has_plan


@pytest.mark.parametrize("seed", range(5))
def test_every_site_draws_its_load_on_a_grid_with_ties(seed):
    rng, points = np.random.default_rng(seed), np.indices((12, 12)).reshape(2, -1).T
    travel, demand = abs(points[:, None] - points).sum(axis=2), rng.integers(1, 9, 144)
    load = demand.sum() / 20
    best = repaired(Problem.from_matrix(travel, demand=demand), 10, load, range(10))
    assert len(best.solution) == 10
    assert np.bincount(travel[:, best.solution].argmin(axis=1), demand, 10).min() >= load
