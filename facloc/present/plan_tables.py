"""The sites and the places of one plan, beside those of a baseline; and a region's own data."""

import numpy as np

from facloc.analysis import columns
from facloc.analysis.columns import Columns
from facloc.core.region import Region
from facloc.core.text import Language, Text, text
from facloc.present.families.levels import (
    level_name,
)
from facloc.present.table import Column, Table
from facloc.regions.units import units_of
from facloc.studies.outcome import Dataset, Outcome

_FIRST_OF_A_PLACE = ("name", "demand", "cover", "share")


def site_rule(outcome: Outcome, site: str) -> Text | None:
    model = outcome.scenario.model
    if site in model.held_sites:
        return text("Required")
    return text("Banned") if site in model.forbidden else None


def places_title(region: Region, tr: Language) -> str:
    return tr.pick(region.about.places) or tr("Places")


def listed(found: Columns) -> dict[str, Column]:
    """Those of an evaluation's columns that tables show."""
    return {key: one.for_readers for key, one in found.items() if "table" in one.outputs}


def sites_table(outcome: Outcome, tr: Language) -> Table:
    shown = listed(columns.sites(outcome.measure, outcome.today, tr))
    first = [shown.pop(key) for key in ("name", "change") if key in shown]
    rules = [site_rule(outcome, site) for site in columns.statuses(outcome.measure, outcome.today)]
    if any(rules):
        first.append(Column(tr("Rule"), [one and tr.say(one) for one in rules]))
    return Table(tr("Sites"), *first, *shown.values())


def places_table(outcome: Outcome, tr: Language) -> Table:
    shown = listed(columns.places(outcome.measure, outcome.today, tr))
    first = [shown.pop(key) for key in _FIRST_OF_A_PLACE if key in shown]
    return Table(places_title(outcome.dataset.region, tr), *first, *shown.values())


def region_table(region: Region, tr: Language) -> Table:
    return Table(
        places_title(region, tr),
        Column(tr("Code"), region.places.id),
        Column(tr("Place"), region.places.name),
        *(
            Column(tr.pick(one.label), one.values, 2 * (sum(one.values) < 1000))
            for one in region.demands.values()
        ),
        *(Column(tr.pick(one.label), one.values) for one in region.groups.values()),
    )


def units_table(dataset: Dataset, tr: Language) -> Table:
    region, units = dataset.region, units_of(dataset.region, dataset.assumptions)
    levels = [level_name(dataset.problem, unit.level, tr) for unit in units]
    offered = []
    if region.units.count:
        offered.append(Column(tr("Units"), [unit.facilities for unit in units], 0))
    if region.service and (noun := tr.pick(region.service.supply)):
        offered.append(Column(noun[:1].upper() + noun[1:], [unit.supply for unit in units], 0))
    return Table(
        tr("Today's facilities"),
        Column(tr("Site"), [region.names[unit.site] for unit in units]),
        Column(tr("Facility"), [unit.name for unit in units]),
        *([Column(tr("Level"), levels)] if region.has_levels else []),
        *([Column(tr("Vehicles"), region.units.vehicles, 0)] if region.units.vehicles else []),
        *([Column(tr("Beds"), [unit.beds for unit in units], 0)] if region.units.beds else []),
        *offered,
    )


def network_table(region: Region, tr: Language) -> Table:
    roads, links = region.roads, region.roads.links
    if roads.matrix is not None:
        routes = np.isfinite(roads.matrix.there.unpack())
        return Table(
            tr("Travel matrix"),
            Column(tr("Site"), region.sites.name),
            Column(tr("Places with a route to it"), routes.sum(axis=0).tolist(), 0),
        )
    kinds = [roads.straight] if roads.straight else list(roads.kinds.values())
    shown = [Column(tr("Kind of link"), [tr.pick(kind.label) for kind in kinds])]
    if roads.straight is None:
        of_kind = [np.array(links.kind) == kind for kind in roads.kinds]
        lengths, unit = (links.km, "km") if links.km else (links.minutes or (), roads.unit)
        totals = [float(np.dot(lengths, its)) for its in of_kind]
        shown.append(Column(tr("Links"), [int(its.sum()) for its in of_kind], 0))
        shown.append(Column(tr("Length ({unit})", unit=unit), totals, 0))
    shown.append(Column(tr("Assumed detour factor"), [kind.detour for kind in kinds], 2))
    if any(speeds := [kind.speed_kph for kind in kinds]):
        shown.append(Column(tr("Assumed speed, where none is given (km/h)"), speeds, 1))
    return Table(tr("Network"), *shown)
