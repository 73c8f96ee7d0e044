"""Controls for the planner's rules: areas, eligible sites and a viable caseload."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from facloc.core.errors import InputError
from facloc.core.groups import MARK_VALUES, Grouping
from facloc.core.problem import Problem
from facloc.core.text import text
from facloc.models.group_rules import SitesPerGroup, WithinGroup
from facloc.models.level_names import level_words
from facloc.models.new_site_rules import Eligible, MinLoad
from facloc.models.rules import Rule
from facloc.present import wording
from facloc.regions.cases import built_in_name
from facloc.regions.site_columns import borrowing_note
from facloc.ui import show
from facloc.ui.controls import button, choice, decimal_choice, decimal_field, removable, select
from facloc.ui.session import Session

_FORM = "new-rule"


def planner_rules(session: Session) -> None:
    """Two rules have a field of their own. Any other is listed, and added by a form."""
    tr, problem, rules = session.tr, session.dataset.problem, session.draft.model.rules
    in_fields = _within(session), _min_load(session)
    with st.container():
        for position, rule in enumerate(rules):
            if rule not in in_fields:
                phrase, key = tr.say(rule.words(problem)), f"remove-rule-{position}"
                removable(session, phrase, _swap, session, [rule], None, key=key)
        if rules and (note := borrowing_note(session.dataset.region, with_rules=True)):
            show.note(tr.say(note))
    forms: dict[str, tuple[str, Callable[[Session], None]]] = {}
    if problem.site_values:
        forms["eligible"] = tr("Only eligible sites"), _eligible
    if problem.site_groups:
        forms["per-group"] = tr("Sites in each area"), _per_group
    if forms:
        labels, blank = {key: form[0] for key, form in forms.items()}, tr("Choose a kind")
        kind = choice(session, tr("Add a rule"), _FORM, labels, None, placeholder=blank)
        with st.container():
            if kind is not None:
                forms[kind][1](session)
    region = session.dataset.region
    if problem.site_values.keys() <= region.demands.keys() and built_in_name(region) is None:
        show.note(tr.say(MARK_VALUES))


def _swap(session: Session, old: Iterable[Rule | None], new: Rule | None) -> None:
    gone, model = [*old, new], session.draft.model
    kept = [rule for rule in model.rules if rule not in gone]
    model = model.replace(rules=kept if new is None else [*kept, new])
    if new is not None:
        model.view(session.dataset.problem)  # refuses a rule that does not fit the data
    session.pose(model)


def _add(session: Session, old: Iterable[Rule], new: Rule) -> None:
    _swap(session, old, new)
    session.choices.pop(_FORM, None)


def _in_force(session: Session, kind: type[Rule]) -> list[Any]:
    return [rule for rule in session.draft.model.rules if isinstance(rule, kind)]


def _labels(session: Session, columns: Iterable[str]) -> dict[str, str]:
    return {key: session.tr.pick(session.dataset.problem.label_of(key)) for key in columns}


def _dividing(problem: Problem, columns: Iterable[str]) -> list[str]:
    """Without such as the state, in a region that is one state."""
    return [key for key in columns if len(Grouping.of(problem, key).labels) > 1]


def _within(session: Session) -> Rule | None:
    tr, problem = session.tr, session.dataset.problem
    rule: WithinGroup | None = next(iter(_in_force(session, WithinGroup)), None)
    columns = _dividing(problem, [key for key in problem.groups if key in problem.site_groups])
    if columns or rule:
        select(
            session,
            tr("Serve people inside their"),
            {"": tr("No borders")} | _labels(session, [*columns, rule.column] if rule else columns),
            key="within",
            value=rule.column if rule else "",
            then=lambda key: _swap(session, [rule], WithinGroup(column=key) if key else None),
            help=tr("Nobody crosses that border, today or in the proposal."),
        )
    return rule


def _min_load(session: Session) -> Rule | None:
    tr, model = session.tr, session.draft.model
    if not any("least load" in model.supports(method) for method in model.methods()):
        return None
    rule: MinLoad | None = next(iter(_in_force(session, MinLoad)), None)
    decimal_field(
        session,
        tr("Least load of a new site ({who})", who=wording.people_unit(session.dataset, tr)),
        key="min-load",
        value=rule.load if rule else None,
        then=lambda load: _swap(session, [rule], MinLoad(load=load) if load else None),
        empty=tr("No limit"),
    )
    return rule


def _limits(session: Session, key: str) -> Callable[[], list[float | None]]:
    """Two fields, and what reads them."""
    tr, readers = session.tr, []
    sides = {"least": tr("At least"), "most": tr("At most")}
    for column, (side, label) in zip(st.columns(2), sides.items(), strict=True):
        with column:
            readers.append(decimal_choice(session, label, f"{key}-{side}", empty=tr("No limit")))

    def read() -> list[float | None]:
        if (limits := [one() for one in readers]) == [None, None]:
            raise InputError(text("The rule has no limit. Fill in “At least” or “At most”."))
        return limits

    return read


def _eligible(session: Session) -> None:
    tr, problem = session.tr, session.dataset.problem
    value = choice(session, tr("Judged by"), "eligible-by", _labels(session, problem.site_values))
    if known := [one for one in problem.site_values[value] if not math.isnan(one)]:
        show.note(tr("Here it runs from {least} to {most}.", least=min(known), most=max(known)))
    read = _limits(session, f"eligible-{value}")

    def add() -> None:
        least, most = read()
        old = [rule for rule in _in_force(session, Eligible) if rule.value == value]
        _add(session, old, Eligible(value=value, at_least=least, at_most=most))

    button(session, tr("Apply this rule"), add)


def _per_group(session: Session) -> None:
    tr, problem, top = session.tr, session.dataset.problem, session.draft.model.top_level
    columns = _dividing(problem, problem.site_groups) or problem.site_groups
    column = choice(session, tr("Areas"), "quota-column", _labels(session, columns))
    names = Grouping.of(problem, column).labels
    areas = {"": tr("Each of the {count}", count=len(names))} | {name: name for name in names}
    area, level = choice(session, tr("In which"), "quota-area", areas), 1
    if top > 1:
        levels = {one: tr.say(level_words(problem, one)) for one in range(1, top + 1)}
        level = choice(session, tr("Sites that offer"), "quota-level", levels, top - 1)
    read = _limits(session, "quota")
    show.note(tr("Today's sites count too, if they stay open."))

    def add() -> None:
        if any(one is not None and (one < 0 or one % 1) for one in read()):
            raise InputError(text("Sites are counted in whole numbers. Give 0 or more."))
        least, most = (None if one is None else int(one) for one in read())
        new = SitesPerGroup.of_one(column, area or None, least, most, level)
        old = [rule for rule in _in_force(session, SitesPerGroup) if rule.scope == new.scope]
        _add(session, old, new)

    button(session, tr("Apply this rule"), add)
