"""The sites and the places of one plan, beside those of a baseline; and a region's own data."""

import numpy as np

from facloc.analysis.change import Change
from facloc.analysis.equity import spread_of
from facloc.analysis.measure import Measure
from facloc.core.arrays import Floats
from facloc.core.region import Region
from facloc.core.text import Language, Text, text
from facloc.models.presenter import presenter_of
from facloc.present.families.capacity import capacity_columns, divisions
from facloc.present.families.levels import (
    cover_labels,
    held_at,
    level_name,
    level_names,
    load_columns,
)
from facloc.present.table import Column, Table
from facloc.regions.units import units_of
from facloc.studies.outcome import Dataset, Outcome

STATUS = {
    "open": text("Open"),
    "kept": text("Kept"),
    "new": text("New"),
    "closed": text("Closed"),
    "raised": text("Upgraded"),
    "lowered": text("Downgraded"),
    "candidate": text("Possible site"),
}


def statuses(measure: Measure, baseline: Measure | None) -> dict[str, str]:
    """What becomes of each site that is open in the plan or in the baseline."""
    if baseline is None:
        return dict.fromkeys(measure.plan.open, "open")
    change = Change(baseline, measure)
    changed = (
        dict.fromkeys(change.raised, "raised")
        | dict.fromkeys(change.opened, "new")
        | dict.fromkeys(change.lowered, "lowered")
        | dict.fromkeys(change.closed, "closed")
    )
    status = changed | {site: "kept" for site in measure.plan.open if site not in changed}
    now, was = measure.plan.levels, baseline.plan.levels
    return dict(
        sorted(status.items(), key=lambda one: -max(now.get(one[0], 0), was.get(one[0], 0)))
    )


def site_rule(outcome: Outcome, site: str) -> Text | None:
    model = outcome.scenario.model
    if site in model.held_sites:
        return text("Required")
    return text("Banned") if site in model.forbidden else None


def places_title(region: Region, tr: Language) -> str:
    return tr.pick(region.about.places) or tr("Places")


def used_sites(measure: Measure, tr: Language) -> list[str]:
    """The name of the site that each place uses."""
    names = dict(zip(measure.plan.open, measure.problem.names_of(measure.plan.open), strict=True))
    nowhere = tr("none in reach")
    return [nowhere if site is None else names[site] for site in measure.trips.site]


def in_time(measure: Measure) -> Floats:
    """By place, the chance that a call is answered at once and from within the radius."""
    return measure.delivery.at_once if measure.delivery else 0 * measure.demand


def share_title(measure: Measure, tr: Language) -> str:
    """What a place's `Cover.chance` is the share of."""
    if measure.cover is not None and measure.cover.lacks:
        return tr("Covered")
    subject = tr.say(presenter_of(measure.model).subject)
    return subject[:1].upper() + subject[1:]


def sites_table(outcome: Outcome, tr: Language) -> Table:
    measure, today, problem = outcome.measure, outcome.today, outcome.dataset.problem
    status = statuses(measure, today)
    catchments = [measure.catchments.get(site) for site in status]
    spreads = [rows and measure.spread(threshold=0, rows=rows) for rows in catchments]
    if (parts := measure.trips.parts) is not None:
        used = [np.array(parts.site) == site for site in status]
        catchments = [
            None if rows is None else parts.row[its].tolist()
            for rows, its in zip(catchments, used, strict=True)
        ]
        spreads = [spread_of(parts.travel[its], parts.amount[its], threshold=0) for its in used]
    rules = [site_rule(outcome, site) for site in status]
    unit = problem.travel_unit
    named = [
        Column(tr("Site"), problem.names_of(status)),
        Column(tr("Status"), [tr.say(STATUS[one]) for one in status.values()]),
        *([Column(tr("Rule"), [one and tr.say(one) for one in rules])] if any(rules) else []),
    ]
    if measure.services:
        levels = [
            Column(label, [held_at(one, site, tr) for site in status])
            for label, one in ((tr("Level today"), today), (tr("Level"), measure))
            if one is not None
        ]
        return Table(tr("Sites"), *named, *levels, *load_columns(measure, today, [*status], tr))
    if measure.has_vehicles:
        counts = [
            Column(label, [one.plan.sizes.get(site, 0) for site in status], 0)
            for label, one in ((tr("Vehicles today"), today), (tr("Vehicles"), measure))
            if one is not None
        ]
        calls = Column(
            tr("Load"), [measure.load.get(site) for site in status], problem.demand_decimals
        )
        return Table(tr("Sites"), named[0], *named[2:], *counts, calls)
    return Table(
        tr("Sites"),
        *named,
        *(
            [Column(tr("Load today"), [today.load.get(site) for site in status], 0)]
            if today
            else []
        ),
        Column(tr("Load"), [measure.load.get(site) for site in status], 0),
        *capacity_columns(measure, today, [*status], tr),
        Column(
            tr("Places served"), [None if rows is None else len(rows) for rows in catchments], 0
        ),
        Column(
            tr("Average trip ({unit})", unit=unit),
            [one.mean if one else None for one in spreads],
            2,
        ),
        Column(
            tr("Longest trip ({unit})", unit=unit),
            [one.worst if one else None for one in spreads],
            1,
        ),
    )


