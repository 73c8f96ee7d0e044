"""The probabilistic covering models (Galvão, 2004, section 6)."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import ClassVar

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, text
from facloc.core.trips import Cover
from facloc.models.base import Method, late
from facloc.models.fields import Share
from facloc.models.fleet import erlang
from facloc.models.fleet.base import Fleet
from facloc.models.fleet.queueing import check_queue

_BUSY = "The share of its time that a vehicle is busy; by default, from the calls and the fleet."
_RELIABILITY = "A place counts if the chance of a free vehicle in reach is at least this."
_ROUNDING = 1 + 1e-9  # 1 − 0.1² must count as 0.99


class Valued(Fleet):
    """A model that gives each place a worth from 0 to 1."""

    @abstractmethod
    def worth(self, problem: Problem, plan: Plan) -> Floats: ...

    def score(self, problem: Problem, plan: Plan) -> float:
        return float(problem.weight @ self.worth(problem, plan))

    def cover(self, problem: Problem, plan: Plan) -> Cover:
        worth = self.worth(problem, plan)
        return Cover((worth == 0).astype(np.int64), (), worth)


class Counting(Valued):
    """A place's worth follows from the number of vehicles in its reach, so a MIP can solve it."""

    all_or_nothing: ClassVar[bool] = False

    @abstractmethod
    def worths(self, problem: Problem, vehicles: int) -> Floats:
        """By [place, number in reach], in a fleet of `vehicles`. One row may stand for all."""

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return {"exact": late(f"{__package__}.programme", "exact")}

    def worth(self, problem: Problem, plan: Plan) -> Floats:
        table, near = self.worths(problem, self.size(plan)), self.in_reach(problem, plan)
        return np.take_along_axis(table, near[:, np.newaxis], axis=1)[:, 0]


class EquallyBusy(Counting):
    busy: Share | None = Field(default=None, description=_BUSY)

    def busy_share(self, problem: Problem, vehicles: int) -> float:
        return min(1.0, self.load(problem) / (vehicles or 1)) if self.busy is None else self.busy

    def all_busy(self, problem: Problem, vehicles: int) -> Floats:
        """The chance that 0, 1, 2… vehicles are all busy, if each is so on its own."""
        return self.busy_share(problem, vehicles) ** np.arange(vehicles + 1.0)[np.newaxis]

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from super().contradictions(problem)
        if self.busy is None:
            yield from self.overload(problem)
        elif self.busy == 1:
            yield text("Vehicles that are always busy answer no call. Give busy below 1.")


class ExpectedCover(EquallyBusy):
    """Place `p` vehicles so that the most demand can expect a free one within `radius`.

    This is MEXCLP (Daskin, 1983): maximise Σ demand·(1 − busyⁿ), with n vehicles in reach.
    """

    name: ClassVar[str] = "expected-cover"
    positional: ClassVar[tuple[str, ...]] = ("p", "radius", "busy")

    def worths(self, problem: Problem, vehicles: int) -> Floats:
        return 1 - self.all_busy(problem, vehicles)


class AdjustedExpectedCover(EquallyBusy):
    """Expected cover, with Larson's correction for vehicles that are busy together.

    This is AMEXCLP (Batta, Dolan and Krishnamurthy, 1989).
    """

    name: ClassVar[str] = "adjusted-expected-cover"
    positional: ClassVar[tuple[str, ...]] = ("p", "radius", "busy")

    def worths(self, problem: Problem, vehicles: int) -> Floats:
        return erlang.free_within(vehicles, self.busy_share(problem, vehicles))[np.newaxis]


class MaxAvailability(EquallyBusy):
    """Place `p` vehicles so that the most demand finds a free one with that `reliability`.

    This is MALP I (ReVelle and Hogan, 1989): a place counts when 1 − busyⁿ ≥ reliability.
    """

    name: ClassVar[str] = "max-availability"
    all_or_nothing: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p", "radius", "busy", "reliability")

    reliability: Share = Field(description=_RELIABILITY)

    def worths(self, problem: Problem, vehicles: int) -> Floats:
        return np.where(
            self.all_busy(problem, vehicles) <= (1 - self.reliability) * _ROUNDING, 1.0, 0.0
        )


