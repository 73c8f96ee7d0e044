"""A comparison in detail: by area, by length of trip, by site and by place."""

import numpy as np

from facloc.analysis.change import Change
from facloc.analysis.equity import Spread
from facloc.present.comparison import Comparison, Entry
from facloc.present.families.levels import level_names
from facloc.present.plan_tables import used_sites
from facloc.present.scale import class_labels, trip_breaks
from facloc.present.table import Column, Table


def by_group(comparison: Comparison, group: str) -> Table:
    spreads = [
        one.measure.spread_by(group, threshold=comparison.threshold) for one in comparison.entries
    ]
    rows: list[tuple[str, str, Spread]] = [
        (label, entry.name, spread[label])
        for label in spreads[0]
        for entry, spread in zip(comparison.entries, spreads, strict=True)
    ]
    places = comparison.basis.measure.rows_by(group).values()
    parts = [(entry.measure, among) for among in places for entry in comparison.entries]
    title = comparison.tr.pick(comparison.dataset.region.groups[group].label)
    return Table(
        title,
        Column(title, [label for label, _, _ in rows]),
        Column(comparison.tr("Plan"), [name for _, name, _ in rows]),
        Column(
            comparison.tr("Demand"),
            [spread.people for _, _, spread in rows],
            comparison.dataset.problem.demand_decimals,
        ),
        *(
            Column(label, values, form.decimals, percent=form.percent)
            for label, form, values in comparison.model_figures(parts)
        ),
        *(
            Column(
                label,
                [getattr(spread, name) for _, _, spread in rows],
                form.decimals,
                percent=form.percent,
            )
            for label, name, form in comparison.spread_figures()
        ),
    )


def trip_shares(comparison: Comparison) -> tuple[list[str], list[list[float]]]:
    """The classes of trip length, and for each plan the share of all demand in each."""
    measures = [entry.measure for entry in comparison.entries]
    breaks = trip_breaks(measures, classes=6)
    labels = [*class_labels(breaks, comparison.tr), comparison.tr("No site in reach")]
    shares = []
    for measure in measures:
        travel = measure.trips.travel
        ranks = np.searchsorted(breaks, travel) + np.isinf(travel)
        people = np.bincount(ranks, measure.demand, minlength=len(labels))
        shares.append((people / (people.sum() or 1)).tolist())
    count = len(labels) if any(measure.unserved for measure in measures) else len(labels) - 1
    return labels[:count], [row[:count] for row in shares]


def loads(comparison: Comparison) -> Table:
    """Where sites have levels, each has a row for every service that it offers."""
    problem, names = (
        comparison.dataset.problem,
        level_names(comparison.basis.measure, comparison.tr),
    )
    levels: list[int | None] = [*reversed(names)]
    rows = [
        (site, level, [entry.measure.at(level).load.get(site) for entry in comparison.entries])
        for level in levels or [None]
        for site in problem.site_ids
        if any(site in entry.measure.at(level).load for entry in comparison.entries)
    ]
    services = [names[level] for _, level, _ in rows if level is not None]
    return Table(
        comparison.tr("Load per site"),
        Column(comparison.tr("Site"), problem.names_of(site for site, _, _ in rows)),
        *([Column(comparison.tr("Service"), services)] if names else []),
        *(
            Column(entry.name, [loads[position] for _, _, loads in rows], problem.demand_decimals)
            for position, entry in enumerate(comparison.entries)
        ),
    )


def worst_hit(comparison: Comparison, before: Entry, after: Entry) -> Table:
    rows = Change(before.measure, after.measure).worst_hit()
    return _changed_places(comparison, comparison.tr("Worst-hit places"), before, after, rows)


def switchers(comparison: Comparison, before: Entry, after: Entry) -> Table:
    change = Change(before.measure, after.measure)
    rows = sorted(np.flatnonzero(change.switches).tolist(), key=change.extra_travel.__getitem__)
    return _changed_places(comparison, comparison.tr("Who changes site"), before, after, rows)


def _changed_places(
    comparison: Comparison, title: str, before: Entry, after: Entry, rows: list[int]
) -> Table:
    tr, unit = comparison.tr, comparison.unit
    extra = Change(before.measure, after.measure).extra_travel
    old_sites, new_sites = used_sites(before.measure, tr), used_sites(after.measure, tr)
    old_trips, new_trips = before.measure.trips.travel, after.measure.trips.travel
    return Table(
        title,
        Column(tr("Place"), [comparison.dataset.problem.place_names[row] for row in rows]),
        Column(
            tr("Demand"),
            after.measure.demand[rows].tolist(),
            comparison.dataset.problem.demand_decimals,
        ),
        Column(tr("Site before"), [old_sites[row] for row in rows]),
        Column(tr("Site after"), [new_sites[row] for row in rows]),
        Column(tr("Before ({unit})", unit=unit), old_trips[rows].tolist(), 1),
        Column(tr("After ({unit})", unit=unit), new_trips[rows].tolist(), 1),
        Column(tr("Change ({unit})", unit=unit), extra[rows].tolist(), 2, signed=True),
    )
