"""The travel of a region so large that its matrices are worked out only for who asks for them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from facloc.core.arrays import Floats, Positions
from facloc.core.region import Region
from facloc.core.travel import ALL, CELLS_IN_CACHE, LARGEST_MATRIX, Index, Near, Tile, Travel
from facloc.network.sphere import great_circles
from facloc.regions.inner_trips import inner_trips_of, zero_trips_of
from facloc.regions.travel import TravelInputs, network_on, shared_matrix, straight_rate

MOST_PAIRS_AT_ONCE = 50_000_000  # 400 MB; Brazil's municipalities make 31 million


def is_large(region: Region) -> bool:
    """A planner's own matrix is held whole in any case."""
    places, sites = len(region.places.id), len(region.without_plots.sites.id)
    return region.roads.matrix is None and max(places, sites) * sites > MOST_PAIRS_AT_ONCE


class OnDemand(Travel):
    """`parts` answers all but `dense`, whose matrix comes from `whole`."""

    def __init__(self, parts: Travel, whole: Callable[[], Floats]) -> None:
        self.parts, self.whole, self.shape = parts, whole, parts.shape

    def transposed(self) -> "OnDemand":
        return OnDemand(self.parts.transposed(), partial(_transposed, self))

    def content(self) -> Iterator[bytes | memoryview]:
        return self.parts.content()

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        return self.parts.pairs(rows, columns)

    def blocks(
        self, rows: Index = ALL, columns: Index = ALL, cells: int = CELLS_IN_CACHE
    ) -> Iterator[tuple[slice, Floats]]:
        return self.parts.blocks(rows, columns, cells)

    def longest(self, rows: Index = ALL, columns: Index = ALL) -> float:
        return self.parts.longest(rows, columns)

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        return self.parts.tiles(radius, rows, columns)

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        return self.parts.block(rows, columns)

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        return self.parts.closest(k, rows, columns, radius=radius)

    def _whole(self) -> Floats:
        return self.whole()


def large_travel(
    inputs: TravelInputs, *, inner_trips: bool
) -> tuple[Travel, Travel | None, Travel]:
    """There, back and between sites, as in `Matrices`. Plots of land are sites like any other."""
    region = inputs.region
    places, sites = region.places.id, region.sites.id

    def shared(name: str, parts: Travel) -> Travel:
        return OnDemand(parts, partial(shared_matrix, f"{inputs.key}-{name}", parts.block))

    there = between = shared("between", _measured(inputs, sites, sites))
    if places != sites:
        there = shared("there", _measured(inputs, places, sites))
    back = None if places == sites else there
    if back and any(region.roads.links.one_way or ()):
        back = shared("back", _measured(inputs, sites, places).transposed())
    is_nearly_all = sites[: len(places)] == places and len(sites) < 1.2 * len(places)
    if back and is_nearly_all and between.size <= LARGEST_MATRIX:
        # One matrix then serves both.
        first_rows = OnDemand(there, partial(_first_rows, between, len(places)))
        there, back = first_rows, first_rows if back is there else back
    if inner_trips:
        inner = inner_trips_of(region, there)
        there, back = inner, inner if back is there else back and inner_trips_of(region, back)
    return there, back, between


def _measured(inputs: TravelInputs, origins: Sequence[str], ends: Sequence[str]) -> Travel:
    region = inputs.region
    if (straight := region.roads.straight) is None:
        travel = network_on(inputs).routes_between(origins, ends)
    else:
        starts, stops = ([region.positions[one] for one in some] for some in (origins, ends))
        travel = great_circles(starts, stops, straight_rate(straight))
    return zero_trips_of(region, travel, origins, ends)


def _transposed(travel: Travel) -> Floats:
    return travel.dense().T


def _first_rows(travel: Travel, count: int) -> Floats:
    return travel.dense()[:count]
