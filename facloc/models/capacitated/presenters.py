"""How the capacitated models are worded, begun and edited."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import numpy as np

from facloc.core.columns import Attribute
from facloc.core.defaults import SiteFigure
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.core.trips import nearest_trips
from facloc.models.capacitated.allocation import Allocation, at_the_nearest
from facloc.models.capacitated.base import overload_values
from facloc.models.capacitated.models import (
    Capacitated,
    CapacitatedCover,
    CapacitatedFixedCharge,
    CapacitatedPMedian,
)
from facloc.models.capacitated.packing import enough_capacity, rounded_up
from facloc.models.costs import in_full
from facloc.models.measured import Measured, Metric
from facloc.models.presenter import Parameter, Presenter


class CapacitatedPresenter(Presenter[Capacitated]):
    quick = False
    usual_slack: ClassVar[float] = 1.5  # an assumed capacity, over an even share of the demand

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Where the data has no capacities, a round one with which so many `sites` are enough."""
        usual = super().usual(problem, sites)
        if problem.capacity is not None:
            return usual
        least = enough_capacity(problem.demand, sites, single=cls.kind.sourcing == "single")
        assumed = max(least, cls.usual_slack * problem.total_demand / sites)
        return usual | {"site_capacity": rounded_up(assumed)}

    def parameters(self, problem: Problem) -> Iterator[Parameter]:
        yield from super().parameters(problem)
        yield Parameter(
            "site_capacity",
            text("Capacity of each site"),
            empty=None if problem.capacity is None else text("As in the data"),
            help=text(
                "The most that one site can serve, in the unit of demand. For sites of different "
                "sizes, give a capacity column with your own data."
            ),
        )

    def site_figures(self) -> Iterator[SiteFigure]:
        yield from super().site_figures()
        if self.model.site_capacity is None:
            yield "capacity"

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        if self.model.sourcing == "turned-away":
            yield text("A site covers only as many as it has room for.")
        if self.model.site_capacity is not None:
            yield text(
                "Capacity is assumed: {amount} per site.", amount=in_full(self.model.site_capacity)
            )
        if self.model.least_load:
            yield text("People may be sent past a nearer site to give a new one its least load.")
        if self.model.sourcing == "single":
            yield text("Each place is sent whole to one site, not always its nearest.")
        else:
            yield text("A place's demand may be divided among sites.")

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        yield from super().metrics(problem, plan)
        if self.model.sourcing != "turned-away":
            trips = self.model.trips(problem, plan)
            nearest = nearest_trips(problem, plan, self.model.routes(problem)).travel
            sent = problem.demand[trips.travel > nearest]
            if (parts := trips.parts) is not None:
                sent = parts.amount[parts.travel > nearest[parts.row]]
            further = float(sent.sum()) / (problem.whole_demand or 1)
            yield Metric(
                text("Sent past the nearest site"), further, "share", False, key="sent_further"
            )

    def place_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        yield from super().place_columns(measure, tr)
        if (parts := measure.trips.parts) is None:
            return
        names, shares = measure.problem.names_of(parts.site), defaultdict(list)
        for row, name, amount in zip(parts.row.tolist(), names, parts.amount.tolist(), strict=True):
            shares[row].append((amount / measure.demand[row], name))
        words = [""] * len(measure.demand)
        for row, own in shares.items():
            if len(own) > 1:
                listed = (f"{name} {tr.percent(x)}" for x, name in sorted(own, reverse=True))
                words[row] = "; ".join(listed)
        yield Attribute(
            tr("Divided among"),
            words,
            key="divided_among",
            outputs=("table", "tip"),
            tip=words.__getitem__,
        )

    def site_columns(
        self, measure: Measured, sites: Sequence[str], tr: Language
    ) -> Iterator[Attribute]:
        yield from super().site_columns(measure, sites, tr)
        problem, found = measure.problem, self.model.allocation(measure.problem, measure.plan)
        capacity = self.model.capacities(problem)[problem.site_positions(sites)].tolist()
        use = [*map(_uses(found).get, sites)]

        def tip(row: int) -> str:
            if use[row] is None:
                return ""
            return tr(
                "{use:.0%} of its capacity of {capacity}", use=use[row], capacity=capacity[row]
            )

        decimals = problem.demand_decimals
        yield Attribute(tr("Capacity"), capacity, decimals, key="capacity", outputs=("table",))
        yield Attribute(
            tr("In use"),
            use,
            1,
            percent=True,
            key="use",
            today=tr("In use today"),
            outputs=("table", "tip"),
            tip=tip,
        )

    def warnings(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        yield from super().warnings(problem, plan)
        yield from self.model.overload(problem, plan)
        if self.model.sourcing != "turned-away" and plan == self.model.today(problem):
            yield from self._fits_only_by_detours(problem, plan)

    def _fits_only_by_detours(self, problem: Problem, plan: Plan) -> Iterator[Text]:
        """Today is shared out like any plan, but its people may well go to the nearest site."""
        found = self.model.allocation(problem, plan)
        nearest = at_the_nearest(self.model.restricted(problem), plan, found.capacity)
        further = found.trips.travel > nearest.trips.travel * (1 + 1e-9)
        if nearest.overload and not found.overload and problem.demand[further].any():
            reach = np.isfinite(nearest.trips.travel)
            mean = np.average(nearest.trips.travel[reach], weights=problem.demand[reach])
            yield text(
                "Everyone fits only because some are sent past their nearest site. If all went to "
                "the nearest, the average trip would be {mean} {unit}, with {excess} over "
                "capacity at {sites}.",
                mean=round(float(mean), problem.travel_decimals),
                unit=problem.travel_unit,
                **overload_values(problem, nearest.overload),
            )

    def overload(self, problem: Problem, plan: Plan) -> dict[str, float] | None:
        if self.model.sourcing == "turned-away":
            return None
        return self.model.allocation(problem, plan).overload


def _uses(found: Allocation) -> dict[str, float]:
    """Load as a share of capacity. It is above 1 only where the model finds an overload."""
    shares = {
        site: found.load[site] / capacity if capacity else math.inf
        for site, capacity in found.capacity.items()
        if math.isfinite(capacity)
    }
    return {site: x if site in found.overload else min(1.0, x) for site, x in shares.items()}


class CapacitatedPMedianPresenter(Presenter[CapacitatedPMedian]):
    title = text("Least travel, within capacity")
    usual_slack: ClassVar[float] = 1.2


class CapacitatedFixedChargePresenter(Presenter[CapacitatedFixedCharge]):
    title = text("Least cost, within capacity")


class CapacitatedCoverPresenter(Presenter[CapacitatedCover]):
    title = text("Cover the most, within capacity")

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        """None: the two kinds of shortfall take their place."""
        yield from ()
