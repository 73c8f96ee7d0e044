"""A region: the data behind a problem, with its geography and its sources."""

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from facloc.core.errors import InputError, raise_if_any
from facloc.core.packed import Packed
from facloc.core.record import FileRecord
from facloc.core.text import Text, text
from facloc.core.value import Value

Words = dict[str, str]  # one wording per language tag
TravelUnit = Literal["km", "min"]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Level = Annotated[int, Field(ge=1, le=3)]
Ring = Annotated[tuple[tuple[Longitude, Latitude], ...], Field(min_length=4)]
Outline = tuple[tuple[Ring, ...], ...]  # the coordinates of a GeoJSON MultiPolygon


class Columns(Value):
    """A table held by column."""

    @model_validator(mode="after")
    def _of_one_length(self) -> Self:
        if len({len(column) for column in self.columns().values() if column is not None}) > 1:
            raise_if_any([_UNEVEN])
        return self

    def columns(self) -> dict[str, tuple[object, ...] | None]:
        return {name: getattr(self, name) for name in type(self).model_fields}


class Points(Columns):
    id: tuple[str, ...] = ()
    name: tuple[str, ...] = ()
    lat: tuple[Latitude, ...] = ()
    lon: tuple[Longitude, ...] = ()


class Places(Points):
    area_km2: tuple[NonNegativeFloat, ...] | None = None


class Sites(Points):
    """Candidate sites. One that shares its id with a place stands at that place.

    So does one that names the place in `at`, which lets several stand there. A cost or a capacity
    is None where it is not known.
    """

    fixed_cost: tuple[NonNegativeFloat | None, ...] | None = None
    capacity: tuple[NonNegativeFloat | None, ...] | None = None
    at: tuple[str | None, ...] | None = Field(default=None, exclude_if=operator.not_)

    @cached_property
    def hosts(self) -> dict[str, str]:
        """The place of each site that names one."""
        return {site: place for site, place in zip(self.id, self.at or (), strict=False) if place}


class Units(Columns):
    """Today's real facilities. Several may share a site, which then has their highest level.

    `lat` and `lon` only show where a unit really stands: it is measured at its site. A row
    stands for `count` facilities, which together offer its `supply`.
    """

    site: tuple[str, ...] = ()
    name: tuple[str, ...] = ()
    level: tuple[Level, ...] | None = None
    vehicles: tuple[NonNegativeInt, ...] | None = None
    beds: tuple[NonNegativeFloat | None, ...] | None = None
    lat: tuple[Latitude, ...] | None = None
    lon: tuple[Longitude, ...] | None = None
    count: tuple[PositiveInt, ...] | None = Field(default=None, exclude_if=operator.not_)
    supply: tuple[NonNegativeFloat | None, ...] | None = Field(
        default=None, exclude_if=operator.not_
    )


class Links(Columns):
    """Links between places, sites and junctions: two-way, unless `one_way` from start to end.

    Links that have `minutes` need no `km`.
    """

    start: tuple[str, ...] = ()
    end: tuple[str, ...] = ()
    km: tuple[NonNegativeFloat, ...] = ()
    kind: tuple[str, ...] = ()
    minutes: tuple[NonNegativeFloat, ...] | None = None
    one_way: tuple[bool, ...] | None = None

    def columns(self) -> dict[str, tuple[object, ...] | None]:
        return super().columns() | {"km": self.km or self.minutes or ()}


class LinkKind(Value):
    """A kind of link. Its km count × `detour`, an assumption; its minutes count as they are.

    `speed_kph` is what was assumed for links that came without a time or a speed.
    """

    label: Words
    detour: PositiveFloat = 1.0
    is_road: bool = True
    speed_kph: PositiveFloat | None = None


class Bends(Value):
    """The shapes of the first links: how many `points` (lat, lon) lie between each one's ends."""

    counts: Packed
    points: Packed


class Matrix(Value):
    """Travel as the planner gave it, with inf for no route.

    `there` and `back` are by [place, site], and `between` by [site, site].
    """

    there: Packed
    back: Packed | None = None
    between: Packed | None = None


