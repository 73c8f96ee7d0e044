"""The general minisum model, and the p-median."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cache
from typing import ClassVar

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.models.base import Method, Model, late
from facloc.models.counted import Counted
from facloc.models.search import Answer, Search
from facloc.models.solving.median.instance import Instance
from facloc.models.solving.view import Feature

_CLASSIC = f"{__package__}.classic.methods"


class Minisum(Model):
    """Minimise fixed costs plus demand × travel to the nearest open site."""

    positional: ClassVar[tuple[str, ...]] = ("p",)

    @abstractmethod
    def fixed_costs(self, problem: Problem) -> Floats:
        """What it costs to have each site open."""

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {
            "three-phase": _three_phase,
            "galvao-raggi": late(f"{__package__}.subgradient", "galvao_raggi"),
            "greedy": late(_CLASSIC, "greedy"),
            "add-drop": late(_CLASSIC, "reduction"),
            "dual-ascent": late(_CLASSIC, "dual_ascent"),
            "mip": late(_CLASSIC, "mip"),
        }

    @classmethod
    def supports(cls, method: str) -> set[Feature]:
        if method == "three-phase":
            return {"priority", "quotas", "least load"}
        return {"priority", "quotas"} if method == "mip" else {"priority"}

    def needs_matrix(self, method: str) -> bool:
        return method != "three-phase" or any(rule.diverts_demand for rule in self.rules)

    @classmethod
    def warm_up(cls) -> None:
        _warm_up()

    def instance(self, problem: Problem) -> Instance:
        """The problem under this model's rules, as every method sees it."""
        return Instance.of(self.view(problem), self.fixed_costs(problem))

    def score(self, problem: Problem, plan: Plan) -> float:
        fixed = self.fixed_costs(problem)[problem.site_positions(plan.open)]
        return self.total_travel(problem, plan, weighted=True) + float(fixed.sum())


class PMedian(Counted, Minisum):
    """Open exactly `p` sites so that total demand × travel is least."""

    name: ClassVar[str] = "p-median"

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {
            "three-phase": _three_phase,
            "galvao-raggi": late(f"{__package__}.subgradient", "galvao_raggi"),
            "greedy": late(_CLASSIC, "greedy"),
            "maranzana": late(_CLASSIC, "maranzana"),
            "teitz-bart": late(_CLASSIC, "teitz_bart"),
            "1-substitution": late(_CLASSIC, "one_substitution"),
            "2-substitution": late(_CLASSIC, "two_substitution"),
            "annealing": late(_CLASSIC, "annealing"),
            "dual-ascent": late(_CLASSIC, "dual_ascent"),
            "mip": late(_CLASSIC, "mip"),
        }

    def fixed_costs(self, problem: Problem) -> Floats:
        return np.zeros(len(problem.site_ids))


# The solver is imported late, because loading Numba would slow every `import facloc`.
def _three_phase(problem: Problem, model: Minisum, search: Search) -> Answer:
    from facloc.models.solving.median.three_phase import three_phase

    instance = model.instance(problem)
    if not instance.least_load:
        return three_phase(instance, search)
    from facloc.models.solving.median.ruled.instance import RuledInstance
    from facloc.models.solving.median.ruled.solver import under_rules

    return under_rules(RuledInstance.around(instance), search)


@cache
def _warm_up() -> None:
    from facloc.models.solving.median.three_phase import run_every_kernel

    run_every_kernel()
