"""Tables to fill in, with headers that are recognised when they come back."""

from facloc.core.region import Region
from facloc.core.text import Language
from facloc.intake.meanings import FileRole
from facloc.present.table import Column, Table
from facloc.regions.units import listed_units


def template(role: FileRole, region: Region, tr: Language) -> Table:
    """Those that add to a region come filled in with what it holds."""
    code, name, place = tr("Code"), tr("Name"), tr("Place")
    lat, lon = tr("Latitude"), tr("Longitude")
    demand = next(iter(region.demands.values())).values
    match role:
        case FileRole.PLACES:
            columns = [
                Column(code, ["1", "2", "3"]),
                Column(name, ["Vitória", "Vila Velha", "Serra"]),
                Column(lat, [-20.319, -20.330, -20.129], 3),
                Column(lon, [-40.338, -40.293, -40.308], 3),
                Column(tr("Demand"), [100, 150, 160], 0),
            ]
        case FileRole.DEMAND:
            columns = [
                Column(code, region.places.id),
                Column(place, region.places.name),
                Column(tr("Demand"), demand, 2),
            ]
        case FileRole.SITES:
            sites, blank = region.sites, [None] * len(region.sites.id)
            columns = [
                Column(code, sites.id),
                Column(place, sites.name),
                Column(tr("Cost"), sites.fixed_cost or blank, 2),
                Column(tr("Capacity"), sites.capacity or blank, 2),
            ]
        case FileRole.EXISTING:
            units = listed_units(region)
            columns = [
                Column(name, [unit.name for unit in units]),
                Column(tr("Code of the place"), [unit.site for unit in units]),
                Column(place, [region.names[unit.site] for unit in units]),
                *(
                    Column(label, values, 0)
                    for label, values in (
                        (tr("Level"), region.units.level),
                        (tr("Vehicles"), region.units.vehicles),
                        (tr("Beds"), region.units.beds),
                    )
                    if values
                ),
            ]
        case _:
            columns = [
                Column(tr("From"), ["1", "1", "2"]),
                Column(tr("To"), ["2", "3", "3"]),
                Column("km", [10, 25, 35], 1),
            ]
    return Table(role.value, *columns)