class Roads(Value):
    """Travel, in `unit`: by a `matrix`, or else in a `straight` line, or else over the links.

    `unplaced` are junctions without coordinates. No route passes through a point that is
    `off_road`. With `islands_aside`, a small island is not served just because each of its places
    counts as a site. `zones` gives the place in which a site lies that does not stand at its
    point: a trip inside a zone then counts the same to any site there.
    """

    junctions: Points = Points()
    links: Links = Links()
    kinds: dict[str, LinkKind] = Field(default_factory=dict)
    unit: TravelUnit = "km"
    bends: Bends | None = None
    unplaced: tuple[str, ...] = ()
    off_road: tuple[str, ...] = ()
    islands_aside: bool = False
    straight: LinkKind | None = None
    matrix: Matrix | None = None
    zones: dict[str, str] = Field(default_factory=dict, exclude_if=operator.not_)

    @property
    def is_network(self) -> bool:
        return self.matrix is None and self.straight is None

    @model_validator(mode="after")
    def _measured_in_its_unit(self) -> Self:
        in_minutes, links = self.unit == "min", self.links
        if len((links.minutes or ()) if in_minutes else links.km) != len(links.start) or (
            in_minutes and self.straight and not self.straight.speed_kph
        ):
            raise_if_any([_UNEVEN])
        return self

    def __hash__(self) -> int:
        return hash(self.digest)


class Demand(Value):
    """One way to count demand. `unit` is a plural noun, such as "people".

    `caution` goes beside every headline while this demand counts.
    """

    label: Words
    unit: Words
    values: tuple[NonNegativeFloat, ...]
    caution: Words = Field(default_factory=dict)


class Group(Value):
    """A way to group the places, such as by health region."""

    label: Words
    values: tuple[str, ...]


class PlaceValue(Value):
    """A number that describes each place, such as its income; None where it is not known."""

    label: Words
    values: tuple[float | None, ...]


class Service(Value):
    """What today's units provide, as of `date`. `supply` is a plural noun, such as "SUS beds"."""

    name: str
    label: Words
    supply: Words = Field(default_factory=dict)
    date: Words = Field(default_factory=dict)


class About(Value):
    """What a reader must know to judge a result.

    `caution` goes beside every headline, and so does `today_caution`, which is about today's units.
    `read` tells what was read from the planner's files, and `notes_by_role` which of the caveats
    and sources each brought.
    """

    title: Words
    summary: Words = Field(default_factory=dict)
    places: Words = Field(default_factory=dict)
    today: Words = Field(default_factory=dict)
    caution: Words = Field(default_factory=dict)
    today_caution: Words = Field(default_factory=dict)
    caveats: tuple[Words, ...] = ()
    sources: tuple[Words, ...] = ()
    read: tuple[FileRecord, ...] = Field(default=(), exclude_if=operator.not_)
    notes_by_role: dict[str, tuple[Words, ...]] = Field(
        default_factory=dict, exclude_if=operator.not_
    )


