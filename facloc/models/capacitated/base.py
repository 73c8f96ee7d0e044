"""What the capacitated models share: capacities, and who goes where under them."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import lru_cache
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.errors import InputError
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Text, counted, text
from facloc.core.trips import Trips
from facloc.models.base import Model
from facloc.models.capacitated.allocation import Allocation, Sourcing, allocate
from facloc.models.fields import Positive
from facloc.models.new_site_rules import MinLoad
from facloc.models.search import Search

MOST_REMEMBERED = 64
_remembered: WeakKeyDictionary[Problem, Callable[[Hashable], list[Allocation]]] = (
    WeakKeyDictionary()
)


class WithCapacity(Model):
    """A site serves at most its capacity, which is in the unit of demand."""

    sourcing: ClassVar[Sourcing]

    site_capacity: Positive | None = Field(
        default=None, description="The demand that every site can serve, in place of the data's."
    )

    @property
    def trip_limit(self) -> float | None:
        """Nobody is sent further than this to find room."""
        return self.longest_trip

    @property
    def least_load(self) -> float:
        """What each new site must draw. People are sent past a nearer site to make it up."""
        return max((rule.load for rule in self.rules if isinstance(rule, MinLoad)), default=0.0)

    def least_loads(self, problem: Problem) -> Floats:
        """By site; today's are exempt."""
        loads = np.full(len(problem.site_ids), float(self.least_load))
        loads[problem.site_positions(problem.existing)] = 0
        return loads

    def capacities(self, problem: Problem) -> Floats:
        if self.site_capacity is not None:
            return np.full(len(problem.site_ids), self.site_capacity)
        if problem.capacity is None:
            raise InputError(
                text(
                    "This model needs each site's capacity, and the data has none. Give capacity "
                    "with the sites, or one site_capacity for all."
                ).on_page(
                    text(
                        "The data has no capacities. Type one for all sites, or add them to your "
                        "file of sites."
                    )
                )
            )
        return problem.capacity

    def allocation(self, problem: Problem, plan: Plan, search: Search | None = None) -> Allocation:
        """Remembered for as long as the problem lives, since a page asks for it many times."""
        problem = self.restricted(problem)
        cache = _remembered.setdefault(problem, lru_cache(MOST_REMEMBERED)(lambda key: []))
        held = cache((self.sourcing, self.site_capacity, self.trip_limit, self.least_load, plan))
        if not held:
            capacity, clock = self.capacities(problem), search or Search()
            limit, least = self.trip_limit, self.least_loads(problem)
            held.append(allocate(problem, plan, self.sourcing, capacity, limit, clock, least))
        return held[0]

    def trips(self, problem: Problem, plan: Plan) -> Trips:
        return self.allocation(problem, plan).trips

    def loads(self, problem: Problem, plan: Plan) -> dict[str, float]:
        return dict(self.allocation(problem, plan).load)

    @property
    def measure_key(self) -> Hashable:
        limits = self.site_capacity, self.trip_limit, self.least_load
        return super().measure_key, self.sourcing, *limits

    def contradictions(self, problem: Problem) -> Iterator[Text]:
        self.capacities(problem)
        yield from super().contradictions(problem)

    def broken_rules(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().broken_rules(problem, plan)
        yield from self.overload(problem, plan)

    def overload(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        found = self.allocation(problem, plan)
        if over := found.overload:
            which = counted(
                "{count} site is over capacity, by {excess}: {sites}.",
                "{count} sites are over capacity, by {excess} in all: {sites}.",
                len(over),
                **overload_values(problem, over),
            )
            yield text(
                "{overload} Trips are to the nearest site, since the best sharing found still "
                "leaves {amount} without room.",
                overload=which,
                amount=_shown(problem, found.without_room),
            )


def overload_values(problem: Problem, over: Mapping[str, float]) -> dict[str, Any]:
    """For a sentence: the `excess` in all, and the `sites`, the worst first."""
    sites = problem.names_of(sorted(over, key=lambda site: -over[site]))
    return {"excess": _shown(problem, sum(over.values())), "sites": sites}


def _shown(problem: Problem, amount: float) -> float:
    return round(amount, problem.demand_decimals) or amount
