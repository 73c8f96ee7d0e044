"""The columns of a plan's places, sites and figures, from which every output is made."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.columns import Attribute
from facloc.core.text import ENGLISH, Language, text

Columns = dict[str, Attribute]  # by key
WHEN_ANY = ("unserved", "over_capacity")  # amounts of demand that are shown only if there is some

STATUS = {
    "open": text("Open"),
    "kept": text("Kept"),
    "new": text("New"),
    "closed": text("Closed"),
    "raised": text("Upgraded"),
    "lowered": text("Downgraded"),
    "candidate": text("Possible site"),
}
_COARSE_STATUS = {"open": "new", "raised": "kept", "lowered": "kept"}


def places(measure: Measure, today: Measure | None, tr: Language) -> Columns:
    """One row per place."""
    problem, unit = measure.problem, measure.problem.travel_unit

    def trips(one: Measure) -> Iterator[Attribute]:
        names = dict(zip(one.plan.open, problem.names_of(one.plan.open), strict=True))
        nowhere = tr("none in reach")
        yield Attribute(
            tr("Site"),
            one.trips.site,
            key="site",
            today=tr("Site today"),
            words=[nowhere if site is None else names[site] for site in one.trips.site],
            outputs=("table", "gis"),
        )
        used = [site and names[site] for site in one.trips.site]
        yield Attribute(tr("Site"), used, key="site_name", outputs=("gis",))
        yield Attribute(
            tr("Trip ({unit})", unit=unit),
            one.trips.travel.tolist(),
            problem.travel_decimals,
            key="travel",
            today=tr("Trip today ({unit})", unit=unit),
            outputs=("table", "gis"),
        )
        if any(each and each.goes_outside.any() for each in (today, measure)):
            real = zip(one.real_trips.travel.tolist(), one.goes_outside, strict=True)
            yield Attribute(
                tr("Trip out of the area ({unit})", unit=unit),
                [length if crosses else None for length, crosses in real],
                problem.travel_decimals,
                key="travel_outside",
                today=tr("Trip out of the area today ({unit})", unit=unit),
                outputs=("table", "gis"),
            )

    demand, decimals = measure.demand.tolist(), problem.demand_decimals
    listed = [
        Attribute(tr("Place"), problem.place_names, key="name", outputs=("table", "gis")),
        Attribute(tr("Demand"), demand, decimals, key="demand", outputs=("table", "gis")),
        *(one.as_today() for one in (trips(today) if today else ()) if one.today),
        *trips(measure),
    ]
    if today is not None:
        label, extra = (
            tr("Change ({unit})", unit=unit),
            Change(today, measure).exact_extra_travel.tolist(),
        )
        listed.append(
            Attribute(
                label,
                extra,
                problem.travel_decimals,
                signed=True,
                key="travel_change",
                outputs=("table",),
            )
        )
    listed += _beside_today(lambda one: one.presenter.place_columns(one, tr), measure, today)
    return _by_key([*listed, *_cover(measure, tr)], measure)


def _cover(measure: Measure, tr: Language) -> Iterator[Attribute]:
    if (cover := measure.cover) is None:
        return
    labels, kinds = measure.cover_labels(tr), cover.shortfall.tolist()
    if not cover.lacks:
        title = tr.say(measure.presenter.subject)
        title = title[:1].upper() + title[1:]
        yield Attribute(title, cover.share.tolist(), 1, percent=True, key="share")
        return
    codes, words = (
        [one[kind] for kind in kinds] for one in (measure.cover_labels(ENGLISH), labels)
    )
    yield Attribute(tr("Cover"), codes, key="cover", words=words, outputs=("table", "gis"))
    share = Attribute(labels[0], cover.share.tolist(), 1, percent=True, key="share", outputs=())
    unmet, decimals = (measure.demand * (1 - cover.share)).tolist(), measure.problem.demand_decimals
    uncovered = Attribute(tr("Not covered"), unmet, decimals, key="uncovered", outputs=())
    if cover.chance is None:  # all or nothing, so `cover` has said it
        yield from (share, uncovered)
        return
    yield replace(share, outputs=("table", "tip"))
    yield replace(
        uncovered,
        outputs=("tip",),
        tip=lambda row: f"{words[row]}: {tr.number(unmet[row], decimals)}" if kinds[row] else "",
    )


def statuses(measure: Measure, baseline: Measure | None) -> dict[str, str]:
    """What becomes of each site that is open in the plan or in the baseline."""
    if baseline is None:
        return dict.fromkeys(measure.plan.open, "open")
    change = Change(baseline, measure).sites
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


def status_words(measure: Measure, tr: Language) -> dict[str, str]:
    said = {**STATUS, **measure.presenter.changes.statuses}
    return {status: tr.say(words) for status, words in said.items()}


def sites(measure: Measure, today: Measure | None, tr: Language) -> Columns:
    """One row for each site of `statuses`."""
    status = statuses(measure, today)
    ids, changes = [*status], [*status.values()]

    def loads(one: Measure) -> Iterator[Attribute]:
        load, before = [*map(one.load.get, ids)], tr("Load today")
        yield Attribute(tr("Load"), load, 0, key="load", today=before, outputs=("table",))
        yield from one.presenter.site_columns(one, ids, tr)

    coarse = [_COARSE_STATUS.get(one, one) for one in changes]
    words = [*map(status_words(measure, tr).__getitem__, changes)]
    listed = [
        Attribute(tr("Site"), measure.problem.names_of(ids), key="name", outputs=("table",)),
        Attribute(tr("Status"), coarse, key="status", outputs=()),
        Attribute(tr("Status"), changes, key="change", words=words, outputs=("table",)),
        *_beside_today(loads, measure, today),
        *_catchments(measure, ids, tr),
    ]
    return _by_key(listed, measure)


def _catchments(measure: Measure, ids: list[str], tr: Language) -> Iterator[Attribute]:
    flows, unit = measure.flows, measure.problem.travel_unit
    position = {site: at for at, site in enumerate(ids)}
    to = np.array([position[site] for site in flows.site], dtype=np.int64)
    made = (flows.amount > 0) & np.isfinite(flows.travel)
    count = np.bincount(to if measure.trips.parts is None else to[made], minlength=len(ids))
    to, amount, travel = to[made], flows.amount[made], flows.travel[made]
    people, longest = np.bincount(to, amount, len(ids)), np.full(len(ids), np.nan)
    np.fmax.at(longest, to, travel)
    mean = np.bincount(to, amount * travel, len(ids)) / np.where(people > 0, people, np.nan)
    served = np.where(np.isin(ids, measure.plan.open), count, np.nan)
    digits = measure.problem.travel_decimals
    for key, label, values, decimals in (
        ("places", tr("Places served"), served, 0),
        ("mean_travel", tr("Average trip ({unit})", unit=unit), mean, digits),
        ("longest_travel", tr("Longest trip ({unit})", unit=unit), longest, digits),
    ):
        known = [None if np.isnan(x) else x for x in values.tolist()]
        yield Attribute(label, known, decimals, key=key, outputs=("table",))


def _beside_today(
    build: Callable[[Measure], Iterable[Attribute]], measure: Measure, today: Measure | None
) -> Iterator[Attribute]:
    own = list(build(measure))
    before = {one.key: one for one in build(today)} if today and any(x.today for x in own) else {}
    for column in own:
        if column.today and column.key in before:
            yield before[column.key].as_today()
        yield column


def _by_key(listed: Iterable[Attribute], measure: Measure) -> Columns:
    """A model's own column takes the place of a usual one with its key, and stands where it is."""
    columns: Columns = {}
    for one in listed:
        columns.pop(one.key, None)
        columns[one.key] = (
            replace(one, outputs=()) if one.key in measure.presenter.unlisted else one
        )
    return columns


