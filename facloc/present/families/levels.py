"""Words and tables for plans whose sites have levels."""

from collections.abc import Iterator

from facloc.analysis.change import Change
from facloc.analysis.measure import Measure
from facloc.core.problem import Problem
from facloc.core.text import Language
from facloc.models.attendance.decay import Attending
from facloc.models.base import Model
from facloc.models.level_names import level_name
from facloc.models.presenter import presenter_of
from facloc.present.table import Column

__all__ = ["cover_labels", "level_name", "level_names", "top_name"]


def top_name(problem: Problem, model: Model, tr: Language) -> str:
    return level_name(problem, model.top_level, tr, top=model.top_level)


def level_names(measure: Measure, tr: Language) -> dict[int, str]:
    """Empty for a model without levels."""
    problem, top = measure.problem, measure.model.top_level
    return {one.level: level_name(problem, one.level, tr, top=top) for one in measure.services}


def held_at(measure: Measure, site: str, tr: Language) -> str:
    """The names of the site's facilities."""
    held = (one.level for one in measure.plan.facilities if one.site == site)
    top = measure.model.top_level
    return " + ".join(level_name(measure.problem, level, tr, top=top) for level in held)


def level_changes(change: Change, tr: Language) -> Iterator[str]:
    """What happens to each site that has, or had, a level above the lowest; the highest first."""
    before, after = change.before.plan.levels, change.after.plan.levels
    changed = [*change.opened, *change.raised, *change.closed, *change.lowered]
    highest = {site: max(before.get(site, 0), after.get(site, 0)) for site in changed}
    for site in sorted(changed, key=lambda site: -highest[site]):
        if highest[site] > 1:
            (name,) = change.after.problem.names_of([site])
            was, now = (
                held_at(one, site, tr) or tr("none") for one in (change.before, change.after)
            )
            yield f"{name} ({was} → {now})"


def load_columns(
    measure: Measure, today: Measure | None, sites: list[str], tr: Language
) -> list[Column]:
    """The demand that each site receives for each level's service."""
    columns = []
    for level, name in level_names(measure, tr).items():
        for label, one in (
            (tr("{service}: load today", service=name), today),
            (tr("{service}: load", service=name), measure),
        ):
            if one is not None:
                columns.append(Column(label, [one.at(level).load.get(site) for site in sites], 0))
    return columns


def cover_labels(measure: Measure, tr: Language) -> list[str]:
    """What a place's `shortfall` means, by its value; empty for a model without cover."""
    if isinstance(measure.model, Attending):
        return [tr.say(presenter_of(measure.model).share_label)] if measure.cover else []
    return [tr("Covered"), *map(tr.say, measure.cover.lacks)] if measure.cover else []
