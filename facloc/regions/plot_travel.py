"""Travel to and from plots of land, added to the matrices that the region already has."""

import numpy as np

from facloc.core.arrays import Floats
from facloc.core.assumptions import Assumptions, Plot
from facloc.core.errors import InputError
from facloc.core.findings import quietly
from facloc.core.region import Region
from facloc.core.text import text
from facloc.network.sphere import great_circle_matrix
from facloc.regions.inner_trips import zero_inside_zones
from facloc.regions.plots import km_from
from facloc.regions.travel import Matrices, TravelInputs, held, network_on, straight_rate, travel_on

SITES_FOR_THE_RATE = 5


def listed_inputs(region: Region, assumptions: Assumptions) -> TravelInputs:
    """Without the plots and their links. No route passes through a plot, so no other changes."""
    plots = {plot.site for plot in assumptions.plots}
    closed, new = (
        [link for link in links if plots.isdisjoint((link.start, link.end))]
        for links in (assumptions.closed_links, assumptions.new_links)
    )
    others = assumptions.replace(closed_links=closed, new_links=new)
    return TravelInputs.of(region.without_plots, others)


def travel_with_plots(region: Region, assumptions: Assumptions) -> Matrices:
    """The plots of the assumptions are the last sites of `region`."""
    listed = travel_on(listed_inputs(region, assumptions), quietly)
    if not assumptions.plots:
        return listed
    inputs, places = TravelInputs.of(region, assumptions), region.places.id
    sites, count = region.without_plots.sites.id, len(places)
    points, ends = places + region.sites.id, region.sites.id[len(sites) :]
    inward, outward = (
        zero_inside_zones(region, one, points, ends)
        for one in _trips(inputs, assumptions.plots, listed)
    )

    def extended(name: str, matrix: Floats, columns: Floats, rows: Floats | None = None) -> Floats:
        def join() -> Floats:
            joined = np.empty((len(columns), matrix.shape[1] + columns.shape[1]))
            joined[: len(matrix), : len(sites)], joined[:, len(sites) :] = matrix, columns
            if rows is not None:
                joined[len(matrix) :, : len(sites)] = rows
            joined.flags.writeable = False
            return joined

        return held(f"{inputs.key}-{name}", join)

    between, back = listed.between, listed.back
    if between is not None:
        between = extended("between", between, inward[count:], outward[count:][: len(sites)].T)
    if between is not None and listed.there is listed.between:
        there = between[:count]
        if region.roads.matrix or any(region.roads.links.one_way or ()):
            back = listed.there.T if back is None else back
    else:
        there = extended("there", listed.there, inward[:count])
    return Matrices(
        there, None if back is None else extended("back", back, outward[:count]), between
    )


def _trips(
    inputs: TravelInputs, plots: tuple[Plot, ...], listed: Matrices
) -> tuple[Floats, Floats]:
    """To each plot and from it, by [point, plot]: first the places, then the sites."""
    region = inputs.region
    points, ends = region.places.id + region.sites.id, [plot.site for plot in plots]
    if region.roads.is_network:
        network, distinct = network_on(inputs), list(dict.fromkeys(points))
        row_of = {point: row for row, point in enumerate(distinct)}
        inward = outward = network.travel(distinct, ends)
        if any(region.roads.links.one_way or ()):
            outward = network.travel_from(ends, distinct).T
        rows = [row_of[point] for point in points]
        return inward[rows], outward[rows]
    at = region.positions
    starts, stops = [at[one] for one in points], [at[one] for one in ends]
    if region.roads.matrix is None and region.roads.straight is not None:
        trips = great_circle_matrix(starts, stops, straight_rate(region.roads.straight))
        return trips, trips
    km = great_circle_matrix(starts, stops)
    for column, plot in enumerate(plots):
        sites = region.without_plots.sites
        nearby = km_from(plot, sites.lat, sites.lon).argsort()[:SITES_FOR_THE_RATE]
        km[:, column] *= _matrix_rate(region, listed.there[:, nearby], nearby.tolist())
        # Who has no route to any of the sites around has none to the plot.
        km[np.flatnonzero(np.isinf(listed.there[:, nearby]).all(axis=1)), column] = np.inf
    return km, km


def _matrix_rate(region: Region, travel: Floats, columns: list[int]) -> float:
    """The median travel per straight km, over the trips to these sites."""
    places, sites = region.places, region.sites
    ends = [(sites.lat[column], sites.lon[column]) for column in columns]
    km = great_circle_matrix(np.column_stack([places.lat, places.lon]), ends)
    known = np.isfinite(travel) & (travel > 0) & (km > 0)
    if not known.any():
        raise InputError(
            text(
                "The travel matrix has no trips near this spot from which to estimate a plot's. "
                "Add the plot to your sites and to the matrix."
            )
        )
    return float(np.median(travel[known] / km[known]))
