"""What the models share in which fewer people come the further they must go."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.trips import Cover
from facloc.models.base import Metric, Model
from facloc.models.covering.models import usual_radius
from facloc.models.fields import Positive, Radius

Decay = Literal["linear", "power", "exponential"]
DECAYS: dict[Decay, Text] = {
    "linear": text("linear decay"),
    "power": text("power decay"),
    "exponential": text("exponential decay"),
}


class Attending(Model):
    """A site's pull is 1 next door, and a half at `half_at`."""

    maximises: ClassVar[bool] = True
    share_label: ClassVar[Text]

    half_at: Positive = Field(description="The travel at which a site's pull is halved.")
    decay: Decay = Field(default="exponential", description="linear, power or exponential.")
    power: Positive = Field(default=2.0, description="The exponent of power decay.")
    cutoff: Radius | None = Field(default=None, description="Nobody comes from further than this.")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return super().usual(problem, sites) | {"half_at": usual_radius(problem, sites)}

    def decayed(self, travel: Floats) -> Floats:
        """The pull at this travel, before the cutoff."""
        with np.errstate(over="ignore"):
            halvings = travel / self.half_at
            if self.decay == "linear":
                return np.maximum(0.0, 1 - halvings / 2)
            # Not travel ** -power, which has no value next door.
            return 1 / (1 + halvings**self.power) if self.decay == "power" else np.exp2(-halvings)

    def pull(self, travel: Floats) -> Floats:
        pull = self.decayed(travel)
        return pull if self.cutoff is None else pull * (travel <= self.cutoff)

    @abstractmethod
    def chance(self, problem: Problem, plan: Plan) -> Floats:
        """By place, the share of its demand that comes to an open site."""

    def attendance(self, problem: Problem, plan: Plan) -> float:
        return float(problem.demand @ self.chance(problem, plan))

    def score(self, problem: Problem, plan: Plan) -> float:
        return self.attendance(problem, plan)

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        chance = self.chance(problem, plan)
        if problem.cut_off:  # they are not planned for, and `score` does not count them
            chance = chance * [place not in problem.cut_off for place in problem.place_ids]
        return Cover(np.zeros(len(chance), dtype=np.int64), (), chance)

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        yield Metric(text("Expected to come"), self.attendance(problem, plan), "count", True)

    @property
    def measure_key(self) -> Hashable:
        return self.decay, self.half_at, self.cutoff, self.decay == "power" and self.power

    def yardstick(self, problem: Problem) -> tuple[Text, float]:
        return text("{label} (%)", label=self.share_label), problem.whole_demand / 100 or 1.0

    def objective_unit(self, problem: Problem) -> Text:
        return text("of demand expected")

    def settings(self) -> Iterator[Text]:
        yield from super().settings()
        if self.decay == "power":
            yield text("Exponent of the decay: {power}.", power=self.power)

    def cautions(self, problem: Problem) -> Iterator[Text]:
        unit = problem.travel_unit
        yield text(
            "Assumed, not measured: a site's pull halves at {half} {unit} ({decay}).",
            half=self.half_at,
            unit=unit,
            decay=DECAYS[self.decay],
        )
        if self.cutoff is not None:
            yield text("Nobody comes from beyond {cutoff} {unit}.", cutoff=self.cutoff, unit=unit)
