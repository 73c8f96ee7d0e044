import math

import numpy as np
import pandas as pd
import pytest
from access import fca

import facloc
from facloc import AddCapacity, InputError, Plan, PMedian, Problem
from facloc.analysis.gaps import Gaps, whole_demand
from facloc.analysis.measure import Measure

EDGE = math.exp(-0.5)
WEIGHTS = {
    None: None,
    "linear": lambda trip: 1 - trip / 30,
    "gaussian": lambda trip: (math.exp(-0.5 * (trip / 30) ** 2) - EDGE) / (1 - EDGE),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("decay", WEIGHTS)
def test_access_equals_pysal(decay):
    random = np.random.default_rng(0)
    travel, people = random.uniform(0, 100, (40, 6)), random.integers(1, 900, 40)
    beds = dict(enumerate(random.integers(1, 30, 6).tolist()))
    costs = [(place, site, trip) for (place, site), trip in np.ndenumerate(travel)]
    expected = fca.two_stage_fca(
        pd.DataFrame({"demand": people}).rename_axis("geoid"),
        pd.DataFrame({"supply": beds}).rename_axis("geoid"),
        pd.DataFrame(costs, columns=["origin", "dest", "cost"]),
        max_cost=30,
        demand_name="demand",
        supply_name="supply",
        weight_fn=WEIGHTS[decay],
    ).reindex(range(40))
    found = facloc.access(Problem.from_matrix(travel, demand=people), beds, within=30, decay=decay)
    assert expected.isna().any()  # PySAL leaves out a place with no site in reach
    assert found.tolist() == pytest.approx(expected.fillna(0).tolist())


@pytest.mark.parametrize(
    ("supply", "options", "said"),
    [
        ({"0": -1}, {}, "must be a number"),
        ({"0": math.nan}, {}, "must be a number"),
        ({"9": 1}, {}, "no site with the id 9"),
        ([3], {}, "by site id"),
        (None, {}, "No sites of today"),
        ({"0": 1}, {"within": math.nan}, "The reach"),
        ({"0": 1}, {"decay": "steep"}, "no decay called steep"),
    ],
)
def test_access_refuses(supply, options, said):
    with pytest.raises(InputError, match=said):
        facloc.access(Problem.from_matrix([[0]]), supply, **{"within": 1} | options)


@pytest.fixture
def road():
    """Towns at km 0, 10, 20 and 50, and an island. The first has 6 beds, and the third 2."""
    km = np.array([0, 10, 20, 50])
    travel = [*abs(km[:, None] - km), [math.inf] * 4]
    problem = Problem.from_matrix(
        travel, demand=[100, 200, 200, 300, 100], existing=[0, 2], supply=[6, 0, 2, 0]
    ).set_aside_cut_off()
    people = whole_demand(problem)
    return Gaps(problem, people, people / 100, problem.supply, within=10, average=8 / 900)


def test_gaps_by_hand(road):
    # The first site has 6 beds for a need of 3, and the other 2 for a need of 4.
    assert road.ratio.tolist() == [2, 2.5, 0.5, 0, 0]
    assert road.shortfall.tolist() == [0, 0, 1, 3, 1]
    totals = road.totals()
    assert (totals.need, totals.shortfall, totals.beyond, totals.underserved) == (9, 5, 400, 400)
    assert totals.trip == (200 * 10 + 300 * 30) / 800
    assert road.totals([1, 2]).met == 0.75


@pytest.mark.parametrize(
    ("model", "plan", "supply"),
    [
        (PMedian(p=2), Plan.of([0, 2]), [6, 0, 2, 0]),
        (PMedian(p=2), Plan.of([0, 3]), [6, 0, 0, 4]),
        (
            AddCapacity(units=4, unit_capacity=100, radius=10),
            Plan.with_units({"2": 1, "3": 3}, ["0"]),
            [6, 0, 3, 3],
        ),
    ],
)
def test_a_plan_keeps_loses_and_adds_supply(road, model, plan, supply):
    assert road.under(Measure(road.problem, model, plan)).supply.tolist() == supply
