"""The one way to guess: weigh the evidence for each reading, and ask if the second comes close."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

Reading = TypeVar("Reading")

# What one piece of evidence weighs. Against a reading, it is negative.
HINT = 1.0  # a word in a header, a likely size: alone, it settles nothing
SIGN = 2.0  # a header that says so, cells of the right form: it settles, unless contradicted
PROOF = 4.0  # agreement with the rest of the data, which outweighs a header

CLEAR_LEAD = SIGN


@dataclass(frozen=True)
class Verdict(Generic[Reading]):
    """`close` holds the best reading and those that nearly match it, best first.

    It is empty if nothing speaks for any reading.
    """

    close: tuple[Reading, ...] = ()

    @property
    def best(self) -> Reading | None:
        """The likeliest reading, even if it is in doubt."""
        return self.close[0] if self.close else None

    @property
    def in_doubt(self) -> bool:
        return len(self.close) > 1

    @property
    def winner(self) -> Reading | None:
        """None if there is no reading, or if the planner must choose."""
        return None if self.in_doubt else self.best


def weigh(evidence: Mapping[Reading, float | Iterable[float]]) -> Verdict[Reading]:
    """By reading, the weights of its evidence. One whose sum is not positive is ruled out.

    Among equals, the order given is kept.
    """
    totals = {
        reading: sum(weights) if isinstance(weights, Iterable) else weights
        for reading, weights in evidence.items()
    }
    ranked = sorted((one for one in totals if totals[one] > 0), key=lambda one: -totals[one])
    return Verdict(tuple(one for one in ranked if totals[ranked[0]] - totals[one] < CLEAR_LEAD))
