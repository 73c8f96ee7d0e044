"""A region's travel as matrices, worked out once for everything that shares its roads."""

import hashlib
import json
import threading
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple, Self
from weakref import WeakValueDictionary

import numpy as np

from facloc.core.arrays import Flags, Floats
from facloc.core.assumptions import Assumptions, Link, NewLink
from facloc.core.errors import InputError
from facloc.core.findings import OnStep
from facloc.core.region import LinkKind, Region
from facloc.core.text import text
from facloc.core.version import __version__
from facloc.network.blocks import OnShare
from facloc.network.courses import Courses
from facloc.network.graph import RoadNetwork
from facloc.network.sphere import great_circle_matrix
from facloc.regions.inner_trips import zero_inside_zones
from facloc.regions.matrix_cache import kept

SMALL_ISLAND = 0.1  # of the places

# A matrix stays for as long as any problem uses it.
_in_use: WeakValueDictionary[str, Floats] = WeakValueDictionary()
_locks: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
_finding_lock = threading.Lock()


class Matrices(NamedTuple):
    """A region's matrices of travel.

    `there` and `back` are by [place, site]; `back` is None where `there` tells it.
    """

    there: Floats
    back: Floats | None
    between: Floats | None


@dataclass(frozen=True)
class TravelInputs:
    """A region, equal to any other with the same points and roads whatever its demand or units."""

    key: str
    region: Region = field(compare=False)
    closed: tuple[Link, ...] = ()
    new: tuple[NewLink, ...] = ()

    @classmethod
    def of(cls, region: Region, assumptions: Assumptions) -> Self:
        closed, new = assumptions.closed_links, assumptions.new_links
        if (closed or new) and not region.roads.is_network:
            raise InputError(
                text("This region's travel has no roads to close or add. Remove that assumption.")
            )
        parts = [_key_of(region), *(link.digest for link in closed + new)]
        return cls(hashlib.sha256(" ".join(parts).encode()).hexdigest(), region, closed, new)


@lru_cache(maxsize=8)
def _key_of(region: Region) -> str:
    points = [(table.id, table.lat, table.lon) for table in (region.places, region.sites)]
    content = json.dumps([__version__, region.roads.digest, points, *region.sites.hosts.items()])
    return hashlib.sha256(content.encode()).hexdigest()


@lru_cache(maxsize=8)
def network_on(inputs: TravelInputs) -> RoadNetwork:
    return RoadNetwork(inputs.region, closed=inputs.closed, new=inputs.new)


@lru_cache(maxsize=4)
def courses_of(region: Region) -> Courses:
    return Courses(region)


def travel_on(inputs: TravelInputs, on_step: OnStep) -> Matrices:
    region, given = inputs.region, inputs.region.roads.matrix
    places, sites = region.places.id, region.sites.id

    def shared(name: str, compute: Callable[[], Floats]) -> Floats:
        return shared_matrix(f"{inputs.key}-{name}", compute)

    if given is not None:
        there = shared("there", given.there.unpack)
        back = shared("back", given.back.unpack) if given.back else None
        between = shared("between", given.between.unpack) if given.between else None
        return Matrices(there, back, there if places == sites else between)

    def measure(origins: Sequence[str], ends: Sequence[str], on_share: OnShare) -> Floats:
        if (straight := region.roads.straight) is None:
            travel = network_on(inputs).travel(origins, ends, on_share)
        else:
            starts, stops = ([region.positions[one] for one in some] for some in (origins, ends))
            travel = great_circle_matrix(starts, stops, straight_rate(straight), on_share)
        return zero_inside_zones(region, travel, origins, ends)

    outward = partial(on_step, text("Working out the travel from places to sites"))
    onward = partial(on_step, text("Working out the travel between sites"))
    homeward = partial(on_step, text("Working out the travel from sites to places"))
    back, places_lead = None, sites[: len(places)] == places
    between = shared("between", lambda: measure(sites, sites, outward if places_lead else onward))
    if places == sites:
        return Matrices(between, None, between)
    if places_lead:
        there = held(f"{inputs.key}-there", lambda: between[: len(places)])
    else:
        there = shared("there", lambda: measure(places, sites, outward))
    if any(region.roads.links.one_way or ()):
        back = shared("back", lambda: np.ascontiguousarray(measure(sites, places, homeward).T))
    return Matrices(there, back, between)


def straight_rate(straight: LinkKind) -> float:
    """The travel for each km as the crow flies."""
    return straight.detour * (60 / straight.speed_kph if straight.speed_kph else 1)


def shared_matrix(key: str, compute: Callable[[], Floats]) -> Floats:
    return held(key, lambda: kept(key, compute))


def held(key: str, fetch: Callable[[], Floats]) -> Floats:
    with _finding_lock:
        lock = _locks.setdefault(key, threading.Lock())
    with lock:  # a second session waits for the first instead of doing the same work
        if (matrix := _in_use.get(key)) is None:
            matrix = _in_use[key] = fetch()
        return matrix


def cut_off_places(inputs: TravelInputs, today: Collection[str]) -> Flags:
    """Those that reach no site.

    Where every place counts as a site, an island reaches its own, and would claim a facility of
    every plan however few live there. Sites on small islands then count only if open `today`.
    """
    region, roads = inputs.region, inputs.region.roads
    places, sites = region.places.id, region.sites.id
    if roads.straight is not None:
        return np.zeros(len(places), dtype=np.bool_)
    if roads.matrix is None:
        network = network_on(inputs)
        apart = _on_small_islands(network, places) if _spares_islands(region) else set()
        return ~network.reaches(places, [one for one in sites if one not in apart or one in today])
    routes = np.isfinite(shared_matrix(f"{inputs.key}-there", roads.matrix.there.unpack))
    counts = routes.sum(axis=1)
    if not _spares_islands(region) or counts.max() < 2:
        return np.asarray(counts == 0)
    column_of = {site: column for column, site in enumerate(sites)}
    only_its_own = routes[np.arange(len(places)), [column_of[place] for place in places]]
    return np.asarray(counts == (only_its_own & [place not in today for place in places]))


def _spares_islands(region: Region) -> bool:
    return region.roads.islands_aside and set(region.places.id) <= set(region.sites.id)


def _on_small_islands(network: RoadNetwork, places: Sequence[str]) -> set[str]:
    parts = network.parts(places)
    sizes = np.bincount(parts)[parts]
    small = sizes < min(sizes.max(), max(2, SMALL_ISLAND * len(places)))
    return {places[row] for row in np.flatnonzero(small).tolist()}
