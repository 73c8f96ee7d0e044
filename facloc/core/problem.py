"""A problem: places with demand, candidate sites, and the travel between them."""

import dataclasses
import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.defaults import Default, SiteFigure
from facloc.core.errors import InputError, raise_if_any
from facloc.core.ids import as_ids, id_order, id_set
from facloc.core.labels import Axis, aligned
from facloc.core.need import Need
from facloc.core.notebook import summary
from facloc.core.plan import Plan
from facloc.core.problem_arguments import (
    MatrixField,
    as_names,
    as_points,
    at_sites,
    groups_on,
    held_on,
    implied_travel,
    numbers_on,
    values_on,
)
from facloc.core.problem_checks import AXES, as_held, faults_in
from facloc.core.region import Region
from facloc.core.straight_travel import Plane, Sphere
from facloc.core.text import text
from facloc.core.travel import Travel, as_travel

NO_GROUP = "—"
SITES = {"en": "sites", "pt": "locais"}
# So that a sweep's saved key for data without these still holds.
_KEYED_ONLY_IF_GIVEN = ("priority", "site_groups", "site_values")
_AXIS_FIELDS = {"place": ("place_ids", "place_names"), "site": ("site_ids", "site_names")}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """Places with demand, candidate sites, and the travel between them: checked and read-only.

    Make one with `load_data`, `load_case`, `Problem.from_matrix` or `Problem.from_points`, and
    change it with `replace`.

    Attributes:
        place_ids, site_ids, place_names, site_names: Text, in the order of the arrays.
        travel: By [place, site], in `travel_unit`; `inf` where there is no route. Where the
            problem holds coordinates or roads, it is built on first use; `routes` does without.
        return_travel: By [place, site], from the site to the place. Read it as `travel_back`.
        site_travel: By [site, site].
        demand: By place: people, births or calls.
        priority: By place: multiplies its demand in the objective only; see `weight`.
        existing: The ids of today's sites.
        existing_levels, existing_vehicles: By site id, where that is not 1.
        level_names: What each level is called, by language.
        fixed_cost, capacity: By site: in money, and in units of demand.
        defaults: For either of those, the sites at which it is assumed, and the amount.
        supply, supply_unit: By site, what today's offer, and in what by language, such as beds.
            By default 1 at each. None without a today.
        period_demand, period_names: By [period, place], and each period's name or year.
        groups, site_groups: By column, such as a region: each place's or site's label.
        site_values: By column: a number for each site.
        cut_off: By id, the demand of places that reach no site. Their `demand` here is zero.
        region, demand_name: The geometry and sources behind loaded data, and who counts in it.
        need: The formula that gave `demand`, if one did.
        labels: What a group or a value is called, by its key and then by language.
        notes: What was read, assumed and left out in loading it.
    """

    place_ids: tuple[str, ...]
    site_ids: tuple[str, ...]
    place_names: tuple[str, ...]
    site_names: tuple[str, ...]
    travel: MatrixField[Floats] = MatrixField(is_required=True)  # noqa: RUF009
    demand: Floats
    existing: tuple[str, ...] = ()
    existing_levels: Mapping[str, int] = field(default_factory=dict)
    existing_vehicles: Mapping[str, int] = field(default_factory=dict)
    level_names: tuple[Mapping[str, str], ...] = ()
    fixed_cost: Floats | None = None
    capacity: Floats | None = None
    period_demand: Floats | None = None
    period_names: tuple[str, ...] = ()
    site_travel: MatrixField[Floats | None] = MatrixField()  # noqa: RUF009
    return_travel: MatrixField[Floats | None] = MatrixField()  # noqa: RUF009
    travel_unit: str = "km"
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    cut_off: Mapping[str, float] = field(default_factory=dict)
    priority: Floats | None = None
    site_groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    site_values: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    supply: Floats | None = field(default=None, compare=False)  # see `digest`
    # Where it came from. No answer depends on these, so they are no part of the digest.
    region: Region | None = field(default=None, compare=False)
    demand_name: str | None = field(default=None, compare=False)
    labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False)
    supply_unit: Mapping[str, str] = field(default_factory=SITES.copy, compare=False)
    need: Need | None = field(default=None, compare=False)
    defaults: Mapping[SiteFigure, Default] = field(default_factory=dict, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "existing", id_set(self.existing))
        if self.supply is None and self.existing:
            object.__setattr__(self, "supply", self._one_at_each_existing)
        for name in AXES:
            if (values := vars(self)[name]) is not None:
                object.__setattr__(self, name, as_held(name, values))
        raise_if_any(faults_in(vars(self)))

    @classmethod
    def from_matrix(
        cls,
        travel: ArrayLike | Travel,
        *,
        demand: ArrayLike | None = None,
        existing: Iterable[str | int] = (),
        existing_levels: Mapping[Any, int] | None = None,
        existing_vehicles: Mapping[Any, int] | None = None,
        fixed_cost: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        period_demand: ArrayLike | None = None,
        period_names: Iterable[str | int] = (),
        site_travel: ArrayLike | Travel | None = None,
        travel_back: ArrayLike | Travel | None = None,
        place_ids: Iterable[str | int] | None = None,
        site_ids: Iterable[str | int] | None = None,
        place_names: Sequence[str] | None = None,
        site_names: Sequence[str] | None = None,
        travel_unit: str = "km",
        groups: Mapping[str, Any] | None = None,
        site_groups: Mapping[str, Any] | None = None,
        site_values: Mapping[str, ArrayLike] | None = None,
        priority: ArrayLike | None = None,
        supply: ArrayLike | None = None,
    ) -> Self:
        """Build a problem from `travel[place, site]`.

        Ids default to "0", "1", …, names to the ids, and `demand` to ones. One number serves as
        every site's cost or capacity. A site in `existing_levels` or `existing_vehicles` is
        existing too. `travel_back[place, site]` is from the site to the place, where that differs.
        Where the sites are the places, by label or else by id, `travel` gives `site_travel` too.
        So does a square with zeros on its diagonal, where only one side has ids.

        A Series or DataFrame is lined up by label with a DataFrame of travel, or with the given
        ids; labels that do not match are refused. Plain values, a default index, and labels with
        nothing to match are taken in order.
        """
        matrix = as_held("travel", travel)
        if len(matrix.shape) != 2 or matrix.size == 0:
            raise InputError(
                text(
                    "travel has shape {shape}. Give a table with one row per place and one "
                    "column per site.",
                    shape=str(matrix.shape),
                )
            )
        rows, columns = getattr(travel, "axes", (None, None))
        places = Axis.of(matrix.shape[0], place_ids, rows)
        sites = Axis.of(matrix.shape[1], site_ids, columns)
        if places.order is not None:
            matrix = as_held("travel", as_travel(matrix).block(rows=places.order))
        if sites.order is not None:
            matrix = as_held("travel", as_travel(matrix).block(columns=sites.order))

        def names(name: str, given: Sequence[str] | None, axis: Axis) -> tuple[str, ...]:
            return axis.ids if given is None else as_names(aligned(name, given, axis))

        people = numbers_on("demand", demand, places)
        between = held_on("site_travel", site_travel, sites, sites)
        back = held_on("travel_back", travel_back, places, sites)
        is_told = between is not None and back is not None
        own_between, own_back = (None, None) if is_told else implied_travel(matrix, places, sites)
        levels = sites.by_id("existing_levels", existing_levels)
        vehicles = sites.by_id("existing_vehicles", existing_vehicles)
        return cls(
            place_ids=places.ids,
            site_ids=sites.ids,
            place_names=names("place_names", place_names, places),
            site_names=names("site_names", site_names, sites),
            travel=matrix,
            demand=np.ones(matrix.shape[0]) if people is None else people,
            existing=(*as_ids(existing), *levels, *vehicles),
            existing_vehicles=vehicles,
            existing_levels=levels,
            fixed_cost=numbers_on("fixed_cost", fixed_cost, sites),
            capacity=numbers_on("capacity", capacity, sites),
            period_demand=numbers_on("period_demand", period_demand, None, places),
            period_names=() if period_names is None else as_names(period_names),
            site_travel=own_between if between is None else between,
            return_travel=own_back if back is None else back,
            travel_unit=travel_unit,
            groups=groups_on(groups, places),
            site_groups=groups_on(site_groups, sites),
            site_values=values_on(site_values, sites),
            priority=numbers_on("priority", priority, places),
            supply=numbers_on("supply", supply, sites),
        )

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        *,
        sites: ArrayLike | None = None,
        degrees: bool = False,
        **columns: Any,
    ) -> Self:
        """Build a problem from coordinates. Travel is in a straight line, and no matrix is built.

        Args:
            points: An (x, y) for each place. A DataFrame's index gives the ids.
            sites: Likewise for each site. By default every place is one.
            degrees: They are (latitude, longitude), and travel is in km along the great circle.
            **columns: As in `from_matrix`: `demand`, `existing`, `place_ids` and the rest.

        >>> Problem.from_points([(0, 0), (3, 4)], demand=[10, 20]).travel.tolist()
        [[0.0, 5.0], [5.0, 0.0]]
        """
        for name in ("place_ids", "site_ids"):  # each is read twice
            if isinstance(columns.get(name), Iterator):
                columns[name] = list(columns[name])
        starts, places = as_points("points", points, columns.get("place_ids"), degrees=degrees)
        line = Sphere.of_degrees if degrees else Plane
        if sites is None:
            travel = between = line(starts, starts)
            own = {"site_ids": places, "site_names": columns.get("place_names")}
        else:
            ends, ids = as_points("sites", sites, columns.pop("site_ids", None), degrees=degrees)
            travel, between = line(starts, ends), line(ends, ends)
            own = {"site_ids": ids, "travel_back": travel}
        given = {name: one for name, one in columns.items() if one is not None}
        return cls.from_matrix(
            travel, **{"site_travel": between, **own, **given, "place_ids": places}
        )

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed.

        A Series, DataFrame or dictionary is lined up with the ids, or else the names, as in
        `from_matrix`. One number serves as every site's cost or capacity.
        """

        def axis(kind: str) -> Axis:
            ids, names = (changes.get(key, getattr(self, key)) for key in _AXIS_FIELDS[kind])
            return Axis.of_problem(as_ids(ids), as_names(names), is_loaded=self.region is not None)

        for name, values in changes.items():
            if name in AXES and values is not None and not isinstance(values, np.ndarray):
                changes[name] = held_on(name, values, *(axis(k) if k else None for k in AXES[name]))
            elif name in ("groups", "site_groups"):
                changes[name] = groups_on(values, axis("place" if name == "groups" else "site"))
            elif name == "site_values":
                changes[name] = values_on(values, axis("site"))
        if self.region is not None and "site_ids" in changes:
            # The region brought these columns unasked, so they follow its sites.
            for name, blank in (("site_groups", NO_GROUP), ("site_values", math.nan)):
                kept = at_sites(getattr(self, name), self.site_ids, axis("site").ids, blank)
                changes.setdefault(name, kept)
        if "supply" not in changes and changes.keys() & {"site_ids", "existing"}:
            changes["existing"] = id_set(changes.get("existing", self.existing))
            changes["supply"] = self._supply_at(axis("site").ids, set(changes["existing"]))
        held = {spec.name: vars(self)[spec.name] for spec in dataclasses.fields(self)}
        return type(self)(**held | changes)

    def _supply_at(self, sites: Sequence[str], existing: set[str]) -> list[float] | None:
        """Supply follows today's sites. One that joins them has 1."""
        if self.supply is None or not existing:
            return None
        had = dict(zip(self.existing, self.supply[self.site_positions(self.existing)], strict=True))
        return [had.get(site, 1.0) * (site in existing) for site in sites]

    @property
    def _one_at_each_existing(self) -> list[float]:
        existing = set(self.existing)
        return [float(site in existing) for site in self.site_ids]

    def set_aside_cut_off(self, places: Flags | None = None) -> Self:
        """A copy in which these places are listed in `cut_off`, not planned for.

        By default they are those that reach no site.
        """
        if places is None:
            places = np.isinf(self.routes.shortest())
        stranded = places & (self.demand > 0)
        by_period = self.period_demand
        if not stranded.any() and (by_period is None or not by_period[:, places].any()):
            return self
        people = {self.place_ids[row]: float(self.demand[row]) for row in np.flatnonzero(stranded)}
        return self.replace(
            demand=np.where(stranded, 0.0, self.demand),
            period_demand=None if by_period is None else np.where(places, 0.0, by_period),
            cut_off={**self.cut_off, **people},
        )

    @property
    def today(self) -> Plan | None:
        """The existing sites as a plan; None where none are known."""
        return Plan.of(self.existing) if self.existing else None

    @property
    def total_demand(self) -> float:
        return float(self.demand.sum())

    @property
    def has_priority(self) -> bool:
        return self.priority is not None and bool((self.priority != 1).any())

    @cached_property
    def weight(self) -> Floats:
        """What each place counts for in an objective. Head counts and loads use `demand`."""
        return self.demand if self.priority is None else self.demand * self.priority

    @property
    def travel_back(self) -> Floats:
        """By [place, site]: from the site to the place.

        Without `return_travel`, and unless the sites are the places, one direction serves for both.
        """
        return self.routes_back.dense()

    @cached_property
    def routes(self) -> Travel:
        """`travel` in the form in which it is held, to read parts of it without the matrix."""
        return as_travel(vars(self)["travel"])

    @cached_property
    def routes_back(self) -> Travel:
        """Likewise for `travel_back`."""
        if self.has_return_travel:
            return as_travel(vars(self)["return_travel"])
        return self.routes.transposed() if self.place_ids == self.site_ids else self.routes

    @property
    def site_routes(self) -> Travel | None:
        """Likewise for `site_travel`."""
        held = vars(self)["site_travel"]
        return None if held is None else as_travel(held)

    @property
    def has_return_travel(self) -> bool:
        return vars(self)["return_travel"] is not None

    @cached_property
    def demand_decimals(self) -> int:
        """People are whole, but a few calls an hour are not."""
        return 2 * bool(self.total_demand < 1000 and (self.demand % 1).any())

    @cached_property
    def travel_decimals(self) -> int:
        """Trips are known to a tenth of a km or minute at best, unless the whole region is tiny."""
        first_row = self.routes.block(slice(1), slice(None, None, max(1, len(self.site_ids) // 50)))
        # It mostly tells, and over roads every further row takes a search.
        is_wide = (first_row[np.isfinite(first_row)] >= 5).any()
        sample = first_row if is_wide else self.routes.sample(50)
        span = sample[np.isfinite(sample)].max(initial=0)
        return 1 if span >= 5 or not span else 2 if span >= 0.5 else 3

    @property
    def whole_demand(self) -> float:
        """With that of the places that are cut off."""
        return self.total_demand + sum(self.cut_off.values())

    @property
    def peopled_rows(self) -> Positions:
        """The rows of the places with demand, in the order of their ids."""
        rows = id_order(self.place_ids)
        return rows[self.demand[rows] > 0]

    def site_positions(self, sites: Iterable[str]) -> Positions:
        """The columns of `travel` for these site ids."""
        listed = list(sites)
        if unknown := [site for site in listed if site not in self._site_position]:
            raise InputError(
                text(
                    "There is no site with the id {unknown}. Use ids such as {examples}.",
                    unknown=unknown,
                    examples=self.site_ids[:3],
                )
            )
        return np.array([self._site_position[site] for site in listed], dtype=np.int64)

    def label_of(self, column: str) -> Mapping[str, str]:
        """What a group or a value is called, by language."""
        return self.labels.get(column) or {"en": column}

    def names_of(self, sites: Iterable[str]) -> tuple[str, ...]:
        return tuple(self.site_names[column] for column in self.site_positions(sites))

    @cached_property
    def _site_position(self) -> dict[str, int]:
        return {site: column for column, site in enumerate(self.site_ids)}

    @cached_property
    def digest(self) -> str:
        """A cache key over every byte of the data."""
        digest = hashlib.sha256()
        for spec in dataclasses.fields(self):
            value = vars(self)[spec.name]
            is_unused = spec.name in _KEYED_ONLY_IF_GIVEN and (value is None or not len(value))
            if spec.name == "site_groups":  # those that repeat the places' add nothing
                is_unused |= value == at_sites(self.groups, self.place_ids, self.site_ids, NO_GROUP)
            if is_unused or not spec.compare:
                continue
            digest.update(spec.name.encode())
            if isinstance(value, Travel):
                for part in value.content():
                    digest.update(part)
            elif isinstance(value, np.ndarray):
                digest.update(value.data)
            else:
                digest.update(json.dumps(value, default=int).encode())
        # A region's supply counts only against a need, so that released keys hold.
        is_measured = self.need is not None or self.supply_unit == SITES
        if (
            is_measured
            and self.supply is not None
            and (self.supply != self._one_at_each_existing).any()
        ):
            digest.update(self.supply.data)
        return digest.hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        """A transposed view would be pickled as a second matrix."""
        return {name: value for name, value in vars(self).items() if name != "routes_back"}

    def __repr__(self) -> str:
        return (
            f"Problem({len(self.place_ids)} places, {len(self.site_ids)} sites, "
            f"{len(self.existing)} existing)"
        )

    def _repr_html_(self) -> str:
        facts = {
            "places": len(self.place_ids),
            "sites": len(self.site_ids),
            "existing": len(self.existing),
            "total_demand": self.total_demand,
            "cut_off": len(self.cut_off) or None,
            "travel_unit": self.travel_unit,
            "groups": tuple(self.groups) or None,
        }
        return summary("Problem", facts, self.notes)
