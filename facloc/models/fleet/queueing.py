"""The hypercube queueing model: who answers which call, and who waits."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from facloc.core.arrays import Floats, Positions
from facloc.core.errors import InputError
from facloc.core.problem_checks import as_numbers
from facloc.core.text import text
from facloc.models.fields import is_whole
from facloc.models.fleet import erlang

MOST_EXACT, LONGEST_QUEUE = 20, 1_000_000


@dataclass(frozen=True, eq=False)
class Hypercube:
    """The steady state. Times are in the unit of the rates.

    `unqueued[place, vehicle]` and `all_busy` are chances given that nobody waits.
    """

    call_rates: Floats
    service_rates: Floats
    queue: float
    exact: bool
    unqueued: Floats
    all_busy: float

    @cached_property
    def _pressure(self) -> float:
        return float(self.call_rates.sum() / self.service_rates.sum())

    @cached_property
    def _waiting(self) -> tuple[float, Floats]:
        """The chance that nobody waits; and that all are busy while 0, 1, 2… wait."""
        if math.isinf(self.queue):
            calm = 1 / (1 + self.all_busy * self._pressure / (1 - self._pressure))
            return calm, np.array([calm * self.all_busy])
        lengths = np.arange(int(self.queue) + 1)
        top = lengths[-1] if self._pressure > 1 else 0  # so that no power overflows
        tail, empty = self.all_busy * self._pressure ** (lengths - top), self._pressure**-top
        total = empty + tail[1:].sum()
        return float(empty / total), tail / total

    @property
    def at_once(self) -> Floats:
        """By [place, vehicle]: the chance that a call from there gets that vehicle with no wait."""
        return self.unqueued * self._waiting[0]

    @property
    def loss_probability(self) -> float:
        return 0.0 if math.isinf(self.queue) else float(self._waiting[1][-1])

    @property
    def wait_probability(self) -> float:
        return max(0.0, 1 - self._waiting[0] * (1 - self.all_busy) - self.loss_probability)

    @cached_property
    def dispatch(self) -> Floats:
        """By [place, vehicle]: the chance that a call gets that vehicle, waits included."""
        return self.at_once + self.wait_probability * self.service_rates / float(
            self.service_rates.sum()
        )

    @property
    def dispatch_fractions(self) -> Floats:
        """By [place, vehicle]: the share of all dispatches."""
        sent: Floats = self.call_rates[:, np.newaxis] * self.dispatch
        return sent / (sent.sum() or 1)

    @property
    def workloads(self) -> Floats:
        """The share of its time that each vehicle is busy."""
        return self.call_rates @ self.dispatch / self.service_rates

    @property
    def mean_wait(self) -> float:
        """Over the calls that are not lost."""
        capacity = float(self.service_rates.sum())
        if math.isinf(self.queue):
            return self.wait_probability / (capacity - float(self.call_rates.sum()))
        found = self._waiting[1][:-1]
        return float(found @ np.arange(1, len(found) + 1)) / capacity / (1 - self.loss_probability)

    def response_times(self, travel: ArrayLike) -> Floats:
        """By place: the mean wait plus travel, given the time `travel[place, vehicle]`."""
        used = np.where(self.dispatch > 0, travel, 0) * self.dispatch
        return np.asarray(self.mean_wait + used.sum(axis=1) / (1 - self.loss_probability))

    def waits_at_most(self, time: Floats) -> Floats:
        """The chance that a call waits, and for no longer than each `time`."""
        capacity, time = float(self.service_rates.sum()), np.maximum(time, 0)
        if math.isinf(self.queue):
            spare = capacity - float(self.call_rates.sum())
            return self.wait_probability * -np.expm1(-spare * time)
        from scipy.special import gammainc  # slow to import

        chance = np.zeros_like(time)
        for ahead, found in enumerate(self._waiting[1][:-1]):
            if not (served := gammainc(ahead + 1, capacity * time)).any():
                break
            chance += found * served
        return chance


def hypercube(
    call_rates: ArrayLike,
    preferences: Sequence[Sequence[int]] | Positions,
    service_rates: ArrayLike,
    queue: float = math.inf,
    *,
    bases: Sequence[Hashable] | None = None,
    method: Literal["exact", "approximate"] | None = None,
) -> Hypercube:
    """Larson's hypercube queue: workloads, waits and dispatches in the steady state.

    Args:
        call_rates: By place, the calls in a unit of time.
        preferences: By place, the vehicles' positions. A call takes the first that is free.
        service_rates: By vehicle, the calls that it can finish in that unit of time.
        queue: How many calls may wait; 0 is a loss system.
        bases: By vehicle, its base. Those at one base share calls evenly.
        method: By default, the solution is exact for up to 20 vehicles.
    """
    calls, lists, service = _checked(call_rates, preferences, service_rates, queue)
    vehicles = len(service)
    if method not in (None, "exact", "approximate") or (
        bases is not None and len(bases) != vehicles
    ):
        raise InputError(text("Give method as exact or approximate, and one base per vehicle."))
    if method == "exact" and vehicles > MOST_EXACT:
        raise InputError(
            text(
                "An exact solution takes at most {most} vehicles, and there are {vehicles}. Use "
                "the approximate method, or the simulation.",
                most=MOST_EXACT,
                vehicles=vehicles,
            )
        )
    if math.isinf(queue) and calls.sum() >= service.sum():
        raise InputError(erlang.overloaded(vehicles, calls.sum() / service.mean()))
    labels = list(range(vehicles) if bases is None else bases)
    positions = {label: at for at, label in enumerate(dict.fromkeys(labels))}
    base_of = np.array([positions[label] for label in labels])
    first = np.full((len(calls), len(positions)), vehicles)  # each base's first rank in each list
    for rank in reversed(range(vehicles)):
        first[np.arange(len(calls)), base_of[lists[:, rank]]] = rank
    order = base_of[lists[np.arange(len(calls))[:, np.newaxis], np.sort(first)]]
    exact = method == "exact" or (method is None and vehicles <= MOST_EXACT)
    solve = _exactly if exact and calls.any() else _approximately
    return Hypercube(calls, service, queue, exact, *solve(calls, order, base_of, service))


def _checked(
    call_rates: ArrayLike, preferences: ArrayLike, service_rates: ArrayLike, queue: float
) -> tuple[Floats, Positions, Floats]:
    calls, service = (
        as_numbers("call_rates", call_rates),
        as_numbers("service_rates", service_rates),
    )
    lists = as_numbers("preferences", preferences)
    if service.ndim == 0 and lists.ndim == 2:
        service = np.full(lists.shape[1], service)
    fine = all(
        rates.ndim == 1 and len(rates) and np.isfinite(rates).all() for rates in (calls, service)
    )
    if not fine or calls.min() < 0 or service.min() <= 0:
        raise InputError(
            text(
                "Give one call rate, 0 or more, per place, and one service rate, above 0, per "
                "vehicle."
            )
        )
    if (
        lists.shape != (len(calls), len(service))
        or (np.sort(lists) != np.arange(len(service))).any()
    ):
        raise InputError(
            text(
                "preferences needs one list per place, with each vehicle from 0 to {last} once.",
                last=len(service) - 1,
            )
        )
    check_queue(queue)
    return calls.copy(), lists.astype(np.int64), service.copy()


def check_queue(queue: float) -> None:
    if queue != math.inf and not (is_whole(queue, least=0) and queue <= LONGEST_QUEUE):
        raise InputError(
            text(
                "The queue cannot hold {value} calls. Give a whole number up to {most}, or no "
                "limit.",
                value=str(queue),
                most=LONGEST_QUEUE,
            )
        )


# The kernels are imported late, because loading Numba would slow every `import facloc`.
def _exactly(
    calls: Floats, order: Positions, base_of: Positions, service: Floats
) -> tuple[Floats, float]:
    from facloc.models.fleet import exact_cube

    members = np.bincount(base_of, 2.0 ** np.arange(len(base_of))).astype(np.int64)
    before = np.empty_like(order)
    np.put_along_axis(before, order, members[order].cumsum(axis=1) - members[order], axis=1)
    ahead, mates = np.ascontiguousarray(before[:, base_of]), members[base_of]
    rates = exact_cube.entry_rates(calls, service, ahead, mates)
    chance = exact_cube.solve_states(rates, service, float(calls.sum()))
    return exact_cube.dispatch_chances(chance, ahead, mates), float(chance[-1])


def _approximately(
    calls: Floats, order: Positions, base_of: Positions, service: Floats
) -> tuple[Floats, float]:
    from facloc.models.fleet.approximate_cube import settle

    count = np.bincount(base_of)
    usual = np.bincount(base_of, service) / count
    load = float(calls.sum() / service.mean())
    offered = load * count / len(service)
    for _ in range(50):  # unequal vehicles: the fleet's load depends on who takes the calls
        all_busy = erlang.all_busy(len(service), load)
        given = settle(order, calls, count, usual, all_busy, offered, 1e-9)
        carried = calls @ given / usual
        load, before = float(carried.sum() / (1 - all_busy[-1])), load
        if math.isclose(load, before, rel_tol=1e-7):
            break
    # At one base, a quicker vehicle is free more often, and so takes more of the calls.
    busy = np.minimum(carried / count, 1 - 1e-9)[base_of]
    free = 1 / (1 + busy / (1 - busy) * usual[base_of] / service)
    return given[:, base_of] * free / np.bincount(base_of, free)[base_of], float(all_busy[-1])
