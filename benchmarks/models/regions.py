"""Every model on Espírito Santo, Minas Gerais and Brazil, with every municipality a site."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import facloc
from benchmarks.models.case import Case
from facloc import Model, Problem
from facloc.models.registry import MODELS

FULL = 0.95  # of the capacity
CALLS_PER_VEHICLE = 0.3  # an hour


class Size(NamedTuple):
    """`gaps` are the targets, by model."""

    sites: int
    radius: float
    seconds: float
    gaps: dict[str, float]


_LEVELS = ("perinatal", "narula-ogbu")
_CAPACITATED = ("capacitated-p-median", "capacitated-fixed-charge", "capacitated-cover")
_COVERS = ("hierarchical-cover", "expected-cover", "max-availability")
SIZES = {
    "ES": Size(10, 40, 5, {}),
    "MG": Size(40, 60, 10, dict.fromkeys(_LEVELS + _CAPACITATED, 0.01) | {"p-center": 0}),
    "BR": Size(
        200,
        80,
        20,
        dict.fromkeys((*_CAPACITATED, *_COVERS, "p-center"), 0.03) | {"perinatal": 0.05},
    ),
}


def models(size: Size) -> list[Model]:
    p, radius = size.sites, size.radius
    fleet: dict[str, Any] = {"p": 2 * p, "radius": radius, "speed": 80}
    return [
        facloc.PMedian(p=p),
        facloc.CapacitatedPMedian(p=p),
        facloc.FixedCharge(),
        facloc.CapacitatedFixedCharge(),
        facloc.MaxCover(p=p, radius=radius),
        facloc.SetCover(radius=radius),
        facloc.BackupCover(radius=2 * radius),
        facloc.CapacitatedCover(p=p, radius=radius),
        facloc.PCenter(p=p),
        facloc.AddCapacity(units=10 * p, unit_capacity=20_000, radius=radius),
        facloc.MaxAttendance(p=p, half_at=radius),
        facloc.MarketShare(p=p, half_at=radius, rival_at=radius),
        facloc.TargetShare(target=0.5, half_at=radius, rival_at=radius),
        facloc.PDispersion(p=p),
        facloc.DynamicPMedian(p=(p // 2, 3 * p // 4, p)),
        facloc.PhaseInOut(),
        facloc.Perinatal(p1=p // 2, p2=3 * p // 10, p3=p // 5, phi=0.15, theta=0.1, alpha=0.5),
        facloc.NarulaOgbu(p1=4 * p // 5, p2=p // 5, theta=0.1),
        facloc.HierarchicalCover(p=p, q=p // 4, r1=radius, t1=1.5 * radius, r2=2.5 * radius),
        facloc.ExpectedCover(**fleet, busy=0.3),
        facloc.AdjustedExpectedCover(**fleet, busy=0.3),
        facloc.QueuedCover(**fleet),
        facloc.MaxAvailability(**fleet, busy=0.3, reliability=0.9),
        facloc.LocalAvailability(**fleet, reliability=0.9),
        facloc.QueuedAvailability(**fleet, reliability=0.9),
    ]


def problem_for(state: str, model: Model) -> Problem:
    """With made-up costs, capacities, calls and growth, for the models that read them."""
    problem, size = facloc.load_case(state), SIZES[state]
    people, sites = problem.demand, len(problem.site_ids)
    if "speed" in type(model).model_fields:
        return problem.replace(demand=people / people.sum() * 2 * size.sites * CALLS_PER_VEHICLE)
    if model.name in _CAPACITATED:
        # A city must fit one site, so each is cut to half of a site's share.
        for _ in range(20):
            people = np.minimum(people, people.sum() / size.sites / 2)
        room = people.sum() / size.sites / FULL
        problem = problem.replace(demand=people, capacity=np.full(sites, room))
    if model.name in ("fixed-charge", "capacitated-fixed-charge", "phase-in-out"):
        usual = people.sum() / size.sites * size.radius / 4
        problem = problem.replace(fixed_cost=usual * _draws(sites, 0.7, 1.3))
    if model.name in ("dynamic-p-median", "phase-in-out"):
        growth = _draws(len(people), 0.9, 1.2) ** np.arange(3)[:, None]
        problem = problem.replace(period_demand=people * growth, period_names=("1", "2", "3"))
    return problem


def _draws(count: int, low: float, high: float) -> np.ndarray:
    return np.random.default_rng(0).uniform(low, high, count)


def cases() -> Iterator[Case]:
    for state, size in SIZES.items():
        every = models(size)
        assert {model.name for model in every} == MODELS.keys()
        for model in every:
            is_brazil = state == "BR"
            yield Case(
                name=f"{state} {model.name}",
                problem=partial(problem_for, state, model),
                model=model,
                seconds=size.seconds,
                gap=size.gaps.get(model.name),
                plan_in=5 if is_brazil and model.name in _CAPACITATED else np.inf,
                gigabytes=1.5 if is_brazil and model.name == "perinatal" else np.inf,
            )
