"""Sites that stand at one place, and so share its travel."""

from collections.abc import Set
from dataclasses import replace

import numpy as np

from facloc.core.packed import Packed
from facloc.core.region import Matrix, Region, Roads, Sites
from facloc.regions.own.builder import RegionBuilder


def folded(builder: RegionBuilder, named: Set[str]) -> RegionBuilder:
    """With the place instead of the sites that stand at it, unless the travel has them `named`."""
    hosts = {
        key: one.at
        for key, one in builder.sites.items()
        if one.at and named.isdisjoint((key, one.name))
    }
    if not hosts:
        return builder
    places = builder.place_as_sites()
    sites = {key: one for key, one in builder.sites.items() if key not in hosts}
    sites |= {place: places[place] for place in hosts.values() if place not in sites}
    units = [unit._replace(site=hosts.get(unit.site, unit.site)) for unit in builder.units]
    return replace(builder, sites=sites, units=units)


def roads_for(sites: Sites, region: Region, roads: Roads) -> Roads:
    """The roads of `region` for other sites: each takes its column of a matrix, or its place's."""
    old, matrix = region.sites, roads.matrix
    if matrix is None or sites.id == old.id:
        return roads
    column_of = {place: old.id.index(site) for site, place in old.hosts.items()}
    column_of |= {site: column for column, site in enumerate(old.id)}
    keys = [site if site in column_of else sites.hosts.get(site) for site in sites.id]
    if not column_of.keys() >= set(keys):
        return roads  # the region refuses them, and says why
    columns = [column_of[key] for key in keys if key is not None]
    there = matrix.there.unpack()
    back, between = (one.unpack() if one else None for one in (matrix.back, matrix.between))
    if region.places.id == old.id:
        back, between = None if np.array_equal(there, there.T) else there.T, there
    picked = Matrix(
        there=Packed.of(there[:, columns]),
        back=None if back is None else Packed.of(back[:, columns]),
        between=None if between is None else Packed.of(between[np.ix_(columns, columns)]),
    )
    return roads.replace(matrix=picked)
