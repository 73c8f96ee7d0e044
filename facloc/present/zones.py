"""What a result says of trips inside zones, and of zones that are too large for its question."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from facloc.analysis.measure import Measure
from facloc.core.arrays import Flags
from facloc.core.region import Region
from facloc.core.text import Language
from facloc.network.sphere import great_circle_km
from facloc.present.averages import people_unit
from facloc.regions.inner_trips import by_zone, radius_km
from facloc.regions.zoning import TOWN_RADIUS_KM, has_outlines, with_zones
from facloc.studies.outcome import Dataset, Outcome

# Zones are too coarse once more than such shares of the places and of the demand have a site.
MOST_PLACES, MOST_DEMAND = 0.5, 0.75
SAME_POINT_KM = 0.05


def inner_rule(dataset: Dataset) -> Literal["zero", "estimated"] | None:
    """None where no site is in a zone, or a matrix gives such trips a length."""
    if dataset.assumptions.inner_trips:
        return "estimated"
    problem, region = dataset.problem, dataset.region
    inside = by_zone(region, problem.site_ids)
    rows = [row for row, place in enumerate(problem.place_ids) if place in inside]
    columns = [inside[problem.place_ids[row]][0] for row in rows]
    is_zero = region.roads.matrix is None or not problem.travel[rows, columns].any()
    return "zero" if rows and is_zero else None


def rule_sentences(dataset: Dataset, tr: Language) -> Iterator[str]:
    region, rule = dataset.region, inner_rule(dataset)
    if rule == "estimated":
        yield tr("Trips inside a zone are estimated from its area.")
    elif rule == "zero":
        yield tr("Trips inside a zone count as zero.")
    if region.roads.zones:
        yield tr("That holds for every site in the zone, today's or new, wherever it stands.")
    elif rule and dataset.assumptions.plots:
        yield tr("To a plot of land, the trip is from the zone's point instead.")
    if region.roads.zones and not has_outlines(region):
        reach = tr("its radius") if region.places.area_km2 else f"{TOWN_RADIUS_KM} km"
        yield tr(
            "With no outlines, a site is taken to lie in the nearest zone, if within {reach}.",
            reach=reach,
        )
    # A built-in list of today's units has its own words on this.
    if not region.about.today and (moved := _moved_km(region.without_plots)):
        yield tr.counted(
            "{count} of today's facilities is measured at its place's point, {km:.1f} km from "
            "where it stands.",
            "{count} of today's facilities are measured at their places' points, up to {km:.1f} km "
            "from where they stand.",
            len(moved),
            km=max(moved),
        )


@lru_cache(maxsize=8)
def _moved_km(region: Region) -> Sequence[float]:
    """How far from its address each facility is measured, for those that are."""
    units = region.units
    if not (units.lat and units.lon and region.located):
        return ()
    sites = [region.positions[site] for site in units.site]
    km = great_circle_km(np.column_stack([units.lat, units.lon]), sites)
    return tuple(km[km > SAME_POINT_KM].tolist())


def warnings(outcomes: Sequence[Outcome], tr: Language) -> Iterator[str]:
    """For plans on the same data."""
    if _favours_places(outcomes[0].dataset.region.without_plots):
        yield tr(
            "Today's facilities are charged for trips inside their zone, and sites at a zone's "
            "point are not, so moving them seems to gain more than it does. Give candidate sites "
            "at their own addresses or, for a region that was saved earlier, read its files again."
        )
    yield from _too_coarse(outcomes, tr)


@lru_cache(maxsize=8)
def _favours_places(region: Region) -> bool:
    """So it is on a table of links, and in a region that release 0.1 stored."""
    return not region.roads.zones and bool(with_zones(region, set(region.units.site)).roads.zones)


def _too_coarse(outcomes: Sequence[Outcome], tr: Language) -> Iterator[str]:
    """Places that are only points have no inside to miss."""
    first = outcomes[0]
    region, demand = first.dataset.region, first.measure.demand
    has_inside = region.places.area_km2 or region.roads.zones or _moved_km(region.without_plots)
    if not (has_inside and demand.any() and inner_rule(first.dataset)):
        return
    plans = [one for one in (first.today, *(one.measure for one in outcomes)) if one]
    at_home = max((_has_own_site(region, one) for one in plans), key=lambda flags: demand @ flags)
    values = {"who": people_unit(first.dataset, tr), "share": demand @ at_home / demand.sum()}
    radius = getattr(first.measure.model, "radius", None)
    if at_home[demand > 0].mean() > MOST_PLACES and values["share"] > MOST_DEMAND:
        yield tr(
            "The zones are too coarse for this question: up to {share:.0%} of the {who} have a "
            "site in their own zone, where real trips are not known and sites cannot be told "
            "apart. Plan with smaller places, such as census tracts.",
            **values,
        )
    elif radius and region.places.area_km2 and region.roads.unit == "km":
        wider = radius_km(region.places.area_km2) > radius
        if (share := demand @ wider / demand.sum()) > MOST_DEMAND:
            yield tr(
                "The zones are too coarse for a radius of {radius} km: {share:.0%} of the {who} "
                "live in zones that reach further, yet each zone is covered whole or not at all. "
                "Plan with smaller places, such as census tracts.",
                **values | {"share": share, "radius": radius},
            )


def _has_own_site(region: Region, measure: Measure) -> Flags:
    """With levels, one of the highest."""
    zones = by_zone(region, measure.model.top_sites(measure.plan))
    return np.array([place in zones for place in region.places.id])
