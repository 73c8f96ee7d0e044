"""Play out calls and vehicles one by one, in SimPy. It shares no code with the hypercube."""

import math
from collections import deque
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpy

from facloc.analysis.batch import Batch
from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.core.value import Value
from facloc.models.fleet import erlang
from facloc.models.fleet.base import Fleet

RUNS, CALLS_PER_RUN = 20, 10_000
WARM_UP = 0.1  # the share of each run that is not counted


class Estimate(Value):
    """A mean over independent runs, and half the width of its 95% confidence interval."""

    mean: float
    margin: float

    @classmethod
    def of(cls, values: Floats) -> "Estimate":
        from scipy.special import stdtrit  # slow to import

        spread = values.std(ddof=1) / math.sqrt(len(values))
        return cls(mean=values.mean(), margin=stdtrit(len(values) - 1, 0.975) * spread)


class Simulated(Value):
    """One deployment's results.

    Shares of the calls; and the workload of each vehicle, in the order of the plan.
    """

    at_once: Estimate
    after_waiting: Estimate
    waiting: Estimate
    lost: Estimate
    workloads: tuple[Estimate, ...]


class Simulation(Value):
    """The simulated results of a plan and its baseline.

    Both deployments meet the same calls, so `gain` in `at_once` has a narrow interval.
    """

    runs: int
    calls_per_run: int
    plan: Simulated | None = None
    baseline: Simulated | None = None
    gain: Estimate | None = None


@dataclass(frozen=True)
class _Call:
    time: float
    place: int
    hours: float
    counts: bool


class _Run:
    def __init__(self, problem: Problem, model: Fleet, plan: Plan, seed: Sequence[int]) -> None:
        travel = model.routes(problem).block(columns=problem.site_positions(plan.open))
        bases = [base for base, count in enumerate(plan.sizes.values()) for _ in range(count)]
        self.model, self.travel, self.bases = model, travel.tolist(), bases
        self.per_hour = model.travel_per_hour(problem)
        districts = model.districts(problem)
        self.of_place = districts.of_places.tolist()
        self.of_base = districts.of_sites[problem.site_positions(plan.open)].tolist()
        self.order = [
            [base for base in order if self.of_base[base] == district]
            for order, district in zip(
                np.argsort(travel, kind="stable").tolist(), self.of_place, strict=True
            )
        ]
        self.rng, self.clock = np.random.default_rng([*seed, 1]), simpy.Environment()
        self.free = [
            [v for v, own in enumerate(bases) if own == base] for base in range(travel.shape[1])
        ]
        self.waiting: list[deque[_Call]] = [deque() for _ in districts.names]
        self.tally, self.busy = np.zeros(4), np.zeros(len(bases))

    def arrive(self, calls: Sequence[_Call]) -> Generator[Any, Any]:
        for call in calls:
            yield self.clock.timeout(max(0.0, call.time - self.clock.now))
            order, waiting = self.order[call.place], self.waiting[self.of_place[call.place]]
            base = next((base for base in order if self.free[base]), None)
            if base is not None:
                vehicle = self.free[base].pop(int(self.rng.random() * len(self.free[base])))
                self.tally[0] += call.counts and self.travel[call.place][base] <= self.model.radius
                self.clock.process(self.serve(vehicle, call))
            elif order and (self.model.queue is None or len(waiting) < self.model.queue):
                self.tally[2] += call.counts
                waiting.append(call)
            else:
                self.tally[3] += call.counts

    def serve(self, vehicle: int, call: _Call) -> Generator[Any, Any]:
        base = self.bases[vehicle]
        waiting = self.waiting[self.of_base[base]]
        while True:
            self.busy[vehicle] += call.hours * call.counts
            yield self.clock.timeout(call.hours)
            if not waiting:
                break
            call = waiting.popleft()
            spent = (self.clock.now - call.time) * self.per_hour + self.travel[call.place][base]
            self.tally[1] += call.counts and spent <= self.model.radius
        self.free[base].append(vehicle)


def _play(problem: Problem, model: Fleet, plan: Plan, seed: Sequence[int], calls: int) -> Floats:
    """The four shares of `Simulated`, then the workloads."""
    rng, rows, skipped = np.random.default_rng(seed), problem.peopled_rows, int(calls * WARM_UP)
    times = rng.exponential(1 / problem.total_demand, calls + skipped).cumsum()
    places = rng.choice(rows, len(times), p=problem.demand[rows] / problem.demand[rows].sum())
    hours = rng.exponential(model.service_minutes / 60, len(times))
    counts = np.arange(len(times)) >= skipped
    run = _Run(problem, model, plan, seed)
    listed = list(map(_Call, times.tolist(), places.tolist(), hours.tolist(), counts.tolist()))
    run.clock.process(run.arrive(listed))
    run.clock.run()
    reached = problem.total_demand / problem.whole_demand
    shares = run.tally / calls * [reached, reached, 1, 1]
    # An overloaded district works off its queue after the last call.
    return np.append(shares, np.minimum(1, run.busy / (times[-1] - times[skipped])))


def simulate(
    problem: Problem,
    model: Fleet,
    plan: Plan,
    *,
    baseline: Plan | None = None,
    runs: int = RUNS,
    calls_per_run: int = CALLS_PER_RUN,
    batch: Batch | None = None,
) -> Simulation:
    """Poisson calls, exponential service, the nearest free vehicle, first come first served.

    Under `WithinGroup` each district has its own queue, and one with no vehicle loses its calls.
    """
    batch, load = batch or Batch(), model.load(problem)
    if not problem.total_demand or not plan.open or runs < 2 or calls_per_run < 1:
        raise InputError(
            text("A simulation needs calls, a vehicle and two runs or more. Add them.")
        )
    if model.queue is None and model.size(plan) <= load:
        raise InputError(erlang.overloaded(model.size(plan), load))
    plans = [plan]
    if baseline is not None and (model.queue is not None or model.size(baseline) > load):
        plans.append(baseline)
    played = [
        [_play(problem, model, one, (batch.seed, run), calls_per_run) for one in plans]
        for run in batch.over(range(runs))
    ]
    found = Simulation(runs=len(played), calls_per_run=calls_per_run)
    if len(played) < 2:
        return found
    own, *other = (np.array(one) for one in zip(*played, strict=True))
    if other:
        gain = Estimate.of(own[:, 0] - other[0][:, 0])
        found = found.replace(baseline=_summary(other[0]), gain=gain)
    return found.replace(plan=_summary(own))


def _summary(by_run: Floats) -> Simulated:
    at_once, after_waiting, waiting, lost, *workloads = map(Estimate.of, by_run.T)
    return Simulated(
        at_once=at_once,
        after_waiting=after_waiting,
        waiting=waiting,
        lost=lost,
        workloads=tuple(workloads),
    )
