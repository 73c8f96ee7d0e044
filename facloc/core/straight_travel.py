"""Travel in a straight line between coordinates, with no matrix: a k-d tree finds what is near."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from facloc.core.arrays import Floats, Positions, blocks
from facloc.core.travel import ALL, CELLS_IN_CACHE, Index, Near, Tile, Travel

EARTH_RADIUS_KM = 6371.0088
# A tree pays only where it spares most of many pairs.
FEWEST_PAIRS_FOR_TREE = 2**20
SITES_PER_NEIGHBOUR = 16
# The tree rounds its distances in its own way, so it only proposes sites.
SLACK = 1e-9


class Plane(Travel):
    """Euclidean distance × `scale`. `places` and `sites` have a row of coordinates each."""

    def __init__(self, places: Floats, sites: Floats, scale: float = 1.0) -> None:
        self.places, self.sites, self.scale = places, sites, float(scale)
        self.shape = (len(places), len(sites))

    def pairs(self, rows: Positions, columns: Positions) -> Floats:
        """The two broadcast."""
        total = np.zeros(np.broadcast_shapes(np.shape(rows), np.shape(columns)))
        step = np.empty_like(total)
        for starts, ends in zip(self.places.T, self.sites.T, strict=True):
            np.subtract(starts[rows], ends[columns], out=step)
            total += np.square(step, out=step)
        return self._trips(np.sqrt(total, out=total))

    def longest(self, rows: Index = ALL, columns: Index = ALL) -> float:
        """Only points far from the centre can end a line longer than one that is known."""
        rows, columns = self._positions(rows, columns)
        if len(rows) * len(columns) < FEWEST_PAIRS_FOR_TREE:
            return super().longest(rows, columns)
        starts, ends = self.places[rows], self.sites[columns]
        centre = (starts.min(axis=0) + starts.max(axis=0)) / 2
        out, back = (np.linalg.norm(points - centre, axis=1) for points in (starts, ends))
        known = np.linalg.norm(ends - starts[out.argmax()], axis=1).max() * (1 - SLACK)
        return super().longest(rows[out + back.max() >= known], columns[back + out.max() >= known])

    def transposed(self) -> Self:
        is_symmetric = np.array_equal(self.places, self.sites)  # one matrix then serves both ways
        return self if is_symmetric else type(self)(self.sites, self.places, self.scale)

    def content(self) -> Iterator[bytes]:
        yield f"{type(self).__name__} {self.shape} {self.scale!r}".encode()
        yield from (self.places.tobytes(), self.sites.tobytes())

    def _trips(self, lines: Floats) -> Floats:
        """The travel along straight lines of these lengths, which it overwrites."""
        lines *= self.scale
        return lines

    def _lines(self, trips: Floats) -> Floats:
        """The inverse of `_trips`."""
        return np.minimum(trips, 1e120) / self.scale

    def _block(self, rows: Positions, columns: Positions) -> Floats:
        table = np.empty((len(rows), len(columns)))
        for part in blocks(len(rows), len(columns), CELLS_IN_CACHE):
            table[part] = self.pairs(rows[part, None], columns)
        return table

    def _closest(self, rows: Positions, columns: Positions, k: Positions, radius: Floats) -> Near:
        if len(rows) * len(columns) < FEWEST_PAIRS_FOR_TREE:
            return super()._closest(rows, columns, k, radius)
        from scipy.spatial import KDTree  # slow to import

        tree = KDTree(self.sites[columns])
        if len(counted := np.flatnonzero((k > SITES_PER_NEIGHBOUR) & (radius < 1e120))):
            reach = self._lines(radius[counted].clip(min=0)) * (1 + SLACK)
            inside = tree.query_ball_point(self.places[rows[counted]], reach, return_length=True)
            k[counted] = np.minimum(k[counted], inside)
        # One more than is wanted shows that no site ties with the last. Rows go in like batches.
        widths = np.ceil(1.25 ** np.ceil(np.log(k + 1) / np.log(1.25))).astype(np.int64)
        parts, waiting = [], np.flatnonzero(k)
        while len(waiting):
            width = int(widths[waiting].min())
            alike = waiting[widths[waiting] == width]
            if width * SITES_PER_NEIGHBOUR > len(columns):
                rest = super()._closest(rows[waiting], columns, k[waiting], radius[waiting])
                parts.append((waiting, rest))
                break
            for part in blocks(len(alike), width, CELLS_IN_CACHE):
                at = alike[part]
                site, travel = self._proposed(tree, rows[at], columns, width)
                last = np.minimum(travel[np.arange(len(at)), k[at] - 1], radius[at])
                sure = travel[:, -1] > last * (1 + SLACK)
                done = at[sure]
                near = Near.of_sorted(site[sure], travel[sure], k[done], radius[done])
                parts.append((done, near))
                widths[at] = np.where(sure, 0, 2 * width)
            waiting = waiting[widths[waiting] > 0]
        return Near.joined(len(rows), parts)

    def _tiles(self, rows: Positions, columns: Positions, radius: Floats) -> Iterator[Tile]:
        """Halve the places again and again, and drop the sites too far from each half's box."""
        reach = self._lines(radius.clip(min=0)) * (1 + SLACK)
        starts, ends = self.places[rows].T.copy(), self.sites[columns].T.copy()
        waiting = [(np.arange(len(rows)), np.arange(len(columns)))]
        while waiting:
            own, sites = waiting.pop()
            here, there = starts.take(own, axis=1), ends.take(sites, axis=1)
            low, high = here.min(axis=1, keepdims=True), here.max(axis=1, keepdims=True)
            there -= there.clip(low, high)
            sites = sites[np.square(there, out=there).sum(axis=0) <= reach[own].max() ** 2]
            if len(own) == 1 or len(own) * len(sites) <= CELLS_IN_CACHE:
                own.sort()
                yield Tile(own, sites, self.pairs(rows[own, None], columns[sites]))
            else:
                half = len(own) // 2
                own = own[here[(high - low).argmax()].argpartition(half)]
                waiting += [(own[:half], sites), (own[half:], sites)]

    def _proposed(
        self, tree: Any, rows: Positions, columns: Positions, width: int
    ) -> tuple[Positions, Floats]:
        """The tree's nearest sites, in the order of their true trips and then of `columns`."""
        site = tree.query(self.places[rows], width)[1]
        travel = self.pairs(rows[:, None], columns[site])
        mixed = (travel[:, 1:] <= travel[:, :-1]).any(axis=1)
        order = np.lexsort((site[mixed], travel[mixed]))
        for table in (site, travel):
            table[mixed] = np.take_along_axis(table[mixed], order, axis=1)
        return site, travel


class Sphere(Plane):
    """Great-circle distance. Its points lie in space, on a sphere of diameter 1."""

    @classmethod
    def of_degrees(cls, places: ArrayLike, sites: ArrayLike, per_km: float = 1.0) -> Self:
        """Kilometres × `per_km`, between (latitude, longitude) pairs."""
        return cls(in_space(places) / 2, in_space(sites) / 2, 2 * EARTH_RADIUS_KM * per_km)

    def _trips(self, lines: Floats) -> Floats:
        return super()._trips(np.arcsin(lines.clip(max=1, out=lines), out=lines))

    def _lines(self, trips: Floats) -> Floats:
        lines: Floats = np.sin(super()._lines(trips).clip(max=np.pi / 2))
        return lines


def in_space(points: ArrayLike) -> Floats:
    """On the unit sphere, where the nearest point is also the nearest on the ground."""
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