class Region(Value):
    """The first of `demands` is the default. `levels` names a service's levels, lowest first.

    `boundary` is the region's own outline, for where its places have none. `periods` names those
    of the demands that follow each other in time. A region that is not `located` has no
    coordinates: its points all stand at 0, 0, and it has no map.
    """

    about: About
    places: Places
    sites: Sites
    units: Units = Units()
    demands: dict[str, Demand] = Field(min_length=1)
    groups: dict[str, Group] = Field(default_factory=dict)
    roads: Roads = Roads()
    outlines: dict[str, Outline] = Field(default_factory=dict)
    boundary: Outline = ()
    levels: tuple[Words, ...] = Field(default=(), max_length=3)
    suggested_sites: int | None = Field(default=None, ge=1)
    periods: tuple[str, ...] = ()
    located: bool = True
    # Stored only when given, so that a region without them keeps its digest.
    values: dict[str, PlaceValue] = Field(default_factory=dict, exclude_if=operator.not_)
    # By site, where the file of sites has such columns. They go before the places'.
    site_groups: dict[str, Group] = Field(default_factory=dict, exclude_if=operator.not_)
    site_values: dict[str, PlaceValue] = Field(default_factory=dict, exclude_if=operator.not_)
    service: Service | None = Field(default=None, exclude_if=operator.not_)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        raise_if_any(list(self._faults()))
        return self

    def _faults(self) -> Iterator[Text]:
        by_place: list[Demand | Group | PlaceValue] = [*self.demands.values()]
        by_place += [*self.groups.values(), *self.values.values()]
        if any(len(column.values) != len(self.places.id) for column in by_place):
            yield _UNEVEN
        by_site: list[Group | PlaceValue] = [*self.site_groups.values(), *self.site_values.values()]
        if any(len(column.values) != len(self.sites.id) for column in by_site):
            yield _UNEVEN
        links, matrix = self.roads.links, self.roads.matrix
        if matrix and matrix.there.shape != (len(self.places.id), len(self.sites.id)):
            yield text("The matrix is for other places or sites. Give it again with these.")
        ends = links.start + links.end
        for table, used, known in (
            ("units", self.units.site, set(self.sites.id)),
            ("sites", tuple(self.sites.hosts.values()), set(self.places.id)),
            ("links", ends, {*self.positions, *self.roads.unplaced} if ends else set()),
            ("links", links.kind, set(self.roads.kinds)),
            ("periods", self.periods, set(self.demands)),
            ("outlines", tuple(self.outlines), set(self.places.id)),
        ):
            if unknown := sorted(set(used) - known):
                yield text(
                    "The table of {table} names {unknown}, which the region does not have. "
                    "Correct or remove those rows.",
                    table=table,
                    unknown=unknown,
                )

    @property
    def travel_units(self) -> tuple[TravelUnit, ...]:
        """The units that `in_unit` accepts."""
        roads = self.roads
        has_both = roads.is_network and roads.links.km and roads.links.minutes
        return ("km", "min") if has_both else (roads.unit,)

    def in_unit(self, unit: str) -> Self:
        """The same region with travel in "km" or "min"."""
        if unit not in self.travel_units:
            raise InputError(
                text(
                    "This region has no travel in {unit}. Use {known}, or give roads that have "
                    "both km and minutes.",
                    unit=unit,
                    known=self.travel_units,
                )
            )
        if unit == self.roads.unit:
            return self
        return self.replace(roads=self.roads.replace(unit=unit))

    @cached_property
    def positions(self) -> dict[str, tuple[float, float]]:
        """The latitude and longitude of every place, site and junction."""
        return {
            point: (lat, lon)
            for table in (self.roads.junctions, self.sites, self.places)
            for point, lat, lon in zip(table.id, table.lat, table.lon, strict=True)
        }

    @cached_property
    def names(self) -> dict[str, str]:
        """The name of every place, site and junction."""
        return {point: point for point in self.roads.unplaced} | {
            point: name
            for table in (self.roads.junctions, self.sites, self.places)
            for point, name in zip(table.id, table.name, strict=True)
        }

    @property
    def without_plots(self) -> "Region":
        """The data as it is stored, without the plots of land that assumptions add to its sites."""
        return self

    @property
    def has_levels(self) -> bool:
        return bool(self.levels) or max(self.units.level or [1]) > 1

    @property
    def planning_group(self) -> str | None:
        """The grouping that planners work with: health regions, or else the first."""
        return "health_region" if "health_region" in self.groups else next(iter(self.groups), None)

    @property
    def usual_site_count(self) -> int:
        """The number of sites to start from: the suggested one, or else today's."""
        return self.suggested_sites or len(set(self.units.site)) or 1

    def __eq__(self, other: object) -> bool:
        """Caches ask this at every look-up, and a city's columns take long to compare."""
        return (isinstance(other, Region) and self.digest == other.digest) or super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"Region({self.about.title}, {len(self.places.id)} places)"


_UNEVEN = text("The columns of a table differ in length. Give every row a value in each.")
