"""The scenes of a plan, and of the difference between two plans."""

import math
from collections.abc import Sequence

import numpy as np

from facloc.analysis.change import Change
from facloc.analysis.evaluation import Evaluation
from facloc.analysis.measure import Measure
from facloc.core.arrays import Floats
from facloc.core.region import Region
from facloc.core.text import Language
from facloc.models.attendance.models import Competing
from facloc.models.base import Model
from facloc.network.sphere import great_circle_km
from facloc.present import wording
from facloc.present.families.capacity import capacities, uses
from facloc.present.families.levels import level_names
from facloc.present.maps import symbols
from facloc.present.maps.cover import by_cover, by_share, shares_in_words
from facloc.present.maps.lines import changed_links, roads, routes
from facloc.present.maps.scene import Key, Lines, Mark, Scene, in_drawing_order
from facloc.present.plan_tables import STATUS, in_time, statuses, used_sites
from facloc.present.scale import class_labels, round_up, trip_breaks
from facloc.regions.units import units_of
from facloc.studies.outcome import Dataset

MOST_UNITS_IN_A_TIP = 5
CHANCES = (0.25, 0.5, 0.75, 0.9)
# Blanks in a sentence that is worded once and filled in for each of thousands of places.
_FIRST, _SECOND = "\x00", "\x01"


