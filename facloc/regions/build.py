"""Apply assumptions to a region."""

import re
from functools import lru_cache

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.assumptions import Assumptions, Growth
from facloc.core.errors import InputError
from facloc.core.findings import OnStep
from facloc.core.problem import Problem
from facloc.core.region import Demand, Region
from facloc.core.text import in_every_language, text
from facloc.core.travel import Travel
from facloc.network.graph import RoadNetwork
from facloc.regions.defaults import site_figures
from facloc.regions.inner_trips import with_inner_trips
from facloc.regions.large_travel import is_large, large_travel
from facloc.regions.need_values import as_demand
from facloc.regions.plot_travel import listed_inputs, travel_with_plots
from facloc.regions.plots import with_plots
from facloc.regions.priority import weights
from facloc.regions.site_columns import site_groups, site_values
from facloc.regions.travel import TravelInputs, cut_off_places, network_on, travel_on
from facloc.regions.units import supply_today, units_of, vehicles_today


@lru_cache(maxsize=16)
def problem_for(region: Region, assumptions: Assumptions) -> Problem:
    """Places that reach no site are set aside in `cut_off`, so that the rest can be planned."""
    region = with_plots(region, assumptions.plots)
    counted = demand_of(region, assumptions)
    demand, by_period = np.array(counted.values), _by_period(region, counted)
    for growth in assumptions.growth:
        growing = _growing(region, growth)
        demand[growing] *= 1 + growth.percent / 100
        by_period[:, growing] *= 1 + growth.percent / 100
    inputs = listed_inputs(region, assumptions)
    there, back, between = _travel(region, assumptions)
    levels: dict[str, int] = {}
    for unit in sorted(units_of(region, assumptions), key=lambda unit: unit.level):
        levels[unit.site] = unit.level
    vehicles = vehicles_today(region, assumptions)
    supply = supply_today(region, assumptions)
    figures = site_figures(region, assumptions, levels)
    groups = {name: group.values for name, group in region.groups.items()}
    named = (region.values, region.site_values, region.site_groups, region.groups)
    problem = Problem.from_matrix(
        there,
        demand=demand,
        existing=[site for site in levels if vehicles.get(site) != 0],
        existing_vehicles={site: count for site, count in vehicles.items() if count},
        existing_levels={site: level for site, level in levels.items() if level > 1},
        fixed_cost=figures.values.get("fixed_cost"),
        capacity=figures.values.get("capacity"),
        period_demand=by_period if region.periods else None,
        period_names=_period_names(region),
        travel_back=back,
        site_travel=between,
        priority=weights(region, assumptions.priority),
        place_ids=region.places.id,
        site_ids=region.sites.id,
        place_names=region.places.name,
        site_names=region.sites.name,
        travel_unit=region.roads.unit,
    ).replace(
        supply=[supply.by_site.get(site, 0) for site in region.sites.id] if levels else None,
        supply_unit=supply.unit,
        need=assumptions.need,
        defaults=figures.defaults,
        groups=groups,
        site_groups=site_groups(region),
        site_values=site_values(region),
        labels={name: one.label for columns in named for name, one in columns.items()},
        level_names=tuple({"en": name} for name in assumptions.level_names) or region.levels,
    )
    return problem.set_aside_cut_off(cut_off_places(inputs, set(problem.existing)))


def _travel(
    region: Region, assumptions: Assumptions
) -> tuple[Floats | Travel, Floats | Travel | None, Floats | Travel | None]:
    if is_large(region):
        inputs = TravelInputs.of(region, assumptions)
        return large_travel(inputs, inner_trips=assumptions.inner_trips)
    there, back, between = travel_with_plots(region, assumptions)
    if assumptions.inner_trips:
        there = with_inner_trips(region, there)
        back = None if back is None else with_inner_trips(region, back)
    return there, back, between


def prepare(region: Region, assumptions: Assumptions, on_step: OnStep) -> Problem:
    """The same problem, telling `on_step` how the travel is coming on."""
    if is_large(region):
        return problem_for(region, assumptions)
    travel = travel_on(listed_inputs(region, assumptions), on_step)
    problem = problem_for(region, assumptions)
    del travel  # it had to be held until the problem had taken it up
    return problem


def demand_of(region: Region, assumptions: Assumptions) -> Demand:
    name = next(iter(region.demands)) if assumptions.demand is None else assumptions.demand
    if name not in region.demands:
        raise InputError(
            text(
                "This region has no demand called {name}. Choose from: {known}.",
                name=name,
                known=list(region.demands),
            )
        )
    demand, calls = region.demands[name], assumptions.calls_an_hour
    if assumptions.need is not None:
        demand = as_demand(region, assumptions.need)
    if calls is None:
        return demand
    spread = text("Assumed: {calls} calls an hour, spread like the demand.", calls=calls)
    return demand.replace(
        values=(np.array(demand.values) * calls / (sum(demand.values) or 1)).tolist(),
        unit=in_every_language(text("calls an hour")),
        caution={
            tag: f"{demand.caution.get(tag, '')} {words}".strip()
            for tag, words in in_every_language(spread).items()
        },
    )


def scales_periods(region: Region, counted: Demand) -> bool:
    """Whether the periods are the past of the usual demand, and someone else is to count."""
    usual = next(iter(region.demands))
    return region.periods[-1:] == (usual,) and region.demands[usual].unit != counted.unit


def _by_period(region: Region, counted: Demand) -> Floats:
    """By [period, place]. Those who count are taken to keep their share of the last period."""
    columns = [region.demands[name].values for name in region.periods]
    values = np.array(columns, dtype=np.float64).reshape(len(columns), len(counted.values))
    if not scales_periods(region, counted):
        return values
    scaled: Floats = np.divide(values, values[-1], out=np.ones_like(values), where=values[-1] > 0)
    scaled *= counted.values
    return scaled


def _period_names(region: Region) -> tuple[str, ...]:
    """The years in the columns' labels, if each has one of its own."""
    labels = (" ".join(region.demands[name].label.values()) for name in region.periods)
    found = (set(re.findall(r"(?<!\d)(?:19|20|21)\d\d(?!\d)", label)) for label in labels)
    years = tuple(one.pop() for one in found if len(one) == 1)
    for names in (years, region.periods):
        if len(set(names)) == len(region.periods):
            return names
    return ()


def network_for(region: Region, assumptions: Assumptions) -> RoadNetwork:
    return network_on(TravelInputs.of(with_plots(region, assumptions.plots), assumptions))


def _growing(region: Region, growth: Growth) -> Flags:
    if growth.label is None:
        return np.ones(len(region.places.id), dtype=np.bool_)
    columns = {None: region.places.id} | {name: one.values for name, one in region.groups.items()}
    labels = columns.get(growth.group, ())
    if growth.label not in labels:
        raise InputError(
            text(
                "Demand is to change in {label}, which this region does not have. Remove that "
                "assumption.",
                label=growth.label,
            )
        )
    return np.array([label == growth.label for label in labels])