def places_table(outcome: Outcome, tr: Language) -> Table:
    measure, problem = outcome.measure, outcome.dataset.problem
    unit = problem.travel_unit
    proposed = [
        Column(tr("Site"), used_sites(measure, tr)),
        Column(tr("Trip ({unit})", unit=unit), measure.trips.travel.tolist(), 1),
    ]
    if (change := outcome.change) is not None:
        proposed = [
            Column(tr("Site today"), used_sites(change.before, tr)),
            Column(tr("Trip today ({unit})", unit=unit), change.before.trips.travel.tolist(), 1),
            *proposed,
            Column(tr("Change ({unit})", unit=unit), change.extra_travel.tolist(), 1, signed=True),
        ]
    for level, name in level_names(measure, tr).items():
        label, trips = (
            tr("{service}: trip ({unit})", service=name, unit=unit),
            measure.at(level).trips,
        )
        proposed.append(Column(label, trips.travel.tolist(), 1))
    if measure.has_vehicles:
        proposed += [
            Column(label, in_time(one).tolist(), 1, percent=True)
            for label, one in ((tr("In time today"), outcome.today), (tr("In time"), measure))
            if one is not None
        ]
    elif (cover := measure.cover) is not None:
        labels, covered = cover_labels(measure, tr), []
        if cover.lacks:
            covered.append(Column(tr("Cover"), [labels[one] for one in cover.shortfall]))
        if cover.chance is not None:
            covered.append(Column(share_title(measure, tr), cover.chance.tolist(), 1, percent=True))
        proposed = covered + proposed
    if measure.trips.parts is not None:
        proposed.append(Column(tr("Divided among"), divisions(measure, tr)))
    return Table(
        places_title(outcome.dataset.region, tr),
        Column(tr("Place"), problem.place_names),
        Column(tr("Demand"), measure.demand.tolist(), problem.demand_decimals),
        *proposed,
    )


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
    return Table(
        tr("Today's facilities"),
        Column(tr("Site"), [region.names[unit.site] for unit in units]),
        Column(tr("Facility"), [unit.name for unit in units]),
        *([Column(tr("Level"), levels)] if region.has_levels else []),
        *([Column(tr("Vehicles"), region.units.vehicles, 0)] if region.units.vehicles else []),
        *([Column(tr("Beds"), [unit.beds for unit in units], 0)] if region.units.beds else []),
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
    columns = [Column(tr("Kind of link"), [tr.pick(kind.label) for kind in kinds])]
    if roads.straight is None:
        of_kind = [np.array(links.kind) == kind for kind in roads.kinds]
        lengths, unit = (links.km, "km") if links.km else (links.minutes or (), roads.unit)
        totals = [float(np.dot(lengths, its)) for its in of_kind]
        columns.append(Column(tr("Links"), [int(its.sum()) for its in of_kind], 0))
        columns.append(Column(tr("Length ({unit})", unit=unit), totals, 0))
    columns.append(Column(tr("Assumed detour factor"), [kind.detour for kind in kinds], 2))
    if any(speeds := [kind.speed_kph for kind in kinds]):
        columns.append(Column(tr("Assumed speed, where none is given (km/h)"), speeds, 1))
    return Table(tr("Network"), *columns)
