"""A search for large regions, where the hypercube is too slow to rate one move at a time.

Each place stands for a loss system of the vehicles in its reach (Marianov and ReVelle, 1996), which
annealing can search. After each plan, the places' loads are fitted to what the hypercube measures.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from facloc.core.arrays import Floats, Positions
from facloc.models.fleet.deployment import Deployments
from facloc.models.fleet.models import Queued
from facloc.models.search import Answer
from facloc.models.solving.cover.most.solver import MostCover

MOST_IN_REACH, PATIENCE = 40, 25  # vehicles; plans in a row that are no better
FIRST_HEATS, HEATS, SWEEPS = (0.02, 0.0005), (0.002, 0.0003), 300  # heats: of a vehicle's calls
DOUBTS = np.geomspace(0.75, 1.5, 8)  # factors on a load, so that a margin of safety counts
FIT = 0.25  # how far a load moves towards the one that was measured


def fitted_search(options: Deployments, model: Queued, start: MostCover) -> Answer:
    """From the annealed plan of expected cover, whose lists it shares."""
    search, view, coverage, count = options.search, options.view, start.coverage, start.best
    began = search.seconds
    best = options.answer(count)
    search.end_phase("mexclp", best)
    # A plan's score cannot be cut short, so the last one must begin in time.
    scoring = search.seconds - began
    clock = search.part(until=lambda one: one.seconds_left < 1.5 * scoring)
    bound = most_in_reach(options, model, start)
    reach, weight = coverage.reach[0], view.weight[:, np.newaxis]
    calls = options.demand @ reach * model.service_minutes / 60
    load = (reach @ calls / reach.sum(axis=1).clip(1)).clip(1e-3)
    usual, idle, heats = float(weight.sum()) / model.p, 0, FIRST_HEATS
    is_all_or_nothing = not model.worth_of(np.array([0.5]))[0] % 1
    while idle < PATIENCE and bound > (best.objective or 0) and not clock.is_over():
        chance = model.chance(options.problem, options.plan(count))
        assert chance is not None  # an overloaded fleet is refused before any search
        load = _fitted(load, coverage.in_reach(count)[0], chance[view.rows])
        chances = (1 - _all_busy(load * one, min(model.p, MOST_IN_REACH)) for one in DOUBTS)
        worth = weight * sum(map(model.worth_of, chances)) / len(DOUBTS)
        guess = replace(coverage, worth=worth, all_or_nothing=is_all_or_nothing)
        scaled = usual * heats[0], usual * heats[1]
        if heats is FIRST_HEATS and is_all_or_nothing:
            count = start.annealer.anneal(count, scaled, SWEEPS, worth=guess.ramped().worth)
        count, heats = start.annealer.anneal(count, scaled, SWEEPS, worth=worth), HEATS
        if clock.is_over():
            break
        found, idle = options.answer(count), idle + 1
        if (found.objective or 0) > (best.objective or 0):
            best, idle = found, 0
        search.report("annealing", partial(replace, best, bound=bound))
    search.end_phase("annealing", best := replace(best, bound=max(bound, best.objective or 0)))
    return best


def most_in_reach(options: Deployments, model: Queued, start: MostCover) -> float:
    """A bound: no call is in time without a vehicle in reach."""
    worth = options.view.weight[:, np.newaxis] * model.worth_of(np.array([0.0, 1.0]))
    plain = replace(start.coverage, worth=worth)
    run = MostCover(options.view, plain, start.best, options.search.part(0.25), options.plan)
    run.relax()
    return max(run.bound, run.value)


def _all_busy(load: Floats, most: int) -> Floats:
    """Erlang's loss formula, by [place, vehicles]."""
    chance = np.ones((len(load), most + 1))
    for count in range(1, most + 1):
        chance[:, count] = load * chance[:, count - 1] / (count + load * chance[:, count - 1])
    return chance


def _fitted(load: Floats, near: Positions, chance: Floats) -> Floats:
    """A Newton step in logarithms, towards the load at which `near` vehicles give that chance."""
    near = near.clip(max=MOST_IN_REACH)
    busy = _all_busy(load, int(near.max()))[np.arange(len(near)), near].clip(1e-9)
    slope = (near - load * (1 - busy)).clip(0.2)
    step = np.log((1 - chance).clip(1e-9) / busy) / slope
    return np.asarray(load * np.exp(FIT * step.clip(-1, 1) * (near > 0)))
