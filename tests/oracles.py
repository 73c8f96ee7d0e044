"""Random instances, and answers to them that share no code with the solvers."""

import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from facloc import FixedCharge, PMedian, Problem
from tests.models import enumeration

KINDS = ("asymmetric", "fractional", "ties", "zero demand", "unreachable", "huge", "tiny")


def random_problem(rng, kind, places, sites):
    travel = rng.integers(1, 100, (places, sites)).astype(float)
    demand = rng.integers(1, 20, places).astype(float)
    if kind in ("fractional", "huge", "tiny"):
        size = {"fractional": 1, "huge": 1e9, "tiny": 1e-9}[kind]
        travel, demand = rng.random((places, sites)) * size, rng.lognormal(0, 2, places)
    elif kind == "ties":
        travel, demand = rng.integers(0, 3, (places, sites)).astype(float), np.ones(places)
    elif kind == "plane":
        points = rng.random((max(places, sites), 2)) * 50
        travel = np.linalg.norm(points[:places, None] - points[:sites], axis=2)
    elif kind == "zero demand":
        demand[rng.random(places) < 0.5] = 0
    fixed_cost = rng.random(sites) * (demand @ travel).mean() / 8
    if kind in ("asymmetric", "ties"):
        fixed_cost = np.floor(fixed_cost)
    if kind == "unreachable":
        travel[rng.random((places, sites)) < 0.55] = np.inf
    existing = rng.choice(sites, rng.integers(0, sites // 2 + 1), replace=False)
    return Problem.from_matrix(travel, demand=demand, fixed_cost=fixed_cost, existing=existing)


def random_model(rng, problem, most=None):
    sites = len(problem.site_ids)
    p = int(rng.integers(1, (most or sites) + 1))
    rules = {}
    if rng.random() < 0.5:
        shuffled = rng.permutation(sites)
        rules["required"] = shuffled[: rng.integers(0, 3)]
        rules["forbidden"] = shuffled[2 : 2 + rng.integers(0, 3)]
    if rng.random() < 0.4:
        rules["max_moves"] = int(rng.integers(0, len(problem.existing) + 1))
    if rng.random() < 0.25:
        rules["longest_trip"] = float(np.quantile(np.nan_to_num(problem.travel, posinf=0), 0.8))
    if rng.random() < 0.6:
        return PMedian(p=p, **rules)
    return FixedCharge(p=p if rng.random() < 0.5 else None, **rules)


def allowed_travel(problem, model):
    limit = math.inf if model.longest_trip is None else model.longest_trip
    return np.where(problem.travel <= limit, problem.travel, math.inf)


def cost_of(problem, model, sites):
    columns = [problem.site_ids.index(site) for site in sites]
    trips = sum(
        people * row[columns].min()
        for people, row in zip(problem.demand, allowed_travel(problem, model), strict=True)
        if people
    )
    return trips + (problem.fixed_cost[columns].sum() if isinstance(model, FixedCharge) else 0)


def allowed_plans(problem, model):
    """The ids of each plan's sites. The longest trip is left to `cost_of`."""
    plans = enumeration.allowed_plans(enumeration.Sites(problem, model), ignoring={"longest_trip"})
    return (tuple(problem.site_ids[column] for column in plan) for plan in plans)


def by_enumeration(problem, model):
    """The least cost; inf if no plan reaches everyone, None if no plan keeps the rules."""
    return min((cost_of(problem, model, s) for s in allowed_plans(problem, model)), default=None)


def by_highs(problem, model):
    """The textbook integer programme: one variable per site, and one per place and site."""
    sites = len(problem.site_ids)
    peopled = np.flatnonzero(problem.demand)
    row, site = np.nonzero(np.isfinite(allowed_travel(problem, model)[peopled]))
    pair = np.arange(len(row))
    width, ones = sites + len(pair), np.ones(len(pair))
    fixed = problem.fixed_cost if isinstance(model, FixedCharge) else np.zeros(sites)
    cost = np.append(fixed, problem.demand[peopled][row] * problem.travel[peopled][row, site])
    served = coo_array((ones, (row, sites + pair)), shape=(len(peopled), width))
    linked = coo_array((np.append(ones, -ones), (np.tile(pair, 2), np.append(sites + pair, site))))

    def among(ids):
        return np.append(np.isin(problem.site_ids, ids), np.zeros(len(pair))).astype(float)

    kept = 0 if model.max_moves is None else len(problem.existing) - model.max_moves
    least = model.p if isinstance(model, PMedian) else 1
    scale = cost.max() or 1.0
    answer = milp(
        cost / scale * 1e4,
        integrality=among(problem.site_ids),
        bounds=Bounds(among(model.required), 1 - among(model.forbidden)),
        constraints=[
            LinearConstraint(served, 1, 1),
            LinearConstraint(linked, ub=0),
            LinearConstraint(among(problem.site_ids), least, model.p or sites),
            LinearConstraint(among(problem.existing), lb=kept),
        ],
        options={"mip_rel_gap": 0},
    )
    if answer.x is None:
        return math.inf
    chosen = [one for one, x in zip(problem.site_ids, answer.x, strict=False) if x > 0.5]
    return cost_of(problem, model, chosen)
