"""A region while its files are being added."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from facloc.core.problem import NO_GROUP
from facloc.core.region import (
    Demand,
    Group,
    Outline,
    Places,
    PlaceValue,
    Region,
    Sites,
    Units,
    Words,
)
from facloc.core.text import Text
from facloc.intake.geography.bounds import Box
from facloc.intake.join import Gazetteer
from facloc.regions.states import gazetteer_of


class Site(NamedTuple):
    name: str
    lat: float
    lon: float
    fixed_cost: float | None = None
    capacity: float | None = None
    at: str | None = None


class UnitRow(NamedTuple):
    site: str
    name: str
    level: int | None = None
    vehicles: int | None = None
    beds: float | None = None
    lat: float | None = None
    lon: float | None = None
    count: int | None = None  # type: ignore[assignment]  # hides tuple.count
    supply: float | None = None


class SiteColumn(NamedTuple):
    label: Words
    cells: dict[str, Any]  # by site

    def of(self, sites: Iterable[str], blank: Any) -> dict[str, Any]:
        return {"label": self.label, "values": [self.cells.get(site, blank) for site in sites]}


@dataclass(kw_only=True)
class RegionBuilder:
    places: Places
    located: bool
    demands: dict[str, Demand] = field(default_factory=dict)
    periods: tuple[str, ...] = ()
    groups: dict[str, Group] = field(default_factory=dict)
    values: dict[str, PlaceValue] = field(default_factory=dict)
    outlines: dict[str, Outline] = field(default_factory=dict)
    sites: dict[str, Site] = field(default_factory=dict)
    site_groups: dict[str, SiteColumn] = field(default_factory=dict)
    site_values: dict[str, SiteColumn] = field(default_factory=dict)
    units: list[UnitRow] = field(default_factory=list)
    caveats: list[Text] = field(default_factory=list)
    _as_sites: tuple[Places, dict[str, Site]] | None = None  # many steps ask for them

    @classmethod
    def of(cls, region: Region) -> Self:
        return cls(
            places=region.places,
            located=region.located,
            demands=dict(region.demands),
            periods=region.periods,
            groups=dict(region.groups),
            values=dict(region.values),
            outlines=dict(region.outlines),
            sites=dict(zip(region.sites.id, _rows(region.sites, Site), strict=True)),
            site_groups=_by_site(region.site_groups, region.sites),
            site_values=_by_site(region.site_values, region.sites),
            units=_rows(region.units, UnitRow),
        )

    def place_as_sites(self) -> dict[str, Site]:
        if self._as_sites is None or self._as_sites[0] is not self.places:
            sites = dict(zip(self.places.id, _rows(self.places, Site), strict=True))
            self._as_sites = self.places, sites
        return self._as_sites[1].copy()

    @property
    def place_names(self) -> dict[str, str]:
        return dict(zip(self.places.id, self.places.name, strict=True))

    def gazetteer(self, sites: Iterable[str] = ()) -> Gazetteer:
        """Of the places, and of these sites."""
        names = self.place_names
        return gazetteer_of(names, names | {key: self.sites[key].name for key in sites})

    @property
    def box(self) -> Box | None:
        lat, lon = self.places.lat, self.places.lon
        return (min(lat), min(lon), max(lat), max(lon)) if self.located and lat else None

    def tables(self) -> dict[str, Any]:
        """As the fields of a region."""
        sites = _columns(self.sites.values(), Site)
        units = _columns(self.units, UnitRow)
        for name, usual in (("level", 1), ("vehicles", 0), ("count", 1)):
            if name in units:
                units[name] = [usual if value is None else value for value in units[name]]
        for name in units.keys() & {"lat", "lon"}:  # a unit without a point is shown at its site
            units[name] = [
                getattr(self.sites[unit.site] if unit.lat is None else unit, name)
                for unit in self.units
            ]
        return {
            "places": self.places,
            "sites": Sites(id=tuple(self.sites), **sites),
            "units": Units(**units),
            "demands": self.demands,
            "periods": self.periods,
            "groups": self.groups,
            "values": self.values,
            "site_groups": {
                key: one.of(self.sites, NO_GROUP) for key, one in self.site_groups.items()
            },
            "site_values": {key: one.of(self.sites, None) for key, one in self.site_values.items()},
            "outlines": self.outlines,
            "located": self.located,
        }


def free_ids(ids: Iterable[str], taken: Collection[str], prefix: str) -> Mapping[str, str]:
    """New ids for these, all with a prefix that no id in use has."""
    while any(one.startswith(prefix) for one in taken):
        prefix += "_"
    return {one: prefix + one for one in ids}


def _by_site(columns: Mapping[str, Group | PlaceValue], sites: Sites) -> dict[str, SiteColumn]:
    return {
        key: SiteColumn(column.label, dict(zip(sites.id, column.values, strict=True)))
        for key, column in columns.items()
    }


def _rows(table: Places | Sites | Units, kind: type[Site] | type[UnitRow]) -> list[Any]:
    blank = [None] * len(table.name)
    return list(map(kind, *(getattr(table, name, None) or blank for name in kind._fields)))


def _columns(rows: Iterable[Site | UnitRow], kind: type[Site] | type[UnitRow]) -> dict[str, Any]:
    """Without the columns that are blank throughout."""
    columns = zip(kind._fields, zip(*rows, strict=True), strict=False)
    return {name: cells for name, cells in columns if any(cell is not None for cell in cells)}
