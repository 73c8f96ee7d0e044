"""The question with which a page opens, and what it keeps of the one before."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from facloc.core.assumptions import Assumptions
from facloc.core.errors import InputError
from facloc.core.region import Region
from facloc.core.text import ENGLISH, Text, text
from facloc.intake.meanings import words_of
from facloc.models.base import Model
from facloc.models.decision import KINDS, Decision, has_count
from facloc.models.new_site_rules import MinLoad
from facloc.models.presenter import decided_model, presenter_class, presenter_of, usual_model
from facloc.models.rules import Rule
from facloc.models.solve import method_for
from facloc.regions.build import demand_of, problem_for
from facloc.regions.cases import built_in_name
from facloc.regions.need import usual_need
from facloc.regions.need_values import columns_of
from facloc.regions.priority import usable_columns
from facloc.studies.outcome import Dataset

# The fields of the models that are in the unit of travel, or per such a unit.
IN_TRAVEL_UNITS = frozenset(
    {"longest_trip", "radius", "r1", "r2", "t1", "half_at", "cutoff", "rival_at"}
    | {"travel_cost", "speed"}
)
_SITE_RULES = text("rules about sites that do not apply here")
_SETTINGS = text("settings that do not apply here")
_ROADS, _TODAY = text("the changes to roads"), text("the corrections to today's network")
_ASSUMED = {
    "growth": text("the change in demand"),
    "closed_links": _ROADS,
    "new_links": _ROADS,
    "inner_trips": text("the trips inside zones"),
    "units": _TODAY,
    "vehicles": _TODAY,
    "flows": text("the observed flows"),
    "plots": text("the plots of land"),
    "staff": text("the waiting target"),
    "priority": text("the priority"),
    "need": text("the formula of need"),
    "default_capacity": text("the default capacity"),
    "default_cost": text("the default cost"),
}


def opening_model(kind: type[Model], data: Dataset, **given: Any) -> Model:
    """A small change to today, where there is a today."""
    usual = usual_model(kind, data.problem, data.region.usual_site_count, **given)
    return _small_change(usual, data, given)


def _small_change(usual: Model, data: Dataset, given: dict[str, Any]) -> Model:
    presenter, problem, sites = presenter_of(usual), data.problem, data.region.usual_site_count
    for decision in presenter.first_decisions(problem):
        with suppress(InputError):
            return decided_model(type(usual), problem, sites, decision, **given)
    return presenter.first_redesign(problem)


def has_same_places(old: Region, new: Region) -> bool:
    return (old.places.id, old.places.name) == (new.places.id, new.places.name)


def has_same_network(old: Region, new: Region) -> bool:
    """Whether `new` has the places, the sites and today's facilities of `old`."""
    old, new = old.without_plots, new.without_plots
    return has_same_places(old, new) and (old.sites.id, old.units) == (new.sites.id, new.units)


