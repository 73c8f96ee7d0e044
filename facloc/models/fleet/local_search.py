"""EMEXCLP and EMALP: searches that rate each deployment by the hypercube.

They use the approximate one, which is quick, and end on the exact one where that scores the fleet.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.problem import Problem
from facloc.models.fleet.base import MOST_MEASURED_EXACTLY, Fleet
from facloc.models.fleet.deployment import Deployments
from facloc.models.fleet.estimate import DistrictEstimate
from facloc.models.fleet.fitted import fitted_search, most_in_reach
from facloc.models.fleet.models import ExpectedCover, Queued
from facloc.models.fleet.programme import begin
from facloc.models.search import Answer, Search

STEPS_PER_VEHICLE, NEIGHBOURS, MANY_SITES = 400, 12, 200
TIE_BREAK = 0.05  # the weight of expected cover, which leads an all-or-nothing aim off plateaus
SHORTLIST = 6  # the homes, best by the approximation, that the exact hypercube tries first
MOST_TRIPS_RATED = 2_000_000  # places × sites: beyond this, no time would do for single moves
APPROXIMATE_SHARE = 0.5  # of the time, where the exact hypercube follows


class _Search:
    """A local search for a deployment, scored by the queue.

    It keeps a plan other than its start only if the model's own score is higher.
    """

    def __init__(self, options: Deployments, model: Queued, start: Answer) -> None:
        self.options, problem, search = options, options.problem, options.search
        self.model, self.search, self.phase = model, search, "mexclp"
        self.order = np.argsort(options.view.travel, kind="stable")
        peopled = np.unique(model.districts(problem).of_places[options.view.rows])
        self.districts = [DistrictEstimate(options, model, one) for one in peopled]
        self.ends_exactly = model.p <= MOST_MEASURED_EXACTLY
        self.scored: dict[tuple[int, ...], tuple[float, float]] = {}
        self.best = start
        share = APPROXIMATE_SHARE if self.ends_exactly else 1
        self.deadline = search.seconds + share * search.seconds_left

    def is_over(self) -> bool:
        return self.search.is_over() or self.search.seconds > self.deadline

    def rate(self, count: Positions) -> float:
        weight = self.options.view.weight
        chance = np.empty(len(weight))
        for district in self.districts:
            chance[district.rows] = district.chance(count)
        return float(weight @ (self.model.worth_of(chance) + TIE_BREAK * chance))

    def start_from_last_rated(self) -> None:
        for district in self.districts:
            district.offered = district.settled

    def offer(self, count: Positions) -> None:
        found = self.options.answer(count, self.best.bound)
        if (found.objective or 0) > (self.best.objective or 0):
            self.best = found
        self.search.report(self.phase, lambda: self.best)

    def rate_exactly(self, count: Positions, tie_break: float) -> float:
        """By the model's own scorer, once for each deployment."""
        if (key := _bases(count)) not in self.scored:
            problem = self.options.problem
            chance = self.model.chance(problem, self.options.plan(count))
            assert chance is not None  # an overloaded fleet is refused before any search
            worth = float(problem.weight @ self.model.worth_of(chance))
            self.scored[key] = worth, float(problem.weight @ chance)
            if worth > (self.best.objective or 0) * (1 + 1e-7):
                self.offer(count)
        worth, cover = self.scored[key]
        return worth + tie_break * cover

    def merits(self, short: Positions, homes: Flags, rate: Callable[[Positions], float]) -> Floats:
        """Each home's rating for one more vehicle. All are equal once the time is up."""
        rated = np.full(len(short), -np.inf)
        for home in np.flatnonzero(homes).tolist():
            if self.is_over():
                return np.zeros(len(short))
            rated[home] = rate(_with_one_more(short, home))
        self.search.report(self.phase, lambda: self.best)
        return rated

    def nearby(self, site: int) -> Positions:
        return self.order[self.options.view.travel[:, site].argmin(), :NEIGHBOURS]

    def substitute(self, count: Positions) -> None:
        self.phase = "vertex-substitution"
        self.rate(count)
        self.start_from_last_rated()
        merits = partial(self.merits, rate=self.rate)
        if len(count) > MANY_SITES:  # time may not do for a try of every move
            self.offer(count := self.options.substitute(count, merits, self.nearby))
        self.offer(self.options.substitute(count, merits))
        if self.ends_exactly:
            self.substitute_exactly()
        self.search.end_phase(self.phase, self.best)

    def substitute_exactly(self) -> None:
        """The likeliest moves, then all: given time, no single move raises the model's score."""
        options, self.deadline = self.options, math.inf

        def likeliest(short: Positions, homes: Flags) -> Floats:
            # Those already scored include the vehicle's own base, which any move must beat.
            others = _bases(short)
            listed = np.array(
                [tuple(sorted((*others, home))) in self.scored for home in range(len(short))]
            )
            roughly = self.merits(short, homes, self.rate)
            listed[np.argsort(-roughly, kind="stable")[:SHORTLIST]] = True
            return self.merits(
                short, homes & listed, partial(self.rate_exactly, tie_break=TIE_BREAK)
            )

        for merits in (
            likeliest,
            partial(self.merits, rate=partial(self.rate_exactly, tie_break=0)),
        ):
            if self.best.plan is not None and not self.is_over():
                self.rate_exactly(count := options.view.sizes(self.best.plan.sizes), 0)
                options.substitute(count, merits)

    def anneal(self, count: Positions) -> Positions:
        """Mostly short moves. It cools from a twentieth of one vehicle's worth to a thousandth."""
        self.phase, options, rng = (
            "annealing",
            self.options,
            np.random.default_rng(self.search.seed),
        )
        best, now = count.copy(), self.rate(count)
        record, steps = now, STEPS_PER_VEHICLE * self.model.p
        nearest_place = options.view.travel.argmin(axis=0)
        for heat in options.view.weight.sum() / self.model.p * np.geomspace(0.05, 0.001, steps):
            movable = np.flatnonzero(count > options.view.low)
            if self.is_over() or not len(movable):
                break
            site = rng.choice(movable)
            count[site] -= 1
            homes = self.order[nearest_place[site]]
            homes = homes[options.view.replacements(count)[homes]]
            count[home := rng.choice(homes[:NEIGHBOURS] if rng.random() < 0.8 else homes)] += 1
            if (rated := self.rate(count)) >= now + heat * math.log(1 - rng.random()):
                now = rated
                self.start_from_last_rated()
            else:
                count[home] -= 1
                count[site] += 1
            if now > record:
                best, record = count.copy(), now
            self.search.report(self.phase, lambda: self.best)
        self.offer(best)
        self.search.end_phase(self.phase, self.best)
        return best


