"""How the models with levels are worded, begun and edited."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from facloc.core.columns import Attribute
from facloc.core.plan import Facility, Plan
from facloc.core.problem import Problem
from facloc.core.text import Language, Text, text
from facloc.models.decision import Decision
from facloc.models.hierarchical.cover import RADII, HierarchicalCover
from facloc.models.hierarchical.levelled import HOSPITAL, Levelled
from facloc.models.hierarchical.perinatal import (
    NarulaOgbu,
    Perinatal,
    Referring,
)
from facloc.models.level_names import held_at, level_name
from facloc.models.measured import Measured
from facloc.models.presenter import Presenter
from facloc.models.presenters import average_trip, percent_of_demand


class LevelledPresenter(Presenter[Levelled]):
    usual_case = "rio-perinatal"
    assumes_nearest = True
    quick = False
    move_meaning = text("A move is one of today's sites that closes or loses a level.")
    unlisted = ("load", "load_today", "places", "mean_travel", "longest_travel")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """Today's counts; or, where today has no top level, a fifth of the sites at each higher."""
        levels = [
            min(problem.existing_levels.get(one, 1), cls.kind.top_level) for one in problem.existing
        ]
        counts = [levels.count(level) for level in range(1, cls.kind.top_level + 1)]
        if not counts[-1]:
            counts = [0, *[max(1, sites // 5)] * (cls.kind.top_level - 1)]
            counts[0] = max(0, sites - sum(counts))
        return dict(zip(cls.kind.count_fields, counts, strict=True))

    def first_redesign(self, problem: Problem) -> Levelled:
        """Where today's units have no levels, some of them get one."""
        upgrades = self.model.replace(upgrade_only=True)
        return self.model if any(upgrades.contradictions(problem)) else upgrades

    def count_label(self, decision: Decision, problem: Problem, tr: Language) -> str:
        level, top = decision.level or self.model.top_level, self.model.top_level
        if decision.kind != "add" or level == 1:
            return super().count_label(decision, problem, tr)
        sources = Counter(self.model.levels_upgraded(problem, decision.count or 1, level))
        names = {one: level_name(problem, one, tr, top=top) for one in sources}
        if len(sources) > 1:
            names = {one: f"{name} ({tr.number(sources[one])})" for one, name in names.items()}
        return tr("Units to upgrade, from: {level}", level=", ".join(names.values()))

    def key_figures(self, measure: Measured, tr: Language) -> dict[str, str]:
        if measure.cover is not None:  # its kinds of shortfall fill the row
            return {}
        return {"mean_travel": tr("Average trip")} | {
            f"mean_travel_level_{level}": tr("{service}: average", service=name)
            for level, name in measure.level_names(tr).items()
        }

    def as_data(self, measure: Measured) -> dict[str, Any]:
        listed = [one.model_dump(include={"site", "level"}) for one in measure.plan.facilities]
        means = [measure.at(one.level).mean_travel for one in measure.services]
        return {"facilities": listed, "mean_travel_by_level": means}

    def unmeasurable(self, measure: Measured, tr: Language) -> str | None:
        if not measure.services or measure.services[-1].load:
            return None
        top = measure.level_names(tr)[self.model.top_level]
        return tr("This plan has no unit of the top level ({level}). Open one.", level=top)

    def count_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        yield from super().count_columns(measure, tr)
        for level, name in measure.level_names(tr).items():
            count = sum(one.level == level for one in measure.plan.facilities)
            yield Attribute(name, [count], 0, key=f"facilities_level_{level}")

    def place_columns(self, measure: Measured, tr: Language) -> Iterator[Attribute]:
        yield from super().place_columns(measure, tr)
        for level, name in measure.level_names(tr).items():
            trips = measure.at(level).trips
            yield Attribute(name, trips.site, key=f"site_level_{level}", outputs=("gis",))
            yield Attribute(
                tr("{service}: trip ({unit})", service=name, unit=measure.problem.travel_unit),
                trips.travel.tolist(),
                1,
                key=f"travel_level_{level}",
                outputs=("table",),
            )

    def site_columns(
        self, measure: Measured, sites: Sequence[str], tr: Language
    ) -> Iterator[Attribute]:
        yield from super().site_columns(measure, sites, tr)
        plan, levels, top = measure.plan, measure.plan.levels, self.model.top_level
        yield Attribute(
            tr("Level"),
            [levels.get(site, 0) for site in sites],
            key="level",
            today=tr("Level today"),
            words=[held_at(measure.problem, plan, site, tr, top=top) for site in sites],
            outputs=("table", "gis"),
        )
        for level, name in measure.level_names(tr).items():
            yield Attribute(
                tr("{service}: load", service=name),
                [*map(measure.at(level).load.get, sites)],
                0,
                key=f"load_level_{level}",
                today=tr("{service}: load today", service=name),
                outputs=("table",),
            )

    def toggled(self, plan: Plan, site: str, level: int | None = None) -> Plan:
        """Add or take away the service of one level; with none, go up a level, then to closed."""
        now = plan.levels.get(site, 0)
        if level is None:
            new = (now + 1) % (self.model.top_level + 1)
        else:
            new = level - 1 if now >= level else level
        changed = Plan.with_levels({site: new}).facilities
        return Plan(facilities=plan.without(site).facilities + changed)

    def settings(self) -> Iterator[Text]:
        yield text("Units by level, lowest first: {counts}.", counts=map(str, self.model.counts))
        if self.model.fixed_levels:
            yield text(
                "Today's units of level {levels} stay as they are.",
                levels=map(str, self.model.fixed_levels),
            )
        if self.model.upgrade_only:
            yield text("Today's units may only be upgraded; none opens or closes.")


class ReferringPresenter(Presenter[Referring]):
    subject = text("the average trip through all levels")
    map_layers: ClassVar[Mapping[str, Text]] = {"referrals": text("Referrals")}

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return average_trip(problem)

    def objective_unit(self, problem: Problem) -> Text:
        return text("person-{unit}", unit=problem.travel_unit)

    def settings(self) -> Iterator[Text]:
        yield from super().settings()
        if self.model.flows.nearest:
            yield text("Everyone goes to the nearest site that offers the service.")
        else:
            yield text(
                "People are directed to the site where trip and referral together are least."
            )


class PerinatalPresenter(Presenter[Perinatal]):
    title = text("Least travel, three levels")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """The shares are assumptions; docs/models.md says what they rest on."""
        return super().usual(problem, sites) | {"phi": 0.15, "theta": 0.1, "alpha": 0.5}

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text(
            "A trip adds up one visit to level 1 and one to level 2 or 3. Assumed: {phi}% go "
            "straight to level 3, {theta}% of the rest are referred there, and a referral counts "
            "{alpha}% of its length.",
            **{name: 100 * getattr(self.model, name) for name in self.model.shares},
        )


class NarulaOgbuPresenter(Presenter[NarulaOgbu]):
    title = text("Least travel, two levels")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        return super().usual(problem, sites) | {"theta": 0.1}

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text(
            "A trip adds up one visit and any referral. Assumed: {theta}% are referred to level 2.",
            theta=100 * self.model.theta,
        )


class HierarchicalCoverPresenter(Presenter[HierarchicalCover]):
    title = text("Most covered, two levels")
    subject = text("cover")

    @classmethod
    def usual(cls, problem: Problem, sites: int) -> dict[str, Any]:
        """A hospital first reaches about a twelfth of the places."""
        reach = problem.routes.quantile(1 / 12)
        radii = (float(f"{reach / part:.1g}") if reach < np.inf else 1.0 for part in (3, 2, 1))
        return super().usual(problem, sites) | dict(zip(RADII, radii, strict=True))

    def toggled(self, plan: Plan, site: str, level: int | None = None) -> Plan:
        if level != HOSPITAL:
            return super().toggled(plan, site, level)
        changed = set(plan.facilities) ^ {Facility(site=site, level=HOSPITAL)}
        return Plan(facilities=tuple(changed))

    def objective_scale(self, problem: Problem) -> tuple[Text, float]:
        return percent_of_demand(text("Covered (%)"), problem)

    def objective_unit(self, problem: Problem) -> Text:
        return text("of demand covered")

    def cautions(self, problem: Problem) -> Iterator[Text]:
        yield text(
            "Covered means a hospital (level 2 or above) within {r2} {unit}, and also a clinic "
            "(level 1) within {r1} or a hospital within {t1}. Trips are to the nearest hospital.",
            unit=problem.travel_unit,
            **{name: getattr(self.model, name) for name in RADII},
        )
