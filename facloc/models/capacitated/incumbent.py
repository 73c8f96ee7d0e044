"""The best layout and the best bound so far, and their way back to a plan."""

import math
from dataclasses import replace

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions, blocks
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP
from facloc.models.capacitated.allocation import OutOfTimeError
from facloc.models.capacitated.assignment import whole_flows
from facloc.models.capacitated.base import WithCapacity
from facloc.models.capacitated.network import ANY_TRIP, FlowNetwork, Layout
from facloc.models.costs import Costed
from facloc.models.search import Answer, Search
from facloc.models.solving.best_so_far import BestSoFar
from facloc.models.solving.median.instance import Instance

LOOKS_AT_FLOWS = 10  # sites whose flows take longer are too crowded to be good


def network_of(problem: Problem, model: WithCapacity) -> tuple[Instance, FlowNetwork]:
    """Cover is the demand less what is left over, so all three models minimise."""
    fixed, rate, budget = np.zeros(len(problem.site_ids)), 1.0, math.inf
    if isinstance(model, Costed):
        fixed, rate, budget = model.fixed_costs(problem), model.travel_cost, model.spending_limit
    # Without capacities a least load is met by nearest trips alone, which would be no relaxation.
    instance = Instance.of(replace(model.view(problem), least_load=0), fixed / rate)
    fixed, demand = fixed[instance.columns], problem.demand[instance.rows]
    affordable = int((np.sort(fixed).cumsum() <= budget).sum())
    return instance, FlowNetwork(
        travel=_by_site(problem, instance),
        demand=demand,
        capacity=model.capacities(problem)[instance.columns].clip(max=demand.sum()),
        fixed=fixed,
        priority=np.ones(len(demand))
        if problem.priority is None
        else problem.priority[instance.rows],
        least_load=model.least_loads(problem)[instance.columns],
        quotas=instance.quotas,
        low=instance.low,
        high=instance.high,
        today=instance.today,
        least=instance.least,
        most=min(instance.most, affordable),
        kept=instance.kept,
        budget=budget,
        rate=0.0 if model.maximises else rate,
        limit=ANY_TRIP if model.trip_limit is None else model.trip_limit,
        unmet_cost=1.0 if model.maximises else math.inf,
        single=model.sourcing == "single",
    )


def _by_site(problem: Problem, instance: Instance) -> Floats:
    """In strips, since transposing a large matrix at once is several times slower."""
    travel = np.empty((len(instance.columns), len(instance.rows)))
    for strip in blocks(len(instance.rows), len(instance.columns), 2**19):
        travel[:, strip] = problem.travel[instance.rows[strip]].take(instance.columns, axis=1).T
    return travel


class Incumbent(BestSoFar[Layout | None]):
    """The best layout: until one keeps every limit on loads, that with the least `excess`."""

    def __init__(self, problem: Problem, model: WithCapacity, search: Search) -> None:
        super().__init__(search, None)
        self.problem, self.model = problem, model
        self.instance, self.network = network_of(problem, model)
        self.excess = math.inf
        self._answer: Answer | None = None
        self._tried: set[bytes] = set()

    @property
    def gap(self) -> float:
        """Inf without a plan."""
        if self.excess:
            return math.inf
        size = abs(self._objective(self.cost))
        return max(0.0, self.cost - self.bound) / size if size else float(self.cost > self.bound)

    @property
    def is_proven(self) -> bool:
        return self.gap <= OPTIMAL_GAP / 2 or math.isinf(self.bound)

    @property
    def furthest_site(self) -> float:
        """How far from any place its nearest open site may be; inf where that is free."""
        limit = self.instance.longest_trip
        served_within = self.network.limit if self.network.serves_all else math.inf
        return served_within if limit is None else min(limit, served_within)

    def keeps_rules(self, is_open: Flags) -> bool:
        network, furthest = self.network, self.furthest_site
        if not network.allows(is_open):
            return False
        if network.any_trip and furthest >= network.limit:
            return True
        return bool((network.travel[is_open].min(axis=0) <= furthest).all())

    def try_sites(self, is_open: Flags, clock: Search | None = None) -> bool:
        """Find the flows to these sites, and keep the layout if it is better."""
        if is_open.tobytes() in self._tried or self.search.is_over():
            return False
        self._tried.add(is_open.tobytes())
        if not self.keeps_rules(is_open):
            return False
        single, clock = self.network.single, clock or self.search
        layout = (
            whole_flows(self.network, is_open, clock, LOOKS_AT_FLOWS)
            if single
            else self.scored(is_open, clock)
        )
        return layout is not None and self.offer(layout)

    def scored(self, is_open: Flags, clock: Search) -> Layout | None:
        """The scorer's divided flows, found under the clock so that the answer is ready in time."""
        plan = self.instance.plan(is_open)
        try:
            served = self.model.allocation(self.problem, plan, clock).served
        except OutOfTimeError:
            return None
        if served is None:
            return Layout(is_open, np.arange(0), np.arange(0), np.zeros(0))
        rows, columns = self.instance.rows, self.instance.columns
        place = _positions_in(rows, served.row)
        site = _positions_in(columns, self.problem.site_positions(served.site))
        return Layout(is_open, place, site, served.amount)

    def is_better(self, layout: Layout) -> bool:
        value = self.network.excess(layout), self.network.cost(layout)
        return value < (self.excess, self.cost * (1 - 1e-10))

    def offer(self, layout: Layout) -> bool:
        return self.is_better(layout) and self.keeps_rules(layout.is_open) and self.adopt(layout)

    def adopt(self, given: Layout) -> bool:
        """Whether or not it is better. False if the time runs out first."""
        layout = given if self.network.single else self.scored(given.is_open, self.search)
        if layout is None or (excess := self.network.excess(layout)) > self.excess:
            return False
        self.solution, self.excess, self.cost = layout, excess, self.network.cost(layout)
        self._answer = None
        return True

    def plan(self) -> Plan:
        layout = self.solution
        assert layout is not None
        plan = self.instance.plan(layout.is_open)
        if not self.network.single:
            return plan
        places = (self.problem.place_ids[row] for row in self.instance.rows)
        sites = self.instance.ids(layout.site[layout.place.argsort()])
        return plan.replace(assignment=tuple(zip(places, sites, strict=True)))

    def answer(self) -> Answer:
        if self.excess:
            return Answer()
        if self._answer is None:
            plan = self.plan()
            scored = self.cost if self.network.single else self.model.score(self.problem, plan)
            self._answer = Answer(plan=plan, objective=scored)
        if self.bound >= self.cost - 1e-12 * self._objective(0):
            return replace(self._answer, bound=self._answer.objective)
        return replace(self._answer, bound=self._objective(self.bound))

    def _objective(self, cost: float) -> float:
        """Its own inverse."""
        return float(self.problem.weight.sum()) - cost if self.model.maximises else cost


def _positions_in(listed: Positions, wanted: Positions) -> Positions:
    order = listed.argsort()
    return order[listed.searchsorted(wanted, sorter=order)]