class CarryOver:
    """From `model` on the data `before`, to a model of another `kind` or on other data.

    What the planner set goes along, and `lost` names what cannot. Usual values give way to the
    new ones, except between two aims of one question on the same data (`is_new_aim`), and when the
    same question only gets newer figures.
    """

    def __init__(
        self, model: Model, before: Dataset, after: Dataset, *, is_new_aim: bool = False
    ) -> None:
        self.model, self.before, self.after, self.is_new_aim = model, before, after, is_new_aim
        self.opening = opening_model(type(model), before)
        self.lost: list[Text] = []
        self.unmet: Decision | None = None

    def to(self, kind: type[Model], decision: Decision) -> Model:
        """`decision` is the one that the sidebar shows."""
        model, problem = self.model, self.after.problem
        counting = model.decision_fields
        is_chosen = decision != Decision.of(self.opening, self.before.problem) or any(
            getattr(model, field) != getattr(self.opening, field) for field in counting
        )
        given = self._fields(kind, set(type(model).model_fields) - counting - {"rules"})
        given["rules"] = [rule for rule in model.rules if self._keeps(rule, kind)]
        gains_today = problem.existing and not self.before.problem.existing
        if is_chosen or self._keeps_usual(kind):
            with suppress(InputError):
                if decision.kind != "redesign":
                    return self._changed(kind, decision, given)
                if not gains_today:
                    return self._redesigned(kind, given)
        if is_chosen:
            self.unmet = decision
            self._lose(_words(decision))
        return opening_model(kind, self.after, **given)

    def assumptions(self) -> Assumptions:
        """All on the same data, and all that fit the planner's own data for the same places.

        Growth and roads stay for another service in the same state.
        """
        old, new = self.before.region.without_plots, self.after.region.without_plots
        assumed = self.before.assumptions
        if assumed.need == usual_need(old, assumed):  # a page brought it, not the planner
            assumed = assumed.replace(need=None)
        if old.digest == new.digest:
            return assumed.replace(calls_an_hour=None)
        kept = Assumptions()
        if self._same_unit and built_in_name(old) == (built_in_name(new) or ""):
            fields = ("growth", "closed_links", "new_links", "inner_trips")
            kept = Assumptions.parse({field: getattr(assumed, field) for field in fields})
        if self._is_update:
            kept = self._fitting(assumed, new)
        if (old.places.id, old.sites.id) == (new.places.id, new.sites.id):
            kept = kept.replace(flows=assumed.flows)
        if assumed.priority and assumed.priority.by in usable_columns(new):
            kept = kept.replace(priority=assumed.priority)
        if (need := assumed.need) and need.basis == "planner" and old.service == new.service:
            kept = kept.replace(need=need if need.columns <= columns_of(new).keys() else None)
        for field, words in _ASSUMED.items():
            if getattr(assumed, field) != getattr(kept, field):
                self._lose(words)
        return kept

    def _fitting(self, assumed: Assumptions, new: Region) -> Assumptions:
        """The new demand is the one to count, and a need has its own rule."""
        kept, fields = Assumptions(), Assumptions.model_fields.keys() - {"demand", "need", "flows"}
        if not has_same_network(self.before.region, new):
            fields -= {"units", "vehicles", "beds", "level_names", "calls_an_hour"}
        # Plots first, since others may name them.
        for field in sorted(fields, key=lambda field: (field != "plots", field)):
            if (value := getattr(assumed, field)) != getattr(kept, field):
                with suppress(InputError):
                    problem_for(new, tried := kept.replace(**{field: value}))
                    kept = tried
        return kept

    @cached_property
    def _is_update(self) -> bool:
        """Whether the planner's own files have changed a part of the data."""
        old, new = self.before.region.without_plots, self.after.region.without_plots
        is_own = old.digest != new.digest and built_in_name(new) is None
        return is_own and self._same_unit and has_same_places(old, new)

    def _keeps_usual(self, kind: type[Model]) -> bool:
        return self.is_new_aim or (
            kind is type(self.model)
            and self._is_update
            and has_same_network(self.before.region, self.after.region)
            and self._counts_the_same
        )

    @property
    def _counts_the_same(self) -> bool:
        """Births are not people, but "births Jan" and "births Feb" are both births."""
        units = (demand_of(one.region, one.assumptions).unit for one in (self.before, self.after))
        old, new = (words_of(ENGLISH.pick(unit)) for unit in units)
        return old == new or (self._is_update and old[:1] == new[:1])

    @property
    def _is_related(self) -> bool:
        """The same places, or the same service in another state."""
        old, new = self.before.region, self.after.region
        services = {one.service and one.service.name for one in (old, new)}
        return has_same_places(old, new) or (len(services) == 1 and None not in services)

    @cached_property
    def _usual(self) -> tuple[Model, ...]:
        """Usual values depend on the number of sites: the opening's, or the planner's."""
        problem = self.before.problem
        with suppress(InputError):
            if self.model.plan_kind == "sites" and (sites := self.model.site_count):
                return self.opening, usual_model(type(self.model), problem, sites)
        return (self.opening,)

    @property
    def _same_unit(self) -> bool:
        return self.before.problem.travel_unit == self.after.problem.travel_unit

    def _changed(self, kind: type[Model], decision: Decision, given: dict[str, Any]) -> Model:
        problem, sites = self.after.problem, self.after.region.usual_site_count
        if kind.top_level != self.model.top_level:
            decision = replace(decision, level=1 if decision.level == 1 else None)
        if decision.kind == "add":
            usual = usual_model(kind, problem, sites, **given)
            if presenter_class(kind).finds_site_count or not has_count(usual):
                if decision.count is not None:
                    self._lose(text("the number, which this aim finds itself"))
                decision = Decision("add")
            elif decision.count is None:
                return opening_model(kind, self.after, **given)
        return decided_model(kind, problem, sites, decision, **given)

    def _redesigned(self, kind: type[Model], given: dict[str, Any]) -> Model:
        """A total that was today's becomes that of the new data."""
        model, sites = self.model, self.after.region.usual_site_count
        usual = usual_model(type(model), self.before.problem, self.before.region.usual_site_count)
        counts = {
            field: getattr(model, field)
            for field in model.decision_fields
            if getattr(model, field) != getattr(usual, field)
            or (self._keeps_usual(kind) and getattr(model, field) is not None)
        }
        kept = {field: value for field, value in counts.items() if self._has(kind, field)}
        if presenter_class(kind).finds_site_count:
            kept.pop("p", None)  # it may be too few
        if not self.after.problem.existing:
            kept.pop("max_moves", None)
        if any(counts[field] != getattr(usual, field) for field in counts.keys() - kept.keys()):
            self._lose(text("the number of sites or of moves"))
        if kind.plan_kind == "sites":
            asked = model.site_count if "p" in kept else None  # a schedule has a p for each period
            sites = min(asked or sites, len(self.after.problem.site_ids))
        return usual_model(kind, self.after.problem, sites, **given, **kept)

    def _has(self, kind: type[Model], field: str) -> bool:
        """Whether the field means the same in that model."""
        same_kind = kind.plan_kind == self.model.plan_kind and field in kind.model_fields
        return same_kind or field in Model.model_fields

    def _fields(self, kind: type[Model], fields: set[str]) -> dict[str, Any]:
        kept = {}
        are_states = all(
            built_in_name(data.region.without_plots) for data in (self.before, self.after)
        )
        for field in sorted(fields):
            value = getattr(self.model, field)
            is_set = all(value != getattr(usual, field) for usual in self._usual)
            if not self._has(kind, field) or (field in IN_TRAVEL_UNITS and not self._same_unit):
                if is_set:
                    self._lose(_SITE_RULES if isinstance(value, tuple) else _SETTINGS)
            elif value is not None and (
                is_set or self._keeps_usual(kind) or (field == "radius" and are_states)
            ):
                kept[field] = tuple(self._still_here(value)) if isinstance(value, tuple) else value
        return kept

    def _keeps(self, rule: Rule, kind: type[Model]) -> bool:
        """Whether the new data has what the rule names, and the new model can heed it."""
        problem, sites = self.after.problem, self.after.region.usual_site_count
        if not isinstance(rule, MinLoad) or (self._is_related and self._counts_the_same):
            with suppress(InputError):
                method_for(problem, usual_model(kind, problem, sites, rules=[rule]))
                return True
        self._lose(text("the rule “{rule}”", rule=rule.words(self.before.problem)))
        return False

    def _still_here(self, entries: tuple[Any, ...]) -> Iterator[Any]:
        """Those that name no site, or one that the new data has under the same name."""
        old, new = (
            dict(zip(ids := data.problem.site_ids, data.problem.names_of(ids), strict=True))
            for data in (self.before, self.after)
        )
        for entry in entries:
            site = entry[0] if isinstance(entry, tuple) else entry
            if isinstance(site, str) and old.get(site) != new.get(site):
                self._lose(_SITE_RULES)
            else:
                yield entry

    def _lose(self, what: Text) -> None:
        if what not in self.lost:
            self.lost.append(what)


def _words(decision: Decision) -> Text:
    if decision.count is None:
        return KINDS[decision.kind]
    return text("“{decision} {count}”", decision=KINDS[decision.kind], count=decision.count)
