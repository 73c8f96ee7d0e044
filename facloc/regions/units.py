"""Today's units, with the planner's corrections."""

from typing import NamedTuple

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.region import Region, Words
from facloc.core.text import text

BEDS = {"en": "beds", "pt": "leitos"}
FACILITIES = {"en": "facilities", "pt": "unidades"}
SUPPLY = {"en": "units of supply", "pt": "unidades de oferta"}
CAPACITY = {"en": "units of capacity", "pt": "unidades de capacidade"}
VEHICLES = {"en": "vehicles", "pt": "veículos"}


class Unit(NamedTuple):
    """One of today's facilities.

    `row` is its place in the region's list; an added unit has none.

    It stands for so many `facilities`, which together offer its `supply`.
    """

    site: str
    name: str
    level: int
    position: tuple[float, float]
    beds: float | None = None
    row: int | None = None
    facilities: int = 1
    supply: float | None = None


def listed_units(region: Region) -> list[Unit]:
    table = region.units
    return [
        Unit(
            site=site,
            name=table.name[row],
            level=table.level[row] if table.level else 1,
            position=(
                (table.lat[row], table.lon[row])
                if table.lat and table.lon
                else region.positions[site]
            ),
            beds=table.beds[row] if table.beds else None,
            row=row,
            facilities=table.count[row] if table.count else 1,
            supply=table.supply[row] if table.supply else None,
        )
        for row, site in enumerate(table.site)
    ]


def units_of(region: Region, assumptions: Assumptions) -> list[Unit]:
    units = listed_units(region)
    for change in assumptions.units:
        no_such_row = change.row is not None and change.row >= len(region.units.site)
        if no_such_row or change.site not in region.sites.id:
            raise InputError(
                text(
                    "This region has no unit or site {name}. Remove that change.", name=change.name
                )
            )
        position = region.positions[change.site]
        if change.row is None:
            units.append(Unit(change.site, change.name, change.level, position))
        row = -1 if change.row is None else change.row
        unit = units[row]
        units[row] = unit._replace(
            site=change.site,
            name=change.name,
            level=change.level,
            position=unit.position if change.site == unit.site else position,
            facilities=change.count or unit.facilities,
            supply=unit.supply if change.supply is None else change.supply,
        )
    return [unit for unit in units if unit.level]


def known_beds(region: Region, assumptions: Assumptions, level: int) -> dict[str, float]:
    """By site: what the planner entered, or else the sum over its units of `level`, if known."""
    beds: dict[str, float] = {}
    for unit in units_of(region, assumptions):
        # The supply of a service with levels is the beds of its top level.
        its = unit.supply if region.service and region.levels else unit.beds
        if unit.level >= level and its is not None:
            beds[unit.site] = beds.get(unit.site, 0) + its
    return beds | dict(assumptions.beds.by_site)


def vehicles_today(region: Region, assumptions: Assumptions) -> dict[str, int]:
    """By site: what the planner entered, or else the sum over its units; empty if unknown."""
    vehicles: dict[str, int] = {}
    for site, count in zip(region.units.site, region.units.vehicles or (), strict=False):
        vehicles[site] = vehicles.get(site, 0) + count
    return vehicles | dict(assumptions.vehicles)


class Supply(NamedTuple):
    """What today's sites offer, in `unit`. The `unknown` facilities count as offering nothing."""

    by_site: dict[str, float]
    unit: Words
    unknown: tuple[str, ...] = ()


def supply_today(region: Region, assumptions: Assumptions) -> Supply:
    """A service's supply, or else beds, vehicles, a file's supply, capacity, or facilities.

    Of the top level.
    """
    units = units_of(region, assumptions)
    top = len(region.levels) or max((unit.level for unit in units), default=1)
    units = [unit for unit in units if unit.level >= top]
    amounts: list[float | None]
    if region.service and region.service.supply and (region.units.supply or not units):
        amounts, noun = [unit.supply for unit in units], region.service.supply
    elif any(unit.beds is not None for unit in units):
        amounts, noun = [unit.beds for unit in units], BEDS
    elif region.units.vehicles:
        return Supply(dict(vehicles_today(region, assumptions)), VEHICLES)
    elif not region.service and any(unit.supply is not None for unit in units):
        amounts, noun = [unit.supply for unit in units], SUPPLY
    elif (capacity := _capacity_of(region, units)).by_site:
        return capacity
    else:
        amounts, noun = [unit.facilities for unit in units], FACILITIES
    by_site: dict[str, float] = {}
    for unit, amount in zip(units, amounts, strict=True):
        by_site[unit.site] = by_site.get(unit.site, 0) + (amount or 0)
    unknown = (unit.name for unit, amount in zip(units, amounts, strict=True) if amount is None)
    return Supply(by_site, noun, tuple(unknown))


def _capacity_of(region: Region, units: list[Unit]) -> Supply:
    """Sizing counts a site's capacity, so gaps must too. Empty if none of the units has one."""
    of_sites = dict(zip(region.sites.id, region.sites.capacity or (), strict=False))
    known = {one.site: its for one in units if (its := of_sites.get(one.site)) is not None}
    return Supply(known, CAPACITY, tuple(one.name for one in units if one.site not in known))


def hospital_names(region: Region, assumptions: Assumptions) -> dict[str, str]:
    """By site: above the lowest level, a site of today is known by its highest unit."""
    units = sorted(units_of(region, assumptions), key=lambda one: one.level)
    return {one.site: one.name for one in units if one.level > 1 and one.name}
