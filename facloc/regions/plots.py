"""Plots of land: where one may lie, and the region with them among its sites."""

import hashlib
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from pydantic import Field

from facloc.core.arrays import Floats
from facloc.core.assumptions import Plot
from facloc.core.errors import InputError
from facloc.core.region import Outline, Region, Sites
from facloc.core.text import text
from facloc.intake.travel.options import USUAL_KPH
from facloc.network.sphere import great_circle_km
from facloc.regions.connecting.legs import LEG, with_legs
from facloc.regions.defaults import usual_figure
from facloc.regions.site_columns import places_at
from facloc.regions.zoning import zones_at

# As shares of the region's diagonal. Outlines are simplified, so the shore is not exact.
PAST_AN_OUTLINE, FROM_A_POINT = 0.002, 0.1


class _WithPlots(Region):
    """A region whose last sites are plots of land. It is never stored: `listed` is."""

    listed: Region = Field(exclude=True)
    plots: tuple[Plot, ...]

    @property
    def without_plots(self) -> Region:
        return self.listed

    def in_unit(self, unit: str) -> Any:
        return with_plots(self.listed.in_unit(unit), self.plots)

    @cached_property
    def digest(self) -> str:
        parts = [self.listed.digest, *(plot.digest for plot in self.plots)]
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()

    def __hash__(self) -> int:
        return hash(self.digest)


def with_plots(region: Region, plots: tuple[Plot, ...]) -> Region:
    """With these plots, in place of any that it had. Each has the median cost and capacity."""
    return _with_plots(region.without_plots, plots) if plots else region.without_plots


@lru_cache(maxsize=8)
def _with_plots(region: Region, plots: tuple[Plot, ...]) -> Region:
    _require_coordinates(region)
    sites, ids = region.sites, tuple(plot.site for plot in plots)
    if len({*ids, *region.names}) < len(ids) + len(region.names):
        raise InputError(text("There is a plot of land at this spot already. Choose another spot."))

    def with_median(column: tuple[float | None, ...] | None) -> tuple[float | None, ...] | None:
        return column and column + (usual_figure(column),) * len(plots)

    fields = {name: getattr(region, name) for name in Region.model_fields}
    fields["sites"] = Sites(
        id=sites.id + ids,
        name=sites.name + tuple(plot.name for plot in plots),
        lat=sites.lat + tuple(plot.lat for plot in plots),
        lon=sites.lon + tuple(plot.lon for plot in plots),
        fixed_cost=with_median(sites.fixed_cost),
        capacity=with_median(sites.capacity),
        at=sites.at and sites.at + (None,) * len(plots),
    )
    if region.roads.is_network:
        placed = Region.model_construct(**fields)
        for site in ids:  # one at a time, so that no plot's travel depends on another plot
            fields["roads"] = with_legs(placed, fields["roads"], [site], _leg_kph(region))[0]
    if region.roads.zones:  # sites at their own addresses are zoned, so plots are too
        found = zones_at(region, [(plot.lat, plot.lon) for plot in plots])
        zones = {site: zone for site, zone in zip(ids, found, strict=True) if zone}
        fields["roads"] = fields["roads"].replace(zones=region.roads.zones | zones)
    return _WithPlots.model_construct(**fields, listed=region, plots=plots)


def _leg_kph(region: Region) -> float:
    """That of the region's other legs; or else the usual one, unless its roads are slower."""
    kinds = region.roads.kinds
    if LEG in kinds and (own := kinds[LEG].speed_kph):
        return own
    speeds = [kind.speed_kph for kind in kinds.values() if kind.speed_kph]
    return min(USUAL_KPH["drive"], max(speeds, default=np.inf))


def km_from(plot: Plot, lat: Sequence[float], lon: Sequence[float]) -> Floats:
    return great_circle_km((plot.lat, plot.lon), np.column_stack([lat, lon]))


def place_of(region: Region, plot: Plot) -> str:
    """The place in whose outline the plot lies, or else the nearest."""
    return places_at(region, [(plot.lat, plot.lon)])[0]


def require_inside(region: Region, plot: Plot) -> None:
    """Inside an outline; or, for places that have none, not far from a place or a site."""
    region = region.without_plots
    _require_coordinates(region)
    places, sites, home = region.places, region.sites, place_of(region, plot)
    lat, lon = places.lat + sites.lat, places.lon + sites.lon
    if region.boundary or home in region.outlines:
        slack = PAST_AN_OUTLINE * float(np.hypot(np.ptp(lat), np.ptp(lon)))
        outlines = (region.boundary, region.outlines.get(home, ()), *region.outlines.values())
        if any(_degrees_from(outline, plot) <= slack for outline in outlines):
            return
    else:
        diagonal = float(great_circle_km((min(lat), min(lon)), (max(lat), max(lon))))
        share = max(FROM_A_POINT, len(places.id) ** -0.5)  # few places lie far apart
        if km_from(plot, lat, lon).min() <= share * diagonal:
            return
    raise InputError(
        text(
            "That spot is in the water or outside the region, {km:.0f} km from {place}. Choose "
            "one inside the region.",
            km=float(great_circle_km((plot.lat, plot.lon), region.positions[home])),
            place=region.names[home],
        )
    )


def _degrees_from(outline: Outline, plot: Plot) -> float:
    if not outline:
        return np.inf
    import shapely

    polygons = [shapely.Polygon(shell, holes) for shell, *holes in outline]
    return float(shapely.distance(polygons, shapely.Point(plot.lon, plot.lat)).min())


def _require_coordinates(region: Region) -> None:
    if not region.located:
        raise InputError(
            text("The places have no coordinates, so a plot of land has no travel. Add them first.")
        )