def _with_one_more(count: Positions, home: int) -> Positions:
    more = count.copy()
    more[home] += 1
    return more


def _bases(count: Positions) -> tuple[int, ...]:
    """Each vehicle's base, in order."""
    return tuple(np.arange(len(count)).repeat(count).tolist())


def _run(problem: Problem, model: Queued, search: Search, *, annealed: bool) -> Answer:
    options = Deployments(problem, model, search)
    shared = {name: getattr(model, name) for name in Fleet.model_fields}
    plain = ExpectedCover(**shared, busy=min(0.99, model.load(problem) / model.p))
    if isinstance(start := begin(Deployments(problem, plain, search.part(0.5)), plain), Answer):
        return start
    if start.is_small:
        start.solve()
        best = options.answer(start.best, most_in_reach(options, model, start))
        search.end_phase("mexclp", best)
    else:
        start.anneal()
        start.annealer.search = search
        best = fitted_search(options, model, start)
        annealed &= model.p <= MOST_MEASURED_EXACTLY
    trips = len(options.view.rows) * len(options.view.columns)
    if best.plan is None or not 0 < trips <= MOST_TRIPS_RATED or search.is_over():
        return best
    run, count = _Search(options, model, best), options.view.sizes(best.plan.sizes)
    run.substitute(run.anneal(count) if annealed else count)
    return run.best


def vertex_substitution(problem: Problem, model: Queued, search: Search) -> Answer:
    return _run(problem, model, search, annealed=False)


def annealing(problem: Problem, model: Queued, search: Search) -> Answer:
    """After Galvão, Chiyoshi and Morabito (2003); it ends with vertex substitution."""
    return _run(problem, model, search, annealed=True)
