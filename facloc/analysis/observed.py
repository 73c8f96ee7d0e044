"""Observed flows, against the assumption that everyone goes to the nearest site."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from facloc.core.arrays import Flags, Floats, Positions
from facloc.core.errors import InputError
from facloc.core.flows import OUTSIDE, Flows
from facloc.core.groups import place_labels
from facloc.core.ids import id_set
from facloc.core.problem import NO_GROUP, Problem
from facloc.core.text import text

# Of mothers in Brazil in 2023 who gave birth in their own state: the share who did so in the
# nearest municipality with a SUS hospital, and the same among those whose own has none. From
# SINASC, by `benchmarks/flows.py`.
MOTHERS_AT_NEAREST, TRAVELLERS_AT_NEAREST = 0.71, 0.33


@dataclass(frozen=True)
class Retention:
    """Of an area's residents: how many were treated `inside` it, and `outside` the whole region.

    `received` are the patients who came to it from anywhere else.
    """

    residents: float
    inside: float
    outside: float
    received: float

    @property
    def share(self) -> float | None:
        return self.inside / self.residents if self.residents else None


@dataclass(frozen=True)
class Load:
    """A site's patients: the region's own, `observed` and `modelled`, and those from outside."""

    observed: float
    modelled: float | None
    from_outside: float


class Observed:
    """Arrays are by flow.

    The model sends the same patients to the nearest of today's sites. Trips count only for those
    who both live and were treated in the region, since no other travel is known.
    """

    def __init__(self, problem: Problem, flows: Flows) -> None:
        self.problem, self.flows = problem, flows
        self.names = dict(zip(problem.place_ids, problem.place_names, strict=True))
        unknown = set(flows.residence) - {*self.names, OUTSIDE}
        self.names |= zip(problem.site_ids, problem.site_names, strict=True)
        if unknown := unknown | set(flows.care) - {*self.names, OUTSIDE}:
            raise InputError(
                text(
                    "The flows name {unknown}, which this region does not have. Give their file "
                    "again.",
                    unknown=sorted(unknown),
                )
            )
        self.patients: Floats = np.array(flows.patients)
        self._rows = _positions(flows.residence, problem.place_ids)
        self._columns = _positions(flows.care, problem.site_ids)
        self.is_resident: Flags = self._rows >= 0
        self.leaves: Flags = np.array(flows.care) == OUTSIDE

    @cached_property
    def sites(self) -> tuple[str, ...]:
        """Today's. Where there are levels, the first is primary care, which admits nobody."""
        return id_set(self.problem.existing_levels) or self.problem.existing

    @property
    def lacks_home_care(self) -> bool:
        """Some sources list only those who left their place, even where it has a site."""
        homes, cares = self.flows.residence, self.flows.care
        stay = any(home == care for home, care in zip(homes, cares, strict=True))
        return not stay and not set(homes).isdisjoint(self.sites)

    @cached_property
    def trips(self) -> Floats:
        """nan where the travel is not known."""
        travel = np.full(len(self.patients), np.nan)
        is_known = self.is_resident & (self._columns >= 0)
        travel[is_known] = self.problem.routes.pairs(self._rows[is_known], self._columns[is_known])
        return np.where(np.isfinite(travel), travel, np.nan)

    @cached_property
    def _nearest(self) -> tuple[Positions, Floats]:
        """The nearest site, and the trip to it. Of equally near ones, that which was used."""
        if not self.sites:
            return self._columns, np.full(len(self.patients), np.inf)
        today = self.problem.site_positions(self.sites)
        at, trip = (one[self._rows, 0] for one in self.problem.routes.nearest(today))
        site = today[at.clip(min=0)]
        is_tied = np.isin(self._columns, today) & np.isclose(self.trips, trip)
        return np.where(is_tied, self._columns, site), trip

    @cached_property
    def is_compared(self) -> Flags:
        """Whether both the real trip and the modelled one are known."""
        return np.isfinite(self.trips) & np.isfinite(self._nearest[1])

    @cached_property
    def is_nearest(self) -> Flags:
        at_nearest: Flags = self._nearest[0] == self._columns
        return at_nearest & self.is_compared

    @cached_property
    def figures(self) -> dict[str, float | None]:
        """None for what cannot be measured, such as the nearest site where there is no today."""
        compared, unlisted = self.is_compared, ~np.isin(self.flows.care, self.sites)
        travelled = compared if self.sites else np.isfinite(self.trips)
        return {
            "residents": float(self.patients[self.is_resident].sum()),
            "treated_outside": float(self.patients[self.leaves].sum()),
            "from_outside": float(self.patients[~self.is_resident].sum()),
            "compared": float(self.patients[compared].sum()),
            "share_at_nearest": self._mean(self.is_nearest, compared),
            "share_at_no_site": self._mean(unlisted, compared),
            "mean_travel": self._mean(self.trips, travelled),
            "modelled_mean_travel": self._mean(self._nearest[1], compared),
        }

    def _mean(self, values: Floats | Flags, among: Flags) -> float | None:
        return (
            float(np.average(values[among], weights=self.patients[among])) if among.any() else None
        )

    def retention(self, group: str | None = None) -> dict[str, Retention]:
        """By the group's labels; without a group, by place id. Unlabelled places are left out."""
        problem = self.problem
        of_place = of_site = {point: point for point in self.names}
        if group is not None:
            of_place = dict(zip(problem.place_ids, place_labels(problem, group), strict=True))
            of_site = of_place | dict(
                zip(problem.site_ids, problem.site_groups.get(group, ()), strict=False)
            )
        sums: dict[str, Floats] = {}
        flows = self.flows
        for home, care, patients in zip(flows.residence, flows.care, flows.patients, strict=True):
            start, end = of_place.get(home, NO_GROUP), of_site.get(care, NO_GROUP)
            own = np.array([1, start == end, care == OUTSIDE, 0], dtype=np.float64)
            sums[start] = sums.get(start, 0) + patients * own
            sums[end] = sums.get(end, 0) + patients * np.array([0.0, 0, 0, start != end])
        sums.pop(NO_GROUP, None)
        return {label: Retention(*row.tolist()) for label, row in sorted(sums.items())}

    @cached_property
    def loads(self) -> dict[str, Load]:
        """By site id, for today's sites and any other where someone was treated."""
        ids, today = self.problem.site_ids, set(self.sites)

        def by_site(columns: Positions, among: Flags) -> list[float]:
            return list(map(float, np.bincount(columns[among], self.patients[among], len(ids))))

        at_a_site = self._columns >= 0
        observed = by_site(self._columns, self.is_resident & at_a_site)
        visitors = by_site(self._columns, ~self.is_resident & at_a_site)
        modelled = by_site(
            self._nearest[0], self.is_resident & at_a_site & np.isfinite(self._nearest[1])
        )
        return {
            site: Load(observed[at], modelled[at] if today else None, visitors[at])
            for at, site in enumerate(ids)
            if site in today or observed[at] or visitors[at]
        }


def _positions(ids: tuple[str, ...], among: tuple[str, ...]) -> Positions:
    """−1 for an id that is not among them."""
    position = {one: at for at, one in enumerate(among)}
    return np.array([position.get(one, -1) for one in ids], dtype=np.int64)
