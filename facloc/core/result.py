"""What a solve returns, and what it reports on the way."""

from enum import StrEnum

from pydantic import Field

from facloc.core.notebook import summary
from facloc.core.plan import Plan
from facloc.core.text import Text
from facloc.core.value import Value

OPTIMAL_GAP = 1e-6


class Status(StrEnum):
    """How a solve ended: proven best, with a plan, proven to have none, or with none found."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Bounds(Value):
    """The best objective found after so many seconds, and a bound that no plan can beat."""

    objective: float | None = Field(default=None, description="The model's score of the best plan.")
    bound: float | None = Field(default=None, description="No plan can score better than this.")
    seconds: float = Field(default=0.0, description="The time spent.")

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

    phase: str = Field(description="What the method is doing.")
    plan: Plan | None = Field(default=None, description="The best so far.")


class Result(Bounds):
    """A plan with its proof, or the reason that there is none."""

    status: Status = Field(description="Whether there is a plan, and whether it is proven best.")
    method: str = Field(description="The method that ran.")
    plan: Plan | None = Field(default=None, description="`evaluate` gives its trips and loads.")
    phases: tuple[Phase, ...] = Field(default=(), description="Where each phase ended.")
    reason: Text | None = Field(default=None, description="Why there is no plan; see `message`.")
    unserved: tuple[str, ...] = Field(default=(), description="The ids of the places left out.")
    notes: tuple[Text, ...] = Field(default=(), description="Remarks on the plan; see `message`.")

    @property
    def message(self) -> str:
        """Why there is no plan, and what would work; or else any notes on the plan."""
        return str(self.reason or " ".join(map(str, self.notes)))

    def _repr_html_(self) -> str:
        names = "status", "objective", "bound", "gap", "method", "seconds"
        facts = {name: getattr(self, name) for name in names}
        facts["plan.open"] = self.plan.open if self.plan else None
        return summary("Result", facts, [self.message] if self.message else [])
