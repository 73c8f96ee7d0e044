"""What a solve returns, and what it reports on the way."""

from enum import StrEnum

from facloc.core.notebook import summary
from facloc.core.plan import Plan
from facloc.core.text import Text
from facloc.core.value import Value

OPTIMAL_GAP = 1e-6


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Bounds(Value):
    """The best objective found after so many seconds, and a bound that no plan can beat."""

    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0

    @property
    def gap(self) -> float | None:
        """How far from the best the objective can be, as a fraction of the objective."""
        if self.objective is None or self.bound is None:
            return None
        if self.objective == self.bound:
            return 0.0
        return abs(self.objective - self.bound) / (abs(self.objective) or abs(self.bound))


class Phase(Bounds):
    """Where one phase of a method ended."""

    name: str


class Progress(Bounds):
    """The state of a running solve."""

    phase: str
    plan: Plan | None = None


class Result(Bounds):
    """A plan with its proof, or the reason that there is none."""

    status: Status
    method: str
    plan: Plan | None = None
    phases: tuple[Phase, ...] = ()
    reason: Text | None = None
    unserved: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()

    @property
    def message(self) -> str:
        """Why there is no plan, and what would work; or else any notes on the plan."""
        return str(self.reason or " ".join(map(str, self.notes)))

    def _repr_html_(self) -> str:
        names = "status", "objective", "bound", "gap", "method", "seconds"
        facts = {name: getattr(self, name) for name in names}
        facts["plan.open"] = self.plan.open if self.plan else None
        return summary("Result", facts, [self.message] if self.message else [])