class SceneBuilder:
    """Scenes of several plans on one footing, all with the same colour scale."""

    def __init__(
        self,
        dataset: Dataset,
        measures: Sequence[Measure],
        tr: Language,
        *,
        catchments: bool = False,
        routes: bool = True,
        referrals: bool = True,
        level: int | None = None,
    ) -> None:
        """With a `level`, the scenes show that level's service alone."""
        self.referrals, self.level = referrals, level if measures[0].services else None
        self.unit_names: dict[str, list[str]] = {}
        for unit in units_of(dataset.region, dataset.assumptions):
            self.unit_names.setdefault(unit.site, []).append(unit.name)
        self.level_names = level_names(measures[0], tr)
        measures = [measure.at(level) for measure in measures]
        self.dataset, self.region, self.tr, self.routes = dataset, dataset.region, tr, routes
        self.unit, self.who = measures[0].problem.travel_unit, wording.people_unit(dataset, tr)
        self.breaks = trip_breaks(measures)
        sites = dict.fromkeys(site for measure in measures for site in measure.plan.open)
        self.site_colours = _distinct_colours(self.region, list(sites)) if catchments else None

    def plan(
        self, measure: Measure, baseline: Measure | None = None, *, rules: Model | None = None
    ) -> Scene:
        """With `rules`, the scene also shows the unused sites, and which are required or banned."""
        referrals = self._referrals(measure)
        measure, baseline = measure.at(self.level), baseline and baseline.at(self.level)
        tr, travel = self.tr, measure.trips.travel
        if self.site_colours is None and measure.has_vehicles:
            title = tr("Chance of an answer in time (%)")
            key, fills = by_share(in_time(measure), CHANCES, title, tr)
        elif self.site_colours is None and measure.cover is not None:
            key, fills = by_cover(measure, measure.cover, tr)
        elif self.site_colours is None:
            labels = class_labels(self.breaks, tr)
            classes = list(zip(symbols.SEQUENTIAL, labels, strict=True))
            key = Key(tr("Trip ({unit})", unit=self.unit), classes)
            fills = [symbols.SEQUENTIAL[rank] for rank in np.searchsorted(self.breaks, travel)]
        else:
            key = Key(tr("Places of one colour round a site are its catchment."))
            fills = [self.site_colours.get(site or "", "") for site in measure.trips.site]
        tips = self._tips(measure)
        for level, name in level_names(measure, tr).items() or [(None, "")]:
            for tip, trip in zip(tips, self._trips(measure.at(level)), strict=True):
                tip.append(f"{name}: {trip}" if name else trip)
        if measure.has_vehicles:
            label = tr("In time")
            for tip, chance in zip(tips, in_time(measure), strict=True):
                tip.append(f"{label}: {tr.percent(chance)}")
        else:
            for tip, more in zip(tips, shares_in_words(measure, tr), strict=True):
                tip += more
        return Scene(
            region=self.region,
            fills=_marking_unserved(fills, measure),
            tips=tips,
            key=key,
            lines=[*self._roads_or_routes(measure), *referrals, *changed_links(self.dataset)],
            marks=self._marks(measure, baseline, rules),
            level_names=self.level_names,
        )

    def difference(self, change: Change) -> Scene:
        change = Change(change.before.at(self.level), change.after.at(self.level))
        tr, extra = self.tr, change.extra_travel
        step = round_up(float(np.abs(extra[np.isfinite(extra)]).max(initial=0)) / 3)
        ranks = 2 + np.sign(extra).astype(int) * (1 + (np.abs(extra) > step))
        labels = [
            tr("over {step} shorter", step=step),
            tr("shorter"),
            tr("the same"),
            tr("longer"),
            tr("over {step} longer", step=step),
        ]
        before, after = tr("Before: {trip}", trip=_FIRST), tr("After: {trip}", trip=_FIRST)
        tips = self._tips(change.after)
        for words, measure in ((before, change.before), (after, change.after)):
            for tip, trip in zip(tips, self._trips(measure), strict=True):
                tip.append(words.replace(_FIRST, trip))
        return Scene(
            region=self.region,
            fills=_marking_unserved([symbols.DIVERGING[rank] for rank in ranks], change.after),
            tips=tips,
            key=Key(
                tr("Change ({unit})", unit=self.unit),
                list(zip(symbols.DIVERGING, labels, strict=True)),
            ),
            marks=self._marks(change.after, change.before, None),
            level_names=self.level_names,
        )

    def unmet(self, measure: Measure, unmet: Floats, title: str | None = None) -> Scene:
        """The demand that is not served, by place: for want of a bed, unless `title` says else."""
        tr, step = self.tr, round_up(float(np.quantile(unmet, 0.95)) / 5, (1, 2, 3, 5, 10))
        breaks, title = [step * number for number in range(1, 5)], title or tr("Without a bed")
        classes = list(zip(symbols.SEQUENTIAL, class_labels(breaks, tr), strict=True))
        return Scene(
            region=self.region,
            fills=[symbols.SEQUENTIAL[rank] for rank in np.searchsorted(breaks, unmet)],
            tips=[
                [name, f"{title}: {tr.number(count)}"]
                for name, count in zip(self.region.places.name, unmet, strict=True)
            ],
            key=Key(title, classes),
            marks=self._marks(measure.at(self.level), None, None),
            level_names=self.level_names,
        )

    def _units_today(self, site: str) -> list[str]:
        names = list(self.unit_names.get(site, ()))
        if len(names) > MOST_UNITS_IN_A_TIP + 1:
            more = self.tr("{count} more", count=len(names) - MOST_UNITS_IN_A_TIP)
            names[MOST_UNITS_IN_A_TIP:] = [more]
        return [self.tr("Today's facilities") + ":", *names] if names else []

    def _referrals(self, measure: Measure) -> list[Lines]:
        if not self.referrals or (self.level == 1 and len(measure.services) > 2):
            return []
        pairs = (pair for service in measure.services for pair in service.referrals.items())
        return [routes("referral", self.dataset, (pair for pair in pairs if pair[0] != pair[1]))]

    def _tips(self, measure: Measure) -> list[list[str]]:
        decimals = measure.problem.demand_decimals
        return [
            [name, f"{self.tr.number(people, decimals)} {self.who}"]
            for name, people in zip(self.region.places.name, measure.demand.tolist(), strict=True)
        ]

    def _trips(self, measure: Measure) -> list[str]:
        tr, nowhere = self.tr, self.tr("No site in reach")
        words = tr("{trip:.1f} {unit} to {site}", trip=_FIRST, unit=self.unit, site=_SECOND)
        return [
            nowhere
            if math.isinf(travel)
            else words.replace(_FIRST, tr.number(travel, 1)).replace(_SECOND, site)
            for site, travel in zip(used_sites(measure, tr), measure.trips.travel, strict=True)
        ]

    def _roads_or_routes(self, measure: Measure) -> list[Lines]:
        if not self.routes:
            return [roads(self.region, real=True)]
        if measure.services or measure.has_vehicles:  # a place has no one route
            return []
        places, parts = self.region.places.id, measure.trips.parts
        pairs = list(zip(places, measure.trips.site, strict=True))
        if parts is not None:
            pairs += zip((places[row] for row in parts.row), parts.site, strict=True)
        trips = ((place, site) for place, site in dict.fromkeys(pairs) if site and site != place)
        return [routes("route", self.dataset, trips)]

    def _marks(self, measure: Measure, baseline: Measure | None, rules: Model | None) -> list[Mark]:
        tr, status = self.tr, statuses(measure, baseline)
        rivals = measure.model.competitors if isinstance(measure.model, Competing) else ()
        status = dict.fromkeys(rivals, "candidate") | status
        ruled: dict[str, str] = {}
        if rules is not None:
            status = dict.fromkeys(self.region.sites.id, "candidate") | status
            ruled = dict.fromkeys(rules.held_sites, "required")
            ruled |= dict.fromkeys(rules.forbidden, "banned")
        marks, levels = [], (baseline.plan.levels if baseline else {}) | measure.plan.levels
        capacity, use = capacities(measure), uses(measure)
        names, said = self.region.names, {name: tr.say(words) for name, words in STATUS.items()}
        for site, symbol in status.items():
            tip, level = [names[site], said[symbol]], None
            if self.level_names and symbol != "candidate":
                level = self.level or levels[site]
                tip[1] += f": {self.level_names[level]}"
            vehicles = measure.plan.sizes.get(site) if measure.has_vehicles else None
            if vehicles:
                tip[1] = tr.counted("{count} vehicle", "{count} vehicles", vehicles)
            if site in measure.load:
                load = tr.number(measure.load[site], measure.problem.demand_decimals)
                tip.append(tr("Serves {load} {who}", load=load, who=self.who))
            if site in use:
                tip.append(
                    tr(
                        "{use:.0%} of its capacity of {capacity}",
                        use=use[site],
                        capacity=capacity[site],
                    )
                )
            if self.level_names:
                tip += self._units_today(site)
            rule = ruled.get(site)
            if rival := site in rivals:
                tip.append(tr("Competitor"))
            marks.append(Mark(site, symbol, tip, rule, level, None, vehicles, use.get(site), rival))
        return in_drawing_order(marks)


def scenes_of(found: Evaluation, dataset: Dataset, tr: Language) -> tuple[Scene | None, Scene]:
    """Today's scene, where today is known, and the plan's, on one colour scale.

    `dataset` has the region and the assumptions from which the evaluation's problem was made.
    """
    builder = SceneBuilder(dataset, [*filter(None, [found.today]), found.measure], tr)
    before = builder.plan(found.today) if found.today else None
    return before, builder.plan(found.measure, found.today)


def _marking_unserved(fills: list[str], measure: Measure) -> list[str]:
    pairs = zip(fills, measure.trips.site, strict=True)
    return [symbols.UNSERVED if site is None else fill for fill, site in pairs]


def _distinct_colours(region: Region, sites: list[str]) -> dict[str, str]:
    """Give each site the colour whose nearest use so far is furthest away."""
    points = np.array([region.positions[site] for site in sites])
    nearest_use = np.full((len(symbols.PASTELS), len(sites)), np.inf)
    colours = {}
    for index, site in enumerate(sites):
        choice = int(nearest_use[:, index].argmax())
        nearest_use[choice] = np.minimum(
            nearest_use[choice], great_circle_km(points[index], points)
        )
        colours[site] = symbols.PASTELS[choice]
    return colours