class LocalAvailability(Counting):
    """Maximum availability, where the calls near a place say how busy its vehicles are.

    In MALP II, with F the load within its radius, a place counts when 1 − (F/n)ⁿ ≥ reliability.
    """

    name: ClassVar[str] = "local-availability"
    all_or_nothing: ClassVar[bool] = True
    positional: ClassVar[tuple[str, ...]] = ("p", "radius", "reliability")

    reliability: Share = Field(description=_RELIABILITY)

    def worths(self, problem: Problem, vehicles: int) -> Floats:
        if not set(problem.place_ids) <= set(problem.site_ids):
            raise InputError(
                text(
                    "The local load needs the travel between places. Make every place a site, or "
                    "use max-availability."
                )
            )
        return _local_worths(self, problem, vehicles)


@lru_cache(maxsize=2)  # it reads every trip, and each score asks for it
def _local_worths(model: LocalAvailability, problem: Problem, vehicles: int) -> Floats:
    tables = model.routes(problem).blocks(columns=problem.site_positions(problem.place_ids))
    calls = np.zeros(len(problem.place_ids))
    for part, trips in tables:
        calls += problem.demand[part] @ (trips <= model.radius)
    load, count = calls * model.service_minutes / 60, np.arange(vehicles + 1.0)
    all_busy = np.minimum(1, load[:, np.newaxis] / np.maximum(count, 1)) ** count
    return np.where(all_busy <= (1 - model.reliability) * _ROUNDING, 1.0, 0.0)


class Queued(Valued):
    """A place's worth follows from its chance of a free vehicle in reach, by the hypercube."""

    @abstractmethod
    def worth_of(self, chance: Floats) -> Floats: ...

    @property
    def counts_waiting_calls(self) -> bool:
        return False

    def chance(self, problem: Problem, plan: Plan) -> Floats | None:
        """By place; None where the queue has no steady state."""
        if (queue := self.delivery(problem, plan)) is None:
            return None
        return queue.at_once + queue.after_waiting if self.counts_waiting_calls else queue.at_once

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        module = f"{__package__}.local_search"
        return {
            "annealing": late(module, "annealing"),
            "vertex-substitution": late(module, "vertex_substitution"),
        }

    def worth(self, problem: Problem, plan: Plan) -> Floats:
        chance = self.chance(problem, plan)
        return np.zeros(len(problem.demand)) if chance is None else self.worth_of(chance)

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        yield from super().contradictions(problem)
        if self.queue is None:
            yield from self.overload(problem)
        else:
            check_queue(self.queue)


class QueuedCover(Queued):
    """The most calls answered at once from within the radius; with `count_queued`, EMEXCLP."""

    name: ClassVar[str] = "queued-cover"
    positional: ClassVar[tuple[str, ...]] = ("p", "radius")

    # Saved only when set, so that a sweep or a draft that lacks it is still the same question.
    count_queued: bool = Field(
        default=False,
        exclude_if=operator.not_,
        description="Count a call that waits too, if its wait and trip are within the standard.",
    )

    def worth_of(self, chance: Floats) -> Floats:
        return chance

    @property
    def counts_waiting_calls(self) -> bool:
        return self.count_queued


class QueuedAvailability(Queued):
    """Maximum availability, with each place's chance taken from the hypercube queue (EMALP)."""

    name: ClassVar[str] = "queued-availability"
    positional: ClassVar[tuple[str, ...]] = ("p", "radius", "reliability")

    reliability: Share = Field(description=_RELIABILITY)

    @classmethod
    def methods(cls) -> Mapping[str, Method]:
        return dict(reversed([*super().methods().items()]))  # here substitution does better

    def worth_of(self, chance: Floats) -> Floats:
        return np.where(chance * _ROUNDING >= self.reliability, 1.0, 0.0)