def groups(
    measure: Measure, parts: Sequence[list[int] | None], within: float | None, tr: Language
) -> Columns:
    """One row for each of `parts`: some rows of places, or None for all of them."""
    return {
        one.key: one
        for one in (*_service(measure, parts, tr), *_spread(measure, parts, within, tr))
    }


def _service(
    measure: Measure, parts: Sequence[list[int] | None], tr: Language
) -> Iterator[Attribute]:
    """Cover and each level's trip, where the model has them."""
    shares, unit = [*map(measure.cover_shares, parts)], measure.problem.travel_unit
    for kind, label in enumerate(measure.cover_labels(tr)):
        key = f"shortfall_{kind}" if kind else "covered_share"
        yield Attribute(label, [one[kind] for one in shares], 1, percent=True, key=key)
    for level, name in measure.level_names(tr).items():
        means = [measure.at(level).spread(threshold=0, rows=rows).mean for rows in parts]
        label = tr("{service}: trip ({unit})", service=name, unit=unit)
        yield Attribute(
            label, means, measure.problem.travel_decimals, key=f"mean_travel_level_{level}"
        )


def _spread(
    measure: Measure, parts: Sequence[list[int] | None], within: float | None, tr: Language
) -> Iterator[Attribute]:
    spreads = [measure.spread(threshold=within or 0, rows=rows) for rows in parts]
    unit, people = measure.problem.travel_unit, measure.problem.demand_decimals
    digits = measure.problem.travel_decimals
    unserved = tr("With no site in reach")
    if measure.model.trip_rules:
        unserved = tr("With no unit in their area")
    for key, name, label, decimals in (
        ("demand", "people", tr("Demand"), people),
        ("mean_travel", "mean", tr("Average trip ({unit})", unit=unit), digits),
        ("median_travel", "median", tr("Median trip ({unit})", unit=unit), digits),
        ("p90_travel", "ninetieth", tr("90th percentile ({unit})", unit=unit), digits),
        ("longest_travel", "worst", tr("Longest trip ({unit})", unit=unit), digits),
        ("within", "within", tr("Within {limit} {unit}", limit=within or 0, unit=unit), 1),
        ("gini", "gini", tr("Gini"), 3),
        ("theil", "theil", tr("Theil"), 3),
        ("palma", "palma", tr("Palma"), 2),
        ("unserved", "unserved", unserved, people),
    ):
        if key != "within" or within is not None:
            values = [getattr(one, name) for one in spreads]
            yield Attribute(label, values, decimals, percent=key == "within", key=key)


