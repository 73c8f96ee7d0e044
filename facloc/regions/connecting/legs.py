"""Tie sites that have only coordinates into a region's links."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from facloc.core.findings import Finding
from facloc.core.region import LinkKind, Links, Region, Roads
from facloc.core.straight_travel import in_space
from facloc.core.text import Text, counted, in_every_language, text
from facloc.intake.travel.options import USUAL_DETOUR, USUAL_KPH
from facloc.network.sphere import great_circle_km

LEG = "leg"
LONG_LEG_KM = 25
ON_THE_WAY = 0.9  # a site is on its way to a neighbour if it is this much nearer than the anchor
NEARBY_SITES = 4

Leg = tuple[str, str, float]


def with_legs(
    region: Region, roads: Roads, points: Sequence[str], kph: float = USUAL_KPH["drive"]
) -> tuple[Roads, Text, list[Finding]]:
    """The roads with a leg or several for each point, and a caveat that says so."""
    legs = list(_legs(region, roads, points))
    starts, ends, km = zip(*legs, strict=True)
    links = roads.links
    speed = kph if roads.unit == "min" or links.minutes else None
    minutes = tuple(length * USUAL_DETOUR / kph * 60 for length in km)
    label = in_every_language(text("Straight leg to a site"))
    kind = LinkKind(label=label, detour=USUAL_DETOUR, is_road=False, speed_kph=speed)
    tied = roads.replace(
        links=Links(
            start=links.start + starts,
            end=links.end + ends,
            km=links.km + km if links.km or not speed else (),
            kind=links.kind + (LEG,) * len(legs),
            minutes=(*(links.minutes or ()), *minutes) if speed else None,
            one_way=links.one_way and links.one_way + (False,) * len(legs),
        ),
        kinds=roads.kinds | {LEG: kind},
        off_road=(*roads.off_road, *points),
    )
    caveat = counted(
        "{count} site is tied to the network by straight lines × {detour}, not by real roads.",
        "{count} sites are tied to the network by straight lines × {detour}, not by real roads.",
        len(points),
        detour=USUAL_DETOUR,
    )
    return tied, caveat, list(_long_legs(region, legs, set(points)))


def _legs(region: Region, roads: Roads, points: Sequence[str]) -> Iterator[Leg]:
    """To the nearest point of the links and the nearest place, and onward from those."""
    from scipy.spatial import KDTree

    at = region.positions
    neighbours = defaultdict(list)
    for start, end in zip(roads.links.start, roads.links.end, strict=True):
        neighbours[start].append(end)
        neighbours[end].append(start)
    apart = {*points, *roads.off_road}
    places = [place for place in region.places.id if place not in apart]
    linked = [point for point in neighbours if point in at and point not in apart]
    spots = in_space([at[point] for point in points])

    def nearest(among: Sequence[str], count: int = 1) -> list[list[str]]:
        tree = KDTree(in_space([at[point] for point in among]))
        found = tree.query(spots, range(1, 1 + min(count, len(among))))[1]
        return [[among[one] for one in row] for row in found]

    def km(start: str, end: str) -> float:
        return round(float(great_circle_km(at[start], at[end])), 3)

    for point, (place,), (junction,), others in zip(
        points,
        nearest(places),
        nearest(linked or places),
        nearest(points, NEARBY_SITES),
        strict=True,
    ):
        # Beside a place that no link reaches, a site shares its island.
        stranded = place not in neighbours and km(point, place) <= km(point, junction)
        ends = dict.fromkeys([place] if stranded else [junction, place])
        for anchor in list(ends):
            for onward in neighbours.get(anchor, ()):
                known = onward in at and onward not in apart
                if known and km(point, onward) < ON_THE_WAY * km(anchor, onward):
                    ends[onward] = None
        reach = 2 * min(km(point, end) for end in ends)
        ends |= dict.fromkeys(one for one in others if one != point and km(point, one) < reach)
        yield from ((point, end, km(point, end)) for end in ends)


def _long_legs(region: Region, legs: list[Leg], points: set[str]) -> Iterator[Finding]:
    shortest: dict[str, float] = defaultdict(lambda: np.inf)
    for point, end, km in legs:
        if end not in points:
            shortest[point] = min(shortest[point], km)
    if far := {region.names[point]: km for point, km in shortest.items() if km > LONG_LEG_KM}:
        message = text(
            "Up to {km:.0f} km from the nearest point of the network: {names}. That stretch counts "
            "as a straight line. Check the coordinates.",
            km=max(far.values()),
            names=list(far),
        )
        yield Finding(message, blocks=False)
