"""How the sizing model is worded, begun and edited."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.columns import Attribute
from facloc.core.defaults import SiteFigure
from facloc.core.need import Need
from facloc.core.plan import Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.core.trips import loads, nearest_trips
from facloc.models.costs import in_full
from facloc.models.decision import Decision
from facloc.models.measured import Measured, Metric, Shading
from facloc.models.presenter import Presenter
from facloc.models.presenters import percent_of_demand, usual_radius
from facloc.models.sizing.changes import UnitChanges
from facloc.models.sizing.models import TIES_UNPROVEN, AddCapacity

USUAL_GROWTH = 0.1  # of today's supply
USUAL_REACHED = 0.9  # the share of the demand that the usual radius brings to one of today's sites
AIMS = {"most": text("Serve the most"), "worst-first": text("Raise the worst-served first")}
NEED_MET = text("Need met")


class AddCapacityPresenter(Presenter[AddCapacity]):
    title = text("Add capacity")
    subject = text("the shortfall")
    lead_figure = "reading"
    share_label = NEED_MET
    changes = UnitChanges
    counts_need = True
    quick = False
    minor_notes = (TIES_UNPROVEN,)
    unlisted = ("load", "load_today", "places", "longest_travel")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """A tenth more than today, of units that serve what the need says."""
        today = 0.0 if problem.supply is None else float(problem.supply.sum())
        average = problem.whole_demand / (today or sites) or 1.0
        return {
            "units": max(1, int(float(f"{USUAL_GROWTH * today:.1g}"))) if today else sites,
            "unit_capacity": problem.need.per_unit if problem.need else average,
            "radius": _usual_reach(problem) or usual_radius(problem, sites),
        }

    def first_decisions(self, problem: Problem) -> Iterator[Decision]:
        yield from ()

    def first_redesign(self, problem: Problem) -> AddCapacity:
        """Nobody builds a unit of one bed, so a new site is no smaller than today's smallest."""
        sizes = [] if problem.supply is None else problem.supply[problem.supply >= 1].tolist()
        smallest = int(min(sizes, default=1))
        return self.model.replace(min_new=max(1, min(smallest, self.model.units)))

    def for_need(self, need: Need) -> AddCapacity:
        return self.model.replace(unit_capacity=need.per_unit)

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        if self.model.aim == "most":
            return percent_of_demand(text("Need met (%)"), problem)
        return text("Need met where it is least (%)"), 0.01

    def objective_unit(self, problem: Problem) -> Text:
        return text("of need met") if self.model.aim == "most" else text("least share met")

    def settings(self) -> Iterator[Text]:
        model = self.model
        yield text("{aim}, adding at most {count}.", aim=AIMS[model.aim], count=model.units)
        if model.least_new > 1:
            yield text("A new site takes at least {count}.", count=model.least_new)
        if model.max_new is not None:
            yield text("New sites: at most {count}.", count=model.max_new)
        if model.unit_cost is not None:
            yield text("Assumed cost of one unit: {cost}.", cost=in_full(model.unit_cost))
        if model.site_cost is not None:
            yield text("Assumed cost of a new site: {cost}.", cost=in_full(model.site_cost))
        if model.budget is not None:
            yield text("Budget: {budget}.", budget=in_full(model.budget))

    def site_figures(self) -> Iterator[SiteFigure]:
        yield from super().site_figures()
        if self.model.site_cost is None and (self.model.unit_cost or self.model.budget):
            yield "fixed_cost"

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield from super().cautions(problem)
        yield text(
            "People use any site with room within {radius} {unit}, so the shortfall is the least "
            "that this allows.",
            radius=self.model.trip_limit,
            unit=problem.travel_unit,
        )
        if self.model.unit_capacity != 1:
            yield text("One unit serves {amount}.", amount=round(self.model.unit_capacity, 2))
        if problem.capacity is not None:
            yield text("Today's capacities are the data's, and must be in the unit of need.")

    def need(self, problem: Problem) -> Floats:
        """By place, in units; also of the places that are cut off."""
        cut_off: Floats = np.array([problem.cut_off.get(one, 0.0) for one in problem.place_ids])
        return (problem.demand + cut_off) / self.model.unit_capacity

    def shortfall(self, problem: Problem, plan: Plan) -> Floats:
        """By place, in units."""
        served = problem.demand - self.model.unmet(problem, plan)
        short: Floats = (self.need(problem) - served / self.model.unit_capacity).clip(min=0)
        return short

    def have(self, problem: Problem) -> Floats:
        """By site, in units."""
        return self.model.capacity_today(problem) / self.model.unit_capacity

    def metrics(self, problem: Problem, plan: Plan) -> Iterator[Metric]:
        model, label = self.model, text("Shortfall ({noun})", noun=problem.supply_unit)
        short = float(self.shortfall(problem, plan).sum())
        is_small = self.need(problem).sum() < 100  # then half a unit matters
        yield Metric(label, short, "few" if is_small else "count", False, key="shortfall")
        if model.aim != "most":
            least = model.score(problem, plan)
            yield Metric(text("Met where it is least"), least, "share", True, key="least_share")
        if (model.unit_cost, model.site_cost, model.budget) != (None, None, None):
            yield Metric(text("Cost"), model.spent(problem, plan), "money", False, key="cost")

    def key_figures(self, measure: Measured, tr: Language) -> dict[str, str]:
        return {"mean_travel": tr("Average trip")}

    def as_data(self, measure: Measured) -> dict[str, Any]:
        short = float(self.shortfall(measure.problem, measure.plan).sum())
        return {"added": measure.plan.added, "shortfall": short}

    def shading(self, measure: Measured, tr: Language) -> Shading | None:
        if (cover := measure.cover) is None:
            return None
        return Shading(tr("Need met (%)"), cover.share, (0.25, 0.5, 0.75, 0.99))

    def count_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        yield Attribute(tr("Added"), [UnitChanges.count(measure.plan)], 0, key="added")

    def place_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        problem, noun = measure.problem, measure.problem.supply_unit
        yield Attribute(
            tr("Shortfall ({noun})", noun=noun),
            self.shortfall(problem, measure.plan).tolist(),
            2,
            key="shortfall",
            today=tr("Shortfall today ({noun})", noun=noun),
        )

    def site_columns(
        self, measure: Measured, sites: Sequence[str], tr: Language
    ) -> Iterator[Attribute]:
        problem, plan, added = measure.problem, measure.plan, measure.plan.added
        have = self.have(problem)[problem.site_positions(sites)]
        nearest = nearest_trips(problem, plan, self.model.routes(problem)).site
        need = loads(plan.open, (nearest, self.need(problem)))
        used = {site: load / self.model.unit_capacity for site, load in measure.load.items()}
        yield Attribute(tr("Have"), have.tolist(), decimals_for(have), key="have")
        yield Attribute(tr("Need nearest to it"), [*map(need.get, sites)], 1, key="need")
        yield Attribute(tr("To add"), [added.get(site, 0) for site in sites], 0, key="added")
        yield Attribute(tr("In use"), [*map(used.get, sites)], 1, key="in_use")

    def gains_and_losses(self, **values: str) -> Text:
        return text(
            "Newly met: {gain} {who}. No longer met: {lose}.",
            **values,
        )

    def with_more(self, problem: Problem, plan: Plan, site: str, step: int) -> Plan:
        """So many more or fewer there. A new site starts at the least size, and closes below it."""
        units = max(0, plan.added.get(site, 0) + step)
        if site not in problem.existing and units < self.model.least_new:
            if step < 0:
                return plan.without(site)
            units = self.model.least_new
        return Plan.with_units(plan.added | {site: units}, (*plan.open, site))

    def toggled(self, plan: Plan, site: str, level: int | None = None) -> Plan:
        if site in plan.open:
            return plan.without(site)
        return Plan.with_units(plan.added | {site: self.model.least_new}, plan.open)

    def objects_to(self, plan: Plan, site: str) -> bool:
        model, units = self.model, plan.added.get(site, 0)
        against = model.forbidden if site in plan.open else model.required
        return site in against or model.pins.get(site, units) != units

    def keeping(self, plan: Plan, sites: Iterable[str]) -> AddCapacity:
        decided, added = set(sites), plan.added
        free = self.model.releasing(*decided).forbidding(*decided - set(plan.open))
        held = {site: added.get(site, 0) for site in decided & set(plan.open)}
        return free.pinning(free.pins | held)


def decimals_for(units: Floats) -> int:
    """Beds are whole, but a capacity from the data need not be a whole number of units."""
    return 0 if np.allclose(units, units.round()) else 1


def _usual_reach(problem: Problem) -> float:
    """To one digit; 0 without a today."""
    trips = nearest_trips(problem, Plan.of(problem.existing)).travel
    made = np.isfinite(trips) & (problem.demand > 0)
    if not made.any():
        return 0.0
    weights = problem.demand[made]
    reach = np.quantile(trips[made], USUAL_REACHED, weights=weights, method="inverted_cdf")
    return float(f"{reach:.1g}")
