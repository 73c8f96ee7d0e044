"""The scene of a region's own data: demand, links and today's units."""

import numpy as np

from facloc.core.problem import Problem
from facloc.core.text import Language
from facloc.present.families.levels import level_name
from facloc.present.maps import symbols
from facloc.present.maps.lines import changed_links, roads
from facloc.present.maps.scene import Key, Mark, Point, Scene, in_drawing_order
from facloc.present.scale import class_labels, round_up
from facloc.regions.build import demand_of
from facloc.regions.units import Unit, units_of
from facloc.studies.outcome import Dataset


def region_scene(dataset: Dataset, tr: Language) -> Scene:
    region, demand = dataset.region, demand_of(dataset.region, dataset.assumptions)
    quantiles = np.quantile(demand.values, [0.3, 0.55, 0.8, 0.93])
    breaks = sorted({round_up(value, (1, 1.5, 2, 3, 5, 10)) for value in quantiles})
    together: dict[Point, list[Unit]] = {}
    for unit in sorted(units_of(region, dataset.assumptions), key=lambda unit: -unit.level):
        together.setdefault(unit.position, []).append(unit)
    marks = [
        Mark(
            units[0].site,
            "open",
            [region.names[units[0].site], *(unit.name for unit in units)],
            level=units[0].level if region.has_levels else None,
            at=position,
        )
        for position, units in together.items()
    ]
    problem, who = dataset.problem, tr.pick(demand.unit)
    existing, decimals = set(problem.existing), problem.demand_decimals
    marks += [
        Mark(site, "candidate", [region.names[site]])
        for site in region.sites.id
        if site not in existing
    ]
    fills = [symbols.SEQUENTIAL[rank] for rank in np.searchsorted(breaks, demand.values)]
    tips = [
        [name, f"{tr.number(people, decimals)} {who}"]
        for name, people in zip(region.places.name, demand.values, strict=True)
    ]
    for row in _cut_off_rows(problem):
        fills[row] = symbols.UNSERVED
        tips[row].append(tr.say(symbols.CUT_OFF))
        marks.append(Mark(region.places.id[row], "cut-off", tips[row]))
    return Scene(
        region=region,
        fills=fills,
        tips=tips,
        key=Key(
            tr.pick(demand.label),
            list(zip(symbols.SEQUENTIAL, class_labels(breaks, tr), strict=False)),
        ),
        lines=[roads(region, real=False), roads(region, real=True), *changed_links(dataset)],
        marks=in_drawing_order(marks),
        level_names={level: level_name(problem, level, tr) for level in (1, 2, 3)},
    )


def _cut_off_rows(problem: Problem) -> list[int]:
    """Those set aside and, where every place is a site, those that reach no site but their own."""
    rows = {row for row, place in enumerate(problem.place_ids) if place in problem.cut_off}
    if len(problem.site_ids) > 1 and set(problem.place_ids) <= set(problem.site_ids):
        # A few sites clear nearly every place, which spares a pass over all the travel.
        some = slice(None, None, max(1, len(problem.site_ids) // 16))
        doubtful = np.flatnonzero(problem.routes.closest(2, columns=some).counts < 2)
        rows |= set(doubtful[problem.routes.closest(2, doubtful).counts < 2].tolist())
    return sorted(rows)
