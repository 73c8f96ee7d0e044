"""The objectives of the models with levels, straight from their definitions."""

import math

import numpy as np

from facloc import HierarchicalCover, NarulaOgbu, Problem
from tests.models.enumeration import Levels, allowed_plans


def random_problem(rng, kind, sites):
    """Towns in the plane, each of them a site."""
    assert kind == "plane"
    points = rng.random((sites, 2)) * 50
    travel = np.linalg.norm(points[:, None] - points, axis=2)
    today = {site: int(rng.integers(1, 4)) for site in range(sites) if rng.random() < 0.5}
    return Problem.from_matrix(travel, demand=rng.integers(0, 9, sites), existing_levels=today)


def value_of(problem, model, plan):
    """None if someone is left without a service that they need."""
    weights = problem.demand * (1 if problem.priority is None else problem.priority)
    total = sum(
        weight * _for_one_person(problem, model, plan, row)
        for weight, row in zip(weights.tolist(), problem.travel.tolist(), strict=True)
        if weight
    )
    return None if total == math.inf else total


def _for_one_person(problem, model, plan, row):
    def nearest(sites, start=row):
        return min((start[site] for site in sites), default=math.inf)

    def times(share, km):
        return share * km if share else 0

    if isinstance(model, HierarchicalCover):
        clinic, hospital = map(nearest, plan)
        return (clinic <= model.r1 or hospital <= model.t1) and hospital <= model.r2
    homes = plan[-2] + plan[-1]
    if model.assignment == "nearest":
        homes = [site for site in homes if row[site] == nearest(homes)]

    def with_referral(site):
        onward = nearest(plan[-1], problem.site_travel[site])
        if model.theta and onward == math.inf:
            return math.inf
        return row[site] + times(getattr(model, "alpha", 1) * model.theta, onward)

    birth = min(map(with_referral, homes))
    if isinstance(model, NarulaOgbu):
        return birth
    return nearest(sum(plan, ())) + times(model.phi, nearest(plan[2])) + times(1 - model.phi, birth)


def by_enumeration(problem, model):
    values = (value_of(problem, model, plan) for plan in allowed_plans(Levels(problem, model)))
    best = max if isinstance(model, HierarchicalCover) else min
    return best(value for value in values if value is not None)
