"""What a planner assumes about a region, as opposed to what its data says."""

import math
import operator
from typing import Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveFloat, PositiveInt

from facloc.core.flows import Flows
from facloc.core.need import Need
from facloc.core.staffing import Staffing
from facloc.core.value import Value

DAYS_A_YEAR = 365


class Growth(Value):
    """An assumed change in demand.

    Demand changes by `percent` in the places that have `label` in the column `group`.

    Without a group, `label` is the id of one place; without either, the change is everywhere.
    """

    percent: float = Field(ge=-100, le=100_000)
    group: str | None = None
    label: str | None = None


class Link(Value):
    """The road between two points, in both directions."""

    start: str
    end: str


class NewLink(Link):
    """A road that the planner adds.

    With its `km` or its `minutes`, as the region measures travel.
    """

    km: NonNegativeFloat | None = None
    minutes: NonNegativeFloat | None = None


class UnitChange(Value):
    """A correction of today's unit in `row` of the region's list or, with no row, an added one.

    Level 0 removes it. `count` and `supply` are None where they stay as listed.
    """

    site: str
    name: str
    level: int = Field(ge=0, le=3)
    row: int | None = Field(default=None, ge=0)
    count: PositiveInt | None = Field(default=None, exclude_if=operator.not_)
    supply: NonNegativeFloat | None = Field(default=None, exclude_if=lambda supply: supply is None)


class Plot(Value):
    """A plot of land: a candidate site that the planner adds. Its travel is an estimate."""

    name: str = Field(min_length=1)
    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)

    @property
    def site(self) -> str:
        """Its id, which is the same for the same spot in any scenario."""
        return f"plot@{self.lat:.5f},{self.lon:.5f}"


class Beds(Value):
    """Capacity at the top level. `by_site` outranks the data, and `usual` fills its gaps.

    `days` is the average stay per patient, and `reach` the furthest that one may be sent.
    `added` is how many more to place, or None for those needed; at most `new_units` sites rise.
    """

    by_site: tuple[tuple[str, NonNegativeFloat], ...] = ()
    usual: NonNegativeFloat = 15
    days: PositiveFloat = 5
    reach: NonNegativeFloat | None = None
    added: int | None = Field(default=None, ge=0, le=10**6, exclude_if=lambda added: added is None)
    new_units: NonNegativeInt = Field(default=0, exclude_if=operator.not_)

    @property
    def patients_a_year(self) -> float:
        """Of one bed."""
        return DAYS_A_YEAR / self.days

    @property
    def least_new(self) -> int:
        """A new unit is at least of the usual size."""
        return max(1, math.ceil(self.usual))


class Priority(Value):
    """Whose trips count for more in the objective, by one of the region's `values`.

    A person counts 1 in the best-off place, 1 + `strength` in the neediest, and in proportion
    between. The neediest has the highest value, unless `lowest_first`.
    """

    by: str
    lowest_first: bool = False
    strength: float = Field(default=2, ge=0, le=1000)


class Assumptions(Value):
    """What a planner assumes about a region.

    `demand` names one of the region's demands; None is its first. A `need` takes its place.

    With `inner_trips`, a trip inside a zone is estimated from its area instead of counting as 0.
    With `calls_an_hour`, the demand only says how so many calls are spread over the places.
    """

    demand: str | None = None
    calls_an_hour: PositiveFloat | None = None
    growth: tuple[Growth, ...] = ()
    closed_links: tuple[Link, ...] = ()
    new_links: tuple[NewLink, ...] = ()
    inner_trips: bool = False
    units: tuple[UnitChange, ...] = ()
    vehicles: tuple[tuple[str, NonNegativeInt], ...] = ()  # today's, by site, in place of the data
    level_names: tuple[str, ...] = ()
    beds: Beds = Beds()
    staff: Staffing | None = Field(default=None, exclude_if=operator.not_)
    flows: Flows | None = Field(default=None, exclude_if=operator.not_)  # observed, to judge by
    plots: tuple[Plot, ...] = Field(default=(), exclude_if=operator.not_)
    priority: Priority | None = Field(default=None, exclude_if=operator.not_)
    need: Need | None = Field(default=None, exclude_if=operator.not_)
    # For the sites that have none in the data; None is the median of the others.
    default_capacity: NonNegativeFloat | None = Field(default=None, exclude_if=lambda x: x is None)
    default_cost: NonNegativeFloat | None = Field(default=None, exclude_if=lambda x: x is None)

    @property
    def for_solving(self) -> Self:
        """Without those on which no plan's score depends."""
        return self.replace(level_names=(), beds=Beds(), staff=None, flows=None)
