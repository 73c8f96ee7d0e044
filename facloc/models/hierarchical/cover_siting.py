"""Hierarchical cover in positions. A plan has each site's clinics, then each site's hospitals."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from facloc.core.arrays import Floats, Positions
from facloc.core.plan import Facility, Plan
from facloc.models.search import Search
from facloc.models.solving.cover.most.coverage import Coverage
from facloc.models.solving.cover.most.layout import Layout
from facloc.models.solving.cover.most.lists import within
from facloc.models.solving.view import View


def fewest_moves(view: View, counts: tuple[int, ...]) -> int:
    free = replace(view, kept=0, longest_trip=None, quotas=())
    _, staying = Layout.of(free, counts).most_like_today(Search())
    return round(max(0, view.existing.sum() - staying))


def coverage_of(view: View, layout: Layout, radii: tuple[float, ...]) -> Coverage:
    """The basic service comes from a clinic or a hospital, and the higher one from a hospital."""
    clinic, hospital, higher = (within(view, radius) for radius in radii)
    reach = [hstack([clinic, hospital]), hstack([csr_array(higher.shape, dtype=np.int8), higher])]
    return Coverage.of(layout, reach, view.weight[:, np.newaxis] * [0, 1])


def plan_of(view: View, placed: Positions) -> Plan:
    kinds, sites = np.nonzero(placed.reshape(2, -1))
    pairs = zip(view.ids(sites), kinds.tolist(), strict=True)
    return Plan(facilities=tuple(Facility(site=site, level=kind + 1) for site, kind in pairs))


def travel_with(view: View, placed: Positions, options: Positions) -> Floats:
    """The travel to both services, with one more facility at each of these options of one kind."""
    held, (kind, sites) = placed.reshape(2, -1) > 0, np.divmod(options, len(view.columns))
    to_any, to_hospital = (
        view.shortest(one)[:, np.newaxis] for one in (held[0] | held[1], held[1])
    )
    total = np.zeros(len(options))
    for part, trips in view.routes.blocks(view.rows, view.columns[sites]):
        higher = np.minimum(to_hospital[part], trips) if kind[0] else to_hospital[part]
        both = np.minimum(np.minimum(to_any[part], trips) + higher, 1e30)
        total += (view.weight[part, np.newaxis] * both).sum(axis=0)
    return total