def figures(measure: Measure, today: Measure | None, within: float | None, tr: Language) -> Columns:
    """One row, for the whole plan."""
    listed = [
        Attribute(tr("Sites"), [len(measure.plan.open)], 0, key="sites"),
        *measure.presenter.count_columns(measure, tr),
        *_service(measure, [None], tr),
        *(one.attribute(tr) for one in measure.metrics),
        *_spread(measure, [None], within, tr),
        *_over_capacity(measure, tr),
        *(_changes(Change(today, measure), tr) if today else ()),
    ]
    return {one.key: one for one in listed}


def _over_capacity(measure: Measure, tr: Language) -> Iterator[Attribute]:
    if measure.overload is not None:
        excess, decimals = math.fsum(measure.overload.values()), measure.problem.demand_decimals
        yield Attribute(tr("Over capacity"), [excess], decimals, key="over_capacity")


def _changes(change: Change, tr: Language) -> Iterator[Attribute]:
    people, moved = change.after.problem.demand_decimals, change.sites
    yield Attribute(tr("New sites"), [len(moved.opened)], 0, key="new_sites")
    yield Attribute(tr("Closed sites"), [len(moved.closed)], 0, key="closed_sites")
    if change.after.services:
        count = len(moved.raised + moved.lowered)
        yield Attribute(tr("Sites that change level"), [count], 0, key="level_changes")
    yield Attribute(tr("Better off than today"), [change.better_off], people, key="better_off")
    yield Attribute(tr("Worse off than today"), [change.worse_off], people, key="worse_off")
