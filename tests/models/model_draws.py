"""How to draw a question for each model, and to answer it by enumeration."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tests.models import objectives, sizing_oracle
from tests.models.enumeration import (
    Levels,
    Schedules,
    Sites,
    Units,
    Vehicles,
)
from tests.models.level_oracles import value_of

PERIODS = 3


def _capacity_data(draw):
    """Demand and capacity are integers, so that the best flows match people to seats."""
    demand = draw.rng.integers(0, 8, len(draw.problem.demand))
    capacity = np.ceil(draw.rng.uniform(0.3, 0.8, draw.count) * demand.sum())
    return {"demand": demand, "capacity": capacity}


def _level_data(draw):
    return {"existing_levels": {site: draw.integer(1, 3) for site in draw.problem.existing}}


def _period_data(draw):
    growth = draw.rng.choice([0, 0.5, 1, 3, 8], (PERIODS, len(draw.problem.demand)))
    return {"period_demand": draw.problem.demand * growth}


def _fleet_data(draw):
    """The calls keep less than one vehicle busy."""
    problem = draw.problem
    calls = problem.demand / (problem.demand.sum() or 1) * draw.rng.uniform(0.2, 0.7)
    vehicles = {site: draw.integer(1, 2) for site in problem.existing}
    back = draw.rng.permuted(problem.travel, axis=1)
    one_way = {} if problem.place_ids == problem.site_ids else draw.sometimes(return_travel=back)
    return {"demand": calls, "existing_vehicles": vehicles} | one_way


def _costs(draw):
    rate = {"travel_cost": draw.one_of(0.3, 1, 7, 40)}
    return rate | draw.sometimes(p=draw.p(), site_cost=draw.cost())


def _capacity(draw):
    return draw.sometimes(site_capacity=max(1, draw.problem.capacity[0]))


def _sizing_data(draw):
    demand = draw.rng.integers(0, 8, len(draw.problem.demand))
    today = np.isin(draw.problem.site_ids, draw.problem.existing)
    supply, capacity = draw.rng.integers(0, [[3], [7]], (2, draw.count))
    known = {"capacity": capacity} if draw.rng.random() < 0.5 else {"capacity": None}
    return {"demand": demand, **known} | ({"supply": 1.0 * supply * today} if today.any() else {})


def _sizing(draw):
    fields = {"units": draw.integer(1, 4), "unit_capacity": draw.one_of(1, 2, 3.5, 6)}
    fields |= {"radius": draw.trip(), "aim": draw.one_of("most", "worst-first")}
    costs = draw.sometimes(unit_cost=draw.cost() / 2, site_cost=draw.cost())
    return fields | costs | draw.sometimes(min_new=2, max_new=draw.integer(0, 2))


def _cover(draw):
    return {"radius": draw.trip(), "weight": draw.one_of("people", "places")}


def _decay(draw):
    return {
        "half_at": (draw.trip() or 1) * draw.rng.uniform(0.05, 0.8),
        "decay": draw.one_of("linear", "power", "exponential"),
    } | draw.sometimes(cutoff=draw.trip(), power=3.5)


def _market(draw):
    rivals, ours = draw.sites(0, 2), dict.fromkeys(draw.sites(1, 1), 9)
    return (
        _decay(draw)
        | {"competitors": rivals, "competitor_attractiveness": dict.fromkeys(rivals[:1], 0.5)}
        | draw.sometimes(rival_at=draw.trip(), attractiveness=3, site_attractiveness=ours)
    )


def _changes(draw):
    return draw.sometimes(opening_cost=draw.cost(), closing_cost=draw.cost(), travel_cost=0.5)


def _referrals(draw, *shares):
    return {name: draw.one_of(0, 0.1, 0.4, 0.8, 1) for name in shares} | {
        "p1": draw.integer(0, 2),
        "assignment": draw.one_of("nearest", "directed"),
    }


def _clinics(draw):
    radii = zip(("r1", "t1", "r2"), sorted(draw.trip(0, 0.7) for _ in range(3)), strict=True)
    return {"p": draw.integer(0, 2), "q": draw.integer(1, 2), **dict(radii)}


def _fleet(draw, most=5):
    radius = draw.trip(0.1, 0.7)
    given = {"p": draw.integer(1, most), "radius": radius, "speed": 2 * radius or 1}
    shares = {"reliability": draw.rng.uniform(0.4, 0.95)}
    shares |= draw.one_of({}, {"busy": draw.rng.uniform(0.05, 0.8)})
    shares |= draw.sometimes(service_minutes=40, queue=draw.integer(0, 2), count_queued=True)
    return given | {name: x for name, x in shares.items() if name in draw.kind.model_fields}


def _less_share(problem, model, sites):
    return -objectives.market_share(problem, model, sites)


class Oracle(NamedTuple):
    """How to ask a model a question, and to answer it. Of equal plans, the least `tie` is best."""

    objective: Callable
    fields: Callable
    best: Callable = min
    plans: type = Sites
    data: Callable = lambda draw: {}
    tie: Callable | None = None
    sites: tuple[int, int] = (1, 8)
    most_places: int = 14


CAPACITY = {"data": _capacity_data, "sites": (2, 5), "most_places": 6}
LEVELS = {"plans": Levels, "data": _level_data, "sites": (4, 7), "most_places": 9}
SCHEDULE = {"plans": Schedules, "data": _period_data, "sites": (3, 5), "most_places": 7}
FLEET = {"best": max, "plans": Vehicles, "data": _fleet_data, "sites": (2, 6), "most_places": 7}
ORACLES = {
    "p-median": Oracle(objectives.median, lambda draw: {"p": draw.p()}, sites=(1, 9)),
    "fixed-charge": Oracle(objectives.fixed_charge, _costs, sites=(1, 9)),
    "capacitated-p-median": Oracle(
        objectives.capacitated_median,
        lambda draw: _capacity(draw) | {"p": draw.integer(2, 3)},
        **CAPACITY,
    ),
    "capacitated-fixed-charge": Oracle(
        objectives.capacitated_fixed_charge, lambda draw: _capacity(draw) | _costs(draw), **CAPACITY
    ),
    "capacitated-cover": Oracle(
        objectives.capacitated_cover,
        lambda draw: _capacity(draw) | {"p": draw.p(), "radius": draw.trip()},
        max,
        **CAPACITY,
    ),
    "add-capacity": Oracle(
        sizing_oracle.objective,
        _sizing,
        max,
        plans=Units,
        data=_sizing_data,
        sites=(2, 4),
        most_places=6,
    ),
    "max-cover": Oracle(
        objectives.max_cover,
        lambda draw: _cover(draw) | {"p": draw.p()},
        max,
        tie=objectives.total_travel,
    ),
    "set-cover": Oracle(
        objectives.set_cover,
        lambda draw: {"radius": draw.trip(), "cover_the_rest": draw.one_of(False, True)},
        tie=objectives.total_travel,
    ),
    "backup-cover": Oracle(
        objectives.backup_cover, lambda draw: _cover(draw) | {"p": draw.one_of(None, draw.p())}, max
    ),
    "p-center": Oracle(
        objectives.center, lambda draw: {"p": draw.p()}, tie=objectives.total_travel
    ),
    "max-attendance": Oracle(
        objectives.attendance, lambda draw: _decay(draw) | {"p": draw.p()}, max
    ),
    "market-share": Oracle(
        objectives.market_share, lambda draw: _market(draw) | {"p": draw.p()}, max, sites=(3, 9)
    ),
    "target-share": Oracle(
        objectives.target_share,
        lambda draw: _market(draw) | {"target": draw.rng.uniform(0.1, 0.85)},
        tie=_less_share,
        sites=(3, 8),
    ),
    "p-dispersion": Oracle(
        objectives.dispersion,
        lambda draw: {"p": draw.p(2)},
        max,
        tie=objectives.total_travel,
        sites=(3, 9),
    ),
    "dynamic-p-median": Oracle(
        objectives.schedule,
        lambda draw: _changes(draw) | {"p": [draw.integer(2, 3) for _ in range(PERIODS)]},
        **SCHEDULE,
    ),
    "phase-in-out": Oracle(
        objectives.schedule,
        lambda draw: _changes(draw) | draw.sometimes(site_cost=draw.cost()),
        **SCHEDULE,
    ),
    "perinatal": Oracle(
        value_of,
        lambda draw: (
            _referrals(draw, "phi", "theta", "alpha")
            | {"p2": draw.integer(0, 2), "p3": draw.integer(1, 2)}
        ),
        **LEVELS,
    ),
    "narula-ogbu": Oracle(
        value_of, lambda draw: _referrals(draw, "theta") | {"p2": draw.integer(1, 2)}, **LEVELS
    ),
    "hierarchical-cover": Oracle(value_of, _clinics, max, **LEVELS),
    "expected-cover": Oracle(objectives.expected_cover, _fleet, **FLEET),
    "adjusted-expected-cover": Oracle(objectives.adjusted_expected_cover, _fleet, **FLEET),
    "max-availability": Oracle(objectives.max_availability, _fleet, **FLEET),
    "local-availability": Oracle(objectives.local_availability, _fleet, **FLEET),
    "queued-cover": Oracle(objectives.queued_cover, lambda draw: _fleet(draw, 3), **FLEET),
    "queued-availability": Oracle(
        objectives.queued_availability, lambda draw: _fleet(draw, 3), **FLEET
    ),
}
