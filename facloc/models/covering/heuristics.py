"""Heuristics for maximal cover (Church and ReVelle, 1974; Galvão, Espejo and Boffey, 2000)."""

import math

import numpy as np

from facloc.core.arrays import Flags
from facloc.core.problem import Problem
from facloc.core.result import OPTIMAL_GAP
from facloc.models.covering.models import MaxCover
from facloc.models.search import Answer, Search
from facloc.models.solving.cover.feasibility import first_plan
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.cover.siting import Siting
from facloc.models.solving.knapsack import fill_knapsack
from facloc.models.solving.subgradient import Subgradient

MOST_STEPS, STEPS_PER_HALVING, STEPS_PER_INTERCHANGE = 500, 20, 50


class _Heuristic:
    """One run: a greedy plan, interchange, and perhaps a relaxation."""

    def __init__(self, problem: Problem, model: MaxCover, search: Search) -> None:
        self.siting, self.model, self.search = Siting.begin(problem, model, search), model, search
        self.reach = within(self.siting, model.radius).astype(np.float64)
        self.offers = self.reach.T.tocsr()  # a product from the left would transpose each time
        self.weight = model.weights(problem)[self.siting.rows]
        self.bound = math.inf

    def covered(self, sites: Flags) -> float:
        return float(self.weight @ (self.reach @ sites > 0))

    def greedy(self) -> Flags | Answer:
        siting = self.siting.without_quotas
        sites = siting.required.copy()
        while sites.sum() < self.model.p:
            gain = self.offers @ (self.weight * (self.reach @ sites == 0))
            sites[np.where(siting.additions(sites), gain, -1).argmax()] = True
        return sites if self.siting.allows(sites) else first_plan(self.siting, self.model.p)

    def interchange(self, sites: Flags) -> Flags:
        """Until no swap of one site covers more."""
        siting, sites, improved = self.siting, sites.copy(), True
        while improved:
            improved = False
            for leaving in np.flatnonzero(sites & ~siting.required):
                if self.search.is_over():
                    return sites
                sites[leaving] = False
                gain = self.offers @ (self.weight * (self.reach @ sites == 0))
                free = siting.replacements(sites)
                entering = np.where(free, gain, -1).argmax()
                gains = gain[entering] > gain[leaving] * (1 + 1e-12)
                sites[entering if gains else leaving], improved = True, improved or gains
        return sites

    def relax(self, best: Flags, *, surrogate: bool) -> Flags:
        """Subgradient steps on multipliers that stay within 0 ≤ λ ≤ weight."""
        weight = self.weight
        steps = Subgradient(weight / 2, weight, STEPS_PER_HALVING, weight)
        for step in range(MOST_STEPS):
            prices = steps.prices
            worth = self.offers @ prices
            sites = self.siting.without_quotas.worthiest(worth, self.model.p)
            taken = 1.0 * (weight > prices)
            bound = float((weight - prices) @ taken + worth @ sites)
            if surrogate:
                taken = fill_knapsack(weight, prices, float(worth @ sites))
                bound = float(weight @ taken)
            self.bound = min(self.bound, bound)
            if self.siting.allows(sites):
                trial = self.interchange(sites) if step % STEPS_PER_INTERCHANGE == 0 else sites
                best = max(best, trial, key=self.covered)
            reached = self.covered(best)
            if self.bound <= reached * (1 + OPTIMAL_GAP) or self.search.is_over():
                break
            if not steps.step(-bound, -reached, taken - self.reach @ sites):
                break
        return best

    def run(self, relaxation: str | None) -> Answer:
        if isinstance(sites := self.greedy(), Answer):
            return sites
        sites = self.interchange(sites)
        self.search.end_phase("swaps", answer := self.siting.answer(sites, None))
        if relaxation is not None:
            sites = self.relax(sites, surrogate=relaxation == "surrogate")
            bound = max(min(self.bound, self.weight.sum()), self.covered(sites))
            self.search.end_phase(relaxation, answer := self.siting.answer(sites, bound))
        return answer


def greedy_interchange(problem: Problem, model: MaxCover, search: Search) -> Answer:
    return _Heuristic(problem, model, search).run(None)


def lagrangean(problem: Problem, model: MaxCover, search: Search) -> Answer:
    """The bound of equation 32."""
    return _Heuristic(problem, model, search).run("lagrangean")


def surrogate(problem: Problem, model: MaxCover, search: Search) -> Answer:
    """The multipliers add the cover constraints into one knapsack, which is solved as an LP."""
    return _Heuristic(problem, model, search).run("surrogate")
