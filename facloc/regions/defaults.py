"""Each site's cost and capacity: the data's where it has one, and else a default."""

from collections.abc import Collection
from statistics import median
from typing import NamedTuple

from facloc.core.assumptions import Assumptions
from facloc.core.defaults import ASSUMED_IN, Default, SiteFigure
from facloc.core.region import Region


class SiteFigures(NamedTuple):
    values: dict[SiteFigure, list[float]]
    defaults: dict[SiteFigure, Default]


def site_figures(region: Region, assumptions: Assumptions, today: Collection[str]) -> SiteFigures:
    """A site that is open `today` needs no opening cost. A figure that nothing gives is absent."""
    found, sites = SiteFigures({}, {}), region.sites
    for figure, field in ASSUMED_IN.items():
        chosen, column = getattr(assumptions, field), getattr(sites, figure)
        if column is None and chosen is None:
            continue
        cells = dict(zip(sites.id, column or [None] * len(sites.id), strict=True))
        amount = usual_figure(column) if chosen is None else chosen
        if figure == "fixed_cost":
            cells |= {site: 0.0 for site in today if cells[site] is None}
        if blank := tuple(site for site, cell in cells.items() if cell is None):
            found.defaults[figure] = Default(amount, blank, chosen is not None)
        found.values[figure] = [amount if cell is None else cell for cell in cells.values()]
    return found


def usual_figure(column: Collection[float | None]) -> float:
    return median([cell for cell in column if cell is not None] or [0.0])
